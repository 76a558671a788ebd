/** The toolbox's functions on scalars: parts, lanes, conversions and bits. */
import { fail } from "../../diagnostics.ts";
import { joinElements, mapKinds } from "../../infer/lattice.ts";
import { BOOL, constant, type Op, typeOf } from "../../ir/ir.ts";
import { complexDefinition } from "../../scalars/complex.ts";
import { type ElementType, innermost, numberType } from "../../signature.ts";
import type { Context } from "../context.ts";
import { applyToBits, commonType, operandAs, truthOf } from "../numbers.ts";
import { callOperator, convert, fieldsOf, recordFromFields, recordOf, select } from "../scalars.ts";
import {
  asNumber,
  asScalar,
  assemble,
  expected,
  literal,
  native,
  number,
  numbersOf,
  type ScalarValue,
  tuple,
  typed,
  type Value,
} from "../values.ts";

const LIMITS = {
  bool: { lowest: 0, highest: 1, epsilon: 1 },
  i32: { lowest: -(2 ** 31), highest: 2 ** 31 - 1, epsilon: 1 },
  u32: { lowest: 0, highest: 2 ** 32 - 1, epsilon: 1 },
  f32: { lowest: -Infinity, highest: Infinity, epsilon: 2 ** -23 },
  f64: { lowest: -Infinity, highest: Infinity, epsilon: 2 ** -52 },
};

/** The type of a scalar, or of a view's elements. */
function elementTypeOf(model: Value): ElementType {
  return model.kind === "view" ? model.element : asScalar(model).type;
}

/** A limit of the number format that `model` is made of. */
export function limitOf(context: Context, which: keyof typeof LIMITS.f64, model: Value): Value {
  const { base } = innermost(elementTypeOf(model));
  return convert(context, literal(LIMITS[context.primitiveOf(base)][which]), numberType(base));
}

/** conj, re or im. A scalar that does not define one has it field by field. */
function partOf(context: Context, name: "conj" | "re" | "im", value: ScalarValue): ScalarValue {
  if (value.kind === "number")
    return name === "im" ? convert(context, literal(0), value.type) : value;
  const { definition } = value.type;
  if (definition.operators[name]) return asScalar(callOperator(context, value.type, name, [value]));
  return recordOf(
    context,
    definition,
    value.parts.map((part) => partOf(context, name, part)),
  );
}

function withLanes(type: ElementType, lanes: number): ElementType {
  if (type.kind === "number") return numberType(type.base, lanes);
  return { ...type, component: withLanes(type.component, lanes) };
}

function lanesOf({ out }: Context, value: ScalarValue): Value[] {
  const { lanes } = innermost(value.type);
  if (lanes === 1) return [value];
  return Array.from({ length: lanes }, (_, lane) => {
    const numbers = numbersOf(value).map(({ ir }) => ir);
    return assemble(withLanes(value.type, 1), ({ base }) => {
      const [pack] = numbers.splice(0, 1);
      return number(base, out.op("extract", typeOf(pack.type.primitive), [pack], lane));
    });
  });
}

function packOf(context: Context, items: Value): Value {
  if (items.kind !== "tuple" || items.items.length === 0)
    return expected("an array of lanes", items);
  const lanes = items.items.map(asScalar);
  const type = context.site("pack").widen(lanes.map((lane) => lane.type).reduce(joinElements));
  if (innermost(type).lanes > 1) fail("A pack's lanes cannot be packs themselves.");
  if (lanes.length === 1) return lanes[0];
  const numbers = lanes.map((lane) => numbersOf(convert(context, lane, type)));
  let next = 0;
  return assemble(withLanes(type, lanes.length), (each) => {
    const operands = numbers.map((lane) => lane[next].ir);
    next++;
    return number(each.base, context.out.op("build", context.irType(each), operands));
  });
}

export function scalarIntrinsics(context: Context): Record<string, Value> {
  const { out } = context;
  const toWidth = (width: "f32" | "f64") =>
    native((x) =>
      convert(
        context,
        asScalar(x),
        mapKinds(asScalar(x).type, () => width),
      ),
    );
  const overLanes = (op: "any" | "all") =>
    native((mask) => {
      // Lanes that are not active have no say.
      const { mask: active } = context.surroundings;
      const given = truthOf(context, mask);
      const counts = active && given.type.lanes > 1;
      const test = counts
        ? out.select(active, given, constant(given.type, Number(op === "all")))
        : given;
      return typed(test.type.lanes > 1 ? out.op(op, BOOL, [test]) : test);
    });
  /** An operation on numbers of kind `from` that gives `to`. */
  const reinterpret = (
    op: Op,
    from: "f32" | "f64" | "u32",
    to: "f32" | "f64" | "u32",
    values: Value[],
  ) => {
    const { lanes } = commonType(values.map(asNumber));
    const args = values.map((x) =>
      out.convert(operandAs(context, asNumber(x), from), typeOf(from, lanes)),
    );
    return typed(out.op(op, typeOf(to, lanes), args));
  };
  return {
    conj: native((z) => partOf(context, "conj", asScalar(z))),
    re: native((z) => partOf(context, "re", asScalar(z))),
    im: native((z) => partOf(context, "im", asScalar(z))),
    complex: native((re, im) => recordOf(context, complexDefinition, [asNumber(re), asNumber(im)])),
    fieldsOf: native((x) =>
      x.kind === "record" ? fieldsOf(x) : expected("a scalar with fields", x),
    ),
    withFields: native((model, fields) => {
      const type = elementTypeOf(model);
      if (type.kind !== "record") return expected("a scalar with fields", model);
      return recordFromFields(context, type, fields);
    }),
    select: native((test, a, b) => select(context, truthOf(context, test), a, b)),
    any: overLanes("any"),
    all: overLanes("all"),
    lanesOf: native((pack) => tuple(lanesOf(context, asScalar(pack)))),
    packOf: native((lanes) => packOf(context, lanes)),
    toF32: toWidth("f32"),
    toF64: toWidth("f64"),
    toTypeOf: native((model, x) => convert(context, asScalar(x), elementTypeOf(model))),
    formatOf: native((model) => {
      return { kind: "text", value: context.primitiveOf(innermost(elementTypeOf(model)).base) };
    }),
    isComplex: native((model) => {
      const type = elementTypeOf(model);
      return literal(type.kind === "record" && type.definition === complexDefinition);
    }),
    lowest: native((model) => limitOf(context, "lowest", model)),
    highest: native((model) => limitOf(context, "highest", model)),
    epsilon: native((model) => limitOf(context, "epsilon", model)),
    f32Bits: native((x) => reinterpret("bitcast", "f32", "u32", [x])),
    f32FromBits: native((bits) => reinterpret("bitcast", "u32", "f32", [bits])),
    f64Bits: native((x) =>
      tuple([
        reinterpret("lowWord", "f64", "u32", [x]),
        reinterpret("highWord", "f64", "u32", [x]),
      ]),
    ),
    f64FromBits: native((low, high) => reinterpret("fromWords", "u32", "f64", [low, high])),
    popcount: native((x) => applyToBits(context, "popcount", "i32", [asNumber(x)])),
    ctz32: native((x) => applyToBits(context, "ctz", "i32", [asNumber(x)])),
    mulHigh: native((a, b) => applyToBits(context, "mulHigh", "u32", [asNumber(a), asNumber(b)])),
  };
}
