/**
 * Finds gathers and broadcasts, whose lanes can be loaded straight into their register. V8 does not
 * fuse these itself, since it never moves a load. It spends a register on each lane load that has a
 * constant offset, so those stay as they are.
 */
import type { Instruction, Operand, Operation, Temporary } from "../ir/ir.ts";
import { childrenOf, contains, operandsOf, walk } from "../ir/walk.ts";

/** A load into one lane of `target`. The first of a target's loads fills all its lanes. */
interface LaneLoad {
  readonly target: Temporary;
  readonly lane: number;
  readonly isFirst: boolean;
}

export interface Gathers {
  readonly loads: Map<Instruction, LaneLoad>;
  /** The operations that those loads make unnecessary. */
  readonly absorbed: Set<Instruction>;
}

const fillsLanes = (it: Instruction): it is Operation =>
  it.kind === "op" &&
  (it.op === "build" || it.op === "splat") &&
  it.result.type.primitive !== "bool";

export function findGathers(body: readonly Instruction[]): Gathers {
  const gathers: Gathers = { loads: new Map(), absorbed: new Set() };
  if (!contains(body, fillsLanes)) return gathers;
  const uses = new Map<Operand, number>();
  walk(body, (it) => {
    for (const operand of operandsOf(it)) uses.set(operand, (uses.get(operand) ?? 0) + 1);
  });
  const visit = (list: readonly Instruction[]): void => {
    const places = new Map<Operand, number>();
    for (const [place, it] of list.entries()) {
      for (const child of childrenOf(it)) visit(child);
      if (it.kind === "load" && !it.address.offset && uses.get(it.result) === 1) {
        places.set(it.result, place);
      }
      if (!fillsLanes(it)) continue;
      const loads = it.args.flatMap((arg) => places.get(arg) ?? []);
      if (loads.length < it.args.length) continue;
      for (const [lane, load] of loads.entries()) {
        const isFirst = load === Math.min(...loads);
        gathers.loads.set(list[load], { target: it.result, lane, isFirst });
      }
      gathers.absorbed.add(it);
    }
  };
  visit(body);
  return gathers;
}
