import { runInNewContext } from "node:vm";
import { dot, mult } from "@sitos/blas";
import { deepCopy, heapUsage, View } from "@sitos/core";
import { planSpmv, spmv, toBsr, toDense } from "@sitos/sparse";
import { describe, expect, it } from "vitest";
import { bicgstab, cg, gmres, lsqr, minres, type Preconditioner } from "../index.ts";
import {
  laplacian,
  matrixOf,
  noise,
  own,
  type Rows,
  scaled,
  untidy,
  upTo,
  viewOf,
} from "../preconditioners/testing.ts";
import type { Floats } from "./workspace.ts";

const METHODS = Object.entries({ cg, minres, gmres, bicgstab, lsqr }).map(([name, method]) => ({
  name,
  method,
}));

const N = 36;
const grid = () => matrixOf(laplacian(6, [1, 1]));
const right = (n = N) => Float64Array.from(noise(n), ([value]) => value);
const zeros = (n = N) => new Float64Array(n);
const dense = (...rows: number[][]) =>
  matrixOf(rows.map((row) => row.map((value, j): Rows[number][number] => [j, [value, 0]])));
const closeTo = (x: ArrayLike<number>) => Array.from(x, (each) => expect.closeTo(each, 6));

describe.for(METHODS)("$name", ({ name, method }) => {
  it("gives x = 0 for b = 0, whatever the guess", async () => {
    const x = zeros().fill(Number.NaN);
    const result = await method(grid(), zeros(), x);
    const history = [0];
    expect(result).toEqual({
      converged: true,
      reason: "converged",
      iterations: 0,
      residual: 0,
      history,
    });
    expect(x).toEqual(zeros());
    expect((await method(matrixOf([]), zeros(0), zeros(0))).converged).toBe(true);
  });

  it("starts from the guess", async () => {
    const [A, x] = [grid(), zeros()];
    const rough = await method(A, right(), x, { tolerance: 1e-2 });
    expect((await method(A, right(), x)).history[0]).toBe(rough.residual);
    expect(await method(A, right(), x)).toMatchObject({ converged: true, iterations: 0 });
  });

  it("takes a plan, a dense matrix or an object, and strided vectors", async () => {
    const [A, expected] = [grid(), zeros()];
    await method(A, right(), expected);
    const apply = async (x: Floats, y: Floats) => {
      await new Promise(setImmediate);
      spmv(A, x, y);
    };
    const operators = [
      own(await planSpmv(A)),
      own(await toDense(A)),
      { apply, applyAdjoint: apply },
    ];
    for (const operator of operators) {
      const both = own(View.zeros([N, 2])).unmanaged();
      const [b, x] = [
        both.subview("all", 0),
        own(View.zeros([N, 2]))
          .unmanaged()
          .subview("all", 1),
      ];
      b.write(right());
      expect((await method(operator, b, x)).converged).toBe(true);
      expect([...(await x.read())]).toEqual(closeTo(expected));
    }
  });

  it("works in the inner product in which A is Hermitian", async () => {
    // W⁻¹·K is, under ⟨x, y⟩ = xᵀ·W·y. Scaled by W^½ it is an ordinary symmetric matrix.
    const weights = upTo(N).map((i) => 1 + (i % 4) ** 2);
    const scale = (factor: (i: number, j: number) => number) =>
      matrixOf(
        laplacian(6, [1, 1]).map((row, i) => row.map(([j, a]) => [j, scaled(a, factor(i, j))])),
      );
    const A = scale((i) => 1 / weights[i]);
    const [W, weighted]: Floats[] = [own(View.from(weights)), own(View.zeros([N]))];
    const innerProduct = (x: Floats, y: Floats, into: Floats) => {
      mult(W, y, weighted);
      dot(x, weighted, { into });
    };
    const apply = (x: Floats, y: Floats) => spmv(A, x, y);
    const options = { maxIterations: 6 };
    const operator = { apply, applyAdjoint: apply };
    const { history } = await method(operator, right(), zeros(), { ...options, innerProduct });
    const symmetric = scale((i, j) => 1 / Math.sqrt(weights[i] * weights[j]));
    const b = right().map((value, i) => value * Math.sqrt(weights[i]));
    expect(history).toEqual(closeTo((await method(symmetric, b, zeros(), options)).history));
  });

  it("reports stagnation below what rounding allows, with its best x", async () => {
    const result = await method(grid(), right(), zeros(), { tolerance: 1e-25 });
    expect(result).toMatchObject({ converged: false, reason: "stagnation" });
    expect(result.residual).toBeLessThan(1e-14);
  });

  it("does not believe its estimate", async () => {
    // Rounding the product makes it not linear, which the recurrences cannot see.
    const A = grid();
    const apply = async (x: Floats, y: Floats) => {
      spmv(A, x, y);
      y.write((await y.read()).map(Math.fround));
    };
    const result = await method({ apply, applyAdjoint: apply }, right(), zeros(), {
      tolerance: 1e-12,
    });
    expect(Math.min(...result.history)).toBeLessThan(1e-12);
    expect(result.converged).toBe(false);
    expect(result.residual).toBeGreaterThan(1e-9);
  });

  it("ends on a system without a solution, and does not call it solved", async () => {
    const b = right().map((value) => value + 1);
    for (const A of [matrixOf(laplacian(6, [1, 1], "Neumann")), matrixOf(upTo(N).map(() => []))]) {
      const x = zeros();
      const result = await method(A, b, x);
      expect(result.converged).toBe(name === "lsqr");
      expect(result.residual).toBeGreaterThan(0.5);
      expect(x.every(Number.isFinite)).toBe(true);
    }
  });

  it.for([Number.NaN, Infinity])("reports %d in A, b or x", async (bad) => {
    for (const [a, b, x] of [
      [bad, 1, 0],
      [1, bad, 0],
      [1, 1, bad],
    ]) {
      const result = await method(dense([a]), Float64Array.of(b), Float64Array.of(x));
      expect(result).toMatchObject({ converged: false, reason: "not-finite", iterations: 0 });
    }
  });

  it("tells of each iteration, and stops as soon as it is aborted", async () => {
    const controller = new AbortController();
    const heard: number[][] = [];
    const onProgress = (iteration: number, residual: number) => {
      heard.push([iteration, residual]);
      if (iteration === 3) controller.abort();
    };
    const [x, expected] = [zeros(), zeros()];
    const result = await method(grid(), right(), x, { onProgress, signal: controller.signal });
    const { history } = await method(grid(), right(), expected, { maxIterations: 3 });
    expect(result).toMatchObject({ converged: false, reason: "aborted", history });
    expect(heard).toEqual([1, 2, 3].map((k) => [k, history[k]]));
    expect(x).toEqual(expected);
    const again = await method(grid(), right(), x, { signal: controller.signal });
    expect(again).toMatchObject({ reason: "aborted", iterations: 0 });
  });

  it("takes few sums over ranks", async () => {
    const A = grid();
    const apply = (x: Floats, y: Floats) => spmv(A, x, y);
    const sumsIn = async (maxIterations: number) => {
      let count = 0;
      const operator = { apply, applyAdjoint: apply, sumOverRanks: () => count++ };
      await method(operator, right(), zeros(), { maxIterations });
      return count;
    };
    expect((await sumsIn(3)) - (await sumsIn(2))).toBe(name === "bicgstab" ? 3 : 2);
  });
});

