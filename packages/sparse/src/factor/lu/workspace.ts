/** The memory of one elimination, and the kernels bound to it. */
import {
  type FloatType,
  int,
  type PreparedLaunch,
  prepareFor,
  range,
  type Scope,
  type Space,
  serial,
  View,
} from "@sitos/core";
import { hostArray } from "@sitos/core/internal";
import { allocatePacking, PACKED_ROWS } from "../supernodal/product.ts";
import { Arena } from "./arena.ts";
import { turnKernel, updateKernel } from "./kernels.ts";
import { layout, RECORD_WORDS } from "./records.ts";
import type { Analysis } from "./symbolic.ts";
import { cutIntoTasks } from "./tasks.ts";

/** Pivots are taken in blocks this wide: deep enough for the products, which do the rest. */
const BLOCK_WIDTH = 32;

/** A few milliseconds' worth. Only between turns can V8 swap in its optimised code. */
const TURN_WORK = 1e7;

/** An update of fewer multiplications, some tens of microseconds' worth, stays on one thread. */
const SHARED_MIN_WORK = 300_000;

/** Spare parts of an update even out threads that start late. */
const PARTS_PER_THREAD = 2;

/** A task's further region has this share of all so far, beyond what its next front needs. */
const FURTHER_SHARE = 1 / 4;

/** Rows whose scales differ by less than this have multipliers that even f32 can hold. */
const MAX_HARMLESS_SPREAD = 2 ** 60;

const { front: at, stage, task: cursor } = layout();

/** What an elimination works on. */
export interface LuProblem<T extends FloatType> {
  readonly caller: string;
  readonly analysis: Analysis;
  /** Those of a clean host matrix with the analysed pattern. */
  readonly values: View<T>;
  /** By the matrix's own rows. */
  readonly weights: Float64Array;
  readonly tolerance: number;
  /** The elimination is given up once an entry has grown by more than this factor. */
  readonly maxGrowth: number;
  /** The CPU space that eliminates. */
  readonly host: Space;
  /** Whether subtrees go at the same time, for which each needs memory of its own. */
  readonly bySubtrees: boolean;
}

/** A turn of all tasks of subtrees, a turn of the last task, or the update that it handed over. */
type Launch = "subtrees" | "last" | "update";

/** Delayed pivots make fronts larger than any analysis can foresee, so its arenas can grow. */
export class Workspace<T extends FloatType> {
  readonly taskCount: number;
  /** The fronts' records, end to end. */
  readonly fronts: Int32Array;
  readonly growths: Float64Array;
  readonly store: Arena<T>;
  readonly indices: Arena<"i32">;
  readonly #tasks: Int32Array;
  readonly #bind: (launch: Launch) => PreparedLaunch;
  #bound: Partial<Record<Launch, PreparedLaunch>> = {};

