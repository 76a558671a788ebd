/**
 * Householder reflectors H = I − τ·v·vᴴ, stored as LAPACK stores them: v starts with an implicit
 * 1, and the rest of it replaces the entries that H annihilates.
 */
import { helper, type Team, type Vector } from "@sitos/core";
import { magnitude, squared } from "../support/scalars.ts";

/**
 * Finds H such that Hᴴ·x[first…] = (β, 0, …, 0) with β real, and leaves v's tail in x's. The whole
 * team takes part, and may then overwrite x[first].
 */
export const makeReflector = helper(
  "lapack.makeReflector",
  { magnitude, squared },
  ({ magnitude, squared, re, im }, team: Team, x: Vector, first: number) => {
    // Working on x / largest keeps H unitary even where squares would overflow or underflow.
    const largest = team.teamVectorReduce(first, x.length, (i) => magnitude(x[i]), "max");
    const scale = largest > 0 ? largest : 1;
    const head = x[first];
    const alpha = head / scale;
    team.barrier();
    const tail = team.teamVectorReduce(first + 1, x.length, (i) => {
      x[i] /= scale;
      return squared(x[i]);
    });
    const identity = tail === 0 && im(alpha) === 0;
    const norm = Math.sqrt(squared(alpha) + tail);
    // β's sign is opposite to α's, so that α − β does not cancel.
    const beta = re(alpha) < 0 ? norm : -norm;
    const factor = identity ? 0 : 1 / (alpha - beta);
    team.barrier();
    team.teamVectorFor(first + 1, x.length, (i) => {
      x[i] *= factor;
    });
    team.barrier();
    return {
      beta: identity ? re(head) : beta * scale,
      tau: identity ? 0 : (beta - alpha) / beta,
    };
  },
);

/** x[first…] ← Hᴴ·x[first…], given `product` = vᴴ·x without its first term. Returns x[first]. */
export const finishReflection = helper(
  "lapack.finishReflection",
  {},
  (
    { conj },
    team: Team,
    x: Vector,
    { v, tau, first }: { v: Vector; tau: number; first: number },
    head: number,
    product: number,
  ) => {
    const weight = conj(tau) * (head + product);
    team.barrier();
    team.teamVectorFor(first + 1, x.length, (i) => {
      x[i] -= weight * v[i];
    });
    return head - weight;
  },
);
