/** The numeric phase of P·A·Pᵀ = L·Lᴴ on the host, with all that it keeps between calls. */
import { type FloatType, int, NumericalError, type Scope, type Space, View } from "@sitos/core";
import {
  componentsOf,
  defaultSpace,
  hostArray,
  indexTables,
  isHost,
  workGraphFromArrays,
} from "@sitos/core/internal";
import { hostPattern } from "@sitos/graph/internal";
import type { CrsMatrix } from "../../crs-matrix.ts";
import { allocatePacking, PACKED_ROWS } from "../supernodal/product.ts";
import { Triangle } from "../supernodal/triangle.ts";
import { choleskyKernel } from "./kernel.ts";
import { type Destination, load, slotsOf } from "./load.ts";
import { type Analysis, RELAXATION, updatesOf } from "./symbolic.ts";
import { cutIntoTasks } from "./tasks.ts";

/** What a numeric phase is made for. */
export interface CholeskyProblem {
  readonly caller: string;
  /** Where L is solved with. */
  readonly space: Space;
  readonly triangle: "lower" | "upper" | undefined;
}

/** Computes L from the values of any clean host matrix with the analysed pattern. */
export class CholeskyNumeric<T extends FloatType> {
  readonly analysis: Analysis;
  readonly L: Triangle<T>;
  readonly #caller: string;
  readonly #host: Space;
  readonly #destination: Destination;
  readonly #failure: View<"i32">;
  readonly #run: () => void;

  constructor(owner: Scope, A: CrsMatrix<T>, analysis: Analysis, problem: CholeskyProblem) {
    const { caller, space, triangle } = problem;
    const { dtype } = A;
    const host = isHost(space) ? space : defaultSpace();
    const integers = (...shape: number[]) =>
      owner.use(View.uninitialized(shape, { dtype: "i32", space: host }));
    this.analysis = analysis;
    this.L = new Triangle(owner, analysis.panels, { dtype, space });
    this.#caller = caller;
    this.#host = host;
    this.#failure = integers(1);

    const { values, columnOffsets } = this.L;
    const slots = slotsOf(hostPattern(A.graph), analysis, columnOffsets, triangle);
    this.#destination = { ...indexTables(owner, host, slots), values, mirrored: !triangle };

    const { starts, rowOffsets, rows, panelOffsets } = analysis.panels;
    const { tasks, offsets, successors } = cutIntoTasks(analysis);
    const graph = owner.use(workGraphFromArrays(caller, offsets, successors, host));
    this.#run = graph.bind(choleskyKernel, {
      ...indexTables(owner, host, { columnOffsets }),
      panels: indexTables(owner, host, { starts, rowOffsets, rows, panelOffsets }),
      values,
      updates: indexTables(owner, host, updatesOf(analysis)),
      tasks: indexTables(owner, host, tasks),
      packing: allocatePacking(owner, host, dtype, Math.min(RELAXATION.maxWidth, A.rows)),
      blockRows: int(PACKED_ROWS),
      rowPlaces: integers(host.concurrency, A.rows),
      termPlaces: integers(host.concurrency, PACKED_ROWS),
      failure: this.#failure,
    });
  }

  /** L ← the factor of A, in Σ (column count)² operations. */
  async factor(A: CrsMatrix<T>): Promise<void> {
    await load(this.#caller, A, this.#destination, this.#host);
    hostArray(this.#failure)[0] = A.rows;
    this.#run();
    const [column] = hostArray(this.#failure, "read");
    if (column < A.rows) throw this.#notPositive(column);
    this.L.factor.update();
  }

  #notPositive(column: number): NumericalError {
    const { order, owners, panels } = this.analysis;
    const { values, columnOffsets } = this.L;
    const element = columnOffsets[column] + column - panels.starts[owners[column]];
    const pivot = hostArray(values, "read")[element * componentsOf(values.dtype)];
    return new NumericalError(
      `${this.#caller}: the pivot of row ${order[column]} is ${Number(pivot.toPrecision(4))}, so ` +
        `A is not positive definite in ${values.dtype}. Use sparseLu, or add a multiple of the ` +
        "identity.",
      { index: order[column] },
    );
  }
}
