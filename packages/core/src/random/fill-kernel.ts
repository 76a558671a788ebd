import { libraryKernel } from "../kernel/kernel.ts";
import type { Indexed } from "../kernel/tools.ts";
import { elementAt } from "../view/element-at.ts";
import type { KernelRandom } from "./random.ts";

export interface FillArguments {
  random: KernelRandom;
  target: Indexed<unknown>;
  distribution: "bits" | "integer" | "uniform" | "normal";
  draw: number;
  /** The lower bound, or the mean. */
  offset: number;
  /** The width of the interval, or the standard deviation. */
  scale: number;
  /** For `"uniform"`: the upper bound, which rounding must not reach. */
  high?: number;
}

/** The number at position p of the view, in row-major order, is the value for index p. */
export const fillKernel = libraryKernel(
  "random.fill",
  { elementAt },
  (index: readonly number[], args: FillArguments, { elementAt, formatOf, isComplex, complex }) => {
    const { random, target, distribution, draw, offset, scale, high = 0 } = args;
    const isSingle = formatOf(target) === "f32";
    const valueAt = (p: number) => {
      if (distribution === "bits") return offset + random.bits(p, draw);
      if (distribution === "integer") return offset + random.below(scale, p, draw);
      if (distribution === "normal") {
        return offset + scale * (isSingle ? random.normalF32(p, draw) : random.normalF64(p, draw));
      }
      const unit = isSingle ? random.uniformF32(p, draw) : random.uniformF64(p, draw);
      const value = offset + scale * unit;
      return value < high ? value : offset;
    };
    const p = index.reduce((before, i, d) => before * target.shape[d] + i);
    const [line, i] = elementAt(target, index);
    line[i] = isComplex(target) ? complex(valueAt(2 * p), valueAt(2 * p + 1)) : valueAt(p);
  },
);
