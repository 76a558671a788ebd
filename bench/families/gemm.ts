import * as sitos from "sitos";
import { type Contender, local } from "../harness/contender.ts";
import { npmProducts } from "../harness/npm-products.ts";
import { checkPeak, peakContenders } from "../harness/peak.ts";
import { peers } from "../harness/peer-table.ts";
import { type Check, expectNumbers, type Times } from "../harness/race.ts";
import {
  formatRatio,
  formatTime,
  printComparison,
  printTable,
  type Row,
  speedUp,
} from "../harness/report.ts";
import { type Family, onThreads, type Session } from "../harness/session.ts";

const ORDER = 1_024;
const SMALL_ORDERS = [8, 32, 128];
const UPDATE_RANKS = [32, 64, 128];
const TALL = { rows: 1_000_000, columns: 8 };

/** The slower npm peers take seconds a call. */
const NPM_ROUNDS = 3;

const ONE = "Sitos";
const TWO = onThreads(ONE, 2);
const SINGLE = "Sitos, f32";

/** C = A·B for row-major A of m × k and B of k × n. */
interface Problem {
  shape: readonly [m: number, n: number, k: number];
  A: Float64Array;
  B: Float64Array;
  check: Check;
}

/** Small whole numbers, so that every contender must get the very same result. */
const integers = (count: number, seed: number): Float64Array =>
  new Float64Array(count).map((_, i) => ((Math.imul(i + seed, i * 40_503 + 1) >>> 13) % 7) - 3);

function problemOf(m: number, n: number, k: number): Problem {
  const [A, B, C] = [integers(m * k, 1), integers(k * n, 2), new Float64Array(m * n)];
  for (let i = 0; i < m; i++) {
    for (let l = 0; l < k; l++) {
      for (let j = 0; j < n; j++) C[i * n + j] += A[i * k + l] * B[l * n + j];
    }
  }
  return { shape: [m, n, k], A, B, check: expectNumbers(C) };
}

interface Settings extends sitos.GemmOptions {
  space?: sitos.Space;
  dtype?: "f32" | "f64";
  layouts?: readonly sitos.Layout[];
}

function ours(name: string, scope: sitos.Scope, problem: Problem, settings: Settings = {}) {
  const { space = sitos.serial(), dtype = "f64", layouts = [], ...options } = settings;
  const [m, n, k] = problem.shape;
  const A = scope.use(
    sitos.View.from(problem.A, { shape: [m, k], dtype, space, layout: layouts[0] }),
  );
  const B = scope.use(
    sitos.View.from(problem.B, { shape: [k, n], dtype, space, layout: layouts[1] }),
  );
  const C = scope.use(sitos.View.zeros([m, n], { dtype, space }));
  return local(name, { call: () => sitos.gemm(A, B, C, options), result: () => C.read() });
}

function openBlas(session: Session, { shape, A, B }: Problem): Promise<Contender[]> {
  session.share({ shape: Int32Array.from(shape), A, B });
  return session.peers(["openblas"], "gemm-of-shape");
}

async function raceSquare(session: Session, problem: Problem): Promise<Times> {
  using scope = new sitos.Scope();
  const flops = 2 * ORDER ** 3;
  const products = [
    ours(ONE, scope, problem),
    ours(SINGLE, scope, problem, { dtype: "f32" }),
    ours(TWO, scope, problem, { space: sitos.threads({ count: 2 }) }),
    ...(await openBlas(session, problem)),
  ];
  const peaks = await peakContenders(session, scope, flops);
  const check: Check = (result, name) =>
    (peaks.some((peak) => peak.name === name) ? checkPeak : problem.check)(result, name);
  const times = await session.race([...products, ...peaks], check);
  const coreType = process.env.OPENBLAS_CORETYPE ?? "not set";
  printTable(
    `gemm, n = ${ORDER}`,
    "C ← A·B into an existing C, in f64 on one thread unless stated. The peak kernel and the C " +
      "loop do as many operations in 128-bit registers alone, without FMA, as WebAssembly must. " +
      `OPENBLAS_CORETYPE, which picks OpenBLAS's kernels, is ${coreType}.`,
    [
      ["Contender", "Time", "GFLOP/s", "Its speed over Sitos's", "Sitos's over its"],
      ...Object.entries(times).map(([name, ms]) => [
        name,
        formatTime(ms),
        (flops / ms / 1e6).toFixed(1),
        formatRatio(times[ONE] / ms),
        formatRatio(ms / times[ONE]),
      ]),
    ],
  );
  return times;
}

