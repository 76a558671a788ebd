/** gemm and gemv. */
import { helper, type Matrix, type Vector } from "@sitos/core";
import type { GemmOptions, GemvOptions } from "../options.ts";
import type { Workers } from "../workers.ts";
import { blocks, productTile, tileFor } from "./blocking.ts";
import { operator } from "./elements.ts";

/** C ← β·C + α·op(A)·op(B), in tiles of C that stay in registers. */
export const gemm = helper(
  "gemm",
  { blocks, operator, productTile, tileFor },
  (
    { blocks, operator, productTile, tileFor, unroll },
    { outer, inner, barrier }: Workers,
    A: Matrix,
    B: Matrix,
    C: Matrix,
    { alpha = 1, beta = 0, modeA = "N", modeB = "N" }: GemmOptions = {},
  ) => {
    const left = operator(A, modeA);
    const right = operator(B, modeB);
    const { tallest, widest } = tileFor(C);
    blocks(outer, [0, C.shape[0]], tallest, (i, height) =>
      blocks(inner, [0, C.shape[1]], widest, (j, width) => {
        const sums = productTile(
          C,
          [height, width, left.columns],
          (r, k) => left.at(i + r, k),
          (k, c) => right.at(k, j + c),
        );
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
