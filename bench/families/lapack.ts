import * as sitos from "sitos";
import { type Contender, local } from "../harness/contender.ts";
import { peers } from "../harness/peer-table.ts";
import { type Check, expectNumbers } from "../harness/race.ts";
import { printComparison, type Row, speedUp } from "../harness/report.ts";
import { type Family, onThreads } from "../harness/session.ts";

const ONE = "Sitos";
const TWO = onThreads(ONE, 2);
const GEMM = "Our gemm";

/** A call takes up to a second. */
const ROUNDS = 5;

/** Entry (i, j) of a square matrix. */
type Entries = (i: number, j: number) => number;

/** What a routine leaves: n values and up to two matrices. The first starts as A. */
interface Outputs<Values, Matrix> {
  values: Values;
  first: Matrix;
  second: Matrix;
}

interface Routine {
  name: string;
  n: number;
  /** Its operations over n³, where they are few enough to compare with gemm's rate. */
  operations?: number;
  matrix?: "symmetric" | "definite";
  call(views: Outputs<sitos.View<"f64">, sitos.View<"f64">>, pivots: sitos.View<"i32">): unknown;
  /** A·x, from the outputs alone. */
  rebuild(outputs: Outputs<number[], Entries>, x: number[]): number[];
}

const times = (A: Entries, x: number[]) =>
  x.map((_, i) => x.reduce((sum, xj, j) => sum + A(i, j) * xj, 0));
const transposed =
  (A: Entries): Entries =>
  (i, j) =>
    A(j, i);
const upper =
  (A: Entries): Entries =>
  (i, j) =>
    i <= j ? A(i, j) : 0;
const unitLower =
  (A: Entries): Entries =>
  (i, j) =>
    i > j ? A(i, j) : Number(i === j);
const scaled = (x: number[], factors: number[]) => x.map((xi, i) => xi * factors[i]);

const ROUTINES: Routine[] = [
  {
    name: "getrf",
    n: 2_000,
    operations: 2 / 3,
    call: ({ first }, pivots) => sitos.getrf(first, pivots),
    rebuild({ first, values: pivots }, x) {
      const y = times(unitLower(first), times(upper(first), x));
      for (let k = y.length - 1; k >= 0; k--) [y[k], y[pivots[k]]] = [y[pivots[k]], y[k]];
      return y;
    },
  },
  {
    name: "potrf",
    n: 2_000,
    operations: 1 / 3,
    matrix: "definite",
    call: ({ first }) => sitos.potrf(first),
    rebuild({ first }, x) {
      const U = upper(transposed(first));
      return times(transposed(U), times(U, x));
    },
  },
  {
    name: "geqrf",
    n: 1_000,
    operations: 4 / 3,
    call: ({ first, values }) => sitos.geqrf(first, values),
    rebuild({ first, values: tau }, x) {
      const V = unitLower(first);
      const reflect = (y: number[], factor: number, k: number) => {
        const weight = factor * y.reduce((sum, yi, i) => sum + V(i, k) * yi, 0);
        return y.map((yi, i) => yi - weight * V(i, k));
      };
      return tau.reduceRight(reflect, times(upper(first), x));
    },
  },
  {
    name: "syev",
    n: 500,
    matrix: "symmetric",
    call: ({ first, values }) => sitos.syev(first, values, { vectors: first }),
    rebuild: ({ first, values }, x) => times(first, scaled(times(transposed(first), x), values)),
  },
  {
    name: "gesvd",
    n: 500,
    call: ({ first, second, values }) => sitos.gesvd(first, values, { U: first, Vh: second }),
    rebuild: ({ first, second, values }, x) => times(first, scaled(times(second, x), values)),
  },
];

function entriesOf({ n, matrix }: Routine): Entries {
  const noise = (i: number, j: number) => ((1e4 * Math.sin(i * n + j + 1) ** 2) % 1) - 0.5;
  if (!matrix) return noise;
  return (i, j) => (i === j && matrix === "definite" ? n : noise(Math.max(i, j), Math.min(i, j)));
}

