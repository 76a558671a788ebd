/** Questions about instructions that many passes ask. */
import type { Instruction, Label, Memory, Operand, Variable } from "./ir.ts";

/** The lists nested directly in an instruction. */
export function childrenOf(instruction: Instruction): readonly (readonly Instruction[])[] {
  if (instruction.kind === "if") return [instruction.consequent, instruction.alternate];
  return "body" in instruction ? [instruction.body] : [];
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
  return "body" in instruction ? { ...instruction, body: change(instruction.body) } : instruction;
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
    } else if ("body" in instruction) {
      walk(instruction.body, visit);
    }
  }
}

/** Whether any instruction, at any depth, passes the test. */
export function contains(
  list: readonly Instruction[],
  test: (instruction: Instruction) => boolean,
): boolean {
  return list.some((each) => test(each) || childrenOf(each).some((c) => contains(c, test)));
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

/** What running a list can do, as seen from outside it. */
export interface Effects {
  /** The variables that it declares or sets. */
  readonly variables: Set<Variable>;
  readonly memories: Set<Memory>;
  /** The labels outside it that it can break to. */
  readonly exits: Set<Label>;
  /** Whether it meets other threads, after which any writable memory may have changed. */
  synchronises: boolean;
}

export function effectsOf(list: readonly Instruction[]): Effects {
  const inner = new Set<Label>();
  const effects: Effects = {
    variables: new Set(),
    memories: new Set(),
    exits: new Set(),
    synchronises: false,
  };
  walk(list, (instruction) => {
    const { kind } = instruction;
    if (kind === "set" || kind === "declare") effects.variables.add(instruction.variable);
    else if (kind === "store") effects.memories.add(instruction.address.memory);
    else if (kind === "reserve") effects.memories.add(instruction.memory);
    else if (kind === "barrier" || kind === "atomic") effects.synchronises = true;
    else if (kind === "break") effects.exits.add(instruction.label);
    else if ("label" in instruction) inner.add(instruction.label);
  });
  for (const label of inner) effects.exits.delete(label);
  return effects;
}

/** Whether control never reaches the end of the list. */
export function diverts(list: readonly Instruction[]): boolean {
  const last = list.at(-1);
  if (last?.kind === "if") return diverts(last.consequent) && diverts(last.alternate);
  if (last?.kind === "loop") return !effectsOf(last.body).exits.has(last.label);
  return last?.kind === "break";
}

/** The number of instructions, at any depth. */
export function sizeOf(list: readonly Instruction[]): number {
  let size = 0;
  walk(list, () => size++);
  return size;
}
