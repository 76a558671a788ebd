import { readFileSync, writeFileSync } from "node:fs";
import { Argument, Command, InvalidArgumentError } from "commander";
import { smallSystems } from "./families/batched.ts";
import { batchedSolvers } from "./families/batched-solvers.ts";
import { cg, firstSolve } from "./families/cg.ts";
import { coloring } from "./families/coloring.ts";
import { contractions } from "./families/contractions.ts";
import { direct } from "./families/direct.ts";
import { distributed } from "./families/distributed.ts";
import { gemm } from "./families/gemm.ts";
import { ic } from "./families/ic.ts";
import { ilu, iluIterations, iluThreads } from "./families/ilu.ts";
import { lapack } from "./families/lapack.ts";
import { level1 } from "./families/level1.ts";
import { mis2 } from "./families/mis2.ts";
import { mttkrp, mttkrpFormats } from "./families/mttkrp.ts";
import { mttkrpDense } from "./families/mttkrp-dense.ts";
import { multigrid } from "./families/multigrid.ts";
import { orderings } from "./families/orderings.ts";
import { overhead } from "./families/overhead.ts";
import { packs } from "./families/packs.ts";
import { read } from "./families/read.ts";
import { sort } from "./families/sort.ts";
import { spadd } from "./families/spadd.ts";
import { spgemm } from "./families/spgemm.ts";
import { spgemmChoices } from "./families/spgemm-choices.ts";
import { spmv } from "./families/spmv.ts";
import { spmvStructures } from "./families/spmv-structures.ts";
import { sptrsv } from "./families/sptrsv.ts";
import { sptrsvVariants } from "./families/sptrsv-variants.ts";
import { ttm } from "./families/ttm.ts";
import { tuner } from "./families/tuner.ts";
import { userKernels } from "./families/user-kernels.ts";
import { vendor } from "./families/vendor.ts";
import { wgsl } from "./families/wgsl.ts";
import { type Limits, measureLimits } from "./harness/limits.ts";
import { npmProducts } from "./harness/npm-products.ts";
import { withScores } from "./harness/page.ts";
import { peers } from "./harness/peer-table.ts";
import { describeMachine, printTable } from "./harness/report.ts";
import { HEADINGS, type Score, scoreOf } from "./harness/scorecard.ts";
import { type Family, Session, type SessionOptions } from "./harness/session.ts";

const PAGE = new URL("../docs/performance.md", import.meta.url);

const families: Record<string, Family> = {
  spmv,
  "spmv-structures": spmvStructures,
  spgemm,
  "spgemm-choices": spgemmChoices,
  spadd,
  sptrsv,
  "sptrsv-variants": sptrsvVariants,
  ilu,
  "ilu-threads": iluThreads,
  "ilu-iterations": iluIterations,
  direct,
  ic,
  cg,
  "first-solve": firstSolve,
  multigrid,
  read,
  sort,
  batched: smallSystems,
  "batched-solvers": batchedSolvers,
  distributed,
  mis2,
  gemm,
  lapack,
  orderings,
  overhead,
  "user-kernels": userKernels,
  packs,
  level1,
  vendor,
  wgsl,
  tuner,
  coloring,
  mttkrp,
  "mttkrp-formats": mttkrpFormats,
  "mttkrp-dense": mttkrpDense,
  contractions,
  ttm,
};
const peerNames = [...Object.keys(peers), ...Object.keys(npmProducts), "javascript", "none"];

function parsePeers(text: string): string[] {
  const names = text.split(",");
  if (names.every((name) => peerNames.includes(name))) return names;
  throw new InvalidArgumentError(`Choose from ${peerNames.join(", ")}.`);
}

function parseRounds(text: string): number {
  if (/^[1-9]\d*$/.test(text)) return Number(text);
  throw new InvalidArgumentError("Expected a positive whole number.");
}

const command = new Command("npm run bench:peers --")
  .description("Time the built library beside its peers, and print the ratios as Markdown.")
  .addArgument(new Argument("[family...]", "default: all").choices(Object.keys(families)))
  .option("--input <text,…>", "only inputs whose name contains one", (text) => text.split(","))
  .option("--peer <name,…>", `only these peers: ${peerNames.join(", ")}`, parsePeers)
  .option("--rounds <n>", "turns that each contender takes", parseRounds)
  .parse();

const session = new Session(command.opts<SessionOptions>());
process.on("exit", () => session.close());
process.on("SIGINT", () => process.exit(130));

console.log(`On ${describeMachine()}.\n`);
const scores: Score[] = [];
let limits: Limits | undefined;
for (const name of command.args.length > 0 ? command.args : Object.keys(families)) {
  const published = await session.run(families[name]);
  const hasWork = published.some(({ rows }) => rows.some((row) => row.work && row.large !== false));
  if (hasWork) limits ??= await measureLimits(session);
  scores.push(...published.map((races) => scoreOf(races, limits)));
  if (published.length === 0 || !session.isComplete) continue;
  writeFileSync(PAGE, withScores(readFileSync(PAGE, "utf8"), describeMachine(), scores));
}
session.close();

for (const [title, table] of [
  ["Summary", "ratios"],
  ["Small inputs", "small"],
] as const) {
  const lines = scores.map((score) => score[table]).filter((line) => line !== undefined);
  const fate = session.isComplete
    ? "They are in"
    : "As inputs or peers were left out, they are not in";
  printTable(title, `${fate} docs/performance.md.`, [HEADINGS[table], ...lines]);
}
