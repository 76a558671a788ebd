import { fail } from "../diagnostics.ts";
import { describeType } from "../infer/lattice.ts";
import { int, type Memory } from "../ir/ir.ts";
import { Slot } from "./slot.ts";
import {
  numbersOf,
  SOMETIMES_NOTHING,
  tuple,
  typed,
  type Value,
  type ViewValue,
} from "./values.ts";

const isPlain = (view: ViewValue): boolean =>
  !view.site && !view.laneStride && view.dimensions.every(({ tile }) => !tile);

const kindOf = ({ element, dimensions, access }: ViewValue): string =>
  `${describeType(element)} ${dimensions.length} ${access === "atomic"}`;

/**
 * The slot for what a call or a branch yields. Every way through is lowered before it is read, so
 * it can hold a view too: as its numbers, and the number of its memory among those seen.
 */
export class Outcome extends Slot {
  #missing: Value | undefined;
  #present = false;
  readonly #views: ViewValue[] = [];
  readonly #memories: Memory[] = [];

  override write(value: Value): void {
    if (value.kind === "nothing") {
      this.#missing = this.#missing === SOMETIMES_NOTHING ? this.#missing : value;
      return;
    }
    if (this.#present && (value.kind === "view") !== this.#views.length > 0) {
      fail("This is a view on one path and something else on another.");
    }
    this.#present = true;
    super.write(value.kind === "view" ? this.#numbersOf(value) : value);
  }

  override read(): Value {
    if (this.#missing) return this.#present ? SOMETIMES_NOTHING : this.#missing;
    return this.#views.length > 0 ? this.#viewFrom(super.read()) : super.read();
  }

  #numbersOf(view: ViewValue): Value {
    const [first = view] = this.#views;
    if (!isPlain(view) || kindOf(view) !== kindOf(first)) {
      fail(
        "Views that are chosen at run time must have one rank and element type, and be no local " +
          "arrays, tiled or packed. Choose by a constant(…), or branch around their use.",
      );
    }
    const { memories = [view.memory], selector = int(0) } = view.choice ?? {};
    const number = this.context.out.apply("add", selector, int(this.#memories.length));
    this.#views.push(view);
    this.#memories.push(...memories);
    const layout = view.dimensions.flatMap(({ extent, stride }) => [extent, stride]);
    return tuple([number, view.base, ...layout].map(typed));
  }

  #viewFrom(stored: Value): ViewValue {
    const views = this.#views;
    const [selector, base, ...layout] = numbersOf(stored).map(({ ir }) => ir);
    // What all of them have compiled in stays so.
    const common = (d: number, part: "extent" | "stride") => {
      const [first, ...others] = views.map(({ dimensions }) => dimensions[d][part]);
      const agree = (each: typeof first): boolean =>
        each.kind === "constant" && first.kind === "constant" && each.value === first.value;
      return [first, ...others].every(agree) ? first : layout[2 * d + (part === "extent" ? 0 : 1)];
    };
    const [{ memory, dimensions, access }] = views;
    const differ = this.#memories.some((each) => each !== memory);
    return {
      ...views[0],
      name: [...new Set(views.map(({ name }) => name))].join(" or "),
      base,
      dimensions: dimensions.map((_, d) => ({
        extent: common(d, "extent"),
        stride: common(d, "stride"),
      })),
      access: views.some((view) => view.access === "read-only") ? "read-only" : access,
      choice: differ ? { memories: this.#memories, selector } : undefined,
    };
  }
}
