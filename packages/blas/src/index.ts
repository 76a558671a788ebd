export type { Mode, Side, Triangle } from "./operands/options.ts";
export type { VectorLike } from "./operands/staging.ts";
