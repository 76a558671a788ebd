import {
  type Address,
  type ArrayMemory,
  bytesOf,
  type Instruction,
  int,
  isArray,
  type Operand,
  type Temporary,
} from "../ir/ir.ts";
import { linearForm } from "../ir/linear.ts";
import { Simplifier } from "./simplify.ts";

/**
 * The bits of a constant that move into the instruction, so that neighbours share the rest. The
 * host keeps this much empty at the bottom, so what is left of a valid address is never negative.
 */
const OFFSET_MASK = 0xffff;

/** Local arrays start on a SIMD register's boundary. */
const ARRAY_ALIGNMENT = 16;

class Addresser extends Simplifier {
  frameBytes = 0;
  readonly #places = new Map<ArrayMemory, number>();

  protected override address({ memory, index }: Address, accessed: Operand): Address {
    const { out } = this;
    const form = linearForm(this.operand(index), bytesOf(accessed.type.primitive));
    const constant = form.constant + (isArray(memory) ? this.#placeOf(memory) : 0);
    const offset = constant & OFFSET_MASK;
    let sum: Operand = int(constant - offset);
    if (isArray(memory)) sum = out.apply("add", sum, out.input("frame"));
    // The terms that change least come first, so that their sum moves out of the loops.
    const terms = [...form.terms].sort(([a], [b]) => a.depth - b.depth || a.id - b.id);
    for (const [term, factor] of terms) sum = out.apply("add", this.#scaled(term, factor), sum);
    return { memory, index: sum, offset };
  }

  /** Engines sink a hoisted multiplication back into loops, but never the load of a parameter. */
  #scaled(term: Temporary, factor: number): Operand {
    const { op, args, detail } = term.definition ?? {};
    return op === "elements" && args && detail === factor
      ? args[0]
      : this.out.apply("mul", term, int(factor));
  }

  #placeOf(memory: ArrayMemory): number {
    const known = this.#places.get(memory);
    if (known !== undefined) return known;
    const place = this.frameBytes;
    const bytes = memory.length * bytesOf(memory.primitive);
    this.frameBytes += Math.ceil(bytes / ARRAY_ALIGNMENT) * ARRAY_ALIGNMENT;
    this.#places.set(memory, place);
    return place;
  }
}

/** Turns indices into byte addresses in one flat memory, with all arrays in the thread's frame. */
export function lowerAddresses(list: readonly Instruction[]): {
  body: Instruction[];
  frameBytes: number;
} {
  const addresser = new Addresser();
  const body = addresser.run(list);
  return { body, frameBytes: addresser.frameBytes };
}
