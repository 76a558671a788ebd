/** What must hold of each routine, as backward errors against plain products. */
import { expect } from "vitest";
import type { GemmOptions, Mode, TrsmOptions, TrtriOptions } from "../options.ts";
import { Dense } from "./dense.ts";
import type { Part, Rig } from "./rig.ts";

/** An output that holds NaN beforehand. */
export const garbage = (rows: number, columns = 1) => new Dense(rows, columns, () => [NaN, 0]);

const indices = (vector: Dense): Part => ({ vector, holds: "indices" });

/** Right-hand sides: a vector if there is one column. */
const sides = (B: Dense): Part => (B.columns === 1 ? { vector: B } : B);

const expectSuccess = (statuses: number[]) => expect(statuses).toEqual(statuses.map(() => 0));

function expectSolution(rig: Rig, A: Dense, X: Dense, B: Dense): void {
  rig.expectClose(A.times(X), B, A.norm * X.norm, A.rows);
}

/** The triangle as stored, with NaN wherever it must not be read, and as meant. */
function triangles(A: Dense, { triangle = "lower", unitDiagonal }: TrtriOptions): [Dense, Dense] {
  return [
    A.triangle(triangle, NaN, unitDiagonal ? NaN : undefined),
    A.triangle(triangle, 0, unitDiagonal ? 1 : undefined),
  ];
}

/** axpy, scale and copy, on vectors if the matrices have one column, and then dot too. */
export async function checkElementwise(rig: Rig, Xs: Dense[]) {
  const Ys = Xs.map((X) => rig.random(X.rows, X.columns));
  const pairs = Xs.map((X, b) => [sides(X), sides(Ys[b])]);
  const sums = await rig.call("axpy", pairs, { alpha: -2 });
  const halves = await rig.call(
    "scal",
    Xs.map((X) => [sides(X)]),
    { alpha: 0.5 },
  );
  const copies = await rig.call("copy", pairs);
  for (const [b, X] of Xs.entries()) {
    rig.expectClose(sums.after[b][1], Ys[b].plus(X.scaled(-2)), X.norm + Ys[b].norm, 1);
    expect(halves.after[b][0].distanceTo(X.scaled(0.5))).toBe(0);
    expect(copies.after[b][1].distanceTo(X)).toBe(0);
  }
  if (Xs[0].columns !== 1) return;
  const { after } = await rig.call(
    "dot",
    pairs.map((pair) => [...pair, { scalar: garbage(1) }]),
  );
  for (const [x, y, result] of after) {
    rig.expectClose(result, x.op("H").times(y), x.norm * y.norm, x.rows);
  }
}

/** gemm with op(A) among `As`, or gemv if there is one column. */
export async function checkProduct(rig: Rig, As: Dense[], columns: number, options: GemmOptions) {
  const { alpha = 1, beta = 0, modeA = "N", modeB = "N" } = options;
  const [{ rows, columns: depth }] = As;
  const Bs = As.map(() => rig.random(depth, columns));
  const Cs = As.map(() => rig.random(rows, columns));
  const systems = As.map((A, b) => [
    A.op(modeA),
    columns === 1 ? sides(Bs[b]) : Bs[b].op(modeB),
    sides(beta === 0 ? garbage(rows, columns) : Cs[b]),
  ]);
  const { after } = await rig.call(columns === 1 ? "gemv" : "gemm", systems, {
    ...options,
    mode: modeA,
  });
  for (const [b, A] of As.entries()) {
    const expected = A.times(Bs[b]).scaled(alpha).plus(Cs[b].scaled(beta));
    rig.expectClose(after[b][2], expected, A.norm * Bs[b].norm + Cs[b].norm, depth);
  }
}

/** trmm, trsm or trsv, with the triangles of `As`. */
export async function checkTriangular(
  rig: Rig,
  name: "trmm" | "trsm" | "trsv",
  As: Dense[],
  options: TrsmOptions,
) {
  const { alpha = 1, mode = "N", side = "left" } = options;
  const n = As[0].rows;
  const others = name === "trsv" ? 1 : n + 2;
  const Bs = As.map(() => (side === "left" ? rig.random(n, others) : rig.random(others, n)));
  const systems = As.map((A, b) => [triangles(A, options)[0], sides(Bs[b])]);
  const { after } = await rig.call(name, systems, options);
  for (const [b, A] of As.entries()) {
    const T = triangles(A, options)[1].op(mode);
    const [B, X] = [Bs[b].scaled(alpha), after[b][1]];
    const [factor, product] = name === "trmm" ? [B, X] : [X, B];
    const expected = side === "left" ? T.times(factor) : factor.times(T);
    rig.expectClose(product, expected, T.norm * factor.norm, n);
  }
}

