/** Where a scheduler keeps its tasks. Records are numbered from 1, so that 0 means none. */
import { constant } from "../../kernel/arguments.ts";
import type { Matrix } from "../../kernel/tools.ts";
import { HANDLE } from "../../keys.ts";
import { type KernelMemoryPool, MemoryPool } from "../../pool/memory-pool.ts";
import type { Scope } from "../../scope.ts";
import { ROW_WORDS } from "../../spaces/host/shifts.ts";
import { isHost, type Space } from "../../spaces/space.ts";
import { View } from "../../view/view.ts";

/** The words of a record. With four integers it is one cache line. */
const AT = {
  /** Its present future: a generation, above the record's number. */
  future: 0,
  /** How many references to that future have yet to be released. */
  holds: 1,
  /** One until it finishes, one while it is held, and one for each task that lists it. */
  uses: 2,
  /** The first of the tasks that wait for it, or −1 once it has finished. */
  waiters: 3,
  /** The next in whichever list it is in. A CPU's queues also use the word after. */
  link: 4,
  /** On a GPU: the latest wave that it was queued for. */
  wave: 5,
  /** 8·tag + 2·priority + whether it has asked to respawn. A when-all has tag 0. */
  kind: 6,
  /** The record that lists further predecessors, then its own list, in which 0 is a gap. */
  more: 7,
  predecessors: 8,
  integers: 12,
} as const;

/** Why a run was abandoned. */
export const FAILURES = {
  exhausted: 1,
  badFuture: 2,
  unfinishedFuture: 3,
  secondRespawn: 4,
  hostsFuture: 5,
} as const;

export const PRIORITIES = { high: 0, regular: 1, low: 2 } as const;

/** The words that lead each worker's first row of `control`. A GPU counts as one worker. */
export const OWN = { unfinished: 0, spares: 1, spare: 2, kept: 3, lastProgress: 3 } as const;

/** A worker's own row, then one for each priority on a CPU, or each of three waves on a GPU. */
const ROWS_PER_WORKER = 4;

/** The bits of a future that hold a record's number or a host's slot. */
export const INDEX_BITS = 24;

/** The freed records that a CPU thread keeps for its next spawns, sparing it the shared pool. */
const MAX_SPARES = 32;

const LINE_BYTES = 64;

/** A search can miss blocks that are freed behind it. */
const POOL_ATTEMPTS = 3;

type Numbers<T> = { readonly [K in keyof T]: number };

/** A store inside a kernel. */
export interface KernelStore {
  /** Row 0 starts with the failure, if any. Then come the workers' rows. */
  control: Matrix;
  records: Matrix;
  /** For each record: its result, then its scalars. */
  scalars: Matrix;
  /** For each of the host's slots: the host's future, and the future that it stands for. */
  hostFutures: Matrix;
  /** On a GPU, the queues of the even and the odd waves. */
  waves: Matrix;
  /** Its handle h is record h + 1. */
  pool: KernelMemoryPool;
  at: Numbers<typeof AT>;
  own: Numbers<typeof OWN>;
  failures: Numbers<typeof FAILURES>;
  priorities: Numbers<typeof PRIORITIES>;
  rowsPerWorker: number;
  indexBits: number;
  maxSpares: number;
}

/** How CPU threads and GPUs differ, as the life of a task sees it. */
export interface Backend {
  readonly store: KernelStore;
  /** A record, or 0. */
  allocate(): number;
  recycle(record: number): void;
  /** Adds to the number of unfinished tasks. */
  count(change: number): void;
  /** Queues a task for whichever thread is free. */
  push(task: number): void;
  /** Queues a task between bodies: behind the others if it `yields`, or else to be run next. */
  resume(task: number, yields: boolean): void;
  /** Whether a task may be finishing at this moment, with no way to tell. */
  isInDoubt(task: number): boolean;
  /** Ends the run early. */
  stop(): void;
}

/** What a scheduler's tasks carry, and how many there can be. */
export interface Sizes {
  readonly capacity: number;
  readonly integers: number;
  readonly scalars: number;
  readonly dtype: "f64" | "f32" | "i32" | "u32";
}

export function constants(numbers: Readonly<Record<string, number>>): object {
  return Object.fromEntries(Object.entries(numbers).map(([key, value]) => [key, constant(value)]));
}

/** The pool and the views behind a `KernelStore`. Its integers are one GPU buffer. */
export class Store {
  readonly workers: number;
  readonly pool: MemoryPool;
  readonly control: View<"i32">;
  readonly fields: object;
  readonly #words: View<"i32">;

  constructor(space: Space, sizes: Sizes, owned: Scope) {
    const label = "tasks";
    const onHost = isHost(space);
    this.workers = onHost ? space.concurrency : 1;
    const blocks = sizes.capacity + (onHost ? this.workers * MAX_SPARES : 0);
    // A search passes over superblocks and then over one's bitmap, so neither should be long.
    const superblock = 2 ** Math.floor(Math.log2(Math.min(4 * Math.sqrt(blocks), blocks)));
    const shape = { minBlock: 1, maxBlock: 1, superblock, attempts: POOL_ATTEMPTS };
    this.pool = owned.use(new MemoryPool(blocks, { ...shape, space, label }));
    const count = this.pool.capacity + 1;
    const shapes = [
      [1 + ROWS_PER_WORKER * this.workers, ROW_WORDS],
      [count, AT.integers + sizes.integers],
      [sizes.capacity, 2],
      [2, onHost ? 0 : count],
    ];
    const total = shapes.reduce((sum, [rows, width]) => sum + rows * width, 0);
    this.#words = owned.use(View.zeros([total], { dtype: "i32", space, label }));
    let offset = 0;
    const [control, records, hostFutures, waves] = shapes.map(([rows, width]) => {
      const geometry = {
        offset,
        shape: [rows, width],
        strides: [width, 1],
        layout: "right",
      } as const;
      offset += rows * width;
      return owned.use(new View<"i32">(this.#words[HANDLE].derive(label, { geometry })));
    });
    const options = { dtype: sizes.dtype, layout: "right", space, label } as const;
    // Neighbouring records belong to different threads, which must not share a cache line.
    const perLine = this.workers > 1 ? LINE_BYTES / (sizes.dtype === "f64" ? 8 : 4) : 1;
    const width = Math.ceil((1 + sizes.scalars) / perLine) * perLine;
    const padded = owned.use(View.uninitialized([count, width], options));
    const scalars = owned.use(padded.subview("all", [0, 1 + sizes.scalars]));
    this.control = control;
    const rowsOf = (view: View) => constant(view, { batched: true });
    this.fields = {
      control: rowsOf(control),
      records: rowsOf(records),
      scalars: rowsOf(scalars),
      hostFutures: rowsOf(hostFutures),
      waves: onHost ? undefined : waves,
      pool: this.pool,
      at: constants(AT),
      own: constants(OWN),
      failures: constants(FAILURES),
      priorities: constants(PRIORITIES),
      rowsPerWorker: constant(ROWS_PER_WORKER),
      indexBits: constant(INDEX_BITS),
      maxSpares: constant(MAX_SPARES),
    };
  }

  /** The sum of one of the workers' own words, in a copy of `control`. */
  total(control: Int32Array, word: keyof typeof OWN): number {
    let sum = 0;
    for (let worker = 0; worker < this.workers; worker++) {
      sum = (sum + control[(1 + ROWS_PER_WORKER * worker) * ROW_WORDS + OWN[word]]) | 0;
    }
    return sum;
  }

  clear(): void {
    this.#words.fill(0);
    this.pool.reset();
  }
}
