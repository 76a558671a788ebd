/**
 * Checks that three ranks make together, against the whole matrix in plain loops. A failed one ends
 * them all. With the argument "webgpu", two ranks keep their rows on the device.
 */
import assert from "node:assert/strict";
import * as sitos from "sitos";
import { type Communicator, DistributedMatrix, Partition, runMpi } from "sitos/distributed";

const { CrsMatrix, Scope, View, gallery, heapUsage, serial } = sitos;
type Floats = sitos.View<sitos.FloatType>;
type Cuts = readonly number[];

const isExhaustive = process.env.SITOS_EXHAUSTIVE === "1";
const widthOf = (dtype: string) => (dtype[0] === "c" ? 2 : 1);
const wholeNumbers = (length: number, seed: number) =>
  Array.from({ length }, (_, k) => (((k + seed) * 7919) % 11) - 5);

/** A·x or Aᴴ·x, for complex x if `width` is 2. */
async function reference(A: sitos.CrsMatrix, x: number[], width: number, isAdjoint: boolean) {
  const { rows, cols, rowOffsets, columns, values } = await A.read();
  const y = new Array<number>((isAdjoint ? cols : rows) * width).fill(0);
  const isComplex = values.length > columns.length;
  for (let row = 0; row < rows; row++) {
    for (let k = rowOffsets[row]; k < rowOffsets[row + 1]; k++) {
      const [i, j] = isAdjoint ? [columns[k], row] : [row, columns[k]];
      const p = values[isComplex ? 2 * k : k];
      const q = isComplex ? values[2 * k + 1] * (isAdjoint ? -1 : 1) : 0;
      const [u, v] = width === 2 ? [x[2 * j], x[2 * j + 1]] : [x[j], 0];
      y[i * width] += p * u - q * v;
      if (width === 2) y[2 * i + 1] += p * v + q * u;
    }
  }
  return y;
}

/** Whole numbers in unsorted rows, with duplicates and empty rows, and a full one. */
function scattered(rows: Cuts, cols: number, dtype: sitos.FloatType, space: sitos.Space) {
  const [rowOffsets, columns, values]: number[][] = [[0], [], []];
  for (let i = rows[0]; i < rows[1]; i++) {
    for (let k = 0; k < (i === 4 ? cols : i % 5); k++) {
      columns.push(i === 4 ? k : (i * 3 + 7 * k * (3 - k)) % cols);
      values.push(...wholeNumbers(widthOf(dtype), i + 3 * k));
    }
    rowOffsets.push(columns.length);
  }
  const arrays = { rows: rows[1] - rows[0], cols, rowOffsets, columns, values };
  return CrsMatrix.fromArrays(arrays, { dtype, space });
}

function partOf(
  whole: ArrayLike<number>,
  of: Partition,
  dtype: sitos.FloatType,
  space: sitos.Space,
) {
  const own = Array.from(whole).slice(of.begin * widthOf(dtype), of.end * widthOf(dtype));
  return View.from(own, { dtype, space });
}

interface Product {
  cuts: Cuts;
  cols: number;
  columnCuts?: Cuts;
  dtype: sitos.FloatType;
  vectors?: sitos.FloatType;
}

async function checkProducts(world: Communicator, space: sitos.Space, setting: Product) {
  const { cuts, cols, columnCuts, dtype, vectors = dtype } = setting;
  const { rank } = world;
  using whole = scattered([0, cuts[world.size]], cols, dtype, serial());
  using rows = scattered(cuts.slice(rank), cols, dtype, space);
  const columnPartition =
    columnCuts && new Partition(world, columnCuts[rank + 1] - columnCuts[rank]);
  using A = await DistributedMatrix.fromRows(world, rows, { columnPartition });
  assert.deepEqual(A.rowPartition.offsets, cuts);
  if (columnCuts) assert.deepEqual(A.columnPartition.offsets, columnCuts);
  for (const [seed, isAdjoint] of [false, true, false, true].entries()) {
    const sides = [A.columnPartition, A.rowPartition];
    const [from, to] = isAdjoint ? sides.reverse() : sides;
    const input = wholeNumbers(from.size * widthOf(vectors), seed);
    using x = partOf(input, from, vectors, space);
    using y = View.full([to.localSize], Number.NaN, { dtype: vectors, space });
    await (isAdjoint ? A.applyAdjoint(x, y) : A.apply(x, y));
    using all = (await to.gather(y)) as Floats | undefined;
    assert.equal(all !== undefined, rank === 0);
    const expected = await reference(whole, input, widthOf(vectors), isAdjoint);
    if (all)
      assert.deepEqual(
        [...(await all.read())].map((v) => v + 0),
        expected,
      );
  }
}

