/** What the sweeps by dense operations share: levels, the work vector's layout, and launches. */
import { int, prepareFor, teams, type View } from "@sitos/core";
import { flag, indexTables } from "@sitos/core/internal";
import { groupBy } from "../../../groups.ts";
import type { Step } from "../../bound-solves.ts";
import { levelsOf, type Panels, panelAt } from "../panels.ts";
import type { Sweep, SweepRequest } from "../sweep.ts";
import { blockKernel } from "./kernels.ts";
import { type Operation, type Recipe, recipeFor, type Segment, segmentAt } from "./operations.ts";

/** A launch of `blockKernel`. */
export interface Launch {
  readonly operations: readonly Operation[];
  readonly firstJob: number;
  readonly teams: number;
  readonly jobsPerTeam: number;
  readonly pieceLength?: number;
}

/** Something other than a launch of `blockKernel`, for a given work vector. */
export type Call = (work: View) => Step;

/** The position in the work vector of each row's element of a segment that matches D. */
function positionsIn(segment: Segment, panels: Panels): Int32Array {
  const positions = new Int32Array(panels.order);
  for (let s = 0; s < panels.count; s++) {
    const panel = panelAt(panels, s);
    const [begin] = segmentAt(segment, panel, panels.order);
    for (let j = 0; j < panel.width; j++) positions[panel.first + j] = begin + j;
  }
  return positions;
}

/** For each row, the elements of tails that hold its updates. */
function incomingUpdates(panels: Panels) {
  const inTails = new Int32Array(panels.rows.length);
  for (let s = 0; s < panels.count; s++) {
    const panel = panelAt(panels, s);
    const [begin, end] = segmentAt("tail", panel, panels.order);
    for (let i = 0; i < end - begin; i++) inTails[panel.rowOffset + i] = begin + i;
  }
  const { offsets, members } = groupBy(panels.rows, panels.order);
  return { offsets, positions: members.map((k) => inTails[k]) };
}

/** A sweep under construction. */
export class BlockSchedule {
  readonly recipe: Recipe;
  /** The supernodes of each level, in the order of the sweep. */
  readonly levels: Int32Array[];
  readonly mode: "N" | "T" | "C" | "H";
  readonly #request: SweepRequest;
  readonly #supernodes: number[] = [];
  readonly #pieces: number[] = [];
  readonly #steps: (Launch | Call)[] = [];

  constructor(request: SweepRequest) {
    const { factor, pull, conjugate } = request;
    const { levelOf, levels } = levelsOf(factor.panels);
    const { offsets, members } = groupBy(levelOf, levels);
    this.#request = request;
    this.recipe = recipeFor(pull, factor.invert);
    this.mode = pull ? (conjugate ? "H" : "T") : conjugate ? "C" : "N";
    this.levels = Array.from({ length: levels }, (_, l) =>
      members.subarray(offsets[l], offsets[l + 1]),
    );
    if (pull) this.levels.reverse();
  }

  /** Adds a launch in which each supernode has a team. */
  addTeams(operations: readonly Operation[], supernodes: Iterable<number>): void {
    const firstJob = this.#supernodes.length;
    for (const s of supernodes) this.#addJob(s, 0);
    this.#addLaunch({ operations, firstJob, jobsPerTeam: 1 });
  }

  /** Adds a launch in which one team takes the supernodes in order. */
  addChain(supernodes: readonly number[]): void {
    const firstJob = this.#supernodes.length;
    for (const s of supernodes) this.#addJob(s, 0);
    this.#addLaunch({
      operations: this.recipe.operations,
      firstJob,
      jobsPerTeam: supernodes.length,
    });
  }

  /** Adds a launch in which each piece of each supernode's operation has a team. */
  addPieces(operation: Operation, supernodes: Iterable<number>, pieceLength: number): void {
    const { panels } = this.#request.factor;
    const firstJob = this.#supernodes.length;
    for (const s of supernodes) {
      const [begin, end] = segmentAt(operation.to, panelAt(panels, s), panels.order);
      for (let piece = 0; piece < end - begin; piece += pieceLength) this.#addJob(s, piece);
    }
    this.#addLaunch({ operations: [operation], firstJob, jobsPerTeam: 1, pieceLength });
  }

  addCall(call: Call): void {
    this.#steps.push(call);
  }

  finish(): Sweep {
    const { factor, pull, owner } = this.#request;
    const { panels, space } = factor;
    const incoming = pull ? { offsets: [], positions: [] } : incomingUpdates(panels);
    const jobs = { supernodes: this.#supernodes, pieces: this.#pieces };
    const indices = indexTables(owner, space, { ...incoming, ...jobs });
    const shared = {
      panels: factor.indices,
      values: factor.values,
      order: int(panels.order),
      incoming: { offsets: indices.offsets, positions: indices.positions },
      jobs: { supernodes: indices.supernodes, pieces: indices.pieces },
      mode: this.mode,
      unitDiagonal: flag(factor.unitDiagonal),
    };
    const launch = (step: Launch, work: View) =>
      prepareFor(teams(step.teams, { space }), blockKernel, {
        ...shared,
        work,
        operations: step.operations,
        firstJob: int(step.firstJob),
        jobsPerTeam: int(step.jobsPerTeam),
        pieceLength: step.pieceLength === undefined ? undefined : int(step.pieceLength),
      });
    const steps = this.#steps;
    return {
      launches: steps.length,
      length: 2 * panels.order + panels.rows.length,
      spare: 0,
      input: positionsIn(this.recipe.input, panels),
      output: positionsIn(this.recipe.output, panels),
      bind: (work) => steps.map((step) => ("teams" in step ? launch(step, work) : step(work))),
    };
  }

  #addJob(supernode: number, piece: number): void {
    this.#supernodes.push(supernode);
    this.#pieces.push(piece);
  }

  /** A launch of the jobs from its first on, unless there are none. */
  #addLaunch(launch: Omit<Launch, "teams">): void {
    const jobs = this.#supernodes.length - launch.firstJob;
    if (jobs > 0) this.#steps.push({ ...launch, teams: jobs / launch.jobsPerTeam });
  }
}
