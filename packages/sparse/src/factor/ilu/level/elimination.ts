/** The numeric phase on a fixed pattern: its storage, and its launches for CPUs and for GPUs. */
import {
  int,
  parallelReduce,
  prepareFor,
  range,
  type Scope,
  serial,
  teams,
  View,
} from "@sitos/core";
import { flag, hostArray, indexTables, isHost } from "@sitos/core/internal";
import { hostGraph } from "@sitos/graph/internal";
import type { CrsMatrix } from "../../../crs-matrix.ts";
import { runAll, type Step } from "../../../sptrsv/bound-solves.ts";
import { chainLevels } from "../../../sptrsv/rows/order.ts";
import { NO_FAULT, refuseMissingPivot, requireNoFault } from "../faults.ts";
import { inOrder, levelSchedule } from "../schedule.ts";
import { diagonalKernel, levelKernel, loadKernel, runKernel } from "./kernels.ts";

/** The rows that a GPU team takes at once. A level with no more is chained to its neighbours. */
const TEAM_SIZE = 64;

/** Keeps a launch short, as a GPU's driver may end one that runs for seconds. */
const MAX_GPU_CHAIN = 256;

/** A level is cut into this many chunks for each thread, which evens out its runs. */
const CHUNKS_PER_THREAD = 8;

/** Overwrites F with the factors of A, or refuses a row. A is read before it returns. */
export type Eliminate = (A: CrsMatrix) => Promise<void>;

interface Factors {
  F: CrsMatrix;
  diagonals: View<"i32">;
  fault: View<"i32">;
}

/** The launches for a matrix. */
type Bind = (A: CrsMatrix) => Step[];

function findDiagonals(caller: string, { graph, rows, space }: CrsMatrix, owner: Scope) {
  const host = { dtype: "i32", space: isHost(space) ? space : serial(), label: "pivots" } as const;
  const diagonals = owner.use(View.uninitialized([rows], host));
  using missing = View.uninitialized([], host);
  const options = { reducer: "min", into: missing } as const;
  parallelReduce(
    range(rows, { space: host.space }),
    diagonalKernel,
    { graph: hostGraph(graph), diagonals },
    options,
  );
  const [row] = hostArray(missing, "read");
  if (row < rows) refuseMissingPivot(caller, row);
  if (isHost(space)) return diagonals;
  using onHost = diagonals;
  return owner.use(View.from(hostArray(onHost, "read"), { ...host, space }));
}

function onThreads(factors: Factors, owner: Scope): Bind {
  const { graph, rows, dtype } = factors.F;
  const levels = levelSchedule(graph);
  const space = levels ? graph.space : serial();
  const { begins, ends, levelOffsets, isWide } = levels ?? inOrder(graph);
  const runs = indexTables(owner, space, { begins, ends });
  const dense = owner.use(View.zeros([space.concurrency, rows], { dtype, space, label: "rows" }));
  const longestChain = levels ? Infinity : 1;
  const stages = chainLevels(levelOffsets.length - 1, (level) => !isWide(level), longestChain);
  return (A) =>
    stages.map(({ firstLevel, endLevel, isThin }) => {
      const count = levelOffsets[endLevel] - levelOffsets[firstLevel];
      const chunkSize = Math.ceil(count / (CHUNKS_PER_THREAD * space.concurrency));
      return prepareFor(range(isThin ? 1 : count, { space, chunkSize }), runKernel, {
        ...factors,
        ...runs,
        A,
        samePattern: flag(A.graph === graph),
        firstRun: int(levelOffsets[firstLevel]),
        span: int(isThin ? count : 1),
        dense,
      });
    });
}

function onDevice(factors: Factors, owner: Scope): Bind {
  const { F } = factors;
  const { rows, space } = F;
  const levels = levelSchedule(F.graph);
  if (!levels) return () => [];
  const { begins, levelOffsets } = levels;
  const indices = indexTables(owner, space, { begins, levelOffsets });
  const teamsFor = (level: number) =>
    Math.ceil((levelOffsets[level + 1] - levelOffsets[level]) / TEAM_SIZE);
  const isThin = (level: number) => teamsFor(level) === 1;
  const steps = chainLevels(levelOffsets.length - 1, isThin, MAX_GPU_CHAIN).map((stage) =>
    prepareFor(teams(teamsFor(stage.firstLevel), { space, teamSize: TEAM_SIZE }), levelKernel, {
      ...factors,
      ...indices,
      firstLevel: int(stage.firstLevel),
      endLevel: int(stage.endLevel),
    }),
  );
  return (A) => [prepareFor(range(rows, { space }), loadKernel, { A, F }), ...steps];
}

/**
 * Schedules the elimination on F's clean pattern, on the host in O(rows + nnz). Entries of A
 * outside that pattern are ignored.
 *
 * @throws {NumericalError} if the pattern lacks a diagonal entry.
 */
export function planElimination(caller: string, F: CrsMatrix, owner: Scope): Eliminate {
  const { space } = F;
  const fault = owner.use(View.uninitialized([1], { dtype: "i32", space, label: "fault" }));
  const factors = { F, diagonals: findDiagonals(caller, F, owner), fault };
  const bind = isHost(space) ? onThreads(factors, owner) : onDevice(factors, owner);
  let bound: { A: CrsMatrix; steps: Step[] } | undefined;
  return async (A) => {
    if (bound?.A !== A) bound = { A, steps: bind(A) };
    if (isHost(space)) hostArray(fault)[0] = NO_FAULT;
    else fault.fill(NO_FAULT);
    runAll(bound.steps);
    requireNoFault(caller, (isHost(space) ? hostArray(fault, "read") : await fault.read())[0]);
  };
}
