/** Questions about instructions that many passes ask. */
import type { Instruction, Label, Memory, Operand, Variable } from "./ir.ts";

const NO_LISTS: readonly never[] = [];

/** Asking for the kind is far cheaper than `"body" in`, as instructions come in many shapes. */
function hasBody(it: Instruction): it is Instruction & { kind: "block" | "loop" | "for" } {
  const { kind } = it;
  return kind === "block" || kind === "loop" || kind === "for";
}

/** The lists nested directly in an instruction. */
export function childrenOf(instruction: Instruction): readonly (readonly Instruction[])[] {
  if (instruction.kind === "if") return [instruction.consequent, instruction.alternate];
  return hasBody(instruction) ? [instruction.body] : NO_LISTS;
}

/** The instruction with each nested list passed through `change`. */
export function mapChildren(
  instruction: Instruction,
  change: (list: readonly Instruction[]) => readonly Instruction[],
): Instruction {
  if (instruction.kind === "if") {
    const consequent = change(instruction.consequent);
    return { ...instruction, consequent, alternate: change(instruction.alternate) };
  }
  return hasBody(instruction) ? { ...instruction, body: change(instruction.body) } : instruction;
}

/** Visits every instruction, at any depth, in order. */
export function walk(
  list: readonly Instruction[],
  visit: (instruction: Instruction) => void,
): void {
  for (const instruction of list) {
    visit(instruction);
    if (instruction.kind === "if") {
      walk(instruction.consequent, visit);
      walk(instruction.alternate, visit);
    } else if (hasBody(instruction)) {
      walk(instruction.body, visit);
    }
  }
}

/** Whether any instruction, at any depth, passes the test. */
export function contains(
  list: readonly Instruction[],
  test: (instruction: Instruction) => boolean,
): boolean {
  for (const instruction of list) {
    if (test(instruction)) return true;
    for (const child of childrenOf(instruction)) if (contains(child, test)) return true;
  }
  return false;
}

export const hasBarrier = (list: readonly Instruction[]): boolean =>
  contains(list, ({ kind }) => kind === "barrier");

export const isLoop = ({ kind }: Instruction): boolean => kind === "loop" || kind === "for";

/** The operands that an instruction itself reads. */
export function operandsOf(instruction: Instruction): readonly Operand[] {
  switch (instruction.kind) {
    case "op":
      return instruction.args;
    case "set":
      return [instruction.value];
    case "load":
    case "prefetch":
      return [instruction.address.index];
    case "store":
      return [instruction.address.index, instruction.value];
    case "atomic":
      return [instruction.address.index, ...instruction.args];
    case "check":
      return [instruction.index, instruction.extent];
    case "if":
    case "vote":
      return [instruction.condition];
    case "for":
      return [instruction.begin, instruction.end, instruction.step];
    default:
      return [];
  }
}

/** What running a list can change, as seen from outside it. */
export interface Effects {
  /** The variables that it declares or sets. */
  readonly variables: Set<Variable>;
  readonly memories: Set<Memory>;
  /** Whether it meets other threads, after which any writable memory may have changed. */
  synchronises: boolean;
}

function addEffects(effects: Effects, list: readonly Instruction[]): Effects {
  for (const it of list) {
    switch (it.kind) {
      case "set":
      case "declare":
        effects.variables.add(it.variable);
        break;
      case "store":
        effects.memories.add(it.address.memory);
        break;
      case "reserve":
        effects.memories.add(it.memory);
        break;
      case "barrier":
      case "atomic":
        effects.synchronises = true;
        break;
      case "if":
        addEffects(addEffects(effects, it.consequent), it.alternate);
        break;
      case "block":
      case "loop":
      case "for":
        addEffects(effects, it.body);
    }
  }
  return effects;
}

export function effectsOf(list: readonly Instruction[]): Effects {
  return addEffects({ variables: new Set(), memories: new Set(), synchronises: false }, list);
}

function addExits(exits: Set<Label>, list: readonly Instruction[]): Set<Label> {
  for (const it of list) {
    switch (it.kind) {
      case "break":
        exits.add(it.label);
        break;
      case "if":
        addExits(addExits(exits, it.consequent), it.alternate);
        break;
      case "block":
      case "loop":
      case "for":
        addExits(exits, it.body).delete(it.label);
    }
  }
  return exits;
}

/** The labels outside a list that it can break to. */
export function exitsOf(list: readonly Instruction[]): Set<Label> {
  return addExits(new Set(), list);
}

/** Whether control never reaches the end of the list. */
export function diverts(list: readonly Instruction[]): boolean {
  const last = list[list.length - 1];
  if (last?.kind === "if") return diverts(last.consequent) && diverts(last.alternate);
  if (last?.kind === "loop") return !exitsOf(last.body).has(last.label);
  return last?.kind === "break";
}

/** The number of instructions, at any depth. */
export function sizeOf(list: readonly Instruction[]): number {
  let size = 0;
  walk(list, () => size++);
  return size;
}