/** `sumOverRanks` for two solves in one process. The first to come to a sum waits there. */
function twoRanks() {
  let waiting: { partial: Floats; resume(): void } | undefined;
  return async (partial: Floats) => {
    const other = waiting;
    waiting = undefined;
    if (!other) return new Promise<void>((resume) => (waiting = { partial, resume }));
    const theirs = await other.partial.read();
    const sums = (await partial.read()).map((mine, k) => mine + theirs[k]);
    for (const view of [partial, other.partial]) view.write(sums);
    return other.resume();
  };
}

describe("a solve", () => {
  it("lets a timer abort it, though no step on a CPU waits for anything", async () => {
    const n = 30_000;
    const controller = new AbortController();
    const onProgress = (k: number) => k === 1 && setTimeout(() => controller.abort());
    const options = { onProgress, signal: controller.signal, tolerance: 0, maxIterations: n };
    const A = matrixOf(laplacian(n, [1]));
    const multiply = (x: Floats, y: Floats) => spmv(A, x, y);
    expect((await cg(multiply, right(n), zeros(n), options)).reason).toBe("aborted");
  });

  it("is aborted on all ranks if it is on one", async () => {
    const sumOverRanks = twoRanks();
    const A = matrixOf(laplacian(100, [1]));
    const operator = { apply: (x: Floats, y: Floats) => spmv(A, x, y), sumOverRanks };
    const controller = new AbortController();
    const aborting = { signal: controller.signal, onProgress: () => controller.abort() };
    const rank = (options = {}) => cg(operator, right(100), zeros(100), options);
    const [first, second] = await Promise.all([rank(aborting), rank()]);
    expect(first).toMatchObject({ reason: "aborted", iterations: 16 });
    expect(second).toEqual(first);
  });

  it("is refused on all ranks if the part of one is not square", async () => {
    const operator = { apply: () => expect.unreachable(), sumOverRanks: twoRanks() };
    const ranks = [5, 4].map((cols) => cg(operator, right(5), zeros(cols)));
    await Promise.all(
      ranks.map((rank) => expect(rank).rejects.toThrow("differ on 1 of the ranks")),
    );
  });

  it("waits for an operator's promise from another realm", async () => {
    const [A, Foreign] = [grid(), runInNewContext("Promise")];
    const later = (x: Floats, y: Floats) => Foreign.resolve().then(() => spmv(A, x, y));
    expect(await cg(later, right(), zeros())).toEqual(await cg(A, right(), zeros()));
  });

  it("lets CG fold a diagonal preconditioner into its own pass", async () => {
    const inverseDiagonal: Floats = own(View.from(upTo(N).map((i) => 1 + (i % 3))));
    const solve = (r: Floats, z: Floats) => mult(inverseDiagonal, r, z);
    const run = (preconditioner: Preconditioner) =>
      cg(grid(), right(), zeros(), { preconditioner, maxIterations: 8 });
    const folded = await run({ inverseDiagonal, solve: () => expect.unreachable() });
    expect(folded.history).toEqual(closeTo((await run({ solve })).history));
  });

  it("spares CG a preconditioning after its last iteration", async () => {
    const A = grid();
    let calls = 0;
    const solve = (r: Floats, z: Floats) => {
      calls++;
      return deepCopy(r, z);
    };
    const { iterations, converged } = await cg(A, right(), zeros(), { preconditioner: { solve } });
    expect([converged, calls]).toEqual([true, iterations]);
  });

  it("says that A or the preconditioner is indefinite", async () => {
    const b = Float64Array.of(1, 2);
    expect((await cg(dense([1, 0], [0, -1]), b, zeros(2))).reason).toBe("indefinite");
    const negation = dense([-1, 0], [0, -1]);
    const preconditioner = { solve: (r: Floats, z: Floats) => spmv(negation, r, z) };
    for (const method of [cg, minres, lsqr]) {
      const result = await method(dense([1, 0], [0, 2]), b, zeros(2), { preconditioner });
      expect(result).toMatchObject({ converged: false, reason: "indefinite-preconditioner" });
    }
  });

  it("tells BiCGStab's breakdown from the stagnation of restarted GMRES", async () => {
    const [rotation, b] = [dense([0, 1], [-1, 0]), Float64Array.of(1, 2)];
    expect(await bicgstab(rotation, b, zeros(2))).toMatchObject({
      reason: "breakdown",
      residual: 1,
    });
    const stuck = await gmres(rotation, b, zeros(2), { restart: 1 });
    expect(stuck).toMatchObject({ reason: "stagnation", residual: 1 });
    expect((await gmres(rotation, b, zeros(2))).iterations).toBe(2);
  });

  it("starts BiCGStab anew after a breakdown", async () => {
    // The first residual is orthogonal to the shadow e₀, as the rest of A's first row is 0.
    const [A, x] = [dense([1, 0, 0], [1, 2, 1], [1, 0, 3]), zeros(3)];
    expect((await bicgstab(A, Float64Array.of(3, 0, 0), x)).converged).toBe(true);
    expect([...x]).toEqual(closeTo([3, -1, -1]));
  });

  it("takes a real matrix of any format with complex vectors", async () => {
    const rows = untidy(N);
    const [b, x, expected] = [1, 2, 3].map(() => viewOf(noise(N, "c128"), { dtype: "c128" }));
    await gmres(matrixOf(rows, { dtype: "c128" }), b, expected);
    await gmres(own(await toBsr(matrixOf(rows), { blockSize: 2 })), b, x);
    expect([...(await x.read())]).toEqual(closeTo(await expected.read()));
  });

  it("frees its memory and leaves x be if the user's code throws", async () => {
    const [A, x] = [grid(), own(View.zeros([N]))];
    const { usedBytes } = heapUsage();
    const onProgress = () => expect.unreachable("the user's fault");
    await expect(cg(A, right(), x, { onProgress })).rejects.toThrow(/the user's fault/);
    expect(heapUsage().usedBytes).toBeLessThanOrEqual(usedBytes);
    expect(await x.read()).toEqual(zeros());
  });

  it("refuses what does not fit", async () => {
    const [A, x] = [grid(), own(View.zeros([N]))];
    const single = own(View.zeros([N], { dtype: "f32" }));
    const negative = (_x: View, _y: View, result: View) => result.fill(-1);
    const refusals: [() => Promise<unknown>, RegExp][] = [
      [() => cg(A, zeros(3), x), /^cg: A is 36×36, so b must have 36 elements and x 36, but/],
      [() => minres(() => {}, zeros(3), x), /must be square, but is 3×36. .* lsqr/],
      [() => cg(A, x, x), /x overlaps b/],
      [() => cg(A, right(), x.unmanaged().readOnly()), /read-only/],
      [() => cg(A, single, new Float32Array(N)), /b holds f32, but A holds f64/],
      [() => cg(A, new Float32Array(N), x), /b must be a View, or a typed array with/],
      [() => cg(A, [1] as never, x), /b must be a View, a Float64Array or a Float32Array/],
      [() => cg(A, own(View.zeros([N, 1])), x), /b must have rank 1/],
      [() => cg(planSpmv(A).then(own) as never, right(), x), /is an await missing/],
      [() => lsqr(() => {}, right(), x), /applyAdjoint/],
      [() => cg(A, right(), x, { tolerance: Number.NaN }), /tolerance must be/],
      [() => cg(A, right(), x, { maxIterations: 1.5 }), /maxIterations must be/],
      [() => cg(A, right(), x, { preconditioner: "ic" as never }), /preconditioner must be/],
      [() => cg(A, right(), x, { innerProduct: negative }), /must be positive definite/],
      [() => gmres(A, right(), x, { restart: 0 }), /restart must be/],
    ];
    for (const [call, message] of refusals) {
      await expect(call()).rejects.toMatchObject({
        code: "argument",
        message: expect.stringMatching(message),
      });
    }
    expect(await x.read()).toEqual(zeros());
  });
});
