/** The memory of one elimination, and the kernels bound to it. */
import {
  type DType,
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
import { assembleKernel, frontFields, pivotKernel, retireKernel, updateKernel } from "./kernels.ts";
import type { Analysis } from "./symbolic.ts";

/** Pivots are taken in blocks this wide: deep enough for the products, which do the rest. */
const BLOCK_WIDTH = 32;

/** Spare parts of an update even out threads that start late. */
const PARTS_PER_THREAD = 2;

/** How much more than is needed a buffer gets when it must grow. */
const GROWTH = 1.5;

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
  /** The CPU space that runs the large updates. */
  readonly host: Space;
}

type Launches = Record<"assemble" | "pivot" | "update" | "retire", PreparedLaunch>;

const vectorOf = <T extends DType>(length: number, dtype: T) =>
  View.uninitialized([length], { dtype, space: serial(), label: "fronts" });

/** A vector that can be made longer. */
class Buffer<T extends DType> {
  view: View<T>;
  #length: number;

  constructor(length: number, dtype: T) {
    this.view = vectorOf(length, dtype);
    this.#length = length;
  }

  /** Returns whether it had to move to have this length. */
  reserve(length: number): boolean {
    if (length <= this.#length) return false;
    using old = this.view;
    this.#length = Math.ceil(GROWTH * length);
    this.view = vectorOf(this.#length, old.dtype);
    hostArray(this.view).set(hostArray(old, "read"));
    return true;
  }

  dispose(): void {
    this.view.dispose();
  }
}

/** Delayed pivots make fronts larger than any analysis can foresee, so its buffers can grow. */
export class Workspace<T extends FloatType> {
  /** Windows on the integers that the kernels share with the host. */
  readonly shared: Record<"front" | "rows" | "columns" | "rowPlaces" | "columnPlaces", Int32Array>;
  /** Its one number is the growth of the entries so far. */
  readonly growth: Float64Array;
  lists: Int32Array;
  launches: Launches;
  /** The finished fronts, and then the one in hand. */
  readonly store: Buffer<T>;
  readonly #stack: Buffer<T>;
  readonly #lists: Buffer<"i32">;
  readonly #bind: () => Launches;
  readonly #bindShared: () => PreparedLaunch;
  #sharedUpdate: PreparedLaunch | undefined;

  constructor(owner: Scope, { analysis, values, weights, tolerance, host }: LuProblem<T>) {
    const { rowOrder, entries, estimate, largestFront } = analysis;
    const { dtype } = values;
    const { length } = rowOrder;
    const integers = (count: number) => owner.use(vectorOf(count, "i32"));
    const front = integers(Object.keys(frontFields()).length);
    const [rows, columns, rowPlaces, columnPlaces] = [0, 1, 2, 3].map(() => integers(length));
    this.shared = {
      front: hostArray(front),
      rows: hostArray(rows),
      columns: hostArray(columns),
      rowPlaces: hostArray(rowPlaces),
      columnPlaces: hostArray(columnPlaces),
    };
    // Enough for most matrices, and for a few delays.
    this.store = owner.use(new Buffer(estimate + 2 * largestFront ** 2, dtype));
    this.#stack = owner.use(new Buffer(4 * length + 2 * largestFront ** 2, dtype));
    this.#lists = owner.use(new Buffer(4 * length, "i32"));
    this.lists = hostArray(this.#lists.view);

    const ordered = owner.use(vectorOf(length, "f64"));
    const orderedWeights = hostArray(ordered);
    for (let k = 0; k < length; k++) orderedWeights[k] = weights[rowOrder[k]];
    const trial = owner.use(vectorOf(length, dtype));
    const growth = owner.use(vectorOf(1, "f64"));
    this.growth = hostArray(growth).fill(0);
    const weighing = { rows, weights: ordered, growth };
    const pivoting = { ...weighing, columns, tolerance, trial };
    const assembly = {
      values,
      entries: entries.views,
      rowPlaces,
      columnPlaces,
    };
    const packing = allocatePacking(owner, host, dtype, BLOCK_WIDTH);
    const update = (parts: number, space: Space) =>
      prepareFor(range(parts, { space, schedule: "dynamic", chunkSize: 1 }), updateKernel, {
        front,
        store: this.store.view,
        packing,
        blockRows: int(PACKED_ROWS),
        parts: int(parts),
      });
    const once = range(1, { space: serial() });
    this.#bindShared = () => update(PARTS_PER_THREAD * host.concurrency, host);
    this.#bind = () => {
      const [store, stack, lists] = [this.store.view, this.#stack.view, this.#lists.view];
      const blockWidth = int(BLOCK_WIDTH);
      return {
        assemble: prepareFor(once, assembleKernel, { front, store, stack, lists, ...assembly }),
        pivot: prepareFor(once, pivotKernel, { front, store, blockWidth, ...pivoting }),
        update: update(1, serial()),
        retire: prepareFor(once, retireKernel, { front, store, stack, ...weighing }),
      };
    };
    this.launches = this.#bind();
  }

  /** The update, divided among the host's threads. */
  get sharedUpdate(): PreparedLaunch {
    this.#sharedUpdate ??= this.#bindShared();
    return this.#sharedUpdate;
  }

  /** Makes the three buffers at least this long. */
  reserve(store: number, stack: number, lists: number): void {
    const moved =
      +this.store.reserve(store) + +this.#stack.reserve(stack) + +this.#lists.reserve(lists);
    if (moved === 0) return;
    this.lists = hostArray(this.#lists.view);
    this.launches = this.#bind();
    this.#sharedUpdate = undefined;
  }
}
