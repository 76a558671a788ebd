/**
 * Net-based colouring on CPUs: the uncoloured vertices pass through one window after another. On
 * one thread that is plain greedy colouring. Threads never share a net's word, so they need no
 * atomics and cannot clash: they take different nets, or else different windows.
 */
import { type Arguments, constant, parallelFor, range, Scope, serial, View } from "@sitos/core";
import { flag, hostArray } from "@sitos/core/internal";
import type { CrsGraph } from "../../crs-graph.ts";
import { integers } from "../../rounds/workspace.ts";
import { rowOrder } from "../../row-order.ts";
import type { Problem } from "../problem.ts";
import { fenceOff } from "./fences.ts";
import { colorAroundHubs } from "./hubs.ts";
import { colorSmallProblem, isSmall } from "./small.ts";
import { lengthOf, type Stretch, TaskTable, threadsFor } from "./tasks.ts";
import { type NetArguments, startsWide } from "./window.ts";
import { windowKernel } from "./window-kernel.ts";

/** A window that colours a smaller share of those waiting is held up by hubs. */
const MIN_SHARE_PER_WINDOW = 1 / 8;

/** Fewer waiting vertices than this are through their windows before queues are formed. */
const MIN_QUEUED_VERTICES = 4_096;

/** Each window in a pipeline has a table, and few graphs without hubs fill more than this many. */
const MAX_PIPELINED_WINDOWS = 8;

/** A pipeline moves its list on in this many steps, so that filling and draining cost little. */
const PIPELINE_STEPS = 48;

/** A step of fewer vertices than this does not pay for a fork and join. */
const MIN_STEP_VERTICES = 256;

/** One thread takes steps only so that V8 can swap in its optimised code between them. */
const LONE_STEP_VERTICES = 32_768;

/** Four words a net cost no more than one while this many scattered nets stay in the cache. */
const MAX_SCATTERED_NETS_FOR_WIDE = 131_072;

/** When the first word leaves fewer vertices than this for each net, another mostly suffices. */
const MIN_SHARE_FOR_WIDE = 1 / 8;

const WORDS = { 1: constant(1), 4: constant(4) };

/** Windows that are open at once, each of 32 colours for every word. */
interface Pass {
  base: number;
  words: 1 | 4;
  tables: View<"i32">;
}

/** The uncoloured vertices, and the ways of taking them through windows. */
class Windows {
  /** One more than the highest colour given. */
  count = 0;
  /** How many vertices entered the latest window. */
  entered = 0;
  /** How many windows a pass takes at once. */
  readonly depth: number;
  readonly args: Arguments<NetArguments> & { waiting: View<"i32"> };
  /** The parts of `waiting` that are in use: one for each region, and one for its strays. */
  readonly #regions: Stretch[];
  readonly #strays: Stretch[];
  readonly #fences: View<"i32"> | undefined;
  readonly #nets: CrsGraph;
  readonly #mayWiden: boolean;
  readonly #tasks: TaskTable;

  constructor(scope: Scope, { nets, closed }: Problem, colors: View<"i32">, threads: number) {
    const { rows, cols, space } = nets;
    const options = { dtype: "i32", space } as const;
    const { stretches, fences } = fenceOff(nets, threads);
    const waiting = integers(scope, space, fences ? 2 * rows : rows);
    this.depth = fences ? 1 : Math.min(threads, MAX_PIPELINED_WINDOWS);
    this.args = { nets, closed: flag(closed), colors, waiting };
    this.#nets = nets;
    this.#mayWiden =
      fences !== undefined || (this.depth === 1 && cols <= MAX_SCATTERED_NETS_FOR_WIDE);
    this.#regions = stretches;
    this.#strays = fences ? stretches.map(({ begin }) => emptyAt(rows + begin)) : [];
    this.#fences = fences && scope.use(View.from(fences, options));
    this.#tasks = new TaskTable(scope, nets, Math.max(stretches.length, this.depth));
  }

