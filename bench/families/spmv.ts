import type { Matrix } from "mathjs";
import * as sitos from "sitos";
import { measureBandwidth } from "../harness/bandwidth.ts";
import { type Contender, local } from "../harness/contender.ts";
import type { HostMatrix } from "../harness/host-matrix.ts";
import { type PeerName, peers } from "../harness/peer-table.ts";
import { type Check, expectNumbers } from "../harness/race.ts";
import { printComparison, type Row, speedUp } from "../harness/report.ts";
import { type Family, onThreads } from "../harness/session.ts";
import { suite } from "../harness/suite.ts";

const NATIVE: PeerName[] = ["kokkos", "scipy", "eigen", "cxsparse", "cholmod", "graphblas"];
/** Beyond this many entries, mathjs would take most of the run's time. */
const MATHJS_MAX_ENTRIES = 500_000;

const ONE = "Sitos";
const TWO = onThreads(ONE, 2);

interface SpmvRow extends Row {
  large: boolean;
  /** The least that one product must move: the matrix, x and y, once each. */
  bytes: number;
}

function multiply(
  { rows, rowOffsets, columns, values }: HostMatrix,
  x: Float64Array,
  y: Float64Array,
) {
  for (let row = 0; row < rows; row++) {
    const end = rowOffsets[row + 1];
    let sum = 0;
    for (let k = rowOffsets[row]; k < end; k++) sum += values[k] * x[columns[k]];
    y[row] = sum;
  }
  return y;
}

/** A positive x for A, and a check of A·x that allows each row the rounding of its own sum. */
export function spmvProblem(A: HostMatrix): { x: Float64Array; check: Check } {
  const x = new Float64Array(A.cols).map((_, j) => 1 + (j % 101) / 101);
  const magnitudes = multiply(
    { ...A, values: A.values.map(Math.abs) },
    x,
    new Float64Array(A.rows),
  );
  const tolerances = magnitudes.map(
    (magnitude, row) => Number.EPSILON * (A.rowOffsets[row + 1] - A.rowOffsets[row]) * magnitude,
  );
  return { x, check: expectNumbers(multiply(A, x, new Float64Array(A.rows)), tolerances) };
}

/** Our y ← A·x on one space. */
export function sitosSpmv(
  name: string,
  space: sitos.Space,
  matrix: HostMatrix,
  vector: Float64Array,
): Contender & Disposable {
  const A = sitos.CrsMatrix.fromArrays(matrix, { space });
  const x = sitos.View.from(vector, { space });
  const y = sitos.View.zeros([A.rows], { space });
  return {
    ...local(name, { call: () => sitos.spmv(A, x, y), result: () => y.read() }),
    [Symbol.dispose]() {
      for (const operand of [A, x, y]) operand.dispose();
    },
  };
}

function javascriptSpmv(A: HostMatrix, x: Float64Array): Contender {
  const y = new Float64Array(A.rows);
  return local("JS loop", { call: () => multiply(A, x, y), result: () => y });
}

async function mathjsSpmv(matrix: HostMatrix, vector: Float64Array): Promise<Contender> {
  const math = await import("mathjs");
  // mathjs stores by columns, so these arrays describe Aᵀ.
  const transposed = {
    mathjs: "SparseMatrix",
    size: [matrix.cols, matrix.rows],
    ptr: Array.from(matrix.rowOffsets),
    index: Array.from(matrix.columns),
    values: Array.from(matrix.values),
    datatype: "number",
  };
  // Its typings declare a function that returns the reviver, but it is the reviver.
  const revive = math.reviver as unknown as (key: string, json: object) => Matrix;
  const A = math.transpose(revive("", transposed));
  const x = math.matrix(Array.from(vector), "dense", "number");
  let y: Matrix = x;
  return local("mathjs", {
    call: () => {
      y = math.multiply(A, x);
    },
    result: () => y.toArray().flat().map(Number),
  });
}

/** y ← A·x in f64, on one thread and on two. */
export const spmv: Family = async (session) => {
  const rows: SpmvRow[] = [];
  for await (const { name, large, matrix: A } of suite(session)) {
    const { x, check } = spmvProblem(A);
    session.share({ A, x });
    using one = sitosSpmv(ONE, sitos.serial(), A, x);
    using two = sitosSpmv(TWO, sitos.threads({ count: 2 }), A, x);
    const contenders: Contender[] = [one, two];
    contenders.push(...(await session.peers(NATIVE, "spmv")));
    contenders.push(...(await session.peers(["graphblas"], "spmv", 2)));
    if (session.wantsPeer("javascript")) contenders.push(javascriptSpmv(A, x));
    if (session.wantsPeer("mathjs") && A.values.length <= MATHJS_MAX_ENTRIES) {
      contenders.push(await mathjsSpmv(A, x));
    }
    const bytes = 12 * A.values.length + 12 * A.rows + 8 * A.cols;
    rows.push({ input: name, large, bytes, times: await session.race(contenders, check) });
  }

  const native = NATIVE.map((name) => peers[name].title);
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
      ...Object.fromEntries(against([...native, "JS loop", "mathjs"])),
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
        "Memory limit": ({ bytes, times }) =>
          large ? bytes / 1e6 / bandwidth / times[TWO] : undefined,
      },
    });
  }
};
