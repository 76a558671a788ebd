// `npm start [-- FILE… OPTION…]` is `sitos bench`, on a bundled matrix when no file is named.
import { relative } from "node:path";
import { fileURLToPath } from "node:url";

// npm runs scripts in the project's root, but the user's paths start from where they typed them.
process.chdir(process.env.INIT_CWD ?? ".");

const bundled = fileURLToPath(new URL("../matrices/laplace3d27-16.mtx.gz", import.meta.url));
const given = process.argv.slice(2);
const hasInput = given.length > 0 && !given[0].startsWith("--");
process.argv.splice(2, 0, "bench", ...(hasInput ? [] : [relative(".", bundled)]));
await import("../dist/sitos.js");
