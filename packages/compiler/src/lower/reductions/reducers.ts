import { fail } from "../../diagnostics.ts";
import { int } from "../../ir/ir.ts";
import type { BinaryOperator } from "../../parse/syntax.ts";
import type { BuiltInReducer } from "../../signature.ts";
import type { Context } from "../context.ts";
import { callMath } from "../intrinsics/math.ts";
import { limitOf } from "../intrinsics/scalars.ts";
import { readMember } from "../members.ts";
import { truthOf } from "../numbers.ts";
import { binary, convert, select } from "../scalars.ts";
import {
  asFunction,
  asNumber,
  asScalar,
  constantValue,
  expected,
  literal,
  mapMembers,
  memberOf,
  membersOf,
  type StructValue,
  struct,
  type TupleValue,
  typed,
  type Value,
} from "../values.ts";

/** An associative, commutative way to join terms. */
export interface Reducer {
  /** The value that changes nothing, for terms like `model`. */
  identity(model: Value): Value;
  join(a: Value, b: Value): Value;
  final(total: Value): Value;
  /** Whether its code uses nothing but its arguments. */
  readonly closed: boolean;
}

const member = (value: Value, key: string | number): Value =>
  memberOf(value, key) ?? expected(`a term with a member ${key}`, value);

const isComposite = (value: Value): value is StructValue | TupleValue =>
  value.kind === "struct" || value.kind === "tuple";

function requireMembers(term: Value, count: number, message: string): void {
  if (!isComposite(term) || membersOf(term).length !== count) fail(message);
}

/** A reducer of scalars, which takes arrays and objects member by member. */
function elementwise(identity: (model: Value) => Value, join: Reducer["join"]): Reducer {
  const reducer: Reducer = {
    identity: (model) =>
      isComposite(model) ? mapMembers(model, reducer.identity) : identity(model),
    join: (a, b) =>
      isComposite(a)
        ? mapMembers(a, (part, key) => reducer.join(part, member(b, key)))
        : join(a, b),
    final: (total) => total,
    closed: true,
  };
  return reducer;
}

/** The least or greatest `{ value, index }`. Ties go to the lower index, and NaN never wins. */
function location(context: Context, better: "<" | ">"): Reducer {
  const none = (): Value => typed(int(2 ** 31 - 1));
  const test = (operator: BinaryOperator, a: Value, b: Value, key: string): Value =>
    binary(context, operator, member(a, key), member(b, key));
  const logic = (op: "and" | "or", a: Value, b: Value): Value => {
    const [x, y] = [truthOf(context, a), truthOf(context, b)];
    const type = x.type.lanes > 1 ? x.type : y.type;
    return typed(context.out.apply(op, context.out.convert(x, type), context.out.convert(y, type)));
  };
  return {
    identity(model) {
      const message = "A location reducer takes terms { value, index }, with one number in each.";
      requireMembers(model, 2, message);
      if (memberOf(model, "index")?.kind !== "number") fail(message);
      const value = limitOf(context, better === "<" ? "highest" : "lowest", member(model, "value"));
      return struct({ value, index: none() });
    },
    join(a, b) {
      const tie = logic("and", test("===", b, a, "value"), test("<", b, a, "index"));
      return select(context, truthOf(context, logic("or", test(better, b, a, "value"), tie)), b, a);
    },
    final(total) {
      const index = member(total, "index");
      const missing = truthOf(context, binary(context, "===", index, none()));
      return struct({
        value: member(total, "value"),
        index: select(context, missing, literal(-1), index),
      });
    },
    closed: true,
  };
}

function builtIn(context: Context, name: string): Reducer {
  const arithmetic = (operator: BinaryOperator, neutral: number): Reducer =>
    elementwise(
      () => literal(neutral),
      (a, b) => binary(context, operator, a, b),
    );
  const extreme = (op: "min" | "max"): Reducer =>
    elementwise(
      (model) => limitOf(context, op === "min" ? "highest" : "lowest", model),
      (a, b) => callMath(context, op, [a, b]),
    );
  const logical = (decisive: boolean): Reducer =>
    elementwise(
      () => literal(!decisive),
      (a, b) => {
        const [yes, no] = decisive ? [literal(true), a] : [a, literal(false)];
        return select(context, truthOf(context, b), yes, no);
      },
    );
  // Bitwise operators give i32, so the result goes back to the terms' own type.
  const bitwise = (operator: BinaryOperator, neutral: number): Reducer =>
    elementwise(
      (model) => convert(context, literal(neutral), asNumber(model).type),
      (a, b) => convert(context, asScalar(binary(context, operator, a, b)), asNumber(b).type),
    );
  const reducers: Record<BuiltInReducer, () => Reducer> = {
    sum: () => arithmetic("+", 0),
    product: () => arithmetic("*", 1),
    min: () => extreme("min"),
    max: () => extreme("max"),
    minLocation: () => location(context, "<"),
    maxLocation: () => location(context, ">"),
    and: () => logical(false),
    or: () => logical(true),
    bitAnd: () => bitwise("&", -1),
    bitOr: () => bitwise("|", 0),
    bitXor: () => bitwise("^", 0),
  };
  if (Object.hasOwn(reducers, name)) return reducers[name as BuiltInReducer]();
  return fail(`There is no reducer "${name}". There are ${Object.keys(reducers).join(", ")}.`);
}

function custom(context: Context, description: Value): Reducer {
  const part = (key: string): Value => readMember(context, description, constantValue(key));
  const [init, join, final] = [asFunction(part("init")), asFunction(part("join")), part("final")];
  return {
    identity: (model) => init.call([model]),
    join: (a, b) => join.call([a, b]),
    final: (total) => (final.kind === "function" ? final.call([total]) : total),
    closed: Boolean(init.closed && join.closed),
  };
}

/**
 * The reducer that a value describes: a built-in one's name, an object of `init`, `join` and
 * perhaps `final`, or an object or array of reducers for the members of the same name.
 */
export function reducerFrom(context: Context, description: Value): Reducer {
  if (description.kind === "nothing") return builtIn(context, "sum");
  if (description.kind === "text") return builtIn(context, description.value);
  if (!isComposite(description)) return expected("a reducer", description);
  if (memberOf(description, "join")?.kind === "function") return custom(context, description);
  const each = (apply: (reducer: Reducer, key: string | number) => Value): Value =>
    mapMembers(description, (part, key) => apply(reducerFrom(context, part), key));
  return {
    identity(model) {
      requireMembers(
        model,
        membersOf(description).length,
        "The reducer must name every member of the term.",
      );
      return each((reducer, key) => reducer.identity(member(model, key)));
    },
    join: (a, b) => each((reducer, key) => reducer.join(member(a, key), member(b, key))),
    final: (total) => each((reducer, key) => reducer.final(member(total, key))),
    closed: membersOf(description).every((part) => reducerFrom(context, part).closed),
  };
}
