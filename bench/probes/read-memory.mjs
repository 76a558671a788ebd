// How far reading a file raises the peak resident memory above that of a bare Node.
import { readFileSync } from "node:fs";

// getrusage would not do: its peak is inherited from the parent process.
const peak = () =>
  1024 * Number(/VmHWM:\s*(\d+)/.exec(readFileSync("/proc/self/status", "utf8"))[1]);

const nodeBytes = peak();
const { readMatrixMarket } = await import("sitos");
await readMatrixMarket(process.argv[2]);
console.log(JSON.stringify({ nodeBytes, addedBytes: peak() - nodeBytes }));
