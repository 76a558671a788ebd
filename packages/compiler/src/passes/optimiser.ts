import { Builder, operation } from "../ir/builder.ts";
import {
  type Address,
  type Instruction,
  type Memory,
  type Op,
  type Operand,
  type Temporary,
  type Type,
  temporary,
  type Variable,
} from "../ir/ir.ts";
import { type Effects, effectsOf } from "../ir/walk.ts";
import { simplifyOperation } from "./identities.ts";

/** One open list of instructions. */
interface Scope {
  readonly list: Instruction[];
  /** The values computed here, by what was computed. */
  readonly computed: Map<string, Operand>;
  /** The variables whose current value is known. */
  readonly known: Map<Variable, Operand>;
  /** Set on a loop's body: what its turns may change, or "anything". */
  readonly loop?: Effects | "anything";
  /** Whether every entry into the list gets as far as its current end. */
  certain: boolean;
}

function keyOf(operand: Operand): string {
  if (operand.kind === "temporary") return `${operand.id}`;
  return `${operand.type.name}:${Object.is(operand.value, -0) ? "-0" : operand.value}`;
}

const depthOf = (operands: readonly Operand[]): number =>
  operands.reduce((depth, it) => (it.kind === "temporary" ? Math.max(depth, it.depth) : depth), 0);

function writes(loop: Effects | "anything", memory: Memory): boolean {
  if (!memory.written) return false;
  return loop === "anything" || loop.synchronises || loop.memories.has(memory);
}

/**
 * A builder that improves what it is given: it applies algebraic identities, reuses values and
 * loads, forwards variables, and hoists out of loops whatever does not change in them.
 */
