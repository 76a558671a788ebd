import { appendFileSync, statSync, writeFileSync } from "node:fs";
import { type CrsMatrix, readMatrixMarket, serial } from "sitos";
import { type Contender, local } from "../harness/contender.ts";
import { flatten, type HostMatrix, toHostMatrix } from "../harness/host-matrix.ts";
import { probe } from "../harness/probe.ts";
import { type Check, expectNumbers } from "../harness/race.ts";
import { formatRatio, printComparison, printTable, speedUp } from "../harness/report.ts";
import type { Family } from "../harness/session.ts";

const ENTRIES = 5_000_000;
const ENTRIES_PER_COLUMN = 10;
const LINES_PER_WRITE = 100_000;
/** Each of SciPy's turns takes seconds. */
const ROUNDS = 3;

const OURS = "Sitos";
const TENTH = "Sitos, a tenth of the entries";

/** Numbers in (0, 1) from the Lehmer generator, the same on every run. */
function uniformNumbers(): () => number {
  const modulus = 2 ** 31 - 1;
  let state = 1;
  return () => {
    state = (state * 48_271) % modulus;
    return state / modulus;
  };
}

/**
 * Writes a random square matrix by columns, as the SuiteSparse Collection does, and returns it.
 * Seventeen digits identify a double, so a reader that rounds correctly recovers every value.
 */
function writeRandomMatrix(path: string, entries: number): HostMatrix {
  const n = entries / ENTRIES_PER_COLUMN;
  const random = uniformNumbers();
  // A column takes one row from each band, so that no entry repeats.
  const band = n / ENTRIES_PER_COLUMN;
  const rowOf = new Int32Array(entries).map((_, k) => ((k % ENTRIES_PER_COLUMN) + random()) * band);

  const rowOffsets = new Int32Array(n + 1);
  for (const row of rowOf) rowOffsets[row + 1]++;
  for (let row = 0; row < n; row++) rowOffsets[row + 1] += rowOffsets[row];
  const next = rowOffsets.slice();
  const columns = new Int32Array(entries);
  const values = new Float64Array(entries);

  writeFileSync(path, `%%MatrixMarket matrix coordinate real general\n${n} ${n} ${entries}\n`);
  const lines: string[] = [];
  for (const [k, row] of rowOf.entries()) {
    const slot = next[row]++;
    columns[slot] = k / ENTRIES_PER_COLUMN;
    values[slot] = (random() - 0.5) * 10 ** (12 * random() - 6);
    lines.push(`${row + 1} ${columns[slot] + 1} ${values[slot].toExponential(16)}\n`);
    if (lines.length === LINES_PER_WRITE) appendFileSync(path, lines.splice(0).join(""));
  }
  appendFileSync(path, lines.join(""));
  return { rows: n, cols: n, rowOffsets, columns, values };
}

function sitosRead(name: string, path: string): Contender & Disposable {
  let A: CrsMatrix | undefined;
  const call = async () => {
    A?.dispose();
    A = await readMatrixMarket(path, { space: serial() });
  };
  const result = async () => (A ? flatten(await toHostMatrix(A)) : []);
  return { ...local(name, { call, result }), [Symbol.dispose]: () => A?.dispose() };
}

/** Reading a large Matrix Market file: its speed, its memory, and how its time grows. */
export const read: Family = async (session) => {
  console.error("Timing the readers");
  const [path, tenthPath] = [session.path("A.mtx"), session.path("tenth.mtx")];
  const A = writeRandomMatrix(path, ENTRIES);
  const checkWhole = expectNumbers(flatten(A));
  const checkTenth = expectNumbers(flatten(writeRandomMatrix(tenthPath, ENTRIES / 10)));
  const check: Check = (result, name) => (name === TENTH ? checkTenth : checkWhole)(result, name);

  using whole = sitosRead(OURS, path);
  using tenth = sitosRead(TENTH, tenthPath);
  const native = await session.peers(["cholmod", "scipy"], "read");
  const times = await session.race([whole, tenth, ...native], check, ROUNDS);

  const megabytes = (bytes: number) => `${(bytes / 1e6).toFixed(0)} MB`;
  printComparison({
    title: "Reading Matrix Market, one thread",
    note: "From a cached file of 17-digit values to a sorted, compressed matrix, exact to the bit.",
    rows: [{ input: `${ENTRIES / 1e6} million entries, ${megabytes(statSync(path).size)}`, times }],
    times: [OURS, "CHOLMOD", "SciPy"],
    ratios: { "vs CHOLMOD": speedUp(OURS, "CHOLMOD"), "vs SciPy": speedUp(OURS, "SciPy") },
  });

  const matrixBytes = A.rowOffsets.byteLength + A.columns.byteLength + A.values.byteLength;
  const { nodeBytes, addedBytes } = probe("read-memory.mjs", path);
  printTable("The reader's memory and growth", "Memory is a new process's peak resident size.", [
    ["Measure", "Value"],
    ["finished matrix", megabytes(matrixBytes)],
    ["Node's own memory", megabytes(nodeBytes)],
    ["peak beyond Node's own", megabytes(addedBytes)],
    ["that peak over the matrix", formatRatio(addedBytes / matrixBytes)],
    ["time for ten times the entries", formatRatio(times[OURS] / times[TENTH])],
  ]);
};
