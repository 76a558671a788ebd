/** Each value is made from the 128 bits of one counter, of which the first word counts most. */
import { helper, method } from "../kernel/helper.ts";
import { philox } from "./philox.ts";

interface Generator {
  key: readonly [number, number];
  stream: readonly [number, number];
}

const words = helper(
  "Random.words",
  { philox },
  ({ philox }, { key, stream }: Generator, index: number, draw: number = 0) =>
    philox([index >>> 0, draw >>> 0, stream[0], stream[1]], key),
);

/** The 24 leading bits as a fraction. Every step is exact. */
const fraction32 = helper(
  "random.fraction32",
  {},
  ({ toF32 }, word: number) => toF32(word >>> 8) * 2 ** -24,
);

/** The 53 leading bits as a fraction. Every step is exact. */
const fraction64 = helper(
  "random.fraction64",
  {},
  ({ toF64 }, high: number, low: number) => toF64(high) * 2 ** -32 + toF64(low >>> 11) * 2 ** -53,
);

/** Box and Muller's normal value, from 0 < u ≤ 1 and 0 ≤ v < 1. */
const boxMuller = helper(
  "random.boxMuller",
  (u: number, v: number) => Math.sqrt(Math.abs(2 * Math.log(u))) * Math.cos(2 * Math.PI * v),
);

const bits = helper(
  "Random.bits",
  { words },
  ({ words }, self: Generator, index: number, draw?: number) => words(self, index, draw)[0],
);

/** ⌊bound · x⌋ for the 128-bit fraction x. Its bias is below 2⁻⁹⁶, so nothing is rejected. */
const below = helper(
  "Random.below",
  { words },
  ({ words, mulHigh }, self: Generator, bound: number, index: number, draw?: number) => {
    const [a, b, c, d] = words(self, index, draw);
    const carryOn = (carry: number, word: number) =>
      mulHigh(word, bound) + ((Math.imul(word, bound) + carry) >>> 0 < carry ? 1 : 0);
    return [c, b, a].reduce(carryOn, mulHigh(d, bound)) | 0;
  },
);

const uniformF32 = helper(
  "Random.uniformF32",
  { words, fraction32 },
  ({ words, fraction32 }, self: Generator, index: number, draw?: number) =>
    fraction32(words(self, index, draw)[0]),
);

const uniformF64 = helper(
  "Random.uniformF64",
  { words, fraction64 },
  ({ words, fraction64 }, self: Generator, index: number, draw?: number) => {
    const [a, b] = words(self, index, draw);
    return fraction64(a, b);
  },
);

const normalF32 = helper(
  "Random.normalF32",
  { words, fraction32, boxMuller },
  ({ words, fraction32, boxMuller }, self: Generator, index: number, draw?: number) => {
    const [a, , c] = words(self, index, draw);
    return boxMuller(1 - fraction32(a), fraction32(c));
  },
);

const normalF64 = helper(
  "Random.normalF64",
  { words, fraction64, boxMuller },
  ({ words, fraction64, boxMuller }, self: Generator, index: number, draw?: number) => {
    const [a, b, c, d] = words(self, index, draw);
    return boxMuller(1 - fraction64(a, b), fraction64(c, d));
  },
);

/** The methods of a `KernelRandom`. */
export const methods = {
  words: method(words),
  bits: method(bits),
  below: method(below),
  uniformF32: method(uniformF32),
  uniformF64: method(uniformF64),
  normalF32: method(normalF32),
  normalF64: method(normalF64),
};
