import { CrsGraph, gallery, minimumDegree, nestedDissection, serial } from "sitos";
import { eliminationTree } from "../../packages/graph/src/ordering/elimination-tree.ts";
import { type Contender, local } from "../harness/contender.ts";
import { type HostMatrix, toHostMatrix } from "../harness/host-matrix.ts";
import { type PeerName, peers } from "../harness/peer-table.ts";
import { formatRatio, formatTime, printTable } from "../harness/report.ts";
import type { Family, Session } from "../harness/session.ts";
import { geometricMean } from "../harness/statistics.ts";
import { suite } from "../harness/suite.ts";

/** The public matrices that are positive definite; nasa4704 is given as a pattern only. */
const DEFINITE = ["1138_bus", "bcsstk13", "bcsstk25", "mhd1280b", "nasa4704", "s3rmt3m3"];
const GRIDS = /laplace3d|elasticity/;
/** The 7-point grid is also taken at a size that fits the caches. */
const SMALL_GRID_SIDE = 32;

/** Compiling the kernels takes longer than a race's warm-up, so it gets this much time before. */
const COMPILE_MS = 1500;

const OURS = "Sitos";

interface Ordering {
  title: string;
  peer: PeerName;
  order(graph: CrsGraph): Promise<Int32Array>;
}

const ORDERINGS: Ordering[] = [
  { title: "Minimum degree", peer: "amd", order: minimumDegree },
  {
    title: "Nested dissection",
    peer: "metis",
    order: async (graph) => (await nestedDissection(graph)).order,
  },
];

/** One input's race: milliseconds, and entries of the Cholesky factor, by contender. */
interface Outcome {
  input: string;
  times: Record<string, number>;
  fills: Record<string, number>;
}

async function* inputs(session: Session): AsyncGenerator<{ name: string; matrix: HostMatrix }> {
  yield* suite(session, (name) => DEFINITE.includes(name) || GRIDS.test(name));
  const name = `gallery:laplace3d:${SMALL_GRID_SIDE}`;
  if (!session.wantsInput(name)) return;
  using A = await gallery("laplace3d", SMALL_GRID_SIDE);
  yield { name, matrix: await toHostMatrix(A) };
}

/** Every call gets a new graph, so that none gains from what a graph keeps. */
function sitosOrdering({ order }: Ordering, matrix: HostMatrix): Contender & Disposable {
  const copy = () => CrsGraph.fromArrays(matrix, { space: serial() });
  let graph = copy();
  let result: Int32Array = new Int32Array(0);
  const contender = local(OURS, {
    refresh() {
      graph.dispose();
      graph = copy();
    },
    async call() {
      result = await order(graph);
    },
    result: () => result,
  });
  return { ...contender, [Symbol.dispose]: () => graph.dispose() };
}

/**
 * A call on a million rows takes about ten seconds. One on a thousand takes 0.1 ms, and V8 needs
 * thousands of those to optimise the JavaScript around the kernels.
 */
function roundsFor({ rows }: HostMatrix): number {
  if (rows > 500_000) return 1;
  if (rows > 50_000) return 3;
  return rows > 2000 ? 9 : 81;
}

async function race(session: Session, ordering: Ordering, matrix: HostMatrix) {
  using ours = sitosOrdering(ordering, matrix);
  const contenders = [ours, ...(await session.peers([ordering.peer], "order"))];
  const fills: Outcome["fills"] = {};
  const check = (result: ArrayLike<number>, contender: string) => {
    const order = Int32Array.from(result);
    if (order.length !== matrix.rows || order.toSorted().some((vertex, k) => vertex !== k)) {
      return "not a permutation";
    }
    fills[contender] = eliminationTree(matrix, order).nnz;
    return undefined;
  };
  return { times: await session.race(contenders, check, roundsFor(matrix)), fills };
}

/** Runs an ordering until it is compiled and optimised, and gives the first call's milliseconds. */
async function compile({ order }: Ordering): Promise<number> {
  using A = await gallery("laplace3d", 8, { space: serial() });
  const start = performance.now();
  await order(A.graph);
  const firstCallMs = performance.now() - start;
  while (performance.now() - start < firstCallMs + COMPILE_MS) await order(A.graph);
  return firstCallMs;
}

function printOutcomes({ title, peer }: Ordering, outcomes: Outcome[], firstMs: number): void {
  const rival = peers[peer].title;
  const header = ["Input", "Entries of L", "Time"];
  const rows = outcomes.map(({ input, fills, times }) => [
    input,
    fills[OURS].toLocaleString("en"),
    formatTime(times[OURS]),
  ]);
  if (outcomes.length > 0 && rival in outcomes[0].times) {
    for (const [k, { fills }] of outcomes.entries())
      rows[k].push(fills[rival].toLocaleString("en"));
    rows.push(["geometric mean", "", "", ""], ["worst", "", "", ""]);
    header.push(`${rival}'s entries`, `Entries over ${rival}'s`, `Time over ${rival}'s`);
    for (const measure of ["fills", "times"] as const) {
      const ratios = outcomes.map((outcome) => outcome[measure][OURS] / outcome[measure][rival]);
      for (const [k, ratio] of [...ratios, geometricMean(ratios), Math.max(...ratios)].entries()) {
        rows[k].push(formatRatio(ratio));
      }
    }
  }
  const note =
    "One thread, with allocation and the test of symmetry. Below 1×, Sitos is better. " +
    `The first call, which compiles and is not counted, took ${formatTime(firstMs)}.`;
  printTable(`${title}: Cholesky fill and time`, note, [header, ...rows]);
}

/** The fill-reducing orderings, beside SuiteSparse's AMD and METIS. */
export const orderings: Family = async (session) => {
  const outcomes = ORDERINGS.map((): Outcome[] => []);
  const firstMs = [];
  for (const ordering of ORDERINGS) firstMs.push(await compile(ordering));
  for await (const { name, matrix } of inputs(session)) {
    session.share({ A: matrix });
    for (const [k, ordering] of ORDERINGS.entries()) {
      outcomes[k].push({ input: name, ...(await race(session, ordering, matrix)) });
    }
  }
  for (const [k, ordering] of ORDERINGS.entries()) {
    const native = [peers[ordering.peer].title];
    session.publish({ kernel: ordering.title, rows: outcomes[k], ours: OURS, native });
    printOutcomes(ordering, outcomes[k], firstMs[k]);
  }
};
