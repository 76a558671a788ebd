import { type DType, serial, View } from "@sitos/core";
import { hostArray } from "@sitos/core/internal";

/** How much more than is needed an arena gets when it must grow. */
const GROWTH = 1.25;

const vectorOf = <T extends DType>(length: number, dtype: T) =>
  View.uninitialized([length], { dtype, space: serial(), label: "fronts" });

/** A vector that hands out regions, and moves to a longer one when it has no more. */
export class Arena<T extends DType> {
  view: View<T>;
  /** Where the regions so far end. */
  end = 0;

  constructor(length: number, dtype: T) {
    this.view = vectorOf(length, dtype);
  }

  /** The start of a new region. */
  claim(length: number): number {
    const start = this.end;
    this.end += length;
    if (this.end <= this.view.size) return start;
    using old = this.view;
    this.view = vectorOf(Math.ceil(GROWTH * this.end), old.dtype);
    hostArray(this.view).set(hostArray(old, "read"));
    return start;
  }

  dispose(): void {
    this.view.dispose();
  }
}
