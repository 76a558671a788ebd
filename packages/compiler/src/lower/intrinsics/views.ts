/** The toolbox's functions on views and arrays. */
import { fail } from "../../diagnostics.ts";
import { type AtomicOp, int, isArray, type Operand, typeOf } from "../../ir/ir.ts";
import { componentCount, innermost, numberType } from "../../signature.ts";
import { atomically } from "../atomics.ts";
import type { Context } from "../context.ts";
import { indexOperand } from "../numbers.ts";
import {
  asCount,
  asScalar,
  asView,
  type Dimension,
  expected,
  literal,
  native,
  type Value,
  type ViewValue,
} from "../values.ts";
import { addressOf, applyIndex, localArray, storeElement } from "../views.ts";

const ATOMICS: Record<string, [op: AtomicOp, values: number]> = {
  atomicLoad: ["load", 0],
  atomicStore: ["store", 1],
  atomicExchange: ["exchange", 1],
  atomicCompareExchange: ["compareExchange", 2],
  atomicAdd: ["add", 1],
  atomicSub: ["sub", 1],
  atomicMin: ["min", 1],
  atomicMax: ["max", 1],
  atomicAnd: ["and", 1],
  atomicOr: ["or", 1],
  atomicXor: ["xor", 1],
};

function filledArray(context: Context, shape: Value, initial: Value): Value {
  const extents = (shape.kind === "tuple" ? shape.items : [shape]).map((extent) =>
    asCount(extent, "An array's size"),
  );
  const value = initial.kind === "nothing" ? literal(0) : asScalar(initial);
  const array = localArray(context, context.site("array"), extents, [value]);
  const stride = componentCount(array.element);
  const end = int(extents.reduce((a, b) => a * b, stride));
  context.within({ mask: undefined }, () =>
    context.out.for({ begin: int(0), end, step: int(stride) }, (base) =>
      storeElement(context, { ...array, base }, value),
    ),
  );
  return array;
}

function slice(context: Context, view: ViewValue, from: Value, to: Value, along: Value): ViewValue {
  const { out } = context;
  const d = along.kind === "nothing" ? 0 : asCount(along, "The dimension");
  const dimension = view.dimensions[d] ?? fail(`${view.name} has no dimension ${d}.`);
  const begin = indexOperand(context, from);
  const end = to.kind === "nothing" ? dimension.extent : indexOperand(context, to);
  context.check(end, out.apply("add", dimension.extent, int(1)), `a slice's end in ${view.name}`);
  context.check(begin, out.apply("add", end, int(1)), `a slice's begin in ${view.name}`);
  const { stride, tile } = dimension;
  const sliced = {
    stride,
    extent: out.apply("sub", end, begin),
    tile: tile && { ...tile, origin: out.apply("add", tile.origin, begin) },
  };
  const base = tile ? view.base : out.multiplyAdd(begin, stride, view.base);
  return { ...view, base, dimensions: view.dimensions.with(d, sliced) };
}

/** The view with every `lanes` neighbours along its last dimension as one pack. */
function packed({ out }: Context, view: ViewValue, lanes: number): ViewValue {
  if (lanes === 1) return view;
  const { element, dimensions } = view;
  const last = dimensions[dimensions.length - 1];
  if (element.kind !== "number" || element.lanes > 1 || last.tile || view.site || lanes < 1) {
    return expected("an untiled view of plain numbers, and at least one lane", view);
  }
  const packs = {
    extent: out.apply("div", last.extent, int(lanes)),
    stride: out.apply("mul", last.stride, int(lanes)),
  };
  return {
    ...view,
    element: numberType(element.base, lanes),
    dimensions: dimensions.with(-1, packs),
    laneStride: last.stride,
  };
}

/** A vector's first elements as a row-major view of that shape. */
function reshaped(context: Context, view: ViewValue, shape: Value): ViewValue {
  const { out } = context;
  const [{ extent, stride, tile }, ...others] = view.dimensions;
  if (others.length > 0 || tile) return expected("an untiled view of rank 1", view);
  if (shape.kind !== "tuple" || shape.items.length === 0) return expected("a shape", shape);
  const dimensions: Dimension[] = [];
  let size: Operand = int(1);
  for (const item of shape.items.toReversed()) {
    const length = indexOperand(context, item);
    context.check(length, int(2 ** 31 - 1), `an extent of the reshaped ${view.name}`);
    dimensions.unshift({ extent: length, stride: out.apply("mul", size, stride) });
    size = out.apply("mul", size, length);
  }
  context.check(size, out.apply("add", extent, int(1)), `the size of the reshaped ${view.name}`);
  return { ...view, dimensions };
}

/** Only a CPU's buffers have a cache to fill. Leaving a prefetch out changes no result. */
function prefetch(context: Context, element: ViewValue): undefined {
  if (element.dimensions.length > 0) expected("one element", element);
  if (context.onDevice || element.choice || isArray(element.memory)) return;
  const type = typeOf(context.primitiveOf(innermost(element.element).base));
  context.out.emit({ kind: "prefetch", address: addressOf(context, element, 0), type });
}

export function viewIntrinsics(context: Context): Record<string, Value> {
  const atomics = Object.entries(ATOMICS).map(([name, [op, count]]) => [
    name,
    native((view, index, first, second) => {
      const element = applyIndex(context, asView(view), index);
      if (element.dimensions.length > 0) expected("one element", element);
      const old = atomically(context, op, element, [first, second].slice(0, count));
      return op === "store" ? undefined : old;
    }),
  ]);
  return {
    ...Object.fromEntries(atomics),
    array: native((shape, initial) => filledArray(context, shape, initial)),
    slice: native((view, begin, end, along) => slice(context, asView(view), begin, end, along)),
    prefetch: native((view, index) => prefetch(context, applyIndex(context, asView(view), index))),
    reshaped: native((view, shape) => reshaped(context, asView(view), shape)),
    transposed: native((view) => ({
      ...asView(view),
      dimensions: asView(view).dimensions.toReversed(),
    })),
    packed: native((view, lanes) =>
      packed(context, asView(view), asCount(lanes, "The lane count")),
    ),
  };
}
