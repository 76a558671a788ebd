import { helper, method } from "../kernel/helper.ts";
import { libraryKernel } from "../kernel/kernel.ts";
import type { Indexed, Matrix } from "../kernel/tools.ts";
import { elementAt } from "../view/element-at.ts";
import { addExactly, type FixedPoint } from "./fixed-point.ts";
import { roundSum } from "./round.ts";

type Index = readonly number[];

/** What a scatter view is made of. */
interface Sums {
  /** Indexed by element, then by real or imaginary part, then by word. */
  words: Indexed<unknown>;
  /** Missing for integers, whose one word is their sum. */
  layout?: FixedPoint;
  parts: "real" | "complex";
}

/** One element's words: a row for each of its parts. */
const wordsAt = helper("scatter.wordsAt", ({ words }: Sums, index: number | Index) => {
  const indices = words.shape.length === 3 ? [index as number] : (index as Index);
  return indices.reduce((part, i) => part[i] as Indexed<unknown>, words) as Matrix;
});

export const add = method(
  helper(
    "ScatterView.add",
    { wordsAt, addExactly },
    (tools, sums: Sums, index: number | Index, value: number) => {
      const { wordsAt, addExactly, atomicAdd, re, im } = tools;
      const words = wordsAt(sums, index);
      if (!sums.layout) {
        atomicAdd(words[0], 0, value);
      } else if (sums.parts === "real") {
        addExactly(words[0], value, sums.layout);
      } else {
        addExactly(words[0], re(value), sums.layout);
        addExactly(words[1], im(value), sums.layout);
      }
    },
  ),
);

interface ContributeArguments {
  sums: Sums;
  target: Indexed<unknown>;
  overwrite: boolean;
}

export const contributeKernel = libraryKernel(
  "scatter.contribute",
  { wordsAt, roundSum, elementAt },
  (index: Index, { sums, target, overwrite }: ContributeArguments, tools) => {
    const { wordsAt, roundSum, elementAt, complex, re, im, toF64 } = tools;
    const { layout } = sums;
    const words = wordsAt(sums, index.length === 1 ? index[0] : index);
    const [line, i] = elementAt(target, index);
    if (!layout) {
      line[i] = overwrite ? words[0][0] : line[i] + words[0][0];
      return;
    }
    const total = (part: number, old: number) => {
      const sum = roundSum(words[part], layout);
      // GPUs may flush subnormal f32 sums. Going through f64 gives the IEEE result everywhere.
      return overwrite ? sum : toF64(old) + toF64(sum);
    };
    line[i] =
      sums.parts === "real"
        ? total(0, line[i])
        : complex(total(0, re(line[i])), total(1, im(line[i])));
  },
);

export const outOfRangeKernel = libraryKernel(
  "scatter.countOutOfRange",
  { wordsAt },
  (index: Index, { sums }: { sums: Required<Sums> }, { wordsAt }) => {
    const words = wordsAt(sums, index.length === 1 ? index[0] : index);
    const flags = words[0][0] | words[words.length - 1][0];
    return Math.min(flags & sums.layout.flags.outOfRange, 1);
  },
);
