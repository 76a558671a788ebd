import type { Builder } from "../ir/builder.ts";
import { type Branch, type Input, type Instruction, isFloat, type Operand } from "../ir/ir.ts";
import { Optimiser } from "./optimiser.ts";
import { Rewriter } from "./rewriter.ts";

/** An arm this short costs less to compute needlessly than a mispredicted branch does. */
const MAX_SPECULATED_OPERATIONS = 2;

/** What is known about the space that a routine will run on. */
export interface Assumptions {
  /** The inputs that are constants there, or follow from other inputs. */
  readonly inputs?: (out: Builder) => Partial<Record<Input, Operand>>;
  /** Whether a team is a single thread, which has nobody to wait for. */
  readonly alone?: boolean;
}

/** Whether an arm only picks among integers. CPUs select floats by branching anyway. */
function onlyPicks(arm: readonly Instruction[]): boolean {
  const isCheap = (it: Instruction): boolean => {
    if (it.kind === "op") return /^(add|sub|neg|and|or|xor|not|eq|ne|lt|le)$/.test(it.op);
    return (it.kind === "get" || it.kind === "set") && !isFloat(it.variable.type);
  };
  const operations = arm.filter((it) => it.kind === "op");
  const usesFloats = operations.some(({ args }) => args.some(({ type }) => isFloat(type)));
  return arm.every(isCheap) && !usesFloats && operations.length <= MAX_SPECULATED_OPERATIONS;
}

/** Copies code through the optimiser, turning tiny branches into selects on the way. */
export class Simplifier extends Rewriter {
  readonly #inputs: Partial<Record<Input, Operand>>;

  constructor(private readonly assumptions: Assumptions = {}) {
    super(new Optimiser());
    this.#inputs = assumptions.inputs?.(this.out) ?? {};
  }

  override instruction(it: Instruction): void {
    const { alone } = this.assumptions;
    const input =
      it.kind === "op" && it.op === "input" ? this.#inputs[it.detail as Input] : undefined;
    if (it.kind === "op" && input) this.bind(it.result, input);
    else if (it.kind === "if" && onlyPicks(it.consequent) && onlyPicks(it.alternate))
      this.#pick(it);
    else if (it.kind !== "barrier" || !alone) super.instruction(it);
  }

  #pick(branch: Branch): void {
    const { out } = this;
    const condition = this.operand(branch.condition);
    for (const arm of [branch.consequent, branch.alternate]) {
      for (const it of arm) {
        if (it.kind !== "set") {
          this.instruction(it);
          continue;
        }
        const [fresh, old] = [this.operand(it.value), out.get(it.variable)];
        const [yes, no] = arm === branch.consequent ? [fresh, old] : [old, fresh];
        out.set(it.variable, out.select(condition, yes, no));
      }
    }
  }
}

/** Folds constants, reuses values, forwards variables and hoists what loops do not change. */
export function simplify(body: readonly Instruction[], assumptions?: Assumptions): Instruction[] {
  return new Simplifier(assumptions).run(body);
}
