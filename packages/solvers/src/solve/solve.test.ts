import { heapUsage, MemoryError, NumericalError, View } from "@sitos/core";
import { CrsMatrix, identityMatrix } from "@sitos/sparse";
import { describe, expect, it } from "vitest";
import { spaces } from "../../../../test/spaces.ts";
import { makePreconditioner, solve } from "../index.ts";
import { laplacian, matrixOf, noise, own, untidy, viewOf } from "../preconditioners/testing.ts";
import { choicesFor, type Failure } from "./choose.ts";

const dense = (...rows: number[][]) =>
  own(View.from(rows.flat(), { shape: [rows.length, rows[0].length] }));
const closeTo = (...x: number[]) => x.map((each) => expect.closeTo(each, 11));

describe("solve", () => {
  it.for(spaces)("solves on $name", async ({ name, space, available }, { skip }) => {
    skip(!available);
    const placement = { space, dtype: name === "webgpu" ? "f32" : "f64" } as const;
    const b = viewOf(
      laplacian(9, [1]).map((_, i) => [i === 8 ? 10 : 0, 0]),
      placement,
    );
    const { x, ...report } = await solve(matrixOf(laplacian(9, [1]), placement), b);
    expect(report).toMatchObject({ converged: true, method: "cg", preconditioner: "jacobi" });
    expect(own(x).space).toBe(space);
    expect([...(await x.read())]).toEqual(
      [1, 2, 3, 4, 5, 6, 7, 8, 9].map((k) => expect.closeTo(k, 4)),
    );
  });

  it.for([
    {
      method: "minres",
      A: [
        [1, 2],
        [2, -1],
      ],
      b: [5, 0],
    },
    {
      method: "bicgstab",
      A: [
        [3, 1],
        [0, 2],
      ],
      b: [5, 4],
    },
    {
      method: "lu",
      A: [
        [0, 1],
        [-1, 0],
      ],
      b: [2, -1],
    },
    {
      method: "lsqr",
      A: [
        [1, 0],
        [0, 1],
        [1, 1],
      ],
      b: [0, 1, 4],
    },
  ])("chooses $method for $A", async ({ method, A, b }) => {
    const solution = await solve(dense(...A), b, { ordering: "natural" });
    expect(solution).toMatchObject({ converged: true, method });
    expect(solution.x).toBeInstanceOf(Float64Array);
    expect([...solution.x]).toEqual(closeTo(1, 2));
  });

  it("goes on to a factorisation when the iterations run out, and frees all", async () => {
    const [A, b] = [matrixOf(untidy(30)), viewOf(noise(30))];
    const run = () => solve(A, b, { maxIterations: 1, ordering: "natural" });
    const solution = await run();
    own(solution.x);
    expect(solution).toMatchObject({ converged: true, method: "lu", iterations: 0 });
    expect(solution.factorNnz).toBeGreaterThan(100);
    const { usedBytes } = heapUsage();
    (await run()).x.dispose();
    expect(heapUsage().usedBytes).toBeLessThanOrEqual(usedBytes);
  });

  it("solves for each column, and reports the worst", async () => {
    const A = dense([2, 1], [1, 3]);
    const B = dense([0, 4, 3], [0, 7, 4]);
    expect([...(await own((await solve(A, B)).x).read())]).toEqual(closeTo(0, 1, 1, 0, 2, 1));
    const cut = await solve(A, B, { method: "cg", maxIterations: 1 });
    own(cut.x);
    expect(cut).toMatchObject({ converged: false, reason: "max-iterations", iterations: 1 });
  });

  it("is complex if either A or b is", async () => {
    const dtype = "c128";
    const realA = await solve(dense([2, 0], [0, 4]), own(View.from([2, 4, 4, 8], { dtype })));
    expect([...(await own(realA.x).read())]).toEqual(closeTo(1, 2, 1, 2));
    const realB = await solve(matrixOf([[[0, [0, 2]]]], { dtype }), own(View.from([4])));
    expect([...(await own(realB.x).read())]).toEqual(closeTo(0, -2));
  });

  it("gives x = 0 for b = 0 even if A is singular, and for a b that is not finite", async () => {
    const A = dense([0, 0], [0, 0]);
    const x = new Float64Array(2);
    expect(await solve(A, [0, 0])).toMatchObject({ x, converged: true, residual: 0 });
    expect(await solve(A, [1, Number.NaN])).toMatchObject({ x, reason: "not-finite" });
  });

  it("solves a singular system that has a solution, and refuses one that has none", async () => {
    const A = dense([1, -1], [-1, 1]);
    expect([...(await solve(A, [2, -2])).x]).toEqual(closeTo(1, -1));
    await expect(solve(A, [1, 0], { ordering: "natural" })).rejects.toThrow(/singular/);
  });

  it("tries nothing more once it is aborted", async () => {
    const solution = await solve(dense([0, 1], [2, 0]), [1, 1], { signal: AbortSignal.abort() });
    expect(solution).toMatchObject({ converged: false, reason: "aborted", method: "bicgstab" });
  });

  it("keeps the best x when it is aborted between two methods", async () => {
    const [A, controller] = [matrixOf(laplacian(10, [1, 1])), new AbortController()];
    const options = { preconditioner: "jacobi", maxIterations: 10 } as const;
    const b = new Float64Array(100).fill(1);
    const first = await solve(A, b, { ...options, method: "cg" });
    const onProgress = (iteration: number) => iteration === 10 && controller.abort();
    const cut = await solve(A, b, { ...options, onProgress, signal: controller.signal });
    expect(cut).toMatchObject({ converged: false, reason: "aborted", x: first.x });
  });

  it("fits a polynomial in years, whose normal equations look solved long before", async () => {
    const years = Array.from({ length: 21 }, (_, k) => 2_000 + k);
    const A = dense(...years.map((t) => [1, t, t * t]));
    const exact = await solve(
      A,
      years.map((t) => (t - 2_010) ** 2),
    );
    expect(exact).toMatchObject({ converged: true, reason: "converged" });
    expect(exact.x[2]).toBeCloseTo(1, 6);
    expect(exact.history.length).toBe(exact.iterations + 1);
  });

  it("refuses what does not fit", async () => {
    const A = dense([1, 0], [0, 1]);
    const refusals: [() => Promise<unknown>, RegExp][] = [
      [() => solve(A, [1]), /^solve: A is 2×2, so b must have 2 rows, but has 1/],
      [() => solve((() => {}) as never, [1]), /A must be a matrix/],
      [() => solve(A, own(View.zeros([2], { dtype: "f32" }))), /b holds f32, but A holds f64/],
      [() => solve(A, [1, 1], { method: "qr" as never }), /method must be one of/],
      [() => solve(A, [1, 1], { ordering: "best" as never }), /ordering must be one of/],
      [() => solve(A, [1, 1], { method: "lu", preconditioner: "ic" }), /takes no preconditioner/],
      [() => solve(dense([1, 2]), [1], { method: "cg" }), /only "lsqr"/],
      [() => makePreconditioner(matrixOf([]), "best" as never), /name must be one of/],
    ];
    for (const [call, message] of refusals) await expect(call()).rejects.toThrow(message);
  });
});