type Precondition = (block: sitos.CrsMatrix<sitos.FloatType>) => Promise<sitos.Preconditioner>;

async function checkSolve(
  world: Communicator,
  space: sitos.Space,
  dtype: sitos.FloatType,
  [method, name, precondition]: readonly [typeof sitos.cg, sitos.GalleryName, Precondition?],
) {
  using scope = new Scope();
  const size = name === "laplace2d" ? 9 : 81;
  const cuts = world.size === 2 ? [0, 40, 81] : [0, 40, precondition ? 60 : 40, 81];
  const rowRange = { begin: cuts[world.rank], end: cuts[world.rank + 1] };
  const rows = scope.use(gallery(name, size, { dtype, space, rowRange }));
  const A = scope.use(await DistributedMatrix.fromRows(world, rows));
  const exact = wholeNumbers(81 * widthOf(dtype), 1);
  const whole = scope.use(gallery(name, size, { dtype }));
  const load = await reference(whole, exact, widthOf(dtype), false);
  const b = scope.use(partOf(load, A.rowPartition, dtype, space));
  const x = scope.use(View.zeros([A.cols], { dtype, space }));
  const preconditioner = await precondition?.(A.diagonalBlock);
  if (preconditioner) scope.use(preconditioner as sitos.MatrixPreconditioner);
  const result = await method(A, b, x, { preconditioner });
  assert.equal(result.converged, true, `${method.name}: ${result.reason}`);
  assert.equal(world.allReduce(result.residual, "max"), result.residual);
  const first = rowRange.begin * widthOf(dtype);
  const bound = dtype === "f32" || dtype === "c64" ? 0.1 : 1e-5;
  for (const [k, value] of (await x.read()).entries()) {
    assert.ok(Math.abs(value - exact[first + k]) < bound, `${method.name}: x[${first + k}]`);
  }
}

/** What one rank alone sees must stop all of them, at the same iteration. */
async function checkStops(world: Communicator) {
  const space = serial();
  using rows = gallery("laplace1d", 300, { space, rowRange: world.rowRange });
  using A = await DistributedMatrix.fromRows(world, rows);
  using b = View.zeros([A.rows], { space });
  using x = View.full([A.rows], 1, { space });
  const stop = async (options?: sitos.KrylovOptions<"f64">) => {
    const { reason, iterations } = await sitos.cg(A, b, x, options);
    assert.equal(world.allReduce(iterations, "max"), iterations);
    x.fill(0);
    return reason;
  };
  assert.equal(await stop(), "converged");
  if (world.rank === 2) b.fill(1);
  assert.equal(await stop(), "converged");
  const controller = new AbortController();
  const onProgress = () => world.rank === 1 && controller.abort();
  assert.equal(await stop({ onProgress, signal: controller.signal }), "aborted");
  if (world.rank === 1) b.fill(Number.NaN);
  assert.equal(await stop(), "not-finite");
}

async function checkVectors(world: Communicator) {
  const { rank } = world;
  assert.deepEqual(world.rowRange(5), { begin: [0, 2, 4][rank], end: [2, 4, 5][rank] });
  const joined = (["sum", "min", "max"] as const).map((how) => world.allReduce(rank + 2, how));
  assert.deepEqual(joined, [9, 2, 4]);
  const partition = new Partition(world, [1, 0, 1][rank]);
  using z = partOf([1, 2, 3, 4], partition, "c128", serial());
  using w = partOf([0, 1, 2, 0], partition, "c128", serial());
  assert.deepEqual(await partition.dot(z, w), sitos.complex(8, -7));
  using huge = partOf([3e200, 4e200], partition, "f64", serial());
  assert.ok(Math.abs((await partition.norm(huge)) / 5e200 - 1) < 1e-15);
  if (rank === 2) huge.fill(Number.NaN);
  assert.ok(Number.isNaN(await partition.norm(huge)));
}

