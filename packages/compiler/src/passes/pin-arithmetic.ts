/**
 * V8 keeps loads in order, but sinks arithmetic to its first use. In a long sum of loaded values
 * every load therefore comes first, and most are spilled. Storing a partial sum to a cell that
 * nobody reads makes V8 compute it on the spot, which frees the registers of its terms.
 */
import { type Instruction, isFloat, type Operand } from "../ir/ir.ts";
import { childrenOf, contains, isLoop, mapChildren, operandsOf } from "../ir/walk.ts";
import type { Pin } from "./pin.ts";

/** Of x64's 16 SIMD registers, V8 keeps one, and arithmetic needs two or three. */
const USABLE_REGISTERS = 12;

/** A store pays once it frees this many registers. */
const MIN_FREED = 3;

/** With more values waiting than this, one is spilled, which costs a store and a load. */
const ALL_REGISTERS = 15;

/** The float variables that straight code updates, each of which keeps a register throughout. */
function countCarried(list: readonly Instruction[]): number {
  if (contains(list, isLoop)) return 0;
  const updates = list.filter((it) => it.kind === "set" && isFloat(it.variable.type));
  return new Set(updates.map((it) => it.kind === "set" && it.variable)).size;
}

/** Pins the partial sums that would hold up too many registers. */
export function pinArithmetic(list: readonly Instruction[], pin: Pin): Instruction[] {
  const lastUse = new Map<Operand, Instruction>();
  for (const it of list) for (const operand of operandsOf(it)) lastUse.set(operand, it);

  // The registers that each float holds up, as long as it has not been computed.
  const held = new Map<Operand, number>();
  const result: Instruction[] = [];
  const carried = countCarried(list);
  // The variables' new values that still hold up registers, oldest first.
  const updates: Operand[] = [];
  for (const it of list) {
    if (it.kind === "load" && isFloat(it.result.type)) {
      let total = 0;
      for (const registers of held.values()) total += registers;
      for (const [value, registers] of total < USABLE_REGISTERS ? [] : held) {
        if (registers <= MIN_FREED) continue;
        result.push(pin(value));
        held.set(value, 1);
      }
      const oldest = carried + total >= ALL_REGISTERS ? updates.shift() : undefined;
      if (oldest && held.delete(oldest)) result.push(pin(oldest));
      held.set(it.result, 1);
    } else if (it.kind === "set") {
      if (held.has(it.value)) updates.push(it.value);
    } else if (it.kind === "op") {
      let registers = 0;
      for (const arg of it.args) {
        if (lastUse.get(arg) !== it) continue;
        registers += held.get(arg) ?? 0;
        held.delete(arg);
      }
      // A gather's lanes are loaded into one register.
      if (registers > 0 && isFloat(it.result.type))
        held.set(it.result, it.op === "build" ? 1 : registers);
    } else if (it.kind === "store") {
      if (lastUse.get(it.value) === it) held.delete(it.value);
      else if (held.has(it.value)) held.set(it.value, 1);
    } else if (childrenOf(it).length > 0) {
      held.clear();
    }
    result.push(mapChildren(it, (child) => pinArithmetic(child, pin)));
  }
  return result;
}
