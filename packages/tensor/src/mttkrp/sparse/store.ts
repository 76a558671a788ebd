import { type Scope, type Space, View } from "@sitos/core";
import { indexTables, restrided } from "@sitos/core/internal";
import type { Nonzeros } from "../../tensors/sparse-tensor.ts";

/** Puts a layout's arrays on its space, and counts their bytes. */
export class Store {
  readonly space: Space;
  readonly #owned: Scope;
  #bytes = 0;

  constructor(space: Space, owned: Scope) {
    this.space = space;
    this.#owned = owned;
  }

  get bytes(): number {
    return this.#bytes;
  }

  /** Copies of lists of integers. They share one allocation, and so one GPU binding. */
  indices(lists: readonly ArrayLike<number>[]): View<"i32">[] {
    for (const { length } of lists) this.#bytes += length * Int32Array.BYTES_PER_ELEMENT;
    const numbered = Object.fromEntries(lists.entries());
    return Object.values(indexTables(this.#owned, this.space, numbered));
  }

  /** A copy of values. */
  values(values: Nonzeros["values"]): View {
    const view = this.#owned.use(View.from(values, { space: this.space, label: "values" }));
    this.#bytes += values.byteLength;
    return view;
  }

  /** Copies of a tensor's coordinates, as a matrix, and of its values. */
  tensor({ shape, indices, values }: Nonzeros): [View<"i32">, View] {
    const [flat] = this.indices([indices]);
    return [restrided(flat, [values.length, shape.length]), this.values(values)];
  }
}
