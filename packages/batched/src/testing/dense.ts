/** Plain complex matrices: the reference that the tests judge every element type by. */
import type { Mode } from "../options.ts";

/** A complex number. */
export type Z = readonly [re: number, im: number];

/** a·b. */
const times = ([a, b]: Z, [c, d]: Z): Z => [a * c - b * d, a * d + b * c];

const plus = ([a, b]: Z, [c, d]: Z): Z => [a + c, b + d];

/** An immutable matrix. A vector is one with a single column. */
export class Dense {
  readonly entries: readonly Z[];

  constructor(
    readonly rows: number,
    readonly columns: number,
    entry: (i: number, j: number) => Z,
  ) {
    const at = (_: unknown, k: number) => entry(Math.floor(k / columns), k % columns);
    this.entries = Array.from({ length: rows * columns }, at);
  }

  static identity(n: number): Dense {
    return new Dense(n, n, (i, j) => [i === j ? 1 : 0, 0]);
  }

  at(i: number, j = 0): Z {
    return this.entries[i * this.columns + j];
  }

  map(entry: (z: Z, i: number, j: number) => Z): Dense {
    return new Dense(this.rows, this.columns, (i, j) => entry(this.at(i, j), i, j));
  }

  op(mode: Mode): Dense {
    const M = mode === "C" || mode === "H" ? this.map(([re, im]) => [re, -im]) : this;
    return mode === "T" || mode === "H" ? new Dense(M.columns, M.rows, (i, j) => M.at(j, i)) : M;
  }

  /** One triangle, with `outside` in the other, and `diagonal` if that is given. */
  triangle(which: "lower" | "upper", outside = 0, diagonal?: number): Dense {
    return this.map((z, i, j) => {
      if (i === j) return diagonal === undefined ? z : [diagonal, 0];
      return i > j === (which === "lower") ? z : [outside, 0];
    });
  }

  /** The top left corner. */
  corner(rows: number, columns: number): Dense {
    return new Dense(rows, columns, (i, j) => this.at(i, j));
  }

  scaled(factor: number): Dense {
    return this.map((z) => times(z, [factor, 0]));
  }

  plus(other: Dense): Dense {
    return this.map((z, i, j) => plus(z, other.at(i, j)));
  }

  times(other: Dense): Dense {
    return new Dense(this.rows, other.columns, (i, j) => {
      let sum: Z = [0, 0];
      for (let k = 0; k < this.columns; k++) sum = plus(sum, times(this.at(i, k), other.at(k, j)));
      return sum;
    });
  }

  /** The Frobenius norm. */
  get norm(): number {
    return Math.hypot(...this.entries.flat());
  }

  distanceTo(other: Dense): number {
    return this.plus(other.scaled(-1)).norm;
  }
}
