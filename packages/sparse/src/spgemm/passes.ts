/** The launches that take one phase through all rows, with their accumulators. */
import {
  type Arguments,
  DenseAccumulator,
  type DType,
  HashAccumulator,
  int,
  type Policy,
  type Scope,
  type Team,
  teams,
} from "@sitos/core";
import { flag, isHost, MAX_INDEX } from "@sitos/core/internal";
import type { CrsGraph } from "@sitos/graph";
import { derivedFrom, hostPattern } from "@sitos/graph/internal";
import type { TeamShape } from "./choose.ts";
import type { SpgemmAlgorithm } from "./options.ts";
import type { Product } from "./product.ts";
import { meetsScatteredRows } from "./sample.ts";
import type { Schedule, Stretches } from "./schedule.ts";
import type { Method } from "./traversal.ts";

/** On a GPU, longer rows get a launch of their own, so that their tables limit nobody else's. */
const LONG_ROW_KEYS = 1_024;

/** The keys in all second-level tables of one launch on a GPU, at 20 bytes each. */
const DEVICE_SPILL_KEYS = 2 ** 21;

/** How the work is shared out, which all phases have in common. */
export interface Sharing {
  readonly shape: TeamShape;
  readonly stretches: Stretches;
}

/** What a phase accumulates. */
export interface Demand {
  readonly algorithm: SpgemmAlgorithm;
  /** Keys lie below this. */
  readonly keyCount: number;
  /** The most keys that a row needs room for. */
  readonly mostKeys: number;
  /** The type of the values that the accumulator holds. */
  readonly dtype?: DType;
  /** The type of the sums that lanes gather. */
  readonly totals?: DType;
  readonly join?: "bitOr";
}

/** One launch: its policy, and the arguments that do not depend on the phase. */
export interface Pass {
  readonly policy: Policy<Team>;
  readonly method: Arguments<Method>;
  readonly schedule: Arguments<Schedule>;
}

const startsAtOwnIndex = (graph: CrsGraph) =>
  hostPattern(graph).rowOffsets.every((offset, row) => offset === row);

/** Whether each row has exactly one entry. */
const hasSingles = (graph: CrsGraph) =>
  graph.nnz === graph.rows && derivedFrom(graph, startsAtOwnIndex);

/** The passes of a phase. `scope` owns their accumulators. */
export function passesFor(
  scope: Scope,
  { space, left, right }: Product,
  { shape, stretches }: Sharing,
  { algorithm, keyCount, mostKeys, dtype, totals, join }: Demand,
): Pass[] {
  const { threads, lanes, inLanes, capacity } = shape;
  const singles = !inLanes && hasSingles(right.graph);
  const scattered = !inLanes && !singles && meetsScatteredRows(left.graph, right.graph);
  const methodFor = (keys: number, tables?: number) => {
    const hashing = { capacity, tables, lanes: inLanes ? lanes : undefined, totals };
    const accumulator =
      algorithm === "dense"
        ? new DenseAccumulator(keyCount, { space, dtype, join })
        : new HashAccumulator(keys, { space, dtype, join, collisions: algorithm, ...hashing });
    return {
      accumulator: scope.use(accumulator),
      dense: flag(algorithm === "dense"),
      inLanes: flag(inLanes),
      singles: flag(singles),
      scattered: flag(scattered),
      flat: flag(shape.partitioning === "flat-parallel"),
    };
  };
  if (isHost(space)) {
    const policy = teams(stretches.count, { space, vectorLength: lanes, chunkSize: 1 });
    const schedule = { costs: stretches.costs, share: int(stretches.share) };
    return [{ policy, method: methodFor(mostKeys), schedule }];
  }
  const passFor = (fewest: number, most: number): Pass => {
    const keys = Math.min(most, mostKeys);
    const affordable = keys > capacity ? DEVICE_SPILL_KEYS / keys / threads : MAX_INDEX;
    const league = Math.ceil(Math.min(Math.max(left.graph.rows, 1) / threads, affordable));
    return {
      policy: teams(league, { space, teamSize: threads, vectorLength: lanes }),
      // A second level that no row needs costs next to nothing, and spares compiling a variant.
      method: methodFor(Math.max(keys, capacity + 1), league * threads),
      schedule: { fewestKeys: int(fewest), mostKeys: int(most) },
    };
  };
  const short = passFor(0, LONG_ROW_KEYS);
  return mostKeys > LONG_ROW_KEYS ? [short, passFor(LONG_ROW_KEYS + 1, MAX_INDEX)] : [short];
}