/** trtri, which must leave alone what it does not read. */
export async function checkTrtri(rig: Rig, As: Dense[], options: TrtriOptions) {
  const systems = As.map((A) => [triangles(A, options)[0]]);
  const { after, statuses } = await rig.call("trtri", systems, options);
  expectSuccess(statuses);
  for (const [b, A] of As.entries()) {
    const [stored, X] = triangles(after[b][0], options);
    const [left, right] = [triangles(A, options)[1], X];
    expect(after[b][0].entries).toEqual(stored.entries);
    if (options.triangle === "upper") expectSolution(rig, right, left, Dense.identity(A.rows));
    else expectSolution(rig, left, right, Dense.identity(A.rows));
  }
}

/** getrf, and then getrs if there is a `solve`. */
export async function checkLu(
  rig: Rig,
  As: Dense[],
  { pivoting = true, solve }: { pivoting?: boolean; solve?: { mode: Mode; columns: number } },
) {
  const [{ rows: m, columns: n }] = As;
  const steps = Math.min(m, n);
  const unset = pivoting ? indices(new Dense(steps, 1, () => [-7, 0])) : undefined;
  const { after, statuses } = await rig.call(
    "getrf",
    As.map((A) => [A, unset]),
  );
  for (const [b, [LU, pivots]] of after.entries()) {
    const order = Array.from({ length: m }, (_, i) => i);
    for (const [k, [p]] of pivots?.entries.entries() ?? [])
      [order[k], order[p]] = [order[p], order[k]];
    const L = LU.corner(m, steps).triangle("lower", 0, 1);
    const U = LU.corner(steps, n).triangle("upper");
    const permuted = As[b].map((_, i, j) => As[b].at(order[i], j));
    rig.expectClose(L.times(U), permuted, As[b].norm, Math.max(m, n));
  }
  if (!solve) return;
  expectSuccess(statuses);
  const Bs = As.map(() => rig.random(n, solve.columns));
  const systems = after.map(([LU, pivots], b) => [LU, pivots && indices(pivots), sides(Bs[b])]);
  const solved = await rig.call("getrs", systems, { mode: solve.mode });
  for (const [b, A] of As.entries())
    expectSolution(rig, A.op(solve.mode), solved.after[b][2], Bs[b]);
}

/** gesv with so many columns, or inverse. */
export async function checkSolve(rig: Rig, As: Dense[], columns: number | "inverse") {
  const n = As[0].rows;
  const Bs = As.map(() => (columns === "inverse" ? Dense.identity(n) : rig.random(n, columns)));
  const systems = As.map((A, b) => [A, columns === "inverse" ? garbage(n, n) : sides(Bs[b])]);
  const { after, statuses } = await rig.call(columns === "inverse" ? columns : "gesv", systems);
  expectSuccess(statuses);
  for (const [b, A] of As.entries()) expectSolution(rig, A, after[b][1], Bs[b]);
}

/** potrf and potrs, for positive definite `As`. */
export async function checkCholesky(rig: Rig, As: Dense[], triangle: "lower" | "upper") {
  const n = As[0].rows;
  const stored = As.map((A) => [A.triangle(triangle, NaN)]);
  const { after, statuses } = await rig.call("potrf", stored, { triangle });
  expectSuccess(statuses);
  const Bs = As.map(() => rig.random(n, 2));
  const solved = await rig.call(
    "potrs",
    after.map(([F], b) => [F, Bs[b]]),
    { triangle },
  );
  for (const [b, A] of As.entries()) {
    const L = after[b][0].triangle(triangle).op(triangle === "lower" ? "N" : "H");
    rig.expectClose(L.times(L.op("H")), A, A.norm, n);
    expectSolution(rig, A, solved.after[b][1], Bs[b]);
  }
}

function expectOrthonormal(rig: Rig, Q: Dense): void {
  rig.expectClose(Q.op("H").times(Q), Dense.identity(Q.columns), Math.sqrt(Q.columns), Q.rows);
}

/** geqrf, and unmqr in both modes. */
export async function checkQr(rig: Rig, As: Dense[]) {
  const [{ rows: m, columns: n }] = As;
  const { after } = await rig.call(
    "geqrf",
    As.map((A) => [A, { vector: garbage(Math.min(m, n)) }]),
  );
  const applied = (B: (b: number) => Dense, mode: Mode) =>
    rig.call(
      "unmqr",
      after.map(([QR, tau], b) => [QR, { vector: tau }, B(b)]),
      { mode },
    );
  const formed = await applied(() => Dense.identity(m), "N");
  const reduced = await applied((b) => As[b], "H");
  for (const [b, A] of As.entries()) {
    const [Q, R] = [formed.after[b][2], after[b][0].triangle("upper")];
    expectOrthonormal(rig, Q);
    rig.expectClose(Q.times(R), A, A.norm, m);
    rig.expectClose(reduced.after[b][2], R, A.norm, m);
  }
}

