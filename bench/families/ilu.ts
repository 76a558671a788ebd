import * as sitos from "sitos";
import { type Contender, local } from "../harness/contender.ts";
import { type HostMatrix, toHostMatrix } from "../harness/host-matrix.ts";
import { expectNumbers } from "../harness/race.ts";
import { formatTime, printComparison, printTable, type Row, speedUp } from "../harness/report.ts";
import { onThreads, type Session } from "../harness/session.ts";
import { suite } from "../harness/suite.ts";
import { expectFactors, flatFactors, iterationsWith, MOST_ITERATIONS } from "./ilu-checks.ts";

const ONE = "Sitos";
const TWO = onThreads(ONE, 2);
const SYMBOLIC = "Sitos, symbolic";
const KOKKOS = { symbolic: "Kokkos, symbolic", rows: "Kokkos, rows", teams: "Kokkos, teams" };
const LOOP = "C++ loop";

/** Three rounds keep the family within two minutes. */
const ROUNDS = 3;

/** The public matrices that are real and have a full diagonal. */
const PUBLIC = ["1138_bus", "bcsstk13", "bcsstk25", "cryg2500", "s3rmt3m3"];

type Generated = readonly (readonly [Parameters<typeof sitos.gallery>[0], size: number])[];

/** Kokkos Kernels takes a full-length row for each row of the widest level: no more would fit. */
const MODERATE: Generated = [
  ["laplace2d", 200],
  ["laplace3d", 24],
  ["laplace3d27", 16],
  ["elasticity", 10],
];

const LARGE: Generated = [
  ["laplace2d", 600],
  ["laplace3d", 64],
  ["laplace3d27", 32],
  ["elasticity", 16],
];

type Factor = (A: sitos.CrsMatrix<"f64">) => Promise<sitos.IncompleteLu<"f64">>;

const byLevel =
  (level: number): Factor =>
  (A) =>
    sitos.incompleteLu(A, { level });
const byThreshold =
  (options: sitos.ThresholdLuOptions): Factor =>
  (A) =>
    sitos.thresholdLu(A, options);

async function* inputs(session: Session, generated: Generated, names = PUBLIC) {
  yield* suite(session, (name) => names.includes(name));
  for (const [kind, size] of generated) {
    const name = `gallery:${kind}:${size}`;
    if (!session.wantsInput(name)) continue;
    console.error(`Timing ${name}`);
    using A = sitos.gallery(kind, size);
    yield { name, matrix: await toHostMatrix(A) };
  }
}

const on = (space: sitos.Space, matrix: HostMatrix) =>
  sitos.CrsMatrix.fromArrays(matrix, { space, dtype: "f64" });

/** Our numeric phase. `scope` owns the operands. */
async function numeric(scope: sitos.Scope, name: string, A: sitos.CrsMatrix<"f64">, by: Factor) {
  const lu = scope.use(await by(scope.use(A)));
  return local(name, { call: () => lu.refactor(A), result: () => flatFactors(lu) });
}

/** Our symbolic phase, which is a region of the profile, on a graph that is new each time. */
function symbolic(matrix: HostMatrix, level: number): Contender {
  const factor = async () => {
    using A = on(sitos.serial(), matrix);
    return await byLevel(level)(A);
  };
  return {
    name: SYMBOLIC,
    async time(calls, samples) {
      const batches = new Array<number>(samples).fill(0);
      for (const sample of batches.keys()) {
        const stopListening = sitos.addProfileListener((event) => {
          if (!("activity" in event) || event.activity.label !== "ilu.symbolic") return;
          batches[sample] += event.kind === "begin" ? -performance.now() : performance.now();
        });
        for (let call = 0; call < calls; call++) (await factor()).dispose();
        stopListening();
      }
      return batches;
    },
    async result() {
      using lu = await factor();
      return await flatFactors(lu);
    },
  };
}

