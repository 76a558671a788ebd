import type { Instruction, Operation, Temporary } from "./ir.ts";
import { childrenOf, operandsOf } from "./walk.ts";

/** Gives things distinct identifiers, as close to their names in the source as possible. */
export class Names {
  readonly #given = new Map<object, string>();
  readonly #counts = new Map<string, number>();

  /** A new identifier for `thing`. It ends in a number, so that it can be no keyword. */
  declare(thing: object, hint = "t"): string {
    const stem = hint.replace(/[^A-Za-z0-9]+/g, "_").replace(/^[_\d]+|_+$/g, "") || "t";
    const count = this.#counts.get(stem) ?? 0;
    this.#counts.set(stem, count + 1);
    const name = `${stem}_${count}`;
    this.#given.set(thing, name);
    return name;
  }

  /** The identifier that `thing` was last declared under. */
  of(thing: object, hint?: string): string {
    return this.#given.get(thing) ?? this.declare(thing, hint);
  }
}

/** Deeper expressions are hard to read, and shader compilers limit their nesting. */
const MAX_NESTING = 6;

/** The unnamed operations that are used once, in their own list: printers write them in place. */
export function inlinable(body: readonly Instruction[]): Map<Temporary, Operation> {
  const users = new Map<Temporary, (readonly Instruction[])[]>();
  const candidates: [Operation, readonly Instruction[]][] = [];
  const visit = (list: readonly Instruction[]): void => {
    for (const instruction of list) {
      if (instruction.kind === "op" && !instruction.result.name)
        candidates.push([instruction, list]);
      // A loop reads its bounds at every turn, so they count as used elsewhere.
      const user = instruction.kind === "for" ? instruction.body : list;
      for (const operand of operandsOf(instruction)) {
        if (operand.kind !== "temporary") continue;
        const lists = users.get(operand) ?? [];
        if (lists.length < 2) users.set(operand, [...lists, user]);
      }
      childrenOf(instruction).forEach(visit);
    }
  };
  visit(body);
  const inlined = new Map<Temporary, Operation>();
  const nesting = new Map<unknown, number>();
  for (const [operation, list] of candidates) {
    const lists = users.get(operation.result) ?? [];
    const depth = 1 + Math.max(0, ...operation.args.map((arg) => nesting.get(arg) ?? 0));
    if (lists.length !== 1 || lists[0] !== list || depth > MAX_NESTING) continue;
    inlined.set(operation.result, operation);
    nesting.set(operation.result, depth);
  }
  return inlined;
}
