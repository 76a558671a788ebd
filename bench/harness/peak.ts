/**
 * The most that 128-bit SIMD without fused multiply-add can do on one core: no loads, no stores.
 */
import {
  constant,
  int,
  kernel,
  pack,
  parallelFor,
  range,
  type Scope,
  serial,
  type Vector,
  View,
} from "sitos";
import { type Contender, local } from "./contender.ts";
import { type Check, expectNumbers } from "./race.ts";
import type { Session } from "./session.ts";

/** Independent chains, one register each, cover the latency of a multiplication and an addition. */
const CHAINS = 12;
const LANES = 2;

/** Iterations are short, so that the engine swaps in optimised code between them. */
const STEPS = 4_096;

interface ChainArguments {
  x: Vector;
  a: number;
  b: number;
  steps: number;
}

const chains = kernel("peak", (_, { x, a, b, steps }: ChainArguments, { array }) => {
  const values = array(x.length);
  for (let chain = 0; chain < x.length; chain++) values[chain] = x[chain];
  for (let step = 0; step < steps; step++) {
    for (let chain = 0; chain < x.length; chain++) values[chain] = values[chain] * a + b;
  }
  for (let chain = 0; chain < x.length; chain++) x[chain] = values[chain];
});

/** x ← x / 2 + 1 ends at 2. */
export const checkPeak: Check = expectNumbers(new Float64Array(CHAINS * LANES).fill(2));

/** A kernel of ours, and a C loop if it is wanted, that each do `flops` f64 operations a call. */
export async function peakContenders(
  session: Session,
  scope: Scope,
  flops: number,
): Promise<Contender[]> {
  const steps = Math.round(flops / (2 * CHAINS * LANES));
  const x = scope.use(View.zeros([CHAINS], { dtype: pack("f64", LANES), space: serial() }));
  const policy = range(Math.round(steps / STEPS));
  const ours = local("Peak kernel", {
    call: () => parallelFor(policy, chains, { x: constant(x), a: 0.5, b: 1, steps: int(STEPS) }),
    result: () => x.read(),
  });
  session.share({ chains: Float64Array.of(0.5, 1, steps) });
  return [ours, ...(await session.peers(["loops"], "peak"))];
}