const byRows = (n: number, A: Entries) =>
  new Float64Array(n * n).map((_, at) => A(Math.floor(at / n), at % n));

/**
 * Our routine, on row-major views. Its result lists the matrices by columns, as the peer's does.
 */
function ours(
  name: string,
  scope: sitos.Scope,
  space: sitos.Space,
  routine: Routine,
  A: Float64Array,
): Contender {
  const { n } = routine;
  const [values, first, second] = [[n], [n, n], [n, n]].map((shape) =>
    scope.use(sitos.View.zeros(shape, { space })),
  );
  const pivots = scope.use(sitos.View.zeros([n], { space, dtype: "i32" }));
  return local(name, {
    refresh: () => first.write(A),
    call: () => routine.call({ values, first, second }, pivots),
    async result() {
      const all = new Float64Array(n + 2 * n * n);
      all.set(routine.name === "getrf" ? await pivots.read() : await values.read());
      all.set(await first.unmanaged().transposed().read(), n);
      all.set(await second.unmanaged().transposed().read(), n + n * n);
      return all;
    },
  });
}

/** A·A, for the rate that the factorisations are measured against. */
function product(scope: sitos.Scope, n: number, data: Float64Array): Contender {
  const [A, C] = [0, 1].map(() =>
    scope.use(sitos.View.from(data, { shape: [n, n], space: sitos.serial() })),
  );
  return local(GEMM, { call: () => sitos.gemm(A, A, C), result: () => C.read() });
}

/** Every result must act on a vector as A does, or A·A for gemm. */
function checkOf({ n, rebuild }: Routine, A: Entries): Check {
  const x = Array.from({ length: n }, (_, i) => Math.cos(i));
  const near = (y: number[]) =>
    expectNumbers(y, new Array(n).fill(n * Number.EPSILON * Math.hypot(...y)));
  const Ax = times(A, x);
  return (result, name) => {
    if (name === GEMM)
      return near(times(A, Ax))(
        times((i, j) => result[i * n + j], x),
        name,
      );
    const [first, second] = [n, n + n * n].map(
      (start): Entries =>
        (i, j) =>
          result[start + j * n + i],
    );
    const values = Array.from({ length: n }, (_, k) => result[k]);
    return near(Ax)(rebuild({ values, first, second }, x), name);
  };
}

/** Factorisations in f64, with our own gemm's rate and with OpenBLAS. */
export const lapack: Family = async (session) => {
  const rows: (Row & Pick<Routine, "operations">)[] = [];
  for (const routine of ROUTINES.filter(({ name }) => session.wantsInput(name))) {
    const { name, n, operations } = routine;
    const entries = entriesOf(routine);
    const A = byRows(n, entries);
    session.share({ A: byRows(n, transposed(entries)) });
    using scope = new sitos.Scope();
    const contenders = [
      ours(ONE, scope, sitos.serial(), routine, A),
      ours(TWO, scope, sitos.threads({ count: 2 }), routine, A),
      ...(operations ? [product(scope, n, A)] : []),
      ...(await session.peers(["lapack"], name)),
    ];
    const measured = await session.race(contenders, checkOf(routine, entries), ROUNDS);
    const work = operations ? { flops: operations * n ** 3 } : undefined;
    rows.push({ input: `${name}, n = ${n}`, operations, work, times: measured });
  }
  session.publish({ kernel: "LAPACK", rows, ours: ONE, two: TWO, native: [peers.lapack.title] });
  printComparison({
    title: "LAPACK, f64",
    note:
      "syev and gesvd compute all vectors; OpenBLAS does so by divide and conquer (dsyevd, " +
      "dgesdd). Our workspace is allocated on the clock. Only the last column has two threads.",
    rows,
    times: [ONE, TWO, peers.lapack.title],
    ratios: {
      "Our gemm's rate": ({ operations, times }) =>
        operations && (operations / 2) * (times[GEMM] / times[ONE]),
      OpenBLAS: speedUp(ONE, peers.lapack.title),
      "Two threads over one": speedUp(TWO, ONE),
    },
  });
};