/** Gives our lead over the fastest of them. */
async function raceNpm(session: Session, problem: Problem): Promise<number | undefined> {
  const names = Object.keys(npmProducts).filter((name) => session.wantsPeer(name));
  if (names.length === 0) return undefined;
  using scope = new sitos.Scope();
  const [A, B] = [problem.A, problem.B].map((data) =>
    Array.from({ length: ORDER }, (_, i) => [...data.subarray(i * ORDER, (i + 1) * ORDER)]),
  );
  const contenders = [ours(ONE, scope, problem)];
  for (const name of names) contenders.push(local(name, await npmProducts[name](A, B)));
  const times = await session.race(contenders, problem.check, NPM_ROUNDS);
  printComparison({
    title: "gemm beside npm's libraries, f64, one thread",
    note: "The peers allocate their result.",
    rows: [{ input: `n = ${ORDER}`, times }],
    times: [ONE],
    ratios: Object.fromEntries(names.map((name) => [name, speedUp(ONE, name)])),
  });
  return speedUp(ONE, ...names)({ input: "", times });
}

async function raceShapes(session: Session): Promise<void> {
  const shapes = [
    ...SMALL_ORDERS.map((n) => [n, n, n]),
    ...UPDATE_RANKS.map((rank) => [ORDER, ORDER, rank]),
  ];
  const table = [["m × n × k", ONE, "GFLOP/s", "OpenBLAS"]];
  for (const [m, n, k] of shapes) {
    using scope = new sitos.Scope();
    const problem = problemOf(m, n, k);
    const [peer] = await openBlas(session, problem);
    const contenders = [ours(ONE, scope, problem), ...(peer ? [peer] : [])];
    const times = await session.race(contenders, problem.check);
    table.push([
      `${m} × ${n} × ${k}`,
      formatTime(times[ONE]),
      ((2 * m * n * k) / times[ONE] / 1e6).toFixed(1),
      peer ? formatRatio(times[peer.name] / times[ONE]) : "",
    ]);
  }
  const note = "A whole call, with its checks. Above 1×, Sitos is faster.";
  printTable("Small products and low ranks, f64, one thread", note, table);
}

async function raceTall(session: Session): Promise<void> {
  const problem = problemOf(TALL.columns, TALL.columns, TALL.rows);
  // The problem's first factor is Aᵀ, whose layout is the opposite of A's.
  const storages = { "row-major": ["left", "right"], "column-major": ["right", "left"] } as const;
  const rows: Row[] = [];
  for (const [input, layouts] of Object.entries(storages)) {
    using scope = new sitos.Scope();
    const algorithms = ["dot", "packed"] as const;
    const paths = algorithms.map((name) =>
      ours(name, scope, problem, { layouts, algorithm: name }),
    );
    rows.push({ input, times: await session.race(paths, problem.check) });
  }
  printComparison({
    title: `AᵀB with ${TALL.rows} rows and ${TALL.columns} columns, f64, one thread`,
    note: "The dot path against the general one, each forced.",
    rows,
    times: ["dot", "packed"],
    ratios: { "dot over packed": speedUp("dot", "packed") },
  });
}

/** Dense products on the portable kernels: large, small, of low rank, and tall and narrow. */
export const gemm: Family = async (session) => {
  if (session.wantsInput("square")) {
    const problem = problemOf(ORDER, ORDER, ORDER);
    const times = await raceSquare(session, problem);
    const lead = await raceNpm(session, problem);
    const rows = [{ input: "square", times, work: { flops: 2 * ORDER ** 3 } }];
    const rivals = { native: [peers.openblas.title], npm: () => lead };
    session.publish({ kernel: "gemm", rows, ours: ONE, two: TWO, ...rivals });
  }
  if (session.wantsInput("small")) await raceShapes(session);
  if (session.wantsInput("tall")) await raceTall(session);
};
