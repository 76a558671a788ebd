import { batched, Scope, serial, View } from "sitos";
import { type Contender, local } from "../harness/contender.ts";
import { peers } from "../harness/peer-table.ts";
import { expectNumbers } from "../harness/race.ts";
import { printComparison, type Row, speedUp } from "../harness/report.ts";
import type { Family, Session } from "../harness/session.ts";

const SYSTEMS = 16_384;
const SIZES = [3, 5, 7, 9, 11, 13, 15];
/** The matrices are well conditioned and their entries at most about n, so this is many ε. */
const TOLERANCE = 1e-11;

const [PLAIN, PACKED] = ["Sitos", "Sitos, packed"];
const KOKKOS = "Kokkos Serial";
const VARIANTS = { "": KOKKOS, " blocked": `${KOKKOS}, blocked`, " packed": "Kokkos SIMD" };
const XSMM = peers.libxsmm.title;

const space = serial();

interface Routine {
  title: string;
  /** Whether C must be a fresh copy of B before each call. */
  inPlace: boolean;
  /** Its operations on one system, over n³. */
  operations: number;
  /** The forms in which Kokkos Kernels has it. */
  variants: (keyof typeof VARIANTS)[];
  call(operands: { A: View; B: View; C: View; status: View<"i32"> }): unknown;
  /** Turns one system's C, which starts as B, into the answer. */
  reference(n: number, A: Float64Array, B: Float64Array, C: Float64Array): void;
}

function forEachEntry(n: number, visit: (i: number, j: number) => void): void {
  for (let i = 0; i < n; i++) for (let j = 0; j < n; j++) visit(i, j);
}

/** Σ X[i][k]·Y[k][j] over begin ≤ k < end. */
function inner(n: number, X: Float64Array, Y: Float64Array, [i, j, begin, end]: number[]): number {
  let sum = 0;
  for (let k = begin; k < end; k++) sum += X[i * n + k] * Y[k * n + j];
  return sum;
}

const routines: Record<string, Routine> = {
  gemm: {
    title: "C ← A·B",
    operations: 2,
    inPlace: false,
    variants: ["", " blocked", " packed"],
    call: ({ A, B, C }) => batched.gemm(A, B, C),
    reference: (n, A, B, C) =>
      forEachEntry(n, (i, j) => {
        C[i * n + j] = inner(n, A, B, [i, j, 0, n]);
      }),
  },
  trmm: {
    title: "B ← L·B",
    operations: 1,
    inPlace: true,
    variants: [""],
    call: ({ A, C }) => batched.trmm(A, C),
    reference: (n, A, B, C) =>
      forEachEntry(n, (i, j) => {
        C[i * n + j] = inner(n, A, B, [i, j, 0, i + 1]);
      }),
  },
  trtri: {
    title: "L ← L⁻¹",
    operations: 1 / 3,
    inPlace: true,
    variants: [""],
    call: ({ C, status }) => batched.trtri(C, { status }),
    reference: (n, _, B, C) =>
      forEachEntry(n, (i, j) => {
        if (j <= i) C[i * n + j] = (Number(i === j) - inner(n, B, C, [i, j, j, i])) / B[i * n + i];
      }),
  },
  getrf: {
    title: "LU without pivoting",
    operations: 2 / 3,
    inPlace: true,
    variants: ["", " blocked", " packed"],
    call: ({ C, status }) => batched.getrf(C, undefined, { status }),
    reference: (n, _, B, C) =>
      forEachEntry(n, (i, j) => {
        const rest = B[i * n + j] - inner(n, C, C, [i, j, 0, Math.min(i, j)]);
        C[i * n + j] = j < i ? rest / C[j * n + j] : rest;
      }),
  },
};

/** Matrices with dominant diagonals. */
function systems(n: number, phase: number): Float64Array {
  const entry = (_: unknown, k: number) =>
    Math.sin(k + phase) + ((k % (n * n)) % (n + 1) === 0 ? n + 1 : 0);
  return Float64Array.from({ length: SYSTEMS * n * n }, entry);
}

function sitos(
  name: string,
  routine: Routine,
  n: number,
  data: Float64Array[],
  scope: Scope,
): Contender {
  const [A, B, C] = [data[0], data[1], data[1]].map((numbers) => {
    const plain = View.from(numbers, { shape: [SYSTEMS, n, n], space });
    if (name === PLAIN) return scope.use(plain);
    using source = plain;
    return scope.use(batched.pack(source));
  });
  const status = scope.use(View.zeros([SYSTEMS], { dtype: "i32", space }));
  const [fresh, overwritten] = [B.hostArray(), C.hostArray()];
  return local(name, {
    call: () => routine.call({ A, B, C, status }),
    refresh: routine.inPlace ? () => overwritten.set(fresh) : undefined,
    async result() {
      if (name === PLAIN) return C.read();
      using plain = View.zeros([SYSTEMS, n, n], { space });
      batched.unpack(C, plain);
      return await plain.read();
    },
  });
}

async function raceAt(session: Session, name: string, n: number): Promise<Row> {
  const routine = routines[name];
  const [A, B] = [systems(n, 0), systems(n, 1)];
  const expected = B.slice();
  for (let at = 0; at < A.length; at += n * n) {
    const [a, b, c] = [A, B, expected].map((numbers) => numbers.subarray(at, at + n * n));
    routine.reference(n, a, b, c);
  }
  session.share({ "batch.shape": Int32Array.of(SYSTEMS, n), "batch.A": A, "batch.B": B });
  using scope = new Scope();
  const contenders = [PLAIN, PACKED].map((form) => sitos(form, routine, n, [A, B], scope));
  for (const variant of routine.variants) {
    contenders.push(...(await session.peer("kokkos-batched", name + variant, VARIANTS[variant])));
  }
  if (name === "gemm") contenders.push(...(await session.peers(["libxsmm"], name)));
  const check = expectNumbers(expected, new Float64Array(A.length).fill(TOLERANCE));
  const work = { flops: routine.operations * n ** 3 * SYSTEMS };
  return { input: `${n}×${n}`, work, times: await session.race(contenders, check) };
}

/** Whole batches of small matrices. */
export const smallSystems: Family = async (session) => {
  for (const [name, { title, inPlace }] of Object.entries(routines)) {
    const rows = [];
    for (const n of SIZES.filter((n) => session.wantsInput(`${name} ${n}×${n}`))) {
      rows.push(await raceAt(session, name, n));
    }
    const kokkos = Object.values(VARIANTS);
    const kernel = `Batched ${name}, packed`;
    session.publish({ kernel, rows, ours: PACKED, kokkos, native: [...kokkos, XSMM] });
    const serialForms = [VARIANTS[""], VARIANTS[" blocked"]];
    printComparison({
      title: `Batched ${name}: ${title}`,
      note:
        `${SYSTEMS} f64 systems on one thread. Packing is not timed, on either side. ` +
        (inPlace ? "Everyone's input is restored before each call, off the clock. " : "") +
        "Ratios to Kokkos Serial take the faster of its algorithms.",
      rows,
      times: [PLAIN, PACKED, ...Object.values(VARIANTS), XSMM],
      ratios: {
        "Plain / Serial": speedUp(PLAIN, ...serialForms),
        "Packed / Serial": speedUp(PACKED, ...serialForms),
        "Packed / plain": speedUp(PACKED, PLAIN),
        "Packed / SIMD": speedUp(PACKED, VARIANTS[" packed"]),
        "Packed / LIBXSMM": speedUp(PACKED, XSMM),
      },
    });
  }
};