  /** How many vertices are uncoloured. */
  get pending(): number {
    return lengthOf(this.#regions) + lengthOf(this.#strays);
  }

  /** Takes them all through the `depth` windows from colour `base`. Gives the next colour. */
  pass(base: number): number {
    const { cols, space } = this.#nets;
    const words = this.#wordsFrom(base);
    using tables = View.uninitialized([this.depth, cols * words], { dtype: "i32", space });
    // A launch leaves each thread's part in that thread's cache.
    tables.fill(0);
    const pass = { base, words, tables } as const;
    this.entered = this.pending;
    if (this.#fences) {
      this.#sweep(pass, this.#regions, true, base === 0 ? this.#fences : undefined);
      for (const [t, strays] of base === 0 ? this.#strays.entries() : []) {
        strays.end = this.#tasks.outcome(t).straysEnd;
      }
      this.#sweep(pass, this.#strays, false);
    } else {
      this.#pipeline(pass);
    }
    return base + this.depth * words * 32;
  }

  /** Moves them all to the front of their list, after the last pass. */
  closeUp(): void {
    const list = hostArray(this.args.waiting);
    let length = 0;
    for (const { begin, end } of [...this.#regions, ...this.#strays]) {
      list.copyWithin(length, begin, end);
      length += end - begin;
    }
  }

  #wordsFrom(base: number): 1 | 4 {
    if (!this.#mayWiden) return 1;
    if (base === 0) return startsWide(this.#nets) ? 4 : 1;
    return base === 32 && this.pending < this.#nets.cols * MIN_SHARE_FOR_WIDE ? 1 : 4;
  }

  /** One window. Stretches that share no net go at once, and others in turn. */
  #sweep(pass: Pass, stretches: Stretch[], apart: boolean, fences?: View<"i32">): void {
    const { base } = pass;
    for (const [t, { begin, end }] of stretches.entries()) {
      this.#tasks.set(t, { begin, end, left: begin, base });
    }
    const shared = apart && lengthOf(stretches) >= MIN_STEP_VERTICES;
    this.#launch(pass, stretches.length, shared, fences);
    for (const [t, stretch] of stretches.entries()) stretch.end = this.#tasks.outcome(t).leftEnd;
  }

  /** Each window reads what the one before it has left so far, so every vertex keeps its turn. */
  #pipeline(pass: Pass): void {
    const [list] = this.#regions;
    const least = this.depth > 1 ? MIN_STEP_VERTICES : LONE_STEP_VERTICES;
    const step = Math.max(Math.ceil(list.end / PIPELINE_STEPS), least);
    const stages = Array.from({ length: this.depth }, () => ({ read: 0, left: 0 }));
    for (;;) {
      let busy = 0;
      for (const [t, stage] of stages.entries()) {
        const { read: begin, left } = stage;
        stage.read = Math.min(begin + step, t === 0 ? list.end : stages[t - 1].left);
        this.#tasks.set(t, { begin, end: stage.read, left, base: pass.base + t * pass.words * 32 });
        if (stage.read > begin) busy = t + 1;
      }
      if (busy === 0) break;
      this.#launch(pass, busy, true);
      for (let t = 0; t < busy; t++) stages[t].left = this.#tasks.outcome(t).leftEnd;
    }
    const last = stages[this.depth - 1];
    [this.entered, list.end] = [last.read, last.left];
  }

  #launch({ words, tables }: Pass, count: number, shared: boolean, fences?: View<"i32">): void {
    const [problem, tasks] = [this.args, this.#tasks.view];
    const policy = range(count, { space: shared ? tasks.space : serial() });
    parallelFor(policy, windowKernel, {
      problem,
      tasks,
      tables,
      words: WORDS[words],
      fences,
      sorted: flag(fences !== undefined && rowOrder(this.#nets).sorted),
    });
    for (let t = 0; t < count; t++) this.count = Math.max(this.count, this.#tasks.outcome(t).count);
  }
}

function emptyAt(position: number): Stretch {
  return { begin: position, end: position };
}

function colorInPasses(problem: Problem, colors: View<"i32">, threads: number): number {
  using scope = new Scope();
  const windows = new Windows(scope, problem, colors, threads);
  for (let base = 0; windows.pending > 0; ) {
    base = windows.pass(base);
    const { pending, entered } = windows;
    if (pending >= MIN_QUEUED_VERTICES && pending > entered * (1 - MIN_SHARE_PER_WINDOW)) {
      windows.closeUp();
      return colorAroundHubs(problem, windows.args, { pending, base, threads });
    }
  }
  return windows.count;
}

/** Fills `colors`, and gives their number. */
export function colorByNetsOnHost(problem: Problem, colors: View<"i32">): number | Promise<number> {
  const threads = threadsFor(problem.nets);
  return threads === 1 && isSmall(problem)
    ? colorSmallProblem(problem, colors)
    : colorInPasses(problem, colors, threads);
}
