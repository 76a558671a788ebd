/** Kernels with one iteration per element. Their index is [i] for vectors, [i, j] otherwise. */
import { helper, type Matrix, type Vector } from "@sitos/core";
import { libraryKernel } from "@sitos/core/internal";
import { type Columns, entry, type KernelCoefficient, valueFor } from "./operands.ts";

type Index = readonly number[];

const columnOf = helper("blas.columnOf", (index: Index) => (index.length === 2 ? index[1] : 0));

const get = helper("blas.get", { entry, columnOf }, (tools, x: Columns, index: Index) =>
  tools.entry(x, index[0], tools.columnOf(index)),
);

const set = helper("blas.set", (x: Columns, index: Index, value: number) => {
  if (index.length === 2) (x as Matrix)[index[0]][index[1]] = value;
  else (x as Vector)[index[0]] = value;
});

const tools = { columnOf, get, set, valueFor };

/** coefficient · x, or coefficient · d ∘ x. */
export interface Term {
  coefficient: KernelCoefficient;
  x: Columns;
  d?: Columns;
}

/** out ← Σ terms. A coefficient of 0 drops its term, which may hold NaN. */
export const combineKernel = libraryKernel(
  "blas.combine",
  tools,
  (index: Index, { terms, out }: { terms: readonly Term[]; out: Columns }, tools) => {
    const { columnOf, get, set, valueFor, select } = tools;
    const values = terms.map(({ coefficient, x, d }) => {
      const factor = valueFor(coefficient, columnOf(index));
      const product = factor * (d ? get(d, index) * get(x, index) : get(x, index));
      return coefficient.values ? select(factor === 0, 0, product) : product;
    });
    const sum = values.length > 0 ? values.reduce((a, b) => a + b) : 0;
    set(out, index, sum);
  },
);

type Pair = { x: Columns; y: Columns };

/** y ← |x|. */
export const absKernel = libraryKernel("blas.abs", tools, (index: Index, { x, y }: Pair, tools) => {
  tools.set(y, index, Math.abs(tools.get(x, index)));
});

/** y ← 1 / x. */
export const reciprocalKernel = libraryKernel(
  "blas.reciprocal",
  tools,
  (index: Index, { x, y }: Pair, { get, set }) => set(y, index, 1 / get(x, index)),
);

/** x ↔ y. */
export const swapKernel = libraryKernel(
  "blas.swap",
  tools,
  (index: Index, { x, y }: Pair, { get, set }) => {
    const [first, second] = [get(x, index), get(y, index)];
    set(x, index, second);
    set(y, index, first);
  },
);

/** (x, y) ← (c·x + s·y, c·y − s̄·x). */
export const rotKernel = libraryKernel(
  "blas.rot",
  tools,
  (index: Index, args: Pair & { c: KernelCoefficient; s: KernelCoefficient }, tools) => {
    const { columnOf, get, set, valueFor, conj } = tools;
    const [c, s] = [valueFor(args.c, columnOf(index)), valueFor(args.s, columnOf(index))];
    const [x, y] = [get(args.x, index), get(args.y, index)];
    set(args.x, index, c * x + s * y);
    set(args.y, index, c * y - conj(s) * x);
  },
);

/** The larger of |re z| and |im z|: dividing by it brings z near 1 without forming |z|. */
const largerPart = helper("blas.largerPart", {}, ({ re, im, select }, z: number) => {
  const [real, imaginary] = [Math.abs(re(z)), Math.abs(im(z))];
  return select(imaginary > real, imaginary, real);
});

/** The rotation that takes (a, b) to (r, 0), where r has a's sign or phase and c ≥ 0. */
export const rotgKernel = libraryKernel(
  "blas.rotg",
  { largerPart },
  (i, { a, b, c, s }: Record<"a" | "b" | "c" | "s", Vector>, tools) => {
    const { largerPart, conj, select } = tools;
    const [sizeOfA, sizeOfB] = [largerPart(a[i]), largerPart(b[i])];
    const scale = select(sizeOfB > sizeOfA, sizeOfB, sizeOfA);
    const direction = select(sizeOfA <= 0, 1, a[i] / sizeOfA);
    const phase = direction / Math.abs(direction);
    const [f, g] = [Math.abs(a[i] / scale), b[i] / scale];
    const length = Math.sqrt(f * f + tools.re(conj(g) * g));
    const isIdentity = b[i] === 0;
    c[i] = select(isIdentity, 1, f / length);
    s[i] = select(isIdentity, 0, (phase * conj(g)) / length);
    a[i] = select(isIdentity, a[i], phase * length * scale);
    b[i] = 0;
  },
);
