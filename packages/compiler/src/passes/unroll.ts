import { type ForLoop, type Instruction, int } from "../ir/ir.ts";
import { childrenOf, contains, effectsOf } from "../ir/walk.ts";
import { Simplifier } from "./simplify.ts";

/**
 * Unrolled code beyond this many instructions costs more in compile time and cache than it saves.
 */
const MAX_UNROLLED_SIZE = 1_200;

/** Longer loops gain more from being vectorised than from being unrolled. */
const MAX_TURNS = 32;

/** The guess for a nested loop whose length depends on the one being unrolled. */
const ASSUMED_TURNS = 4;

function turnsOf({ begin, end, step, descending }: ForLoop): number | undefined {
  if (begin.kind !== "constant" || end.kind !== "constant" || step.kind !== "constant") return;
  const advances = descending ? step.value < 0 : step.value > 0;
  return advances ? Math.ceil((end.value - begin.value) / step.value) : undefined;
}

function unrolledSize(list: readonly Instruction[]): number {
  return list.reduce((size, it) => {
    const inner = childrenOf(it).reduce((sum, child) => sum + unrolledSize(child), 0);
    const turns = it.kind === "for" ? (turnsOf(it) ?? ASSUMED_TURNS) : 1;
    return size + 1 + inner * (turns <= MAX_TURNS ? turns : 1);
  }, 0);
}

class Unroller extends Simplifier {
  constructor(private readonly isCostly: (instruction: Instruction) => boolean) {
    super();
  }

  override instruction(it: Instruction): void {
    const loop = it.kind === "for" ? this.header(it) : undefined;
    const turns = loop && turnsOf(loop);
    if (!loop || !turns || !this.#pays(loop, turns)) {
      super.instruction(it);
      return;
    }
    const unroll = (): void => {
      for (let turn = 0; turn < turns; turn++) {
        this.turn(loop, this.out.multiplyAdd(int(turn), loop.step, loop.begin));
      }
    };
    if (effectsOf(loop.body).exits.has(loop.label)) this.out.block(loop.label, unroll);
    else unroll();
  }

  #pays({ body, reduction }: ForLoop, turns: number): boolean {
    if (turns === 1) return true;
    // A reduction's order is fixed by its lanes, which the vectoriser has yet to lay out.
    if (reduction && reduction.lanes > 1 && turns >= reduction.lanes) return false;
    if (turns > MAX_TURNS || contains(body, this.isCostly)) return false;
    return turns * unrolledSize(body) <= MAX_UNROLLED_SIZE;
  }
}

/** Unrolls short loops of known length in full, unless they hold something costly to repeat. */
export function unroll(
  body: readonly Instruction[],
  isCostly: (instruction: Instruction) => boolean,
): Instruction[] {
  return new Unroller(isCostly).run(body);
}
