import type { Fault } from "../../launch/variant.ts";
import { heap } from "../../memory/heap.ts";
import { Board, Slot, Word } from "./board.ts";
import type { Cuts } from "./chunks.ts";
import type { Routine } from "./module.ts";
import { coreCount, startWorker, type WorkerThread } from "./platform.ts";
import { sleepWhile } from "./sleep.ts";

/**
 * Looks at a word before sleeping on it: a few hundred microseconds, longer than a wake-up takes.
 */
const SPINS = 50_000;

/** With more threads than cores, spinning only keeps the thread that has work from running. */
const OVERSUBSCRIBED_SPINS = 200;

/**
 * Once this many crews in a row have failed without doing any work, workers may be unable to run
 * here. Or they were ended as they started, so more are tried after a pause, which then doubles.
 */
const PROMPT_ATTEMPTS = 3;
const FIRST_PAUSE_MILLISECONDS = 1_000;

/** One routine over a stretch of a launch's chunks. */
export interface Job {
  readonly module: { readonly address: number; readonly bytes: number };
  readonly routine: number;
  readonly local: Routine;
  readonly parameters: number;
  readonly frames: number;
  readonly frameBytes: number;
  readonly cuts: Cuts;
  readonly firstChunk: number;
  readonly dynamic: boolean;
  /** The position of the shifts' rows among the heap's i32s, or 0 for ordinary chunks. */
  readonly shifts: number;
}

/** The workers of one `threads` space, as their caller sees them. */
export class Crew {
  #board: Board;
  #workers: WorkerThread[] = [];
  #failures = 0;
  #failedAt = 0;
  #local: Routine | undefined;
  readonly #spins: number;
  readonly #routineOf = (): Routine => this.#local as Routine;
  readonly #heapOf = (): Int32Array => heap.words;

  constructor(readonly threads: number) {
    this.#board = new Board(threads);
    this.#spins = threads > coreCount() ? OVERSUBSCRIBED_SPINS : SPINS;
  }

  get started(): boolean {
    return this.#workers.length > 0;
  }

  /** While some workers cannot start unless the caller yields: settles when they have. */
  get arrival(): Promise<unknown> | undefined {
    if (!this.#workers.some((worker) => worker.arrival)) return undefined;
    return Promise.all(this.#workers.map((worker) => worker.arrival));
  }

  /** How many chunks the present workers have run. */
  get chunksRunByWorkers(): number {
    const { words } = this.#board;
    let chunks = 0;
    for (let t = 1; t < this.threads; t++) chunks += words[this.#board.slotOf(t) + Slot.chunksRun];
    return chunks;
  }

  /** Runs a job to its end, on this thread and on whichever workers turn up. */
  run(job: Job): Fault | undefined {
    const board = this.#board;
    const { words } = board;
    this.#post(job);
    Atomics.add(words, Word.generation, 1);
    if (Atomics.load(words, Word.workersAsleep) > 0) Atomics.notify(words, Word.generation);
    this.summon();
    this.#local = job.local;
    board.work(0, this.#routineOf, this.#heapOf);
    this.#join(words);
    return board.fault;
  }

  #post(job: Job): void {
    const { module, cuts, firstChunk } = job;
    const board = this.#board;
    const { words } = board;
    words[Word.module] = module.address;
    words[Word.moduleBytes] = module.bytes;
    words[Word.routine] = job.routine;
    words[Word.parameters] = job.parameters;
    words[Word.frames] = job.frames;
    words[Word.frameBytes] = job.frameBytes;
    words[Word.begin] = cuts.begin;
    words[Word.end] = cuts.end;
    words[Word.count] = cuts.count;
    words[Word.size] = cuts.size;
    words[Word.work] = cuts.work;
    words[Word.shifts] = job.shifts;
    words[Word.faulted] = 0;
    const chunks = cuts.count - firstChunk;
    Atomics.store(words, Word.unfinished, chunks);
    const queues = job.dynamic ? 1 : this.threads;
    let start = firstChunk;
    for (let queue = 0; queue < queues; queue++) {
      const end = firstChunk + Math.ceil((chunks * (queue + 1)) / queues);
      words[board.slotOf(queue) + Slot.queueEnd] = end;
      Atomics.store(words, board.slotOf(queue) + Slot.remaining, end - start);
      start = end;
    }
  }

  #join(words: Int32Array): void {
    for (let spin = 0; spin < this.#spins; spin++) {
      if (Atomics.load(words, Word.unfinished) === 0) return;
    }
    Atomics.store(words, Word.callerAsleep, 1);
    let left = Atomics.load(words, Word.unfinished);
    while (left !== 0) {
      sleepWhile(words, Word.unfinished, left);
      left = Atomics.load(words, Word.unfinished);
    }
    Atomics.store(words, Word.callerAsleep, 0);
  }

  /** Calls back the workers that have left, starting them if need be. */
  summon(): void {
    const board = this.#board;
    if (this.#failures >= PROMPT_ATTEMPTS) {
      const pause = FIRST_PAUSE_MILLISECONDS * 2 ** (this.#failures - PROMPT_ATTEMPTS);
      if (performance.now() < this.#failedAt + pause) return;
    }
    for (let thread = 1; thread < this.threads; thread++) {
      const serving = board.slotOf(thread) + Slot.serving;
      if (Atomics.load(board.words, serving) === 0) this.#call(board, thread);
    }
  }

  #call(board: Board, thread: number): void {
    Atomics.store(board.words, board.slotOf(thread) + Slot.serving, 1);
    const { threads } = this;
    const summons = {
      memory: heap.memory,
      board: board.words.buffer,
      threads,
      thread,
      spins: this.#spins,
    };
    const served = (): void => {
      this.#failures = 0;
    };
    try {
      this.#workers[thread - 1] ??= startWorker();
      this.#workers[thread - 1].summon(summons).then(served, () => this.#replace(board));
    } catch {
      // Others may be at work on this job, so they are replaced only once it is over.
      queueMicrotask(() => this.#replace(board));
    }
  }

  /**
   * Starts afresh after a failure. The old workers keep the old board, where no job will appear.
   */
  #replace(failed: Board): void {
    if (failed !== this.#board) return;
    this.#failures = this.chunksRunByWorkers > 0 ? 0 : this.#failures + 1;
    this.#failedAt = performance.now();
    this.#board = new Board(this.threads);
    for (const worker of this.#workers.splice(0)) worker?.dismiss();
  }
}
