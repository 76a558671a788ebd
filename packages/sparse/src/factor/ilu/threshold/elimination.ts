/** Drives the rounds of the dual-threshold elimination, and makes room as the factors grow. */
import {
  type DType,
  helper,
  int,
  parallelFor,
  range,
  type Scope,
  type Space,
  serial,
  type View,
} from "@sitos/core";
import { indexTables, isHost, method } from "@sitos/core/internal";
import type { CrsGraph } from "@sitos/graph";
import { CrsMatrix } from "../../../crs-matrix.ts";
import { buildRows, type Emit, type Rule } from "../../../formats/build-rows.ts";
import { vouchClean } from "../../../formats/clean.ts";
import { requireNoFault } from "../faults.ts";
import { inOrder, levelSchedule, type Schedule } from "../schedule.ts";
import { roundKernel } from "./kernel.ts";
import { capacityFor, type FinishedRows } from "./pool.ts";
import { type Room, Workspace } from "./workspace.ts";

/** Threads give way to one if fill makes more rounds than this of each level of A. */
const MAX_ROUNDS_PER_LEVEL = 8;

/** A CPU round is dealt out to this many lanes for each thread, which evens out its runs. */
const LANES_PER_THREAD = 8;

/** Threads give way to one if more than this share of the rows is tried in vain. */
const MAX_SHARE_OF_SETBACKS = 1 / 8;

/** A GPU runs this many rounds between two looks at how far it has come. */
const ROUNDS_PER_READ = 32;

/** Factors with the usual tolerances have no more than this many times the entries of A. */
const USUAL_GROWTH = 4;

/** A GPU thread's list starts out this many times as long as a mean row of A. */
const USUAL_ROW_GROWTH = 16;

/** What is dropped. */
export interface Dropping {
  readonly tolerance: number;
  readonly fill: number;
}

const finishedRows = {
  length: method(
    helper("ilu.rowLength", ({ starts, stops }: FinishedRows, i: number) => stops[i] - starts[i]),
  ),
  entries: method(
    helper("ilu.rowEntries", ({ pool, starts, stops }: FinishedRows, i: number, emit: Emit) => {
      for (let k = starts[i], end = stops[i]; k < end; k++) emit(pool.columns[k], pool.values[k]);
    }),
  ),
};

/** The symbolic phase for one clean graph: an order in which to try its rows, and room for them. */
export class ThresholdPlan {
  readonly #caller: string;
  readonly #dropping: Dropping;
  /** The levels of A's own pattern. No row is tried before its level. */
  readonly #levels: Schedule | undefined;
  /** The runs of those levels, and then those of all rows in order. */
  readonly #runs: Record<"begins" | "ends", View<"i32">>;
  readonly #space: Space;
  /** It grows as needed, and the next factorisation starts with as much. */
  readonly #room: Room;
  /**
   * Fill may make the levels much thinner than A's. After this many rounds, one CPU thread takes
   * the remaining rows in order. If that happens, later factorisations start that way.
   */
  #sharedRounds: number;

  constructor(caller: string, graph: CrsGraph, { tolerance, fill }: Dropping, owner: Scope) {
    const { rows, nnz, space } = graph;
    this.#caller = caller;
    this.#dropping = { tolerance, fill: Math.min(fill, rows) };
    this.#levels = levelSchedule(graph);
    this.#space = this.#levels || !isHost(space) ? space : serial();
    const depth = this.#levels?.levelOffsets.length ?? 0;
    this.#sharedRounds = isHost(space) ? MAX_ROUNDS_PER_LEVEL * depth : Infinity;
    const [levels, all] = [this.#levels ?? { begins: [], ends: [] }, inOrder(graph)];
    this.#runs = indexTables(owner, space, {
      begins: [...levels.begins, ...all.begins],
      ends: [...levels.ends, ...all.ends],
    });
    const entries = rows + Math.min(nnz + 2 * this.#dropping.fill * rows, USUAL_GROWTH * nnz);
    this.#room = {
      pool: capacityFor(entries),
      list: isHost(space) ? rows : Math.min(rows, USUAL_ROW_GROWTH * Math.ceil(nnz / (rows || 1))),
    };
  }

  /** L and U in one matrix, for an A on the plan's graph that does not change meanwhile. */
  async factor<T extends DType>(A: CrsMatrix<T>): Promise<CrsMatrix<T>> {
    const { rows, dtype, space } = A;
    const shape = { rows, dtype, space: this.#space, runs: this.#runs.begins.size };
    using workspace = new Workspace(this.#caller, shape, this.#room);
    if (rows > 0) await this.#eliminate(A, workspace);
    const { pool, starts, diagonals, stops } = workspace.views;
    const [graph, values] = await buildRows<T, FinishedRows & Rule>(
      this.#caller,
      { rows, cols: rows, dtype, space },
      { pool, starts, diagonals, stops, ...finishedRows },
    ).catch((error) => {
      throw workspace.explain(error);
    });
    return new CrsMatrix(vouchClean(graph), values);
  }

  async #eliminate(A: CrsMatrix, workspace: Workspace): Promise<void> {
    const [space, { tolerance, fill }] = [this.#space, this.#dropping];
    const problem = { ...this.#runs, A, tolerance, fill: int(fill) };
    let round = 0;
    const launch = (firstRun: number, endRun: number) => {
      const most = isHost(space) ? LANES_PER_THREAD * space.concurrency : workspace.lists;
      const lanes = Math.min(endRun - firstRun, most);
      parallelFor(range(lanes, { space, chunkSize: 1 }), roundKernel, {
        ...workspace.views,
        ...problem,
        round: int(++round),
        firstRun: int(firstRun),
        endRun: int(endRun),
        lanes: int(lanes),
      });
    };

    const levelOffsets = this.#levels?.levelOffsets ?? [0];
    const depth = levelOffsets.length - 1;
    // The runs before firstRun are over, and those of deeper levels than the round's are not ready.
    for (let firstRun = 0; round < this.#sharedRounds; ) {
      for (let batch = isHost(space) ? 1 : ROUNDS_PER_READ; batch > 0; batch--) {
        launch(firstRun, levelOffsets[Math.min(round + 1, depth)]);
      }
      const stock = await workspace.takeStock(firstRun, levelOffsets[Math.min(round, depth)]);
      firstRun = stock.firstPending;
      if (firstRun === levelOffsets[depth]) return requireNoFault(this.#caller, stock.fault);
      if (isHost(space) && stock.setbacks > MAX_SHARE_OF_SETBACKS * A.rows) break;
    }

    this.#sharedRounds = 0;
    for (let run = levelOffsets[depth]; ; ) {
      launch(run, run + 1);
      const stock = await workspace.takeStock(run, run + 1);
      run = stock.firstPending;
      if (run === this.#runs.begins.size) return requireNoFault(this.#caller, stock.fault);
    }
  }
}
