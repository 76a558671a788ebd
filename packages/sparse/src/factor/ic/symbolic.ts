/** The symbolic phase, on the host: order, prune, find the fill, and cut it into blocks. */

import { type FloatType, type Scope, View } from "@sitos/core";
import { indexTables, naturalOrder } from "@sitos/core/internal";
import { type CrsGraph, minimumDegree } from "@sitos/graph";
import { hostGraph, hostPattern, positionsOf, withSymmetricGraph } from "@sitos/graph/internal";
import { CrsMatrix } from "../../crs-matrix.ts";
import { lowerTriangle, upperTriangle } from "../../tools/triangles.ts";
import { withRoomFor } from "../room.ts";
import { affordableBlocks, layOutBlocks } from "./blocks.ts";
import { BlockElimination } from "./elimination.ts";
import { LevelSearch } from "./fill.ts";
import { Loader, type Permutation } from "./load.ts";
import { CALLER, type Settings } from "./options.ts";
import { defaultBlockSize, dissected, type Ordering, rangesOf, undivided } from "./ranges.ts";
import { Substitution } from "./substitution.ts";

const SIZE_REMEDY = "Lower the level.";

/** All that depends on A's pattern alone. */
export interface Analysis<T extends FloatType> {
  readonly order: Int32Array;
  /** The same in A's space, unless it is the natural one. */
  readonly permutation: Permutation | undefined;
  /** The factor, whose values the numeric phase overwrites. */
  readonly U: CrsMatrix<T>;
  readonly loader: Loader;
  readonly elimination: BlockElimination;
  readonly substitution: Substitution;
}

async function orderOf(graph: CrsGraph, { ordering }: Settings, size: number): Promise<Ordering> {
  if (typeof ordering !== "string") return undivided(ordering);
  if (ordering === "natural") return undivided(naturalOrder(graph.rows));
  if (ordering === "minimum-degree") return undivided(await minimumDegree(graph));
  return dissected(graph, size);
}

/**
 * Analyses the pattern of a clean matrix. The result lives in A's space, and belongs to `owned`.
 *
 * @throws {MemoryError} with the factor's size, if that does not fit.
 */
export async function analyse<T extends FloatType>(
  owned: Scope,
  A: CrsMatrix<T>,
  settings: Settings,
): Promise<Analysis<T>> {
  const { rows, dtype, space } = A;
  const { triangle, level, blockSize } = settings;
  using part = triangle && (await (triangle === "lower" ? lowerTriangle : upperTriangle)(A));
  const graph = hostGraph((part ?? A).graph);
  const size = blockSize ?? defaultBlockSize(rows, triangle ? 2 * graph.nnz - rows : graph.nnz);
  const { order, tree } = await orderOf(graph, settings, size);
  return await withSymmetricGraph(CALLER, graph, (symmetric, workspace) => {
    const search = new LevelSearch(workspace, symmetric, { order, level, space });
    return withRoomFor({ caller: CALLER, entries: search.nnz, dtype, remedy: SIZE_REMEDY }, () => {
      const values = owned.use(View.uninitialized([search.nnz], { dtype, space, label: "factor" }));
      const U = owned.use(new CrsMatrix(search.pattern(), values));
      const pattern = hostPattern(U.graph);
      const blocks = blockSize
        ? layOutBlocks(pattern, rangesOf(tree, size))
        : affordableBlocks(pattern, tree, size);
      const views = indexTables(owned, space, { order, positions: positionsOf(order) });
      const loader = new Loader(owned, A, U, views, triangle);
      const elimination = new BlockElimination(CALLER, owned, U, blocks);
      const permutation = order.every((row, k) => row === k) ? undefined : views;
      const substitution = new Substitution(owned, U, permutation, false);
      return { order, permutation, U, loader, elimination, substitution };
    });
  });
}
