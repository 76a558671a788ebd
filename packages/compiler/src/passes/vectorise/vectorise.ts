import { Builder } from "../../ir/builder.ts";
import {
  type ForLoop,
  type Fragment,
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

/** Applies a fragment of pure operations to wide operands. */
function applyWide(out: Builder, fragment: Fragment, args: readonly Operand[]): Operand[] {
  const { lanes } = args[0].type;
  const values = new Map<Operand, Operand>(fragment.parameters.map((each, k) => [each, args[k]]));
  const widen = (old: Operand): Operand =>
    values.get(old) ?? out.convert(old, typeOf(old.type.primitive, lanes));
  for (const it of fragment.body) {
    if (it.kind !== "op") continue;
    values.set(
      it.result,
      out.op(it.op, typeOf(it.result.type.primitive, lanes), it.args.map(widen), it.detail),
    );
  }
  return fragment.results.map(widen);
}

/** Joins the lanes' partial results by a fixed tree: lane l with lane l + half, halving. */
function joinLanes(out: Builder, { join, lanes }: Reduction, wide: readonly Operand[]): Operand[] {
  const isPure = join.body.every(({ kind }) => kind === "op");
  let partials = [wide];
  for (let half = lanes / 2; half >= 1; half /= 2) {
    // Whole registers are joined for as long as possible; anything else goes lane by lane.
    const width = isPure ? half : 1;
    const parts = partials.flatMap((values) =>
      Array.from({ length: values[0].type.lanes / width }, (_, k) =>
        values.map((value) => takeLanes(out, value, k * width, width)),
      ),
    );
    const apply = width > 1 ? applyWide : instantiate;
    partials = parts
      .slice(parts.length / 2)
      .map((right, k) => apply(out, join, [...parts[k], ...right]));
  }
  return [...partials[0]];
}

function takeLanes(out: Builder, value: Operand, first: number, count: number): Operand {
  if (value.type.lanes === count) return value;
  return out.op("extract", typeOf(value.type.primitive, count), [value], first);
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
  const rest = { begin: middle, end: loop.end, maxTurns: lanes - 1 };
  out.for(rest, (index) => new Rewriter(out).turn(loop, index));
  return out.list;
}

/** Vectorises elementwise loops and declared reductions, into types of any lane count. */
export function vectorise(body: readonly Instruction[]): Instruction[] {
  return body.flatMap((it) => {
    const lanes = it.kind === "for" ? chooseLanes(it) : 1;
    return it.kind === "for" && lanes > 1 ? split(it, lanes) : [mapChildren(it, vectorise)];
  });
}
