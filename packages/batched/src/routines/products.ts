/** gemm and gemv. */
import { helper, type Matrix, type Vector } from "@sitos/core";
import type { GemmOptions, GemvOptions } from "../options.ts";
import type { Workers } from "../workers.ts";
import { blocks, registersPerElement } from "./blocking.ts";
import { operator } from "./elements.ts";

/** C ← β·C + α·op(A)·op(B), in tiles of C that stay in registers. */
export const gemm = helper(
  "gemm",
  { blocks, operator, registersPerElement },
  (
    { blocks, operator, registersPerElement, array, unroll, toTypeOf },
    { outer, inner, barrier }: Workers,
    A: Matrix,
    B: Matrix,
    C: Matrix,
    { alpha = 1, beta = 0, modeA = "N", modeB = "N" }: GemmOptions = {},
  ) => {
    const left = operator(A, modeA);
    const right = operator(B, modeB);
    // The sums, a row of B and an entry of A must fit in 16 registers, with one for products.
    const registers = registersPerElement(C);
    const tallest = registers <= 2 ? 3 : 1;
    const widest = registers === 1 ? 3 : registers <= 4 ? 2 : 1;
    blocks(outer, [0, C.shape[0]], tallest, (i, height) =>
      blocks(inner, [0, C.shape[1]], widest, (j, width) => {
        const sums = array([height, width], toTypeOf(C, 0));
        for (let k = 0; k < left.columns; k++) {
          const row = unroll(width, (c) => right.at(k, j + c));
          unroll(height, (r) => {
            const factor = left.at(i + r, k);
            unroll(width, (c) => {
              sums[r][c] += factor * row[c];
            });
          });
        }
        unroll(height, (r) =>
          unroll(width, (c) => {
            const product = alpha * sums[r][c];
            C[i + r][j + c] = beta === 0 ? product : beta * C[i + r][j + c] + product;
          }),
        );
      }),
    );
    barrier();
  },
);

/** y ← β·y + α·op(A)·x. */
export const gemv = helper(
  "gemv",
  { operator },
  (
    { operator },
    { each, barrier }: Workers,
    A: Matrix,
    x: Vector,
    y: Vector,
    { alpha = 1, beta = 0, mode = "N" }: GemvOptions = {},
  ) => {
    const { rows, columns, at } = operator(A, mode);
    each(0, rows, (i) => {
      let sum = 0;
      for (let j = 0; j < columns; j++) sum += at(i, j) * x[j];
      y[i] = beta === 0 ? alpha * sum : beta * y[i] + alpha * sum;
    });
    barrier();
  },
);
