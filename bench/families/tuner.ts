import * as sitos from "sitos";
import { local } from "../harness/contender.ts";
import { toHostMatrix } from "../harness/host-matrix.ts";
import type { Check, Times } from "../harness/race.ts";
import { formatRatio, formatTime, printTable } from "../harness/report.ts";
import type { Family, Session } from "../harness/session.ts";
import { geometricMean } from "../harness/statistics.ts";
import { suite } from "../harness/suite.ts";
import { spmvProblem } from "./spmv.ts";

/** The length of a short solve, within which a search should pay. */
const CALLS = 100;

/** Below this, 100 products take less time than compiling the candidates. */
const MIN_ENTRIES = 200_000;

const ROUNDS = 5;

interface Operands {
  A: sitos.CrsMatrix<"f64">;
  x: sitos.View<"f64">;
  y: sitos.View<"f64">;
}

/** One way to multiply: with a fixed setting, or with a tuner. */
interface Product extends Partial<Disposable> {
  call(): void;
  /** What making it took, where that is work that the first calls need. */
  setUpMs?: number;
}

/** Something to tune, on one matrix. Each product is made afresh, with no set-up done. */
interface Subject {
  settings: readonly string[];
  /** What one would use without tuning. */
  defaultSetting: string;
  fixed(setting: string): Product | Promise<Product>;
  tuned(tuner: sitos.Autotuner): Product | Promise<Product>;
  /** The setting that a saved choice stands for. */
  settingOf(choice: unknown): string;
}

const threeLevel = (
  team: sitos.Team,
  { A, x, y }: { A: sitos.KernelMatrix; x: sitos.Vector; y: sitos.Vector },
): void => {
  const { rows, rowOffsets, columns } = A;
  const first = team.leagueRank * team.teamSize;
  team.threadFor(first, Math.min(first + team.teamSize, rows), (row) => {
    const term = (k: number) => A.values[k] * x[columns[k]];
    const sum = team.vectorReduce(rowOffsets[row], rowOffsets[row + 1], term);
    team.singlePerThread(() => {
      y[row] = sum;
    });
  });
};

let kernels = 0;

function userKernel(operands: Operands): Subject {
  const { space, rows, nnz } = operands.A;
  const shapes = sitos.teamShapes(space, { width: nnz / rows });
  const settingOf = (shape: unknown) => `vectorLength ${(shape as sitos.TeamShape).vectorLength}`;
  const launcher = () => {
    // Under a new name the module is new to V8 too, so its warm-up is paid again.
    const product = sitos.kernel(`product ${++kernels}`, threeLevel);
    return (shape: sitos.TeamShape) =>
      sitos.parallelFor(sitos.teams(Math.ceil(rows / shape.teamSize), shape), product, operands);
  };
  return {
    settings: shapes.map(settingOf),
    defaultSetting: settingOf(shapes[0]),
    settingOf,
    fixed(setting) {
      const [launch, [shape]] = [launcher(), shapes.filter((each) => settingOf(each) === setting)];
      return { call: () => launch(shape) };
    },
    tuned(tuner) {
      const [launch, tuning] = [launcher(), tuner.tune("product", shapes, { space })];
      return { call: () => tuning.run(launch) };
    },
  };
}

const ALGORITHMS: sitos.SpmvAlgorithm[] = [
  "rows",
  "merge-path",
  "sliced",
  "tiled",
  "blocks",
  "stencil",
];

async function plannedSpmv({ A, x, y }: Operands): Promise<Subject> {
  const planned = async (options: sitos.SpmvPlanOptions): Promise<Product> => {
    // A graph of its own has none of the analyses that earlier plans have left on A's.
    const B = sitos.CrsMatrix.fromArrays(await toHostMatrix(A), { space: A.space });
    const start = performance.now();
    const plan = await sitos.planSpmv(B, options).catch((error) => {
      B.dispose();
      throw error;
    });
    return {
      setUpMs: performance.now() - start,
      call: () => plan.multiply(B, x, y),
      [Symbol.dispose]() {
        plan.dispose();
        B.dispose();
      },
    };
  };
  const settings = [];
  for (const algorithm of ALGORITHMS) {
    try {
      (await sitos.planSpmv(A, { algorithm })).dispose();
      settings.push(algorithm);
    } catch (error) {
      if (!(error instanceof sitos.ArgumentError)) throw error;
    }
  }
  return {
    settings,
    defaultSetting: "auto",
    settingOf: (choice) => (choice as { algorithm: string }).algorithm,
    fixed: (setting) => planned({ algorithm: setting as sitos.SpmvPlanOptions["algorithm"] }),
    tuned: (tuner) => planned({ tuner }),
  };
}

