/** Cuts a product into blocks for the packed kernel, and launches that. */
import {
  type CompiledIn,
  type DType,
  int,
  parallelFor,
  type Space,
  scratch,
  teams,
} from "@sitos/core";
import { bytesOf, isHost } from "@sitos/core/internal";
import { packType } from "../lanes.ts";
import { packedKernel } from "./packed-kernel.ts";
import {
  arePlain,
  extentOf,
  isRowMajor,
  type Product,
  spaceOf,
  targetOf,
  transposeProduct,
} from "./product.ts";
import { type TileShape, tileArgument, tileShape } from "./tile-shape.ts";

/**
 * On a CPU the sliver takes a quarter of a 32 KiB first-level cache, and the panel a quarter of a
 * 1 MiB second-level one, which leaves room for a core's other hardware thread.
 * A GPU, where this path runs only if forced, has no use for large ones.
 */
const CPU_BYTES = { sliver: 2 ** 13, panel: 2 ** 18 };
const GPU_BYTES = { sliver: 2 ** 7, panel: 2 ** 10 };

/** With this many rows per block, packing the panel is under 1% of the work. */
const MAX_BLOCK_ROWS = 1_024;

/** A block of fewer multiply-adds, about ten microseconds' worth, is not worth handing out. */
const MIN_BLOCK_WORK = 2 ** 17;

/** Spare blocks even out triangles, and threads that start late. */
const BLOCKS_PER_THREAD = 4;

/** A cache set holds eight lines or more, so this many rows can be read together at any stride. */
const ROW_MAJOR_RUN = 8;

/** What the element type fixes: the tile, and the scratch with the extents that it can hold. */
interface Buffers {
  readonly shape: TileShape;
  readonly maxDepth: number;
  readonly panelRows: number;
  readonly panel: CompiledIn<"view">;
  readonly sliver: CompiledIn<"view">;
}

const known = { cpu: new Map<DType, Buffers>(), gpu: new Map<DType, Buffers>() };

function buffersFor(element: DType, space: Space): Buffers {
  const [cache, bytes] = isHost(space) ? [known.cpu, CPU_BYTES] : [known.gpu, GPU_BYTES];
  let buffers = cache.get(element);
  if (!buffers) {
    const shape = tileShape(element, space);
    const dtype = packType(element, shape.lanes);
    const maxDepth = Math.ceil(bytes.sliver / (shape.rows * bytesOf(dtype)));
    const panelRows = Math.max(maxDepth, Math.floor(bytes.panel / (shape.packs * bytesOf(dtype))));
    const panel = scratch([panelRows, shape.packs], { dtype });
    const sliver = scratch([maxDepth, shape.rows], { dtype });
    buffers = { shape, maxDepth, panelRows, panel, sliver };
    cache.set(element, buffers);
  }
  return buffers;
}

/** The length of each of `parts` near-equal parts of `extent`, as a multiple of `unit`. */
const share = (extent: number, parts: number, unit = 1): number =>
  Math.ceil(extent / (parts * unit)) * unit;

/** Runs a product with no empty dimension through packed panels. */
export function multiplyPacked(given: Product): void {
  const space = spaceOf(given);
  // A tile's packs lie along the rows of C.
  const product = isRowMajor(given.C) ? given : transposeProduct(given);
  const { A, B, C } = product;
  const [m, n, inner] = [extentOf(C, 0), extentOf(C, 1), extentOf(A, 1)];
  const { shape, maxDepth, panelRows, panel, sliver } = buffersFor(C.view.dtype, space);
  const width = shape.packs * shape.lanes;
  const depth = share(inner, Math.ceil(inner / maxDepth));

  let down = Math.ceil(m / MAX_BLOCK_ROWS);
  let across = Math.ceil(n / (Math.floor(panelRows / depth) * width));
  const most = space.concurrency > 1 ? space.concurrency * BLOCKS_PER_THREAD : 1;
  const wanted = Math.min(most, Math.floor((m * n * inner) / MIN_BLOCK_WORK));
  while (down * across < wanted) {
    if (m / down > n / across) down *= 2;
    else across *= 2;
  }
  const [rows, columns] = [share(m, down, shape.rows), share(n, across, width)];

  const league = Math.ceil(m / rows) * Math.ceil(n / columns);
  parallelFor(teams(league, { space, teamSize: 1, schedule: "dynamic" }), packedKernel, {
    A,
    B,
    target: targetOf(product),
    tile: tileArgument(shape, arePlain(B.view, C.view)),
    block: { rows: int(rows), columns: int(columns), depth: int(depth) },
    run: int(isRowMajor(B) ? ROW_MAJOR_RUN : depth),
    panel,
    sliver,
  });
}
