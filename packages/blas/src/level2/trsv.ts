/**
 * x ← T⁻¹x by halves: solve for one half, take its share from the other with gemv, and solve for
 * that. All but O(n) of the work is gemv's, and so streams and runs in parallel.
 */
import {
  constant,
  type DType,
  type Matrix,
  parallelFor,
  Scope,
  type Team,
  teams,
  type Vector,
  type View,
} from "@sitos/core";
import { libraryKernel } from "@sitos/core/internal";
import {
  flag,
  isConjugated,
  isTransposed,
  type Mode,
  requireBoolean,
  requireMode,
  requireOptions,
  requireTriangle,
  type Triangle,
} from "../operands/options.ts";
import { staged, type VectorLike } from "../operands/staging.ts";
import {
  describeShape,
  requireAlike,
  requireOutput,
  requireShape,
  requireSquare,
} from "../operands/validate.ts";
import { multiplyVector } from "./multiply-vector.ts";

/** Options of `trsv`. */
export interface TrsvOptions {
  /** The triangle of A that is read: `"lower"` by default. */
  triangle?: Triangle;
  /** `"N"` for A (the default), `"C"` for its conjugate, `"T"` for Aᵀ and `"H"` for Aᴴ. */
  mode?: Mode;
  /** Whether the diagonal is taken to be 1, and not read; false by default. */
  unitDiagonal?: boolean;
}

/** A triangle this small stays in the cache, and takes no longer than a few launches would. */
const LEAF_ROWS = 128;

const [MINUS_ONE, ONE] = [constant(-1), constant(1)];

interface Form<Flag> {
  lower: Flag;
  conjugate: Flag;
  unitDiagonal: Flag;
}

/** Substitution by one team, column by column. */
const substituteKernel = libraryKernel(
  "trsv.substitute",
  (team: Team, args: Form<boolean> & { T: Matrix; x: Vector }, { conj }) => {
    const { T, x, lower, conjugate, unitDiagonal } = args;
    const n = x.length;
    const entry = (i: number, j: number) => (conjugate ? conj(T[i][j]) : T[i][j]);
    for (let step = 0; step < n; step++) {
      const j = lower ? step : n - 1 - step;
      const solved = team.single(() => {
        if (!unitDiagonal) x[j] /= entry(j, j);
        return x[j];
      });
      team.teamVectorFor(lower ? j + 1 : 0, lower ? n : j, (i) => {
        x[i] -= entry(i, j) * solved;
      });
      team.barrier();
    }
  },
);

function solve(T: View, x: View, form: Form<boolean>): void {
  const { lower, conjugate, unitDiagonal } = form;
  if (x.size <= LEAF_ROWS) {
    parallelFor(teams(1, { space: x.space }), substituteKernel, {
      T,
      x,
      lower: flag(lower),
      conjugate: flag(conjugate),
      unitDiagonal: flag(unitDiagonal),
    });
    return;
  }
  const middle = x.size >> 1;
  const halves = [[0, middle] as const, [middle, x.size] as const];
  const [first, second] = lower ? halves : halves.toReversed();
  const scope = new Scope();
  try {
    const [known, rest] = [scope.use(x.subview(first)), scope.use(x.subview(second))];
    solve(scope.use(T.subview(first, first)), known, form);
    const coupling = scope.use(T.subview(second, first));
    multiplyVector(coupling, known, rest, { alpha: MINUS_ONE, beta: ONE, conjugate });
    solve(scope.use(T.subview(second, second)), rest, form);
  } finally {
    scope.dispose();
  }
}

/**
 * x ← op(A)⁻¹·x for a triangular A, in O(n²). A zero on the diagonal gives infinities or NaN.
 *
 * @throws {ArgumentError} if shapes, types or spaces do not fit, or if x overlaps A.
 */
export function trsv<T extends DType>(
  A: View<T>,
  x: VectorLike<NoInfer<T>>,
  options: TrsvOptions = {},
): void {
  requireOptions("trsv", options);
  const { triangle = "lower", mode = "N", unitDiagonal = false } = options;
  requireTriangle("trsv", triangle);
  requireMode("trsv", "mode", mode);
  requireBoolean("trsv", "unitDiagonal", unitDiagonal);
  requireSquare("trsv", "A", A);
  staged("trsv", [A], (staging) => {
    const output = staging.output("x", x);
    requireShape("trsv", "x", output, [A.shape[0]], () => `A is ${describeShape(A)}`);
    requireAlike("trsv", { A, x: output });
    requireOutput("trsv", "x", output, { A });
    const transposed = isTransposed(mode);
    solve(transposed ? staging.use(A.transposed()) : A, output, {
      lower: (triangle === "lower") !== transposed,
      conjugate: isConjugated(mode),
      unitDiagonal,
    });
  });
}
