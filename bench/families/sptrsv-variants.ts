import * as sitos from "sitos";
import { dominantTriangle } from "../../packages/cli/src/reference/triangle.ts";
import type { HostMatrix } from "../harness/host-matrix.ts";
import { formatTime, printTable } from "../harness/report.ts";
import type { Family, Session } from "../harness/session.ts";
import { suite } from "../harness/suite.ts";
import {
  choleskyFactor,
  FACTORED,
  generated,
  planned,
  triangularProblem,
} from "./sptrsv-inputs.ts";

const ONE = "Sitos";
const ROUNDS = 3;

const ILL_CONDITIONED = ["bcsstk13", "bcsstk25", "s3rmt3m3"];

const VARIANTS: Record<string, sitos.SupernodalOptions> = {
  subtree: {},
  dynamic: { execution: "dynamic" },
  "subtree, merged": { merge: true },
  "subtree, inverted panels": { invert: "panel" },
  team: { execution: "team" },
  stream: { execution: "stream" },
  "per-supernode, merged": { execution: "per-supernode", merge: true },
  spmv: { execution: "spmv" },
};

async function variants(session: Session): Promise<void> {
  const T =
    session.wantsInput("variants") &&
    (await choleskyFactor(session, await generated(...FACTORED[0])));
  if (!T) return;
  using scope = new sitos.Scope();
  const { b, check } = triangularProblem(T);
  const contenders = [];
  for (const [name, supernodal] of Object.entries(VARIANTS)) {
    const space = sitos.threads({ count: 2 });
    contenders.push(await planned(scope, name, space, { T, b, options: { supernodal } }));
  }
  const times = await session.race(contenders, check, ROUNDS);
  printTable(
    "Supernodal variants, f64, two threads",
    `L of ${FACTORED[0].join(":")}. The set-up is the whole plan, with any compiling.`,
    [
      ["Variant", "Supernodes", "Levels", "Launches", "Set-up", "Solve"],
      ...contenders.map(({ name, plan, setUpMs }) => [
        name,
        ...[plan.supernodes, plan.levels, plan.launches].map(String),
        ...[setUpMs, times[name]].map(formatTime),
      ]),
    ],
  );
}

/** ‖b − T·x‖ / (ε·(‖b‖ + ‖T‖·‖x‖)) for the b whose solution is all ones, in ∞-norms. */
async function backwardError(T: HostMatrix, options: sitos.SptrsvOptions): Promise<number> {
  using scope = new sitos.Scope();
  const rowSums = (term: (k: number) => number) =>
    new Float64Array(T.rows).map((_, row) => {
      let sum = 0;
      for (let k = T.rowOffsets[row]; k < T.rowOffsets[row + 1]; k++) sum += term(k);
      return sum;
    });
  const norm = (vector: ArrayLike<number>) =>
    Array.from(vector).reduce((most, value) => Math.max(most, Math.abs(value)), 0);
  const b = rowSums((k) => T.values[k]);
  const { call, result } = await planned(scope, ONE, sitos.serial(), { T, b, options });
  call();
  const x = await result();
  const residual = rowSums((k) => T.values[k] * x[T.columns[k]]).map((sum, row) => b[row] - sum);
  const scale = norm(b) + norm(rowSums((k) => Math.abs(T.values[k]))) * norm(x);
  return norm(residual) / scale / Number.EPSILON;
}

async function stability(session: Session): Promise<void> {
  const ways: Record<string, sitos.SptrsvOptions> = {
    Substitution: { algorithm: "substitution" },
    Supernodal: { algorithm: "supernodal" },
    "Inverted diagonal": { supernodal: { invert: "diagonal" } },
    "Inverted panels": { supernodal: { invert: "panel" } },
    "Inverted and refined": { supernodal: { invert: "panel" }, refinements: 1 },
  };
  const table = [["Input", ...Object.keys(ways)]];
  for await (const { name, matrix } of suite(session, (name) => ILL_CONDITIONED.includes(name))) {
    const T = await choleskyFactor(session, matrix);
    if (!T) return;
    const errors = [];
    for (const options of Object.values(ways)) errors.push(await backwardError(T, options));
    table.push([name, ...errors.map((error) => error.toPrecision(2))]);
  }
  const note = "‖b − Lx‖ / (ε(‖b‖ + ‖L‖‖x‖)) in f64, with CHOLMOD's factors.";
  printTable("Backward error of triangular solves, ill-conditioned matrices", note, table);
}

/** The launches of one verified solve, as the profiler counts them. Each is one dispatch. */
async function countDispatches(space: sitos.Space, T: HostMatrix, options: sitos.SptrsvOptions) {
  using scope = new sitos.Scope();
  const { b, check } = triangularProblem(T, { epsilon: 2 ** -23 });
  const { call, result } = await planned(scope, ONE, space, { T, b, options });
  let launches = 0;
  const stopListening = sitos.addProfileListener((event) => {
    if (event.kind === "begin" && event.activity.type === "launch") launches++;
  });
  call();
  stopListening();
  const fault = check(await result(), ONE);
  if (fault) throw new Error(`WebGPU gave a wrong result: ${fault}.`);
  return String(launches);
}

async function dispatches(session: Session): Promise<void> {
  if (!session.wantsInput("dispatches")) return;
  const space = await sitos.webgpu().catch((error) => {
    if (!(error instanceof sitos.UnavailableError)) throw error;
    console.log(`Skipped the dispatch counts: ${error.message}\n`);
  });
  if (!space) return;
  const inputs = {
    "gallery:banded:500": dominantTriangle(await generated("banded", 500)),
    "gallery:laplace2d:100": dominantTriangle(await generated("laplace2d", 100)),
    "gallery:laplace3d:24": dominantTriangle(await generated("laplace3d", 24)),
    "factor:laplace3d:12": await choleskyFactor(session, await generated("laplace3d", 12)),
  };
  const ways: Record<string, sitos.SptrsvOptions> = {
    "Level sets": { algorithm: "level-set", chain: false },
    Chained: { algorithm: "level-set" },
    Supernodes: { supernodal: { execution: "team" }, chain: false },
    Merged: { supernodal: { execution: "team", merge: true }, chain: false },
    "Merged and chained": { supernodal: { execution: "team", merge: true } },
  };
  const table = [["Input", ...Object.keys(ways)]];
  for (const [name, T] of Object.entries(inputs)) {
    if (!T) continue;
    const counts = [];
    for (const options of Object.values(ways)) {
      const applies = !options.supernodal || !name.startsWith("gallery:laplace");
      counts.push(applies ? await countDispatches(space, T, options) : "");
    }
    table.push([name, ...counts]);
  }
  printTable("Dispatches of a triangular solve on WebGPU", "f32, with a lower triangle.", table);
}

/** The ways of solving with a triangle: their times, their errors and their GPU dispatches. */
export const sptrsvVariants: Family = async (session) => {
  for (const part of [variants, stability, dispatches]) await part(session);
};
