/** The numeric phase: the tasks of one block layout, run in place on U. */
import { type FloatType, type Scope, TaskScheduler, View } from "@sitos/core";
import { indexTables, isHost } from "@sitos/core/internal";
import type { CrsMatrix } from "../../crs-matrix.ts";
import type { Blocks } from "./blocks.ts";
import { bodies } from "./bodies.ts";
import { type Scheduler, TaskList } from "./tasks.ts";

/** Keeps the threads' dense rows on different cache lines. */
const DENSE_ROW_PADDING = 32;

/** A team shares out one span, and few are longer. On most GPUs so many threads move in step. */
const DEVICE_TEAM_SIZE = 32;

/** Factors whatever has been loaded into U, on U's space. */
export class BlockElimination {
  readonly tasks: TaskList;
  readonly #rows: number;
  readonly #failure: View<"i32">;
  readonly #scheduler: Scheduler;

  constructor(caller: string, owned: Scope, U: CrsMatrix<FloatType>, blocks: Blocks) {
    const { space, dtype } = U;
    const { starts } = blocks;
    const longest = starts.reduce((most, end, p) => Math.max(most, end - (starts[p - 1] ?? 0)), 0);
    const shape = [space.concurrency, longest + DENSE_ROW_PADDING];
    this.tasks = new TaskList(caller, blocks);
    this.#rows = U.rows;
    this.#failure = owned.use(View.uninitialized([1], { dtype: "i32", space, label: "failure" }));
    const args = {
      U,
      blocks: indexTables(owned, space, { ...blocks }),
      failure: this.#failure,
      dense: isHost(space)
        ? owned.use(View.zeros(shape, { dtype, space, layout: "right", label: "dense rows" }))
        : undefined,
    };
    const teamSize = isHost(space) ? 1 : DEVICE_TEAM_SIZE;
    const team = { bodies: ["chol", "trsm", "herk", "gemm"], teamSize } as const;
    const sizes = { capacity: Math.max(this.tasks.length, 1), integers: 3, dtype: "i32" } as const;
    this.#scheduler = owned.use(new TaskScheduler(bodies, args, { ...sizes, space, team }));
  }

  /** Gives the first row of U whose pivot is not positive, if there is one. */
  async run(): Promise<number | undefined> {
    this.#failure.fill(this.#rows);
    this.#scheduler.reset();
    this.tasks.spawn(this.#scheduler);
    await this.#scheduler.wait();
    const [row] = await this.#failure.read();
    return row < this.#rows ? row : undefined;
  }
}