async function checkRefusals(world: Communicator) {
  const { rank } = world;
  const space = serial();
  const failing = world.together(() => {
    if (rank > 0) throw new sitos.NumericalError(`no luck ×${rank}`, { index: 10 * rank });
    return View.zeros([10]);
  });
  await assert.rejects(failing, {
    name: "NumericalError",
    message: "rank 1: no luck ×1",
    index: 10,
  });

  const from = (rows: unknown) => DistributedMatrix.fromRows(world, rows as sitos.CrsMatrix<"f64">);
  using rows = gallery("laplace1d", 6, { space, rowRange: world.rowRange });
  using wider = gallery("laplace1d", 7, { space, rowRange: world.rowRange });
  using single = gallery("laplace1d", 6, { space, rowRange: world.rowRange, dtype: "f32" });
  await assert.rejects(from(rank === 2 ? wider : rows), /columns, but some have 6 and some 7/);
  await assert.rejects(from(rank === 0 ? single : rows), /some have f32 and some f64/);
  await assert.rejects(from(rank === 1 ? [] : rows), /rank 1: .* rows must be a CrsMatrix/);

  const A = await from(rows);
  using all = View.zeros([6], { space });
  using x = View.zeros([2], { space });
  using narrow = View.zeros([2, 2], { space, dtype: "f32" });
  const [u, v] = [0, 1].map((row) => narrow.unmanaged().subview(row) as never);
  assert.throws(() => A.apply(all, x), /x must have shape \[2\], as rank \d has 2 of the 6/);
  assert.throws(() => A.apply(x, x), /y overlaps x/);
  assert.throws(() => A.apply(u, v), /A holds f64/);
  A.dispose();
  assert.throws(() => A.apply(x, x), { code: "disposed" });
  await assert.rejects(runMpi(String), /starts once/);
}

const local = (make: unknown) => make as Precondition;
const SOLVES = [
  [sitos.cg, "laplace2d", local(sitos.incompleteCholesky)],
  [sitos.gmres, "random", local(sitos.incompleteLu)],
  [sitos.lsqr, "random"],
  [sitos.bicgstab, "random"],
  [sitos.minres, "laplace2d"],
  [sitos.cg, "laplace2d", local(sitos.multigrid)],
  [sitos.cg, "laplace2d", local(sitos.gaussSeidel)],
  [sitos.cg, "laplace2d", local(sitos.chebyshev)],
] as const;

async function checkOnHost(world: Communicator) {
  const space = world.rank === 1 ? sitos.threads({ count: 2 }) : serial();
  const products: Product[] = [
    { cuts: [0, 7, 12, 20], cols: 20, dtype: "f64" },
    { cuts: [0, 0, 9, 20], cols: 20, dtype: "f64", vectors: "c128" },
    { cuts: [0, 9, 9, 31], cols: 14, dtype: "f64" },
    { cuts: [0, 3, 8, 10], cols: 25, columnCuts: [0, 20, 25, 25], dtype: "f64" },
    { cuts: [0, 0, 0, 0], cols: 0, dtype: "f64" },
  ];
  for (const product of products) await checkProducts(world, space, product);
  for (const solve of isExhaustive ? SOLVES : SOLVES.slice(1, 3)) {
    await checkSolve(world, space, "f64", solve);
    if (isExhaustive) await checkSolve(world, space, "c128", solve);
  }
  await checkStops(world);
  await checkVectors(world);
  await checkRefusals(world);
}

async function checkOnDevice(world: Communicator) {
  const space = await sitos.webgpu();
  using mixed = scattered([0, 2], 6, "f32", world.rank === 0 ? space : serial());
  await assert.rejects(DistributedMatrix.fromRows(world, mixed), /a CPU and some a device/);
  const dtype = isExhaustive ? "c64" : "f32";
  await checkProducts(world, space, { cuts: [0, 7, 20], cols: 17, dtype });
  await checkProducts(world, space, { cuts: [0, 0, 20], cols: 17, dtype });
  for (const solve of isExhaustive ? SOLVES : [[sitos.cg, "laplace2d"] as const]) {
    await checkSolve(world, space, dtype, solve);
  }
}

const ended = await runMpi(async (world) => {
  await (process.argv[2] === "webgpu" ? checkOnDevice(world) : checkOnHost(world));
  assert.equal(heapUsage().usedBytes, 0);
  return world;
});
assert.throws(() => ended.barrier(), /MPI has ended/);
console.log(`rank ${ended.rank} passed`);
