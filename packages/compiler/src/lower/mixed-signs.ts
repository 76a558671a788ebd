/** Where an i32 meets a u32. Neither holds the other, so the i32's sign is dealt with apart. */

import type { Builder } from "../ir/builder.ts";
import { constant, type Operand, typeOf } from "../ir/ir.ts";

/** Two operands as u32 bits, of which the one at `signed` is an i32. */
export interface Mixed {
  readonly bits: readonly Operand[];
  readonly signed: 0 | 1;
}

const asSigned = (out: Builder, bits: Operand): Operand =>
  out.convert(bits, typeOf("i32", bits.type.lanes));

function isNegative(out: Builder, { bits, signed }: Mixed): Operand {
  const value = asSigned(out, bits[signed]);
  return out.compare("lt", value, constant(value.type, 0));
}

/** A negative i32 is below every u32, whatever its bits say. */
export function compareMixed(out: Builder, op: "eq" | "ne" | "lt" | "le", mixed: Mixed): Operand {
  const result = out.compare(op, mixed.bits[0], mixed.bits[1]);
  const negative = isNegative(out, mixed);
  const holdsIfNegative = op === "ne" || (op !== "eq" && mixed.signed === 0);
  if (holdsIfNegative) return out.apply("or", result, negative);
  return out.apply("and", result, out.apply("not", negative));
}

/** The result has the type that always holds it; a u32 divided by an i32 keeps its bits only. */
export function applyMixed(out: Builder, op: "min" | "max" | "div" | "rem", mixed: Mixed): Operand {
  const { bits, signed } = mixed;
  const negative = isNegative(out, mixed);
  if (op === "min" || op === "max") {
    const ifNegative = bits[op === "min" ? signed : 1 - signed];
    const result = out.select(negative, ifNegative, out.apply(op, ...bits));
    return op === "min" ? asSigned(out, result) : result;
  }
  const withSign = (value: Operand): Operand =>
    out.select(negative, out.apply("neg", value), value);
  const magnitude = out.apply(op, ...bits.with(signed, withSign(bits[signed])));
  if (signed === 0) return asSigned(out, withSign(magnitude));
  return op === "div" ? withSign(magnitude) : magnitude;
}
