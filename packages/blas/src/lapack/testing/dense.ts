/** Plain complex matrices in f64, against which the tests measure backward errors. */

/** A real or complex number. */
export type Entry = number | readonly [re: number, im: number];

/** An m×n matrix, as interleaved real and imaginary parts in row-major order. */
export class Dense {
  readonly data: Float64Array;

  constructor(
    readonly m: number,
    readonly n: number,
    entry: (i: number, j: number) => Entry = () => 0,
  ) {
    this.data = new Float64Array(2 * m * n);
    for (let at = 0; at < m * n; at++) {
      const value = entry(Math.floor(at / n), at % n);
      this.data[2 * at] = typeof value === "number" ? value : value[0];
      this.data[2 * at + 1] = typeof value === "number" ? 0 : value[1];
    }
  }

  static of(rows: readonly (readonly Entry[])[]): Dense {
    return new Dense(rows.length, rows[0].length, (i, j) => rows[i][j]);
  }

  static diagonal(values: ArrayLike<number>, m = values.length, n = m): Dense {
    return new Dense(m, n, (i, j) => (i === j ? values[i] : 0));
  }

  static identity(n: number): Dense {
    return Dense.diagonal(new Array(n).fill(1));
  }

  at(i: number, j: number): [re: number, im: number] {
    const at = 2 * (i * this.n + j);
    return [this.data[at], this.data[at + 1]];
  }

  map(entry: (z: [number, number], i: number, j: number) => Entry): Dense {
    return new Dense(this.m, this.n, (i, j) => entry(this.at(i, j), i, j));
  }

  /** Each entry times a real factor. */
  scaled(factor: (i: number, j: number) => number): Dense {
    return this.map(([re, im], i, j) => [re * factor(i, j), im * factor(i, j)]);
  }

  /** The leading m×n block. */
  leading(m: number, n: number): Dense {
    return new Dense(m, n, (i, j) => this.at(i, j));
  }

  /** One triangle, with `other` in the rest and, if given, `diagonal` on the diagonal. */
  triangle(which: "lower" | "upper", other = 0, diagonal?: number): Dense {
    const inside = (i: number, j: number) => i > j === (which === "lower");
    return this.map((z, i, j) => (i === j ? (diagonal ?? z) : inside(i, j) ? z : other));
  }

  op(mode: "N" | "T" | "C" | "H"): Dense {
    const A = mode === "C" || mode === "H" ? this.map(([re, im]) => [re, -im]) : this;
    return mode === "T" || mode === "H" ? new Dense(A.n, A.m, (i, j) => A.at(j, i)) : A;
  }

  times(B: Dense): Dense {
    const C = new Dense(this.m, B.n);
    const [a, b, c] = [this.data, B.data, C.data];
    for (let i = 0; i < this.m; i++) {
      for (let k = 0; k < this.n; k++) {
        const [re, im] = [a[2 * (i * this.n + k)], a[2 * (i * this.n + k) + 1]];
        for (let j = 0, from = 2 * k * B.n, to = 2 * i * B.n; j < B.n; j++, from += 2, to += 2) {
          c[to] += re * b[from] - im * b[from + 1];
          c[to + 1] += re * b[from + 1] + im * b[from];
        }
      }
    }
    return C;
  }

  minus(B: Dense): Dense {
    if (B.m !== this.m || B.n !== this.n) throw new Error("The shapes differ.");
    return this.map(([re, im], i, j) => [re - B.at(i, j)[0], im - B.at(i, j)[1]]);
  }

  /** The Frobenius norm. */
  get norm(): number {
    const scale = this.data.reduce((most, x) => Math.max(most, Math.abs(x)), 0) || 1;
    const sum = this.data.reduce((total, x) => total + (x / scale) ** 2, 0);
    return scale * Math.sqrt(sum);
  }
}
