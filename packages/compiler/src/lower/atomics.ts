import { fail } from "../diagnostics.ts";
import { describeType } from "../infer/lattice.ts";
import {
  type Address,
  type AtomicOp,
  BOOL,
  isArray,
  isFloat,
  type Operand,
  type Type,
  temporary,
} from "../ir/ir.ts";
import { complexDefinition } from "../scalars/complex.ts";
import type { Context } from "./context.ts";
import { convert } from "./scalars.ts";
import {
  asScalar,
  assemble,
  numbersOf,
  type ScalarValue,
  typed,
  type Value,
  type ViewValue,
} from "./values.ts";
import { addressOf, beginWrite, inChosenMemory, loadElement } from "./views.ts";

function emitAtomic(context: Context, op: AtomicOp, address: Address, type: Type, args: Operand[]) {
  const result = temporary(type);
  address.memory.written = true;
  context.out.emit({ kind: "atomic", result, op, address, args });
  return result;
}

/** Retries until no other thread has come between. Bits are compared, as NaN equals nothing. */
function retry(context: Context, address: Address, type: Type, change: (old: Operand) => Operand) {
  const { out } = context;
  const seen = out.variable("seen", type, emitAtomic(context, "load", address, type, []));
  const label = { name: "retry" };
  out.loop(label, () => {
    const old = out.get(seen);
    const found = emitAtomic(context, "compareExchange", address, type, [old, change(old)]);
    out.set(seen, found);
    out.if(out.op("sameBits", BOOL, [found, old]), () => out.break(label));
  });
  return out.get(seen);
}

/** What nobody else can see needs no atomics. */
function updatePrivately(
  context: Context,
  op: AtomicOp,
  address: Address,
  type: Type,
  args: Operand[],
) {
  const { out } = context;
  const old = out.load(address, type);
  if (op === "load") return old;
  if (op === "store" || op === "exchange") out.store(address, args[0]);
  else if (op !== "compareExchange") out.store(address, out.apply(op, old, args[0]));
  else out.store(address, out.select(out.op("sameBits", BOOL, [old, args[0]]), args[1], old));
  return old;
}

function updateNumber(
  context: Context,
  op: AtomicOp,
  address: Address,
  type: Type,
  args: Operand[],
) {
  const isPrivate = context.onDevice ? address.memory.kind === "local" : isArray(address.memory);
  if (isPrivate) return updatePrivately(context, op, address, type, args);
  const isExtreme = op === "min" || op === "max";
  const isArithmetic = isExtreme || op === "add" || op === "sub";
  if (isArithmetic && (isFloat(type) || (isExtreme && !context.onDevice))) {
    return retry(context, address, type, (old) => context.out.apply(op, old, args[0]));
  }
  return emitAtomic(context, op, address, type, args);
}

function requireSupport(context: Context, op: AtomicOp, { element, name }: ViewValue): void {
  // A complex sum is right part by part, though the two parts do not change at one instant.
  const isSum = op === "add" || op === "sub";
  const isComplexSum =
    element.kind === "record" && element.definition === complexDefinition && isSum;
  const part = isComplexSum ? element.component : element;
  const remedy = "Accumulate into a ScatterView, which works on every space and is reproducible.";
  if (part.kind !== "number" || part.lanes > 1) {
    fail(`${name} holds ${describeType(element)}, which has no atomic ${op}. ${remedy}`);
  }
  const primitive = context.primitiveOf(part.base);
  if (context.onDevice && primitive === "f64") {
    fail(`WebGPU has only 32-bit atomics, so none for the f64 in ${name}. ${remedy}`);
  }
  if (["and", "or", "xor"].includes(op) && primitive.startsWith("f")) {
    fail(`Atomic ${op} needs integers, but ${name} holds ${primitive}.`);
  }
  if (context.surroundings.mask) fail("An atomic cannot be under a branch on a pack.");
}

/** An atomic operation on one element. Returns what the element held before. */
export function atomically(
  context: Context,
  op: AtomicOp,
  element: ViewValue,
  values: readonly Value[],
): ScalarValue {
  if (element.choice) {
    return asScalar(
      inChosenMemory(context, element, (one) => atomically(context, op, one, values)),
    );
  }
  requireSupport(context, op, element);
  if (op !== "load" && !beginWrite(context, element)) return loadElement(context, element);
  const args = values.map((value) => numbersOf(convert(context, asScalar(value), element.element)));
  let offset = 0;
  return assemble(element.element, (type) => {
    const operands = args.map((numbers) => numbers[offset].ir);
    const address = addressOf(context, element, offset++);
    return typed(updateNumber(context, op, address, context.irType(type), operands));
  });
}
