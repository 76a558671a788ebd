/** How one routine comes by its share of a policy's iterations. */
import type { LoopHeader } from "../ir/builder.ts";
import { int, type Operand, U32 } from "../ir/ir.ts";
import { hasBarrier } from "../ir/walk.ts";
import type { Accumulator } from "../lower/reductions/accumulator.ts";
import { Team } from "../lower/team.ts";
import { tuple, typed, type Value } from "../lower/values.ts";
import type { PolicyType } from "../signature.ts";
import type { Frame } from "./frame.ts";

/** Partial results side by side in a launch's reduction: enough to keep a CPU's adders busy. */
const REDUCTION_LANES = 8;

/** WebGPU's default limit on the invocations in a workgroup. */
export const MAX_GROUP_SIZE = 256;

type Grid = PolicyType & { kind: "grid" };
type Visit = (index: Value) => void;

const volumeOf = ({ tile }: Grid): number => tile.reduce((a, b) => a * b, 1);

/** A grid's dimensions, from the one that moves fastest to the slowest. */
function fastestFirst({ tile, order }: Grid): number[] {
  return order === "left" ? [...tile.keys()] : [...tile.keys()].reverse();
}

/** The first index of a tile, along each dimension. */
function cornerOf({ context: { out }, bounds }: Frame, grid: Grid, tile: Operand): Operand[] {
  const corner: Operand[] = [];
  let rest = tile;
  for (const d of fastestFirst(grid)) {
    const { begin, end } = bounds[d];
    const size = int(grid.tile[d]);
    const last = out.apply("sub", out.apply("sub", end, begin), int(1));
    const count = out.apply("add", out.apply("div", last, size), int(1));
    corner[d] = out.multiplyAdd(out.apply("rem", rest, count), size, begin);
    rest = out.apply("div", rest, count);
  }
  return corner;
}

/** The invocations per workgroup that a policy asks for. */
export function groupSizeFor(policy: PolicyType): number {
  if (policy.kind === "team") return policy.teamSize * policy.vectorLength;
  return policy.kind === "grid" ? Math.min(volumeOf(policy), MAX_GROUP_SIZE) : MAX_GROUP_SIZE;
}

/** A CPU routine runs one chunk: consecutive indices, tiles or teams. */
export function visitChunk(frame: Frame, visit: Visit, total?: Accumulator): void {
  const { context } = frame;
  const { out } = context;
  const { policy } = context.signature;
  const chunk = { begin: out.input("begin"), end: out.input("end") };
  const innermost = (bounds: LoopHeader, turn: (index: Operand) => void): void => {
    const header = { ...bounds, independent: true };
    if (total) total.loop(header, REDUCTION_LANES, turn);
    else out.for(header, turn);
  };
  if (policy.kind === "range") {
    innermost(chunk, (index) => visit(typed(index)));
  } else if (policy.kind === "team") {
    const team = new Team(context, policy);
    out.for(chunk, (rank) => visit(team.value(rank, frame.header("end"))));
  } else {
    out.for(chunk, (tile) => {
      const corner = cornerOf(frame, policy, tile);
      const indices: Value[] = [];
      const descend = ([d, ...faster]: readonly number[]): void => {
        const room = out.apply("sub", frame.bounds[d].end, corner[d]);
        const end = out.apply("add", corner[d], out.apply("min", room, int(policy.tile[d])));
        const turn = (index: Operand): void => {
          indices[d] = typed(index);
          if (faster.length > 0) descend(faster);
          else visit(tuple(indices));
        };
        if (faster.length > 0) out.for({ begin: corner[d], end }, turn);
        else innermost({ begin: corner[d], end }, turn);
      };
      descend(fastestFirst(policy).reverse());
    });
  }
}

/** Runs `turn` on item `first` of `count`, and if `stride` is given on every such item after it. */
function forOwn(
  { context: { out } }: Frame,
  { first, count, stride }: { first: Operand; count: Operand; stride?: Operand },
  turn: (item: Operand) => void,
): void {
  if (stride) {
    out.for({ begin: first, end: count, step: stride }, turn);
    return;
  }
  // Padding a launch to whole workgroups can take an item's number past 2³¹.
  out.if(out.compare("lt", out.convert(first, U32), out.convert(count, U32)), () => turn(first));
}

/**
 * A GPU routine runs one index per invocation, or one tile or team per workgroup. With `strides`,
 * there may be fewer workgroups than that, and each takes several turns.
 */
export function visitOwn(frame: Frame, strides: boolean, visit: Visit): void {
  const { context } = frame;
  const { out } = context;
  const { policy } = context.signature;
  const [group, groupSize, invocation] = (["group", "groupSize", "invocation"] as const).map(
    (name) => out.input(name),
  );
  const groupCount = out.input("groupCount");
  const begin = frame.header("begin");
  const count = out.apply("sub", frame.header("end"), begin);
  if (policy.kind === "range") {
    const first = out.multiplyAdd(group, groupSize, invocation);
    const stride = strides ? out.apply("mul", groupCount, groupSize) : undefined;
    forOwn(frame, { first, count, stride }, (k) =>
      visit(typed(out.apply("iteration", out.apply("add", begin, k)))),
    );
    return;
  }
  forOwn(frame, { first: group, count, stride: strides ? groupCount : undefined }, (item) => {
    if (policy.kind === "team") {
      const body = out.collect(() => visit(new Team(context, policy).value(item, count)));
      out.splice(body);
      // The workgroup's next team reuses this one's scratch.
      const reuses = strides && (hasBarrier(body) || frame.scratchBytes.some((bytes) => bytes > 0));
      if (reuses) out.emit({ kind: "barrier", scope: "team", global: true });
      return;
    }
    const corner = cornerOf(frame, policy, item);
    const stride = strides || volumeOf(policy) > MAX_GROUP_SIZE ? groupSize : undefined;
    forOwn(frame, { first: invocation, count: int(volumeOf(policy)), stride }, (place) => {
      const indices: Operand[] = [];
      let rest = place;
      for (const d of fastestFirst(policy)) {
        indices[d] = out.apply("add", corner[d], out.apply("rem", rest, int(policy.tile[d])));
        rest = out.apply("div", rest, int(policy.tile[d]));
      }
      const tests = indices.map((index, d) => out.compare("lt", index, frame.bounds[d].end));
      out.if(
        tests.reduce((a, b) => out.apply("and", a, b)),
        () => visit(tuple(indices.map(typed))),
      );
    });
  });
}
