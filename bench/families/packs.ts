import {
  CrsMatrix,
  type DType,
  kernel,
  pack,
  parallelFor,
  range,
  Scope,
  serial,
  spmv,
  type Vector,
  View,
} from "sitos";
import { type Contender, local } from "../harness/contender.ts";
import type { HostMatrix } from "../harness/host-matrix.ts";
import { peers } from "../harness/peer-table.ts";
import { expectNumbers } from "../harness/race.ts";
import { printComparison, type Row, speedUp } from "../harness/report.ts";
import type { Family, Session } from "../harness/session.ts";
import { suite } from "../harness/suite.ts";

const NEWTON_ELEMENTS = 2 ** 18;
const PACK_LENGTHS = [4, 8, 16];
const MEMBERS = 8;
const ENSEMBLE_INPUTS = /bcsstk25|bayer10|ca-AstroPh|laplace3d27/;

const space = serial();

/** Solves x³ + x = c until each element has converged. One source serves scalars and packs. */
const newton = kernel("newton", (i, { c, roots }: { c: Vector; roots: Vector }) => {
  const target = c[i];
  let x = 1;
  let residual = 2 - target;
  while (Math.abs(residual) > 1e-5 * target) {
    x -= residual / (3 * x * x + 1);
    residual = x * x * x + x - target;
  }
  roots[i] = x;
});

async function raceNewton(session: Session): Promise<void> {
  using scope = new Scope();
  const expected = Float64Array.from(
    { length: NEWTON_ELEMENTS },
    (_, i) => 2.5 + 2 * Math.sin(i / 64),
  );
  const targets = Float32Array.from(expected, (x) => x ** 3 + x);
  const contender = (name: string, dtype: DType): Contender => {
    const c = scope.use(View.from(targets, { dtype, space }));
    const roots = scope.use(View.zeros(c.shape, { dtype, space }));
    return local(name, {
      call: () => parallelFor(range(c.size), newton, { c, roots }),
      result: () => roots.read(),
    });
  };
  const packed = PACK_LENGTHS.map((lanes) => contender(`${lanes} lanes`, pack("f32", lanes)));
  const check = expectNumbers(
    expected,
    expected.map((x) => 1e-4 * x),
  );
  session.share({ c: Float64Array.from(targets) });
  const byHand = await session.peers(["loops"], "newton");
  const times = await session.race([contender("scalar", "f32"), ...packed, ...byHand], check);
  printComparison({
    title: "A Newton iteration per element, f32, one thread",
    note: "Packs against the same kernel on scalars. Neighbours need similar numbers of steps.",
    rows: [{ input: `${NEWTON_ELEMENTS} elements`, times }],
    times: ["scalar"],
    ratios: {
      ...Object.fromEntries(packed.map(({ name }) => [name, speedUp(name, "scalar")])),
      "16 lanes against 128-bit SIMD in C": speedUp("16 lanes", peers.loops.title),
    },
  });
}

/** Member m has the matrix (m + 1)·A and the vector 2⁻ᵐ·x, so its product is easy to check. */
async function raceEnsemble(session: Session, matrix: HostMatrix): Promise<Row["times"]> {
  using scope = new Scope();
  const x = new Float64Array(matrix.cols).map((_, j) => 1 + (j % 8));
  const values = matrix.values.map((_, k) => (k % 5) - 1);
  const interleave = (length: number, at: (k: number, member: number) => number) =>
    Float64Array.from({ length: length * MEMBERS }, (_, n) =>
      at(Math.floor(n / MEMBERS), n % MEMBERS),
    );
  const pattern = scope.use(CrsMatrix.fromArrays(matrix, { space }));
  const operands = (dtype: DType, entries: Float64Array, vector: Float64Array) => ({
    A: scope.use(pattern.withValues(scope.use(View.from(entries, { dtype, space })))),
    x: scope.use(View.from(vector, { dtype, space })),
    y: scope.use(View.zeros([matrix.rows], { dtype, space })),
  });
  const members = Array.from({ length: MEMBERS }, (_, m) =>
    operands(
      "f64",
      values.map((value) => (m + 1) * value),
      x.map((value) => value / 2 ** m),
    ),
  );
  const all = operands(
    pack("f64", MEMBERS),
    interleave(values.length, (k, m) => (m + 1) * values[k]),
    interleave(x.length, (j, m) => x[j] / 2 ** m),
  );
  const separate = local("separate", {
    call() {
      for (const { A, x, y } of members) spmv(A, x, y);
    },
    async result() {
      const ys = await Promise.all(members.map(({ y }) => y.read()));
      return interleave(matrix.rows, (i, m) => ys[m][i]);
    },
  });
  const ensemble = local("ensemble", {
    call: () => spmv(all.A, all.x, all.y),
    result: () => all.y.read(),
  });
  const expected = interleave(matrix.rows, (i, m) => {
    let sum = 0;
    for (let k = matrix.rowOffsets[i]; k < matrix.rowOffsets[i + 1]; k++)
      sum += values[k] * x[matrix.columns[k]];
    return ((m + 1) * sum) / 2 ** m;
  });
  return await session.race([ensemble, separate], expectNumbers(expected));
}

/** What changing the element type to a pack gains. */
export const packs: Family = async (session) => {
  await raceNewton(session);
  const rows: Row[] = [];
  for await (const { name, matrix } of suite(session, (name) => ENSEMBLE_INPUTS.test(name))) {
    rows.push({ input: name, times: await raceEnsemble(session, matrix) });
  }
  printComparison({
    title: `An ensemble of ${MEMBERS} matrices, f64, one thread`,
    note: `One spmv on packs against ${MEMBERS} on one pattern, each with its values and x.`,
    rows,
    times: ["ensemble", "separate"],
    ratios: { Ratio: speedUp("ensemble", "separate") },
  });
};
