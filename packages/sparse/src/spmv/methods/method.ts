import type { Arguments, Kernel, Policy, View } from "@sitos/core";
import type { Product } from "../product.ts";

/** The ways to multiply by a matrix. */
export const SPMV_ALGORITHMS = [
  "rows",
  "three-level",
  "merge-path",
  "stencil",
  "blocks",
  "sliced",
  "tiled",
] as const;

/** A way to multiply by a matrix. docs/spmv.md says what each is good for. */
export type SpmvAlgorithm = (typeof SPMV_ALGORITHMS)[number];

/** Runs a `parallelFor`, or binds it for later. */
export type Launcher = <Args, Index>(
  policy: Policy<Index>,
  kernel: Kernel<Args, NoInfer<Index>, unknown>,
  args: Arguments<NoInfer<Args>>,
) => void;

/** A `Product` as the host has it. */
export type HostProduct = { [Field in keyof Product]: Arguments<Product[Field]> } & {
  values: View;
  x: View;
  y: View;
};

/** An algorithm, set up for one pattern. It knows no values. */
export interface Method {
  readonly algorithm: SpmvAlgorithm;
  /** If it wants its own copy of the values: which entry of the pattern goes to each place. */
  readonly order?: View<"i32">;
  /** Hands the launches of one product to `launch`. */
  multiply(product: HostProduct, launch: Launcher): void;
}
