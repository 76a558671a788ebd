import type { DType, Scope, Space, View } from "@sitos/core";
import type { CrsMatrix } from "@sitos/sparse";
import type { SharedOptions } from "../options.ts";

/** The options of `sitos run`. Each kernel checks those that are its own. */
export interface RunOptions extends SharedOptions {
  out: string;
  profile?: string;
  mode?: string;
  omega?: number;
  upper?: boolean;
  unitDiagonal?: boolean;
}

/** A kernel with its operands, ready to be timed. */
export interface Trial {
  /** The algorithm that runs. */
  algorithm: string;
  /** Floating-point operations in one call. */
  flops: number;
  /** The least that one call must move to and from memory. */
  bytes: number;
  /** One call. It may return while its work is still queued. */
  call(): unknown;
  /** Compares the last call's result with a plain reference. Describes any difference. */
  verify(): Promise<string | undefined>;
}

/** What a benchmark's input is loaded as: a matrix or a tensor. */
export interface Operand extends Disposable {
  readonly dtype: DType;
  readonly space: Space;
  to(space: Space): Promise<Operand>;
  dispose(): void;
}

/** A kernel as `sitos run` and `sitos bench` see it. */
export interface CommandKernel<Input extends Operand = CrsMatrix> {
  /** The names of the inputs of `run`. */
  operands: readonly string[];
  /** Whether the last of those stands for one input or more. */
  repeatsLast?: boolean;
  /** Whether the result of `run` is a sparse matrix. */
  givesSparse?: boolean;
  /** What `--algorithm` accepts. */
  algorithms: readonly string[];
  /** Loads the inputs onto `space` and computes the result. */
  run(inputs: readonly string[], space: Space, options: RunOptions): Promise<CrsMatrix | View>;
  /** Loads the input of a benchmark, if that is a tensor. */
  load?(input: string, space: Space, options: SharedOptions): Promise<Input>;
  /** Sets up the benchmark of A, on A's space. `scope` owns whatever this allocates. */
  prepare(A: Input, scope: Scope, options: SharedOptions): Trial | Promise<Trial>;
}