describe("the order of choices", () => {
  const [pivot, memory] = [new NumericalError("pivot"), new MemoryError("memory")];
  const slow = "max-iterations";

  /** What is tried for a matrix of this size and symmetry if the tries fail in these ways. */
  async function tried(rows: number, symmetric: boolean, failures: readonly Failure[]) {
    const corner = { rows, cols: rows, rowIndices: [0], columnIndices: [1], values: [1] };
    const A = own(symmetric ? identityMatrix(rows) : CrsMatrix.fromTriplets(corner));
    const choices = await choicesFor(A, 1, {});
    const names = [];
    for (let next = choices.next(); !next.done; next = choices.next(failures[names.length - 1])) {
      names.push(`${next.value.method} ${next.value.preconditioner}`.replace(" none", ""));
    }
    return names.join(", ");
  }

  it.for([
    [10, true, [slow, "stagnation"], "cg jacobi, cholesky"],
    [10, true, ["indefinite", slow, pivot], "cg jacobi, minres, lu"],
    [10, true, [slow, pivot, slow, pivot], "cg jacobi, cholesky, minres, lu"],
    [60_000, true, [slow, slow, memory, slow], "cg jacobi, cg amg, cholesky, cg ic"],
    [600_000, true, ["indefinite", slow, pivot], "cg amg, bicgstab ilu, lu"],
    [60_000, false, [pivot, pivot, memory, slow], "bicgstab jacobi, bicgstab ilu, lu, gmres ilut"],
  ] as const)(
    "with %i rows, symmetric: %s, and %j is %s",
    async ([rows, symmetric, failures, order]) => {
      expect(await tried(rows, symmetric, failures)).toBe(order);
    },
  );
});