interface Outcome {
  input: string;
  /** Warm milliseconds per call, by setting. */
  times: Times;
  chosen: string;
  /** The milliseconds of the first `CALLS` calls, from scratch. */
  first: { tuned: number; default: number; worst: number };
}

async function firstCalls(make: () => Product | Promise<Product>): Promise<[Product, number]> {
  const product = await make();
  const start = performance.now() - (product.setUpMs ?? 0);
  for (let call = 0; call < CALLS; call++) product.call();
  return [product, performance.now() - start];
}

function fastest(times: Times): string {
  return Object.keys(times).reduce((a, b) => (times[b] < times[a] ? b : a));
}

async function measure(session: Session, subject: Subject, { y }: Operands, check: Check) {
  const contender = (name: string, { call }: Product) => {
    const result = () => {
      y.fill(Number.NaN);
      call();
      return y.read();
    };
    return local(name, { call, result });
  };
  const products = [];
  for (const setting of subject.settings) products.push(await subject.fixed(setting));
  const contenders = products.map((product, k) => contender(subject.settings[k], product));
  const times = await session.race(contenders, check, ROUNDS);
  const tuner = new sitos.Autotuner();
  const [byDefault, defaultMs] = await firstCalls(() => subject.fixed(subject.defaultSetting));
  const [tuned, tunedMs] = await firstCalls(() => subject.tuned(tuner));
  const slowest = subject.settings.reduce((a, b) => (times[b] > times[a] ? b : a));
  const [worst, worstMs] = await firstCalls(() => subject.fixed(slowest));
  tuner.pin();
  const fault = check(await contender("", tuned).result(), "The tuned product");
  if (fault) throw new Error(`The tuned product gave a wrong result: ${fault}.`);
  for (const product of [...products, byDefault, tuned, worst]) product[Symbol.dispose]?.();
  const chosen = subject.settingOf(tuner.toJSON().entries[0].choice);
  return { times, chosen, first: { tuned: tunedMs, default: defaultMs, worst: worstMs } };
}

function print(title: string, note: string, outcomes: readonly Outcome[]): void {
  const ratios = outcomes.map(({ times, chosen, first }) => [
    times[fastest(times)] / times[chosen],
    first.default / first.tuned,
    first.worst / first.tuned,
  ]);
  const summary = (name: string, of: (column: number[]) => number) => [
    ...[name, "", "", ""],
    ...[0, 1, 2].map((k) => formatRatio(of(ratios.map((row) => row[k])))),
  ];
  const rows = outcomes.map(({ input, times, chosen }, k) => [
    ...[input, fastest(times), formatTime(times[fastest(times)]), chosen],
    ...ratios[k].map(formatRatio),
  ]);
  if (rows.length > 1) {
    rows.push(summary("geometric mean", geometricMean));
    rows.push(summary("worst", (column) => Math.min(...column)));
  }
  const gains = ["default", "worst"].map((rival) => `${CALLS} calls, against the ${rival}`);
  printTable(
    title,
    `${note} The tuner is pinned after ${CALLS} calls, and its choice is then timed as a fixed ` +
      `setting. The first ${CALLS} calls are one run each, and include set-up and the search. ` +
      "Above 1×, the tuner is faster.",
    [["Input", "Best fixed", "Its time", "Chosen", "Chosen against best", ...gains], ...rows],
  );
}

const SUBJECTS = [
  {
    title: "Tuning a user's SpMV kernel, f64, one thread",
    note: "The default is vector length 1. Set-up is compilation.",
    make: userKernel,
  },
  {
    title: "Tuning planSpmv, f64, one thread",
    note: "The default is the plan's own choice. Set-up is planning; its kernels are compiled.",
    make: plannedSpmv,
  },
];

/** How good the autotuner's choice is, and whether its search pays. */
export const tuner: Family = async (session) => {
  const space = sitos.serial();
  const outcomes = SUBJECTS.map((): Outcome[] => []);
  for await (const { name: input, matrix } of suite(session)) {
    if (matrix.columns.length < MIN_ENTRIES) continue;
    const problem = spmvProblem(matrix);
    using A = sitos.CrsMatrix.fromArrays(matrix, { space });
    using x = sitos.View.from(problem.x, { space });
    using y = sitos.View.zeros([A.rows], { space });
    for (const [k, { make }] of SUBJECTS.entries()) {
      const operands = { A, x, y };
      const outcome = await measure(session, await make(operands), operands, problem.check);
      outcomes[k].push({ input, ...outcome });
    }
  }
  for (const [k, { title, note }] of SUBJECTS.entries()) print(title, note, outcomes[k]);
};