/** Both phases of ILU(k), beside Kokkos Kernels. */
export async function ilu(session: Session): Promise<void> {
  const rows: Row[][] = [[], [], []];
  for await (const { name, matrix } of inputs(session, MODERATE)) {
    for (const level of rows.keys()) {
      using scope = new sitos.Scope();
      const ours = await numeric(scope, ONE, on(sitos.serial(), matrix), byLevel(level));
      const { check, sizes } = expectFactors(matrix, await ours.result());
      session.share({ A: matrix, sizes: Int32Array.of(matrix.rows, level, ...sizes) });
      const contenders = [ours, symbolic(matrix, level)];
      for (const [operation, title] of Object.entries({ ...KOKKOS, loop: LOOP })) {
        contenders.push(...(await session.peer("ilu-kokkos", operation, title)));
      }
      rows[level].push({ input: name, times: await session.race(contenders, check, ROUNDS) });
    }
  }
  const kokkos = [KOKKOS.rows, KOKKOS.teams];
  const all = rows.flat();
  session.publish({
    kernel: "ILU(k), symbolic",
    rows: all,
    ours: SYMBOLIC,
    kokkos: [KOKKOS.symbolic],
    native: [KOKKOS.symbolic],
  });
  session.publish({ kernel: "ILU(k), numeric", rows: all, ours: ONE, kokkos, native: kokkos });
  for (const level of rows.keys()) {
    printComparison({
      title: `ILU(${level}), f64, one thread`,
      note:
        "Kokkos Kernels is judged by the faster of its two numeric phases. It gets the factors' " +
        "sizes and memory off the clock, but allocates a large workspace in each call; the C++ " +
        "loop is the usual row-by-row elimination without that. Nobody's time includes setting " +
        "up triangular solves.",
      rows: rows[level],
      times: [SYMBOLIC, ONE],
      ratios: {
        "Kokkos Kernels, symbolic": speedUp(SYMBOLIC, KOKKOS.symbolic),
        "Kokkos Kernels, numeric": speedUp(ONE, KOKKOS.rows, KOKKOS.teams),
        "C++ loop, numeric": speedUp(ONE, LOOP),
      },
    });
  }
}

/** The numeric phases on two threads, beside one. */
export async function iluThreads(session: Session): Promise<void> {
  const methods = {
    "ILU(0)": byLevel(0),
    "ILU(1)": byLevel(1),
    "threshold 10⁻², fill 5": byThreshold({ tolerance: 1e-2, fill: 5 }),
  };
  const rows: Row[] = [];
  for await (const { name, matrix } of inputs(session, LARGE, ["bcsstk25"])) {
    for (const [method, by] of Object.entries(methods)) {
      using scope = new sitos.Scope();
      const one = await numeric(scope, ONE, on(sitos.serial(), matrix), by);
      const two = await numeric(scope, TWO, on(sitos.threads({ count: 2 }), matrix), by);
      const times = await session.race([one, two], expectNumbers(await one.result()), ROUNDS);
      rows.push({ input: `${name}, ${method}`, times });
    }
  }
  printComparison({
    title: "Incomplete LU on two threads, f64",
    note: "The numeric phase. The factors are checked to be identical.",
    rows,
    times: [ONE, TWO],
    ratios: { "Two threads": speedUp(TWO, ONE) },
  });
}

/** What the factorisations save a Krylov method, and what they cost. */
export async function iluIterations(session: Session): Promise<void> {
  const methods = {
    "ILU(0)": byLevel(0),
    "ILU(2)": byLevel(2),
    "10⁻², fill 5": byThreshold({ tolerance: 1e-2, fill: 5 }),
    "10⁻³": byThreshold({ tolerance: 1e-3 }),
    "10⁻⁵, fill 40": byThreshold({ tolerance: 1e-5, fill: 40 }),
  };
  const table = [["Input", "None", ...Object.keys(methods)]];
  for await (const { name, matrix } of inputs(session, MODERATE)) {
    using A = on(sitos.serial(), matrix);
    const cells = [iterationsWith(A)];
    for (const by of Object.values(methods)) {
      using lu = await by(A);
      const start = performance.now();
      await lu.refactor(A);
      const time = formatTime(performance.now() - start);
      cells.push(`${iterationsWith(A, lu)} (${(lu.nnz / A.nnz).toFixed(1)}, ${time})`);
    }
    table.push([name, ...cells]);
  }
  printTable(
    "Incomplete LU as a preconditioner, f64",
    "BiCGSTAB's iterations to reduce the residual by 10⁸, or – if it has not after " +
      `${MOST_ITERATIONS}. In brackets: the factors' entries over A's, and one numeric phase.`,
    table,
  );
}
