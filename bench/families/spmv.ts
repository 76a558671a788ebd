import type { Matrix } from "mathjs";
import * as sitos from "sitos";
import { measureBandwidth } from "../harness/bandwidth.ts";
import { type Contender, local } from "../harness/contender.ts";
import { bytesOf, type HostMatrix } from "../harness/host-matrix.ts";
import { MATHJS, transposeInMathjs } from "../harness/mathjs.ts";
import { type PeerName, peers } from "../harness/peer-table.ts";
import { type Check, expectNumbers } from "../harness/race.ts";
import { printComparison, type Row, speedUp } from "../harness/report.ts";
import { type Family, onThreads } from "../harness/session.ts";
import { suite } from "../harness/suite.ts";
import { spmvLoop, TYPED_ARRAYS } from "../peers/typed-arrays.ts";

const NATIVE: PeerName[] = ["kokkos", "scipy", "eigen", "cxsparse", "cholmod", "graphblas"];
/** Beyond this many entries, mathjs would take most of the run's time. */
const MATHJS_MAX_ENTRIES = 500_000;

const ONE = "Sitos";
const TWO = onThreads(ONE, 2);
const PLANNED = "Planned";
const PLANNED_TWO = onThreads(PLANNED, 2);
const PLANNING = "Planning";

/** A positive x for A, and a check of A·x that allows each row the rounding of its own sum. */
export function spmvProblem(A: HostMatrix): { x: Float64Array; check: Check } {
  const x = new Float64Array(A.cols).map((_, j) => 1 + (j % 101) / 101);
  const magnitudes = spmvLoop(
    { ...A, values: A.values.map(Math.abs) },
    x,
    new Float64Array(A.rows),
  );
  const tolerances = magnitudes.map(
    (magnitude, row) => Number.EPSILON * (A.rowOffsets[row + 1] - A.rowOffsets[row]) * magnitude,
  );
  return { x, check: expectNumbers(spmvLoop(A, x, new Float64Array(A.rows)), tolerances) };
}

/** Sets a product up, and gives its call. `scope` owns whatever that needs. */
export type SetUp = (
  operands: { A: sitos.CrsMatrix<"f64">; x: sitos.View<"f64">; y: sitos.View<"f64"> },
  scope: sitos.Scope,
) => Promise<() => unknown>;

/** The product through a plan. */
export const planned: SetUp = async ({ A, x, y }, scope) => {
  const plan = scope.use(await sitos.planSpmv(A));
  return () => plan.multiply(A, x, y);
};

/** Our y ← A·x on one space, by default without a plan. */
export async function sitosSpmv(
  name: string,
  space: sitos.Space,
  matrix: HostMatrix,
  vector: Float64Array,
  setUp: SetUp = async ({ A, x, y }) =>
    () =>
      sitos.spmv(A, x, y),
): Promise<Contender & Disposable> {
  const scope = new sitos.Scope();
  const A = scope.use(sitos.CrsMatrix.fromArrays(matrix, { space }));
  const x = scope.use(sitos.View.from(vector, { space }));
  const y = scope.use(sitos.View.zeros([A.rows], { space }));
  return {
    ...local(name, { call: await setUp({ A, x, y }, scope), result: () => y.read() }),
    [Symbol.dispose]: () => scope.dispose(),
  };
}

/** A plan and its first product, on a new graph each time, since a graph keeps its analyses. */
function planning(
  matrix: HostMatrix,
  x: sitos.View<"f64">,
  y: sitos.View<"f64">,
  scope: sitos.Scope,
): Contender {
  let owned = new sitos.Scope();
  let A: sitos.CrsMatrix<"f64">;
  scope.use({ dispose: () => owned.dispose() });
  return local(PLANNING, {
    refresh() {
      owned.dispose();
      owned = new sitos.Scope();
      A = owned.use(sitos.CrsMatrix.fromArrays(matrix, { space: x.space }));
    },
    call: async () => owned.use(await sitos.planSpmv(A)).multiply(A, x, y),
    result: () => y.read(),
  });
}

function javascriptSpmv(A: HostMatrix, x: Float64Array): Contender {
  const y = new Float64Array(A.rows);
  return local(TYPED_ARRAYS, { call: () => spmvLoop(A, x, y), result: () => y });
}