export class Optimiser extends Builder {
  readonly #scopes: Scope[] = [
    { list: this.list, computed: new Map(), known: new Map(), certain: true },
  ];
  /** Tells a memory's contents now from its contents before the last write. */
  readonly #epochs = new Map<Memory, number>();
  #nextEpoch = 0;

  override op(op: Op, type: Type, args: readonly Operand[], detail?: number | string): Operand {
    return simplifyOperation(this, op, type, args) ?? super.op(op, type, args, detail);
  }

  override get(variable: Variable): Operand {
    const { known } = this.#current;
    let value = known.get(variable);
    if (!value) {
      const changes = (loop: Effects | "anything"): boolean =>
        loop === "anything" || loop.variables.has(variable);
      const depth = this.#outsideLoops(0, changes);
      value = temporary(variable.type, variable.name);
      this.#place(depth, { kind: "get", result: value, variable });
      known.set(variable, value);
    }
    return value;
  }

  override load(address: Address, type: Type): Operand {
    const key = this.#loadKey(address, type);
    const found = this.#find(key);
    if (found) return found;
    const result = temporary(type);
    const depth = this.#whileCertain([address.index], (loop) => !writes(loop, address.memory));
    this.#place(depth, { kind: "load", result, address }, key);
    return result;
  }

  override emit(instruction: Instruction): void {
    const scope = this.#current;
    switch (instruction.kind) {
      case "check":
        this.#check(instruction);
        return;
      case "declare":
        scope.known.delete(instruction.variable);
        break;
      case "set":
        scope.known.set(instruction.variable, instruction.value);
        break;
      case "store": {
        const { address, value } = instruction;
        this.#epochs.delete(address.memory);
        scope.computed.set(this.#loadKey(address, value.type), value);
        break;
      }
      case "atomic":
        this.own(instruction.result);
        this.#forget(effectsOf([instruction]));
        break;
      default:
        this.#forget(effectsOf([instruction]));
    }
    scope.list.push(instruction);
  }

  override splice(list: readonly Instruction[]): void {
    this.#forget(effectsOf(list));
    super.splice(list);
  }

  protected override define(
    op: Op,
    type: Type,
    args: readonly Operand[],
    detail?: number | string,
  ): Operand {
    const key = `${op} ${type.name} ${detail} ${args.map(keyOf)}`;
    const found = this.#find(key);
    if (found) return found;
    const definition = operation(op, type, args, detail);
    const depth = args.length === 0 ? 0 : this.#outsideLoops(depthOf(args), () => false);
    this.#place(depth, definition, key);
    return definition.result;
  }

  protected override own(result: Temporary): Temporary {
    result.depth = this.#scopes.length - 1;
    return result;
  }

  protected override nest(build: () => void): Instruction[] {
    return this.#enter(build, undefined);
  }

  protected override nestLoop(build: () => void, effects?: Effects): Instruction[] {
    if (effects) {
      this.#forget({ ...effects, exits: new Set() });
    } else {
      this.#current.known.clear();
      this.#forgetMemories(() => true);
    }
    return this.#enter(build, effects ?? "anything");
  }

  get #current(): Scope {
    return this.#scopes[this.#scopes.length - 1];
  }

  #enter(build: () => void, loop: Scope["loop"]): Instruction[] {
    const known = new Map(this.#current.known);
    return this.collect(() => {
      this.#scopes.push({ list: this.list, computed: new Map(), known, loop, certain: true });
      build();
      this.#scopes.pop();
    });
  }

  #find(key: string): Operand | undefined {
    for (let depth = this.#scopes.length - 1; depth >= 0; depth--) {
      const found = this.#scopes[depth].computed.get(key);
      if (found) return found;
    }
    return undefined;
  }

  #place(depth: number, instruction: Instruction & { result: Temporary }, key?: string): void {
    const scope = this.#scopes[depth];
    instruction.result.depth = depth;
    scope.list.push(instruction);
    if (key) scope.computed.set(key, instruction.result);
  }

  /** The scope just outside the outermost loop, below `depth`, that does not pin the value. */
  #outsideLoops(depth: number, pins: (loop: Effects | "anything") => boolean): number {
    let best = this.#scopes.length - 1;
    for (let k = best; k > depth; k--) {
      const { loop } = this.#scopes[k];
      if (loop && pins(loop)) break;
      if (loop) best = k - 1;
    }
    return best;
  }

  /** Like `#outsideLoops`, for what may only move to where it would have run anyway. */
  #whileCertain(
    operands: readonly Operand[],
    allows: (loop: Effects | "anything") => boolean,
  ): number {
    const limit = depthOf(operands);
    let depth = this.#scopes.length - 1;
    for (; depth > limit; depth--) {
      const { loop, certain } = this.#scopes[depth];
      if (!loop || !certain || !allows(loop)) break;
    }
    return depth;
  }

  #check(check: Instruction & { kind: "check" }): void {
    const { index, extent } = check;
    const known = index.kind === "constant" && extent.kind === "constant";
    const key = `check ${keyOf(index)} ${keyOf(extent)}`;
    if ((known && index.value >= 0 && index.value < extent.value) || this.#find(key)) return;
    const scope = this.#scopes[this.#whileCertain([index, extent], () => true)];
    scope.list.push(check);
    scope.computed.set(key, index);
  }

  #loadKey({ memory, index, offset }: Address, type: Type): string {
    const epoch = this.#epochs.get(memory) ?? this.#nextEpoch++;
    this.#epochs.set(memory, epoch);
    return `load ${type.name} ${epoch} ${keyOf(index)} ${offset}`;
  }

  #forget(effects: Effects): void {
    const scope = this.#current;
    for (const variable of effects.variables) scope.known.delete(variable);
    this.#forgetMemories((memory) => effects.synchronises || effects.memories.has(memory));
    if (effects.exits.size > 0) scope.certain = false;
  }

  #forgetMemories(changed: (memory: Memory) => boolean): void {
    for (const memory of this.#epochs.keys()) {
      if (memory.written && changed(memory)) this.#epochs.delete(memory);
    }
  }
}
