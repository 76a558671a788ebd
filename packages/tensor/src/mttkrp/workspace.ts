import { ScatterView, type Space, View } from "@sitos/core";
import { bytesOf, restrided } from "@sitos/core/internal";
import { requireCapacity, type TensorType } from "../tensors/tensor.ts";

/** A plan's temporaries, which all its modes share. They only grow, so repeats allocate nothing. */
export class Workspace {
  readonly #placement: { dtype: TensorType; space: Space };
  readonly #buffers = new Map<string, View<TensorType>>();
  #sums: ScatterView<TensorType> | undefined;

  constructor(dtype: TensorType, space: Space) {
    this.#placement = { dtype, space };
  }

  get bytes(): number {
    const elements = [...this.#buffers.values()].reduce((sum, { size }) => sum + size, 0);
    return elements * bytesOf(this.#placement.dtype) + (this.#sums?.bytes ?? 0);
  }

  /** A row-major view that holds garbage. It is valid until `label` is taken again. */
  take(label: string, shape: readonly number[]): View<TensorType> {
    const size = shape.reduce((product, extent) => product * extent, 1);
    let buffer = this.#buffers.get(label);
    if (!buffer || buffer.size < size) {
      requireCapacity("mttkrp", `the ${label}`, size);
      buffer?.dispose();
      this.#buffers.delete(label);
      buffer = View.uninitialized([size], { ...this.#placement, label });
      this.#buffers.set(label, buffer);
    }
    return restrided(buffer, shape);
  }

  /** At least `size` exact sums, all zero. They are valid until the next call. */
  exactSums(size: number): ScatterView<TensorType> {
    if (this.#sums && this.#sums.shape[0] >= size) {
      this.#sums.reset();
      return this.#sums;
    }
    this.#sums?.dispose();
    this.#sums = undefined;
    this.#sums = new ScatterView([size], { ...this.#placement, label: "exact sums" });
    return this.#sums;
  }

  dispose(): void {
    for (const buffer of this.#buffers.values()) buffer.dispose();
    this.#buffers.clear();
    this.#sums?.dispose();
    this.#sums = undefined;
  }
}
