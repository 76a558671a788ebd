/** What a plan picks: the algorithm that moves the fewest bytes, by the pattern alone. */

import type { CrsGraph } from "@sitos/graph";
import { derivedFrom } from "@sitos/graph/internal";
import { detectBlockSize } from "./analysis/dense-blocks.ts";
import { detectStencil } from "./analysis/stencil-rows.ts";
import { isScattered } from "./analysis/tiles.ts";
import { generalAlgorithm } from "./direct.ts";
import { MAX_GPU_LANES, vectorLengthFor } from "./methods/choose-lanes.ts";
import type { SpmvAlgorithm } from "./methods/method.ts";

/** An algorithm, with the setting that a tuner may vary. */
export type Variant = { readonly algorithm: SpmvAlgorithm; readonly vectorLength?: number };

/** The other rows of a stencil take the slow way, so most must be regular, and in long runs. */
const MIN_REGULAR_SHARE = 0.75;
const MIN_MEAN_RUN = 12;

function hasStencil(graph: CrsGraph): boolean {
  const found = derivedFrom(graph, detectStencil);
  if (!found || found.regularRows < MIN_REGULAR_SHARE * graph.rows) return false;
  return found.regularRows >= MIN_MEAN_RUN * found.regularEnds.length;
}

/**
 * The algorithms that suit a pattern, the best guess first. Beside each value they load: a stencil
 * nothing, blocks 4/b² bytes, slices 2 or 4, and tiles and rows 4.
 */
function* suitableAlgorithms(graph: CrsGraph): Generator<SpmvAlgorithm, void> {
  const general = generalAlgorithm(graph);
  if (general === "merge-path") yield general;
  if (hasStencil(graph)) yield "stencil";
  if (derivedFrom(graph, detectBlockSize)) yield "blocks";
  if (general === "three-level") yield general;
  if (isScattered(graph)) yield "tiled";
  yield "sliced";
  yield "rows";
}

/** The variant to use untried. Patterns are only inspected until one algorithm suits. */
export function bestGuess(graph: CrsGraph, asked: SpmvAlgorithm | "auto"): Variant {
  const [algorithm] = asked === "auto" ? suitableAlgorithms(graph) : [asked];
  return { algorithm };
}

/** The variants for a tuner, the best guess first. Three levels come in neighbouring widths too. */
export function variantsToTry(graph: CrsGraph, asked: SpmvAlgorithm | "auto"): Variant[] {
  const algorithms = asked === "auto" ? [...suitableAlgorithms(graph)] : [asked];
  const usual = vectorLengthFor(graph);
  const lengths = [usual, 2 * usual, usual / 2, 4 * usual, usual / 4].filter(
    (length) => length >= 1 && length <= MAX_GPU_LANES,
  );
  return algorithms.flatMap((algorithm): Variant[] =>
    algorithm === "three-level"
      ? lengths.map((vectorLength) => ({ algorithm, vectorLength }))
      : [{ algorithm }],
  );
}
