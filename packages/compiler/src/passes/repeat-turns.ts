import { Builder } from "../ir/builder.ts";
import { type ForLoop, type Instruction, int, isConstant, type Operand } from "../ir/ir.ts";
import { contains, effectsOf, isLoop, mapChildren, sizeOf } from "../ir/walk.ts";
import { Rewriter } from "./rewriter.ts";

/** A loop's body is repeated up to this many instructions, and at most this many times. */
const MAX_REPEATED_SIZE = 96;
const MAX_COPIES = 8;

/** A body of SIMD arithmetic is bound by decoding, so its loop's overhead is worth more code. */
const MAX_REPEATED_SIMD_SIZE = 256;

/** A chunk's own loop is long, and more copies of it only slow the first launch down. */
const MAX_OUTERMOST_COPIES = 4;

/** A round of longer steps would not fit an i32. */
const MAX_STEP = 2 ** 31 / MAX_COPIES;

function copiesFor({ body, end }: ForLoop, isNested: boolean): number {
  const size = sizeOf(body);
  const wide = body.filter((it) => it.kind === "op" && it.result.type.lanes > 1).length;
  // With a constant end the exits fold away, and V8 spills in what is then one long stretch.
  const isBoundByDecoding = 4 * wide >= size && end.kind !== "constant";
  const limit = isBoundByDecoding ? MAX_REPEATED_SIMD_SIZE : MAX_REPEATED_SIZE;
  return Math.min(Math.floor(limit / size), isNested ? MAX_COPIES : MAX_OUTERMOST_COPIES);
}

function repeated(loop: ForLoop, step: number, copies: number, isNested: boolean): Instruction[] {
  const out = new Builder();
  const copier = new Rewriter(out);
  const { label, begin, end } = loop;
  const leaveWithin = (first: Operand, turns: number): void =>
    out.if(out.compare("le", out.apply("sub", end, first), int(turns * step)), () =>
      out.break(label),
    );
  const round = (first: Operand): void => {
    for (let copy = 0; copy < copies; copy++) {
      if (copy > 0) leaveWithin(first, copy);
      copier.turn(loop, out.apply("add", first, int(copy * step)));
    }
  };
  const roundsFrom = (first: Operand): void =>
    out.repeat({ begin: first, end, step: int(copies * step) }, round);
  const body = out.collect(() => {
    // A nested loop, such as one over a matrix's row, is often over within its first round.
    if (!isNested) {
      roundsFrom(begin);
      return;
    }
    round(begin);
    if (copies === loop.maxTurns) return;
    leaveWithin(begin, copies);
    roundsFrom(out.apply("add", begin, int(copies * step)));
  });
  return [{ kind: "block", label, body }];
}

/**
 * Repeats the body of each small innermost loop, with an exit after every copy, so that the turns
 * keep their order. The copies share their address arithmetic and the engine's check for
 * interrupts, and a loop that is known to be short becomes no loop at all.
 */
export function repeatTurns(body: readonly Instruction[], isNested = false): Instruction[] {
  return body.flatMap((it) => {
    if (it.kind !== "for" || contains(it.body, isLoop)) {
      return [mapChildren(it, (list) => repeatTurns(list, isNested || isLoop(it)))];
    }
    // A chunk's own loop, once it is vectorised, gains too little to be worth a slower first launch.
    if (!isNested && (it.maxTurns || !isConstant(it.step, 1))) return [it];
    const { step, maxTurns = Number.POSITIVE_INFINITY } = it;
    const copies = Math.max(1, Math.min(maxTurns, copiesFor(it, isNested)));
    const ascends =
      step.kind === "constant" && step.value > 0 && step.value < MAX_STEP && !it.descending;
    if (!ascends || (copies === 1 && maxTurns > 1) || effectsOf(it.body).synchronises) return [it];
    return repeated(it, step.value, copies, isNested);
  });
}
