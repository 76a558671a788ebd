import { Scope } from "sitos";
import { measureBandwidth } from "./bandwidth.ts";
import { checkPeak, peakContenders } from "./peak.ts";
import type { Session } from "./session.ts";

/** What one core can do at best. */
export interface Limits {
  bytesPerMs: number;
  /** In f64, with the 128-bit registers of WebAssembly and no fused multiply-add. */
  flopsPerMs: number;
}

/** Some tens of milliseconds of arithmetic. */
const FLOPS = 2 ** 29;

/** The best that our kernels or loops in C reach. */
export async function measureLimits(session: Session): Promise<Limits> {
  using scope = new Scope();
  const times = await session.race(await peakContenders(session, scope, FLOPS), checkPeak);
  return {
    bytesPerMs: 1e6 * (await measureBandwidth(session, 1)),
    flopsPerMs: FLOPS / Math.min(...Object.values(times)),
  };
}
