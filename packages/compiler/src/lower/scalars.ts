/** Operators and conversions on any scalar. A record's operators are calls to its definition. */
import { fail } from "../diagnostics.ts";
import { describeType, involves, joinElements } from "../infer/lattice.ts";
import type { Operand } from "../ir/ir.ts";
import type { BinaryOperator } from "../parse/syntax.ts";
import {
  type ElementType,
  numberType,
  type RecordType,
  type ScalarDefinition,
} from "../signature.ts";
import type { Context } from "./context.ts";
import { convertNumber, negateNumber, numberBinary, truthOf } from "./numbers.ts";
import {
  asNumber,
  asScalar,
  expected,
  isNothing,
  isScalar,
  knownNumber,
  literal,
  mapMembers,
  memberOf,
  number,
  type RecordValue,
  type ScalarValue,
  SOMETIMES_NOTHING,
  type StructValue,
  struct,
  tuple,
  typed,
  type Value,
} from "./values.ts";

const OPERATOR_NAMES: Partial<Record<BinaryOperator, string>> = {
  "+": "add",
  "-": "subtract",
  "*": "multiply",
  "/": "divide",
  "**": "pow",
};

/** A record's fields by name. */
export function fieldsOf({ type, parts }: RecordValue): StructValue {
  let next = 0;
  const entries = type.definition.fields.map(({ name, length }) => {
    const taken = parts.slice(next, next + (length ?? 1));
    next += taken.length;
    return [name, length === undefined ? taken[0] : tuple(taken)];
  });
  return struct(Object.fromEntries(entries));
}

/** A record from its parts, which are brought to one type that is at least `floor`. */
export function recordOf(
  context: Context,
  definition: ScalarDefinition,
  parts: readonly ScalarValue[],
  floor: ElementType = numberType("real"),
): RecordValue {
  const component = parts.map((part) => part.type).reduce(joinElements, floor);
  const type: RecordType = { kind: "record", definition, component };
  return { kind: "record", type, parts: parts.map((part) => convert(context, part, component)) };
}

/** A record from an object that has its fields. */
export function recordFromFields(context: Context, type: RecordType, fields: Value): RecordValue {
  const { definition } = type;
  const parts = definition.fields.flatMap(({ name, length }) => {
    const field = memberOf(fields, name) ?? fail(`A ${definition.name} needs a field "${name}".`);
    if (length === undefined) return [field];
    if (field.kind === "tuple" && field.items.length === length) return field.items;
    return expected(`an array of ${length} numbers for the field "${name}"`, field);
  });
  return recordOf(context, definition, parts.map(asScalar), type.component);
}

function zeroRecord(type: RecordType): RecordValue {
  const parts = type.definition.fields.flatMap(({ length = 1 }) =>
    new Array(length).fill(literal(0)),
  );
  return { kind: "record", type, parts };
}

/** Calls one of a record type's operators. An object that it returns is a record of that type. */
export function callOperator(
  context: Context,
  type: RecordType,
  name: string,
  args: readonly Value[],
): Value {
  const { definition } = type;
  if (!Object.hasOwn(definition.operators, name)) {
    fail(`The scalar type ${definition.name} has no "${name}" operator.`);
  }
  const result = context.functionFor(context, definition.operators[name]).call(args);
  if (result.kind !== "struct") return result;
  const defaults = name === "from" ? fieldsOf(zeroRecord(type)).fields : {};
  return recordFromFields(context, type, struct({ ...defaults, ...result.fields }));
}

/** The operands' common record type, and the operands as that type. */
export function inCommonRecord(context: Context, values: readonly ScalarValue[]) {
  const type = values.map((value) => value.type).reduce(joinElements) as RecordType;
  return { type, args: values.map((value) => convert(context, value, type)) };
}

/** A scalar as another type, which must have room for all of its fields and lanes. */
export function convert(context: Context, value: ScalarValue, type: ElementType): ScalarValue {
  if (value.kind === "number" && type.kind === "number") {
    if (value.type.lanes === 1 || value.type.lanes === type.lanes) {
      return convertNumber(context, value, type);
    }
  } else if (type.kind === "record") {
    if (value.kind === "record" && value.type.definition === type.definition) {
      const parts = value.parts.map((part) => convert(context, part, type.component));
      return { kind: "record", type, parts };
    }
    if (value.kind === "number" || involves(type.component, value.type.definition)) {
      const made = callOperator(context, type, "from", [convert(context, value, type.component)]);
      return made.kind === "record" ? convert(context, made, type) : expected("its fields", made);
    }
  }
  return fail(
    `${describeType(value.type)} does not fit into ${describeType(type)}. ` +
      "Take the part that you want, with re, im, fieldsOf or lanesOf.",
  );
}

