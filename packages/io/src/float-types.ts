import type { FloatType } from "@sitos/core";

/** The element types that files are read into and that the gallery makes. */
export const FLOAT_TYPES: readonly FloatType[] = ["f32", "f64", "c64", "c128"];