  constructor(owner: Scope, problem: LuProblem<T>) {
    const { analysis, values, tolerance, maxGrowth, host } = problem;
    const { rowOrder, parents } = analysis;
    const planned = cutIntoTasks(analysis, problem.bySubtrees ? host.concurrency : 1);
    const count = planned.length;
    const total = (room: "store" | "indices") => planned.reduce((sum, task) => sum + task[room], 0);
    const integers = { dtype: "i32", space: serial() } as const;
    const fronts = owner.use(View.zeros([parents.length, RECORD_WORDS.front], integers));
    const tasks = owner.use(View.uninitialized([count, RECORD_WORDS.task], integers));
    const places = owner.use(View.uninitialized([host.concurrency, 2, rowOrder.length], integers));
    const growths = owner.use(View.zeros([count], { space: serial() }));
    const weights = owner.use(View.uninitialized([rowOrder.length], { space: serial() }));
    const packing = allocatePacking(owner, host, values.dtype, BLOCK_WIDTH);
    this.taskCount = count;
    this.fronts = hostArray(fronts);
    this.growths = hostArray(growths);
    this.store = owner.use(new Arena(total("store"), values.dtype));
    this.indices = owner.use(new Arena(total("indices"), "i32"));
    this.#tasks = hostArray(tasks);

    const ordered = hostArray(weights);
    let [least, most] = [Infinity, 0];
    for (let k = 0; k < ordered.length; k++) {
      ordered[k] = problem.weights[rowOrder[k]];
      least = Math.min(least, ordered[k]);
      most = Math.max(most, ordered[k]);
    }
    for (const [t, task] of planned.entries()) {
      this.#set(t, cursor.next, task.first);
      this.#set(t, cursor.last, task.last);
      this.#giveStore(t, task.store);
      this.#giveIndices(t, task.indices);
    }

    this.#bind = (launch) => {
      const [store, indices, blockRows] = [this.store.view, this.indices.view, int(PACKED_ROWS)];
      const eachAlone = { space: host, schedule: "dynamic", chunkSize: 1 } as const;
      if (launch === "update") {
        const parts = PARTS_PER_THREAD * host.concurrency;
        const task = tasks.unmanaged().subview(count - 1);
        const args = { fronts, store, indices, packing, blockRows, task, parts: int(parts) };
        return prepareFor(range(parts, eachAlone), updateKernel, args);
      }
      const { starts, firstDescendants, parents } = analysis.tables;
      const isLast = launch === "last";
      const policy = isLast
        ? range(count - 1, count, { space: serial() })
        : range(count - 1, eachAlone);
      return prepareFor(policy, turnKernel, {
        fronts,
        store,
        indices,
        starts,
        firstDescendants,
        parents,
        entries: analysis.entries,
        values,
        places,
        weights,
        areExtreme: most > least * MAX_HARMLESS_SPREAD,
        tolerance,
        blockWidth: int(BLOCK_WIDTH),
        packing,
        blockRows,
        tasks,
        growths,
        maxGrowth,
        turnWork: TURN_WORK,
        sharedWork: isLast && host.concurrency > 1 ? SHARED_MIN_WORK : Infinity,
      });
    };
  }

  run(launch: Launch): void {
    this.#bound[launch] ??= this.#bind(launch);
    this.#bound[launch].run();
  }

  /** Where the record of task t's next front starts, or −1 if it is through. */
  nextRecord(t: number): number {
    const task = t * RECORD_WORDS.task;
    const f = this.#tasks[task + cursor.next];
    return f < this.#tasks[task + cursor.last] ? f * RECORD_WORDS.front : -1;
  }

  /** Gives task t's next front whatever it lacks. Says whether the task has a turn to take. */
  supply(t: number): boolean {
    const record = this.nextRecord(t);
    if (record < 0) return false;
    const reached = this.fronts[record + at.stage];
    const [height, width] = [this.fronts[record + at.height], this.fronts[record + at.width]];
    const further = ({ end }: Arena<T | "i32">) =>
      Math.ceil((FURTHER_SHARE * end) / this.taskCount);
    if (reached === stage.lacksUpdate) this.run("update");
    if (reached === stage.lacksStore) this.#giveStore(t, 3 * height * width + further(this.store));
    if (reached === stage.lacksIndices) {
      this.#giveIndices(t, 2 * (height + width) + further(this.indices));
    }
    return reached < stage.finished;
  }

  #set(t: number, field: number, value: number): void {
    this.#tasks[t * RECORD_WORDS.task + field] = value;
  }

  /** What lies in its earlier region stays there. */
  #giveStore(t: number, length: number): void {
    this.#set(t, cursor.storeTop, this.store.claim(length));
    this.#set(t, cursor.stackTop, this.store.end);
    this.#set(t, cursor.stackEnd, this.store.end);
    this.#bound = {};
  }

  #giveIndices(t: number, length: number): void {
    this.#set(t, cursor.indexTop, this.indices.claim(length));
    this.#set(t, cursor.indexEnd, this.indices.end);
    this.#bound = {};
  }
}