function compareRecords(
  context: Context,
  operator: BinaryOperator,
  a: ScalarValue,
  b: ScalarValue,
) {
  const { out } = context;
  const { type, args } = inCommonRecord(context, [a, b]);
  if (operator !== "===" && operator !== "!==") {
    const name = operator.length === 1 ? "less" : "lessOrEqual";
    return callOperator(context, type, name, operator[0] === "<" ? args : args.toReversed());
  }
  const [left, right] = args as RecordValue[];
  const tests = type.definition.operators.equal
    ? [callOperator(context, type, "equal", args)]
    : left.parts.map((part, k) => binary(context, "===", part, right.parts[k]));
  const equal = tests
    .map((test) => truthOf(context, test))
    .reduce((x, y) => out.apply("and", x, y));
  return typed(operator === "===" ? equal : out.apply("not", equal));
}

function recordBinary(context: Context, operator: BinaryOperator, a: ScalarValue, b: ScalarValue) {
  if (/^(===|!==|[<>]=?)$/.test(operator)) return compareRecords(context, operator, a, b);
  const type = joinElements(a.type, b.type) as RecordType;
  const name =
    OPERATOR_NAMES[operator] ?? fail(`${operator} does not apply to ${describeType(type)}.`);
  // With a plain factor, scaling is cheaper than multiplying, and makes no NaN from ∞ · 0.
  const isPlain = (value: ScalarValue): boolean =>
    value.kind === "number" || value.type.definition !== type.definition;
  const [whole, plain] = operator === "*" && isPlain(a) ? [b, a] : [a, b];
  const shortcut = operator === "*" ? "scale" : operator === "/" ? "unscale" : undefined;
  if (shortcut && isPlain(plain) && type.definition.operators[shortcut]) {
    const args = [convert(context, whole, type), convert(context, plain, type.component)];
    return callOperator(context, type, shortcut, args);
  }
  return callOperator(context, type, name, inCommonRecord(context, [a, b]).args);
}

export function binary(context: Context, operator: BinaryOperator, a: Value, b: Value): Value {
  if (a.kind === "number" && b.kind === "number") return numberBinary(context, operator, a, b);
  if ((operator === "===" || operator === "!==") && !(isScalar(a) && isScalar(b))) {
    if (a.kind === "view" && b.kind === "view") fail("Views cannot be compared. Pass a constant.");
    const bothNothing = [a, b].map(isNothing).every(Boolean);
    const same =
      a.kind === "text" && b.kind === "text" ? a.value === b.value : a === b || bothNothing;
    return literal(same === (operator === "==="));
  }
  if (operator === "**" && knownNumber(b) === 2) return binary(context, "*", a, a);
  return recordBinary(context, operator, asScalar(a), asScalar(b));
}

export function negate(context: Context, value: ScalarValue): Value {
  if (value.kind === "number") return negateNumber(context, value);
  return callOperator(context, value.type, "negate", [value]);
}

/** `a` where the condition holds and `b` elsewhere; with a mask, lane by lane. */
export function select(context: Context, condition: Operand, a: Value, b: Value): Value {
  const { out } = context;
  if (a.kind === "nothing" || b.kind === "nothing") return a === b ? a : SOMETIMES_NOTHING;
  if (a.kind === "struct" || a.kind === "tuple") {
    return mapMembers(a, (member, key) => {
      const other = memberOf(b, key) ?? expected(`something with a member ${key}`, b);
      return select(context, condition, member, other);
    });
  }
  const [yes, no] = [asScalar(a), asScalar(b)];
  const lanes = numberType("bool", condition.type.lanes);
  // The result is a variable of sorts: fed by literals alone, it is floating unless used otherwise.
  const site = context.site("select");
  const type = site.widen([yes.type, no.type].reduce(joinElements, lanes));
  const pick = (x: ScalarValue, y: ScalarValue): ScalarValue => {
    if (x.kind === "record") {
      return { ...x, parts: x.parts.map((part, k) => pick(part, (y as RecordValue).parts[k])) };
    }
    return number(x.type.base, out.select(condition, x.ir, asNumber(y).ir), [site]);
  };
  return pick(convert(context, yes, type), convert(context, no, type));
}
