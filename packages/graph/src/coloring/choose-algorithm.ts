/** What `"auto"` runs. */

import { isHost } from "@sitos/core/internal";
import { longestRow } from "../row-order.ts";
import type { Problem } from "./problem.ts";

/** On a GPU, one invocation that scans this many times the mean row holds up its whole launch. */
const SKEW_FOR_EDGES = 64;

/** A shorter row than this is quickly scanned, however short the others are. */
const MIN_DEGREE_FOR_EDGES = 1_024;

/**
 * The largest net that is cheaper to scan than to keep a collection for. A CPU passes over the
 * nets once per 32 colours, which pays almost at once. A GPU does so in every round.
 */
const MAX_SCANNED_NET = { host: 3, device: 128 };

/** The algorithm that suits the problem's degrees and space. */
export function chooseAlgorithm({ kind, nets, members }: Problem) {
  const onHost = isHost(nets.space);
  if (kind === "distance1") {
    const skewed = Math.max(MIN_DEGREE_FOR_EDGES, (SKEW_FOR_EDGES * nets.nnz) / nets.rows);
    return !onHost && longestRow(nets) >= skewed ? "edge-based" : "vertex-based";
  }
  const limit = MAX_SCANNED_NET[onHost ? "host" : "device"];
  // The mean often decides, and needs no transposed pattern.
  const large = nets.nnz > limit * nets.cols || longestRow(members()) > limit;
  return large ? "net-based" : "vertex-based";
}
