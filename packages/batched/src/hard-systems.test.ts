import { serial } from "@sitos/core";
import { describe, expect, it } from "vitest";
import * as checks from "./testing/checks.ts";
import { Dense } from "./testing/dense.ts";
import { type Part, Rig } from "./testing/rig.ts";

const { garbage } = checks;

/** A product of two random reflections. */
function unitary(rig: Rig, n: number): Dense {
  const reflection = (v: Dense) =>
    Dense.identity(n).plus(v.times(v.op("H")).scaled(-2 / v.norm ** 2));
  return reflection(rig.random(n, 1)).times(reflection(rig.random(n, 1)));
}

/** A diagonal matrix that falls from 1 to `last`. */
const graded = (n: number, last: number) =>
  new Dense(n, n, (i, j) => [i === j ? last ** (i / (n - 1)) : 0, 0]);

/** Ill-conditioned and badly scaled matrices. Squares of the last two overflow and underflow. */
function invertible(rig: Rig, n: number): Dense[] {
  const huge = rig.isSingle ? 2 ** 80 : 2 ** 700;
  return [
    unitary(rig, n)
      .times(graded(n, 100 * rig.epsilon))
      .times(unitary(rig, n)),
    graded(n, rig.epsilon).times(rig.random(n, n)),
    rig.random(n, n).times(graded(n, rig.epsilon)),
    rig.random(n, n).map((z, i, j) => (i === j ? [i % 2 === 0 ? 0 : rig.epsilon, 0] : z)),
    rig.random(n, n).scaled(huge),
    rig.random(n, n).scaled(1 / huge),
  ];
}

function deficient(rig: Rig, m: number, n: number): Dense[] {
  return [
    new Dense(m, n, () => [0, 0]),
    new Dense(m, n, () => [1, 0]),
    rig.random(m, 1).times(rig.random(1, n)),
    rig.random(m, n >> 1).times(rig.random(n >> 1, n)),
    rig.random(m, n).map((z, i) => (i % 2 === 0 ? z : [0, 0])),
    rig.random(m, n).map((z, _, j) => (j === 0 ? [0, 0] : z)),
    rig.random(m, n).times(graded(n, rig.epsilon ** 3)),
  ];
}

describe.for([
  { dtype: "f64", lanes: 2 },
  { dtype: "f32", lanes: 4 },
  { dtype: "c128", lanes: 2 },
  { dtype: "c64", lanes: 1 },
] as const)("$dtype in $lanes lanes", (type) => {
  const rig = new Rig({ ...type, space: serial(), form: "serial", through: "own kernel" });

  it.for([2, 6, 16])(
    "is backward stable on ill-conditioned and scaled systems of %i",
    async (n) => {
      const As = invertible(rig, n);
      await checks.checkLu(rig, As, { solve: { mode: "N", columns: 2 } });
      await checks.checkSolve(rig, As, 1);
      await checks.checkSolve(rig, As, "inverse");
      await checks.checkQr(rig, As);
      await checks.checkSvd(rig, As);
      await checks.checkBanded(rig, As, 2);
      await checks.checkBanded(rig, As, 1, [3, 2]);
      const triangular = As.toSpliced(3, 1);
      await checks.checkTrtri(rig, triangular, {});
      await checks.checkTriangular(rig, "trsm", triangular, {});
    },
  );

  it.for([2, 6, 16])("has a stable Cholesky on such systems of %i", async (n) => {
    const Q = unitary(rig, n);
    const D = graded(n, rig.epsilon);
    const [A] = checks.definiteBatch(rig, n);
    const huge = rig.isSingle ? 2 ** 80 : 2 ** 700;
    const illConditioned = Q.times(graded(n, 1000 * rig.epsilon)).times(Q.op("H"));
    const As = [illConditioned, D.times(A).times(D), A.scaled(huge), A.scaled(1 / huge)];
    await checks.checkCholesky(rig, As, "upper");
  });

  it.for([
    [2, 2],
    [3, 3],
    [9, 4],
    [16, 16],
  ])("factorises %i×%i matrices of low rank", async ([m, n]) => {
    const As = deficient(rig, m, n);
    const wide = As.map((A) => A.op("T"));
    for (const matrices of [As, wide]) {
      await checks.checkLu(rig, matrices, {});
      await checks.checkQr(rig, matrices);
    }
    await checks.checkSvd(rig, As);
  });

  const n = 4;
  const operands = {
    trtri: (A) => [A],
    getrf: (A) => [A, { vector: new Dense(n, 1, () => [-1, 0]), holds: "indices" }],
    gesv: (A) => [A, { vector: A.corner(n, 1) }],
    inverse: (A) => [A, garbage(n, n)],
    potrf: (A) => [A],
    gtsv: (A) => [...checks.diagonals(A), A],
    gbsv: (A) => [checks.bandOf(A, 1, 1), { vector: A.corner(n, 1) }],
    svd: (A) => [A, { vector: garbage(n), holds: "reals" }, garbage(n, n)],
  } satisfies Record<string, (A: Dense) => Part[]>;

  it.for(Object.keys(operands) as (keyof typeof operands)[])(
    "keeps a failure in %s to its own system",
    async (name) => {
      const sound = checks.definiteBatch(rig, n);
      const spoilt = (k: number, value: number) =>
        sound[0].map((z, i, j) =>
          i === k && j === k ? [value, 0] : i === k || j === k ? [0, 0] : z,
        );
      const mixed = [spoilt(2, 0), sound[1], spoilt(1, NaN), sound[3], spoilt(3, Infinity)];
      const run = (As: Dense[]) => rig.call(name, As.map(operands[name]), { subdiagonals: 1 });
      const [actual, expected] = [await run(mixed), await run(sound)];
      expect(actual.statuses).toEqual(name === "svd" ? [0, 0, 1, 0, 1] : [3, 0, 2, 0, 4]);
      for (const b of [1, 3]) expect(actual.after[b]).toEqual(expected.after[b]);
    },
  );

  it("ends an SVD of nothing but NaN, and gives NaN", async () => {
    const { after, statuses } = await rig.call("svd", [operands.svd(garbage(n, n))]);
    expect(statuses).toEqual([1]);
    expect(after[0][1]).toEqual(garbage(n));
  });
});
