import { Builder } from "../../ir/builder.ts";
import {
  type ForLoop,
  type Instruction,
  int,
  type Operand,
  type Reduction,
  typeOf,
  type Variable,
} from "../../ir/ir.ts";
import { mapChildren } from "../../ir/walk.ts";
import { instantiate, Rewriter } from "../rewriter.ts";
import { chooseLanes } from "./choose-lanes.ts";
import { Widener } from "./widener.ts";

/** Joins the lanes' partial results by a fixed tree: lane l with lane l + half, halving. */
function joinLanes(out: Builder, { join, lanes }: Reduction, wide: readonly Operand[]): Operand[] {
  let partials = Array.from({ length: lanes }, (_, lane) =>
    wide.map((value) => out.op("extract", typeOf(value.type.primitive), [value], lane)),
  );
  for (let half = lanes / 2; half >= 1; half /= 2) {
    const upper = partials.slice(half);
    partials = upper.map((right, l) => instantiate(out, join, [...partials[l], ...right]));
  }
  return partials[0];
}

function emitWideLoop(out: Builder, loop: ForLoop, lanes: number, end: Operand): void {
  const { reduction } = loop;
  const variables = reduction?.variables ?? [];
  const identity = reduction ? instantiate(out, reduction.identity, []) : [];
  const accumulators = variables.map(({ name, type }, k): Variable => {
    const wide = typeOf(type.primitive, lanes);
    return out.variable(name, wide, out.convert(identity[k], wide));
  });
  const before = variables.map((variable) => out.get(variable));
  const twins = new Map(variables.map((variable, k) => [variable, accumulators[k]]));
  const widener = new Widener(out, loop, lanes, twins);
  out.repeat({ begin: loop.begin, end, step: int(lanes) }, (first) => widener.turns(first));
  if (!reduction) return;
  const partials = accumulators.map((accumulator) => out.get(accumulator));
  const total = instantiate(out, reduction.join, [
    ...before,
    ...joinLanes(out, reduction, partials),
  ]);
  for (const [k, variable] of variables.entries()) out.set(variable, total[k]);
}

/** A wide loop over as many turns as the lanes divide, then the original loop over the rest. */
function split(loop: ForLoop, lanes: number): Instruction[] {
  const out = new Builder();
  const turns = out.apply("sub", loop.end, loop.begin);
  const middle = out.apply("add", loop.begin, out.apply("and", turns, int(-lanes)));
  out.if(out.compare("lt", loop.begin, middle), () => emitWideLoop(out, loop, lanes, middle));
  out.for({ begin: middle, end: loop.end }, (index) => new Rewriter(out).turn(loop, index));
  return out.list;
}

/** Vectorises elementwise loops and declared reductions, into types of any lane count. */
export function vectorise(body: readonly Instruction[]): Instruction[] {
  return body.flatMap((it) => {
    const lanes = it.kind === "for" ? chooseLanes(it) : 1;
    return it.kind === "for" && lanes > 1 ? split(it, lanes) : [mapChildren(it, vectorise)];
  });
}
