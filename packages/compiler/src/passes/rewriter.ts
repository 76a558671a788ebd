import { type Builder, named } from "../ir/builder.ts";
import {
  type Address,
  type ForLoop,
  type Fragment,
  type Instruction,
  type Operand,
  type Temporary,
  temporary,
} from "../ir/ir.ts";
import { effectsOf } from "../ir/walk.ts";

/** Copies instructions into a builder. A pass overrides `instruction` for those it changes. */
export class Rewriter {
  protected readonly values = new Map<Temporary, Operand>();

  constructor(protected readonly out: Builder) {}

  /** Rewrites a whole routine's body. */
  run(body: readonly Instruction[]): Instruction[] {
    this.list(body);
    return this.out.list;
  }

  list(list: readonly Instruction[]): void {
    for (const instruction of list) {
      if (!this.out.reachable) return;
      this.instruction(instruction);
    }
  }

  /** Says what stands for a temporary from now on. */
  bind(old: Temporary, value: Operand): void {
    this.values.set(old, named(value, old.name));
  }

  /** What stands for an operand. One defined outside the copied code stands for itself. */
  operand(old: Operand): Operand {
    return old.kind === "constant" ? old : (this.values.get(old) ?? old);
  }

  protected operands(old: readonly Operand[]): Operand[] {
    return old.map((operand) => this.operand(operand));
  }

  protected address(old: Address, _accessed: Operand): Address {
    return { ...old, index: this.operand(old.index) };
  }

  instruction(it: Instruction): void {
    const { out } = this;
    switch (it.kind) {
      case "op":
        this.bind(it.result, out.op(it.op, it.result.type, this.operands(it.args), it.detail));
        return;
      case "get":
        this.bind(it.result, out.get(it.variable));
        return;
      case "set":
        out.set(it.variable, this.operand(it.value));
        return;
      case "load":
        this.bind(it.result, out.load(this.address(it.address, it.result), it.result.type));
        return;
      case "prefetch":
        out.emit({ ...it, address: this.address(it.address, temporary(it.type)) });
        return;
      case "store":
        out.store(this.address(it.address, it.value), this.operand(it.value));
        return;
      case "atomic": {
        const result = temporary(it.result.type);
        const address = this.address(it.address, it.result);
        out.emit({ ...it, result, address, args: this.operands(it.args) });
        this.bind(it.result, result);
        return;
      }
      case "check":
        out.emit({ ...it, index: this.operand(it.index), extent: this.operand(it.extent) });
        return;
      case "if":
        out.if(
          this.operand(it.condition),
          () => this.list(it.consequent),
          () => this.list(it.alternate),
        );
        return;
      case "block":
        out.block(it.label, () => this.list(it.body));
        return;
      case "loop":
        out.loop(it.label, () => this.list(it.body), effectsOf(it.body));
        return;
      case "for":
        out.repeat(this.header(it), (index) => this.turn(it, index), effectsOf(it.body));
        return;
      default:
        out.emit(it);
        return;
    }
  }

  /** A loop's header, with its bounds rewritten. */
  protected header(loop: ForLoop): ForLoop {
    const [begin, end, step] = this.operands([loop.begin, loop.end, loop.step]);
    return { ...loop, begin, end, step };
  }

  /** Copies one turn of a loop. */
  turn(loop: ForLoop, index: Operand): void {
    this.bind(loop.index, index);
    this.list(loop.body);
  }
}

/** Emits a copy of a fragment, and returns its results. */
export function instantiate(out: Builder, fragment: Fragment, args: readonly Operand[]): Operand[] {
  const copier = new Rewriter(out);
  for (const [k, parameter] of fragment.parameters.entries()) copier.bind(parameter, args[k]);
  copier.list(fragment.body);
  return fragment.results.map((result) => copier.operand(result));
}
