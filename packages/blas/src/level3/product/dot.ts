/** Cuts the inner dimension into slabs for the dot-based kernels, and launches those. */
import { int, parallelFor, range, teams, View } from "@sitos/core";
import { isHost } from "@sitos/core/internal";
import { cpuSlabKernel, gpuSlabKernel, joinKernel } from "./dot-kernels.ts";
import { arePlain, extentOf, isRowMajor, type Product, spaceOf, targetOf } from "./product.ts";
import { tileArgument, tileShape } from "./tile-shape.ts";

/** A slab this long outweighs its join, and gives each thread of a GPU team 16 terms. */
const MIN_SLAB = 2_048;

/** Enough slabs for many threads. They depend on the shapes alone, and so do the result's bits. */
const MAX_SLABS = 128;

/** The slabs' sums stay within this many elements, or one copy of C. */
const MAX_PARTIALS = 2 ** 18;

/**
 * The turns that a tile takes at a time. Fewer would not repay adding up its sums; with more, the
 * prefetcher would idle while the other tiles work on what the first one loaded.
 */
const STRETCH_TURNS = 32;

const roundUp = (extent: number, unit: number): number => Math.ceil(extent / unit) * unit;

/** Runs a product with no empty dimension as dot products. */
export function multiplyByDots(product: Product): void {
  const { A, B, C } = product;
  const { dtype } = C.view;
  const space = spaceOf(product);
  const target = targetOf(product);
  const [m, n, inner] = [extentOf(C, 0), extentOf(C, 1), extentOf(A, 1)];
  const shape = tileShape(dtype, space);
  const width = shape.packs * shape.lanes;
  const bySteps = !isRowMajor(B) || n < shape.lanes;
  const spread = bySteps ? shape.lanes : 1;
  const covered = inner - (inner % spread);
  const stretch = STRETCH_TURNS * spread;
  const most = Math.min(MAX_SLABS, Math.ceil(MAX_PARTIALS / (m * n)));
  const slab = roundUp(Math.max(MIN_SLAB, covered / most), stretch);
  const slabs = Math.ceil(covered / slab);

  const partials = View.zeros([slabs, roundUp(m, shape.rows), roundUp(n * spread, width)], {
    dtype,
    space,
    label: "gemm partial sums",
  });
  try {
    const args = { A, B, partials, covered: int(covered) };
    if (isHost(space)) {
      parallelFor(range(slabs, { space }), cpuSlabKernel, {
        ...args,
        slab: int(slab),
        tile: tileArgument(shape, arePlain(A.view, B.view)),
        lanesHold: bySteps ? "steps" : n % width === 0 ? "columns" : "ragged",
        stretch: int(stretch),
      });
    } else {
      parallelFor(teams(slabs * m * n, { space }), gpuSlabKernel, { ...args, slab: int(slab) });
    }
    parallelFor(range(m * n, { space }), joinKernel, { ...args, target, spread: int(spread) });
  } finally {
    partials.dispose();
  }
}
