import type { Matrix } from "mathjs";
import * as sitos from "sitos";
import { dominantTriangle } from "../../packages/cli/src/reference/triangle.ts";
import { type Contender, local } from "../harness/contender.ts";
import { bytesOf, type HostMatrix } from "../harness/host-matrix.ts";
import { MATHJS, transposeInMathjs } from "../harness/mathjs.ts";
import type { PeerName } from "../harness/peer-table.ts";
import { printComparison, type Row, speedUp } from "../harness/report.ts";
import { type Family, onThreads, type Session } from "../harness/session.ts";
import { suite } from "../harness/suite.ts";
import {
  CHOLMOD,
  choleskyFactor,
  FACTORED,
  generated,
  planned,
  triangularProblem,
} from "./sptrsv-inputs.ts";

const ONE = "Sitos";
const TWO = onThreads(ONE, 2);
const SUBSTITUTION = "Substitution";

/** Every form that the peers have, by library. Each library is judged by its fastest. */
const NATIVE: Record<string, [PeerName, ...operations: string[]]> = {
  Eigen: ["sptrsv-eigen", "rows", "columns"],
  CXSparse: ["sptrsv-cxsparse", "rows", "columns"],
  "Kokkos, substitution": ["sptrsv-kokkos", "substitution"],
  "Kokkos, level sets": ["sptrsv-kokkos", "levels", "teams"],
};

const ROUNDS = 3;

async function mathjsSolve(T: HostMatrix, b: Float64Array): Promise<Contender> {
  const math = await import("mathjs");
  const L = math.transpose(await transposeInMathjs(T));
  const right = math.matrix(Array.from(b), "dense", "number");
  let x: Matrix = right;
  return local(MATHJS, {
    call() {
      x = math.lsolve(L, right);
    },
    result: () => x.toArray().flat().map(Number),
  });
}

async function againstPeers(session: Session): Promise<void> {
  const rows: Row[] = [];
  const formsOf = (library: string) =>
    NATIVE[library].slice(1).map((form) => `${library}: ${form}`);
  for await (const { name, large, matrix } of suite(session)) {
    using scope = new sitos.Scope();
    const T = dominantTriangle(matrix);
    const { b, check } = triangularProblem(T);
    session.share({ T, b });
    const contenders: Contender[] = [
      await planned(scope, ONE, sitos.serial(), { T, b }),
      await planned(scope, TWO, sitos.threads({ count: 2 }), { T, b }),
    ];
    for (const [library, [peer, ...forms]] of Object.entries(NATIVE)) {
      for (const [k, form] of forms.entries()) {
        contenders.push(...(await session.peer(peer, form, formsOf(library)[k])));
      }
    }
    if (!large && session.wantsPeer("mathjs")) contenders.push(await mathjsSolve(T, b));
    const times = await session.race(contenders, check, ROUNDS);
    rows.push({ input: name, large, times, work: { bytes: bytesOf(T) + 2 * b.byteLength } });
  }
  const libraries = Object.keys(NATIVE);
  session.publish({
    kernel: "Triangular solve, planned",
    rows,
    ours: ONE,
    two: TWO,
    kokkos: libraries.filter((name) => name.startsWith("Kokkos")).flatMap(formsOf),
    native: libraries.flatMap(formsOf),
    npm: [MATHJS],
  });
  printComparison({
    title: "Sparse triangular solve, f64",
    note:
      "A planned solve with each matrix's lower triangle, whose pivots are raised until it is " +
      "diagonally dominant. Peers that work in place get b copied off the clock. The last column " +
      "compares two of our threads with one, and all others are on one thread.",
    rows,
    times: [ONE, TWO],
    ratios: {
      "Fastest native": speedUp(ONE, ...libraries.flatMap(formsOf)),
      ...Object.fromEntries(libraries.map((name) => [name, speedUp(ONE, ...formsOf(name))])),
      "Two threads": speedUp(TWO, ONE),
    },
  });
}

async function onFactors(session: Session): Promise<void> {
  const rows: Row[] = [];
  for (const [name, size] of FACTORED) {
    const input = `factor:${name}:${size}`;
    const T =
      session.wantsInput(input) && (await choleskyFactor(session, await generated(name, size)));
    if (!T) continue;
    for (const mode of ["N", "T"] as const) {
      using scope = new sitos.Scope();
      const { b, check } = triangularProblem(T, { mode });
      session.share({ b });
      const by = (algorithm: sitos.SptrsvOptions["algorithm"]) => ({
        T,
        b,
        options: { mode, algorithm },
      });
      const contenders = [
        await planned(scope, ONE, sitos.serial(), by("supernodal")),
        await planned(scope, TWO, sitos.threads({ count: 2 }), by("supernodal")),
        await planned(scope, SUBSTITUTION, sitos.serial(), by("substitution")),
        ...(await session.peer("sptrsv-cholmod", mode, CHOLMOD)),
      ];
      const times = await session.race(contenders, check, ROUNDS);
      rows.push({ input: `${input}, ${mode === "N" ? "L" : "Lᵀ"}`, times });
    }
  }
  session.publish({ kernel: "Supernodal solve", rows, ours: ONE, two: TWO, native: [CHOLMOD] });
  printComparison({
    title: "Supernodal solve with Cholesky factors, f64",
    note:
      "CHOLMOD's factor under METIS, which Sitos gets in compressed rows and without its " +
      "supernodes. Substitution is our own planned one.",
    rows,
    times: [ONE, TWO, SUBSTITUTION],
    ratios: {
      "Our substitution": speedUp(ONE, SUBSTITUTION),
      CHOLMOD: speedUp(ONE, CHOLMOD),
      "Two threads": speedUp(TWO, ONE),
    },
  });
}

/** x ← T⁻¹·b beside its peers, on the suite's triangles and on Cholesky factors. */
export const sptrsv: Family = async (session) => {
  await againstPeers(session);
  await onFactors(session);
};