/** svd, with both sets of vectors. */
export async function checkSvd(rig: Rig, As: Dense[]) {
  const [{ rows: m, columns: n }] = As;
  const systems = As.map((A): Part[] => [A, { vector: garbage(n), holds: "reals" }, garbage(n, n)]);
  const { after, statuses } = await rig.call("svd", systems);
  expectSuccess(statuses);
  for (const [b, [U, s, V]] of after.entries()) {
    const values = s.entries.map(([value]) => value);
    expect(values).toEqual(values.map(Math.abs).sort((x, y) => y - x));
    expectOrthonormal(rig, U);
    expectOrthonormal(rig, V);
    const S = new Dense(n, n, (i, j) => [i === j ? values[i] : 0, 0]);
    rig.expectClose(U.times(S).times(V.op("H")), As[b], As[b].norm, m);
  }
}

/** The operands of `gtsv` for the three middle diagonals of A. */
export function diagonals(A: Dense): Part[] {
  const beside = Math.max(A.rows - 1, 0);
  return [
    { vector: new Dense(beside, 1, (k) => A.at(k + 1, k)) },
    { vector: new Dense(A.rows, 1, (k) => A.at(k, k)) },
    { vector: new Dense(beside, 1, (k) => A.at(k, k + 1)) },
  ];
}

/** The operand of `gbsv` for a band of A, with NaN in all other places. */
export function bandOf(A: Dense, below: number, above: number): Dense {
  return new Dense(2 * below + above + 1, A.rows, (row, j) => {
    const i = row + j - below - above;
    return row >= below && i >= 0 && i < A.rows ? A.at(i, j) : [NaN, 0];
  });
}

/** gbsv on a band of each matrix, or gtsv if no band is named. */
export async function checkBanded(rig: Rig, As: Dense[], columns: number, band?: [number, number]) {
  const [below, above] = band ?? [1, 1];
  const Bs = As.map((A) => rig.random(A.rows, columns));
  const systems = As.map((A, b) => [...(band ? [bandOf(A, ...band)] : diagonals(A)), sides(Bs[b])]);
  const { after, statuses } = await rig.call(band ? "gbsv" : "gtsv", systems, {
    subdiagonals: below,
  });
  expectSuccess(statuses);
  for (const [b, A] of As.entries()) {
    const banded = A.map((z, i, j) => (i - j <= below && j - i <= above ? z : [0, 0]));
    expectSolution(rig, banded, after[b][band ? 1 : 3], Bs[b]);
  }
}

/** Five systems, so that the last pack of 2, 3 or 4 is incomplete. */
export function randomBatch(rig: Rig, rows: number, columns = rows): Dense[] {
  return Array.from({ length: 5 }, () => rig.random(rows, columns));
}

/** Matrices that need no pivoting. */
export const dominantBatch = (rig: Rig, n: number): Dense[] =>
  randomBatch(rig, n).map((A) => A.plus(Dense.identity(n).scaled(2 * n)));

/** Hermitian positive definite matrices. */
export const definiteBatch = (rig: Rig, n: number): Dense[] =>
  randomBatch(rig, n).map((A) => A.times(A.op("H")).plus(Dense.identity(n)));

/** Every routine, on ordinary systems of size n. */
export const CHECKS = {
  "axpy, scal, copy, dot": (rig, n) => checkElementwise(rig, randomBatch(rig, n, 1)),
  gemm: (rig, n) => checkProduct(rig, randomBatch(rig, n), n + 2, {}),
  gemv: (rig, n) => checkProduct(rig, randomBatch(rig, n, n + 1), 1, { alpha: 2, beta: -1 }),
  trmm: (rig, n) => checkTriangular(rig, "trmm", randomBatch(rig, n), { alpha: 2 }),
  trsm: (rig, n) => checkTriangular(rig, "trsm", randomBatch(rig, n), { triangle: "upper" }),
  trsv: (rig, n) => checkTriangular(rig, "trsv", randomBatch(rig, n), {}),
  trtri: (rig, n) => checkTrtri(rig, randomBatch(rig, n), {}),
  "getrf without pivoting": (rig, n) => checkLu(rig, dominantBatch(rig, n), { pivoting: false }),
  "getrf, getrs": (rig, n) =>
    checkLu(rig, randomBatch(rig, n), { solve: { mode: "N", columns: 2 } }),
  gesv: (rig, n) => checkSolve(rig, randomBatch(rig, n), 1),
  inverse: (rig, n) => checkSolve(rig, randomBatch(rig, n), "inverse"),
  "potrf, potrs": (rig, n) => checkCholesky(rig, definiteBatch(rig, n), "lower"),
  "geqrf, unmqr": (rig, n) => checkQr(rig, randomBatch(rig, n + 1, n)),
  svd: (rig, n) => checkSvd(rig, randomBatch(rig, n + (n % 3), n)),
  gtsv: (rig, n) => checkBanded(rig, randomBatch(rig, n), 2),
  gbsv: (rig, n) => checkBanded(rig, randomBatch(rig, n), 1, [2, 1]),
} satisfies Record<string, (rig: Rig, n: number) => Promise<void>>;