async function mathjsSpmv(matrix: HostMatrix, vector: Float64Array): Promise<Contender> {
  const math = await import("mathjs");
  const A = math.transpose(await transposeInMathjs(matrix));
  const x = math.matrix(Array.from(vector), "dense", "number");
  let y: Matrix = x;
  return local(MATHJS, {
    call: () => {
      y = math.multiply(A, x);
    },
    result: () => y.toArray().flat().map(Number),
  });
}

/** y ← A·x in f64, on one thread and on two. */
export const spmv: Family = async (session) => {
  const rows: Row[] = [];
  for await (const { name, large, matrix: A } of suite(session)) {
    const { x, check } = spmvProblem(A);
    session.share({ A, x });
    using one = await sitosSpmv(ONE, sitos.serial(), A, x);
    using two = await sitosSpmv(TWO, sitos.threads({ count: 2 }), A, x);
    using plannedOne = await sitosSpmv(PLANNED, sitos.serial(), A, x, planned);
    using plannedTwo = await sitosSpmv(PLANNED_TWO, sitos.threads({ count: 2 }), A, x, planned);
    using scope = new sitos.Scope();
    const [input, output] = [x, new Float64Array(A.rows)].map((numbers) =>
      scope.use(sitos.View.from(numbers, { space: sitos.serial() })),
    );
    const contenders = [one, two, plannedOne, plannedTwo, planning(A, input, output, scope)];
    contenders.push(...(await session.peers(NATIVE, "spmv")));
    contenders.push(...(await session.peers(["graphblas"], "spmv", 2)));
    if (session.wantsPeer("javascript")) contenders.push(javascriptSpmv(A, x));
    if (session.wantsPeer("mathjs") && A.values.length <= MATHJS_MAX_ENTRIES) {
      contenders.push(await mathjsSpmv(A, x));
    }
    const work = { bytes: bytesOf(A) + 8 * (A.rows + A.cols) };
    rows.push({ input: name, large, work, times: await session.race(contenders, check) });
  }

  const native = NATIVE.map((name) => peers[name].title);
  const rivals = { kokkos: [peers.kokkos.title], native, npm: [MATHJS], loop: [TYPED_ARRAYS] };
  session.publish({ kernel: "SpMV", rows, ours: ONE, two: TWO, ...rivals });
  session.publish({ kernel: "SpMV, planned", rows, ours: PLANNED, two: PLANNED_TWO, ...rivals });
  const against = (names: string[]) => names.map((name) => [name, speedUp(ONE, name)]);
  printComparison({
    title: "SpMV, f64, one thread",
    note:
      "y ← A·x into an existing y; SciPy and mathjs allocate theirs. Complex matrices give " +
      "their real part.",
    rows,
    times: [ONE],
    ratios: {
      "Fastest native": speedUp(ONE, ...native),
      ...Object.fromEntries(against([...native, TYPED_ARRAYS, MATHJS])),
    },
  });

  printComparison({
    title: "Planned SpMV, f64, one thread",
    note:
      "Planning includes the copy of the values and one product, but not compilation; its " +
      "budget is 30 products without a plan.",
    rows,
    times: [PLANNED, PLANNING],
    ratios: {
      "Fastest native": speedUp(PLANNED, ...native),
      "Kokkos Kernels": speedUp(PLANNED, peers.kokkos.title),
      "Without a plan": speedUp(PLANNED, ONE),
      "Planning's budget": ({ times }) => (30 * times[ONE]) / (times[PLANNING] - times[PLANNED]),
    },
  });

  const bandwidth = rows.some((row) => row.large) ? await measureBandwidth(session, 2) : Number.NaN;
  for (const large of [false, true]) {
    printComparison({
      title: `SpMV, f64, two threads, ${large ? "large" : "public"} matrices`,
      note: large
        ? "The memory limit is the time to move A, x and y once."
        : "These fit in the caches.",
      rows: rows.filter((row) => row.large === large),
      times: [ONE, TWO],
      ratios: {
        "One thread": speedUp(TWO, ONE),
        GraphBLAS: speedUp(TWO, onThreads(peers.graphblas.title, 2)),
        "Planned, one thread": speedUp(PLANNED_TWO, PLANNED),
        "Planned, GraphBLAS": speedUp(PLANNED_TWO, onThreads(peers.graphblas.title, 2)),
        "Memory limit": ({ work, times }) =>
          large && work?.bytes ? work.bytes / 1e6 / bandwidth / times[TWO] : undefined,
      },
    });
  }
};
