/** What a contraction's four strategies have in common (Collins, Gruver, Hui and Marklyn). */
import type { Arguments, View } from "@sitos/core";
import { bytesOf, isHost } from "@sitos/core/internal";
import type { Contraction, ContractionArguments } from "../contraction.ts";

/** Launches a contraction that has at least one output. */
export type Strategy = (contraction: Contraction, args: Arguments<ContractionArguments>) => void;

/** Adds a strategy's own arguments. A spread would take Node 20 as long as a small contraction. */
export const extend = <Args extends object, Own>(args: Args, own: Own) => Object.assign(args, own);

/** Partial sums in one long sum on a CPU: enough registers to hide the latency of addition. */
const SUM_BYTES = 64;

/** In a shorter sum, joining that many partial sums would take longer than forming them. */
const MIN_LONG_SUM = 32;

/** A SIMD register. */
export const REGISTER_BYTES = 16;

/** How many elements of the view's type fit in so many bytes, as a power of two. */
export function fitting(bytes: number, { dtype }: View): number {
  return Math.max(1, bytes / powerOfTwoFrom(bytesOf(dtype)));
}

export const powerOfTwoFrom = (count: number): number =>
  2 ** Math.ceil(Math.log2(Math.max(count, 1)));

/** The partial sums that a thread keeps of one sum. */
export const lanesFor = ({ out, sizes }: Contraction): number =>
  isHost(out.space) ? fitting(sizes.terms < MIN_LONG_SUM ? REGISTER_BYTES : SUM_BYTES, out) : 1;
