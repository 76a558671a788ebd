import { ArgumentError, type DType, Scope, type Space, View } from "@sitos/core";
import {
  arraysOverlap,
  defaultSpace,
  dtypeOfArray,
  hostArray,
  isHost,
  type NumberArray,
  refuse,
  rehome,
  requireMemory,
  requireView,
  requireWritable,
  viewsOverlap,
} from "@sitos/core/internal";

/** A view of rank 1, or a typed array that stands for one on the host. */
export type VectorLike = View | NumberArray;

/** Whether an argument is meant as a vector, even if of the wrong kind, and not as options. */
export function isMeantAsVector(argument: unknown): boolean {
  return argument instanceof View || ArrayBuffer.isView(argument) || Array.isArray(argument);
}

function overlap(a: VectorLike, b: VectorLike): boolean {
  if (a instanceof View || b instanceof View) {
    return a instanceof View && b instanceof View && viewsOverlap(a, b);
  }
  return arraysOverlap(a, b);
}

/** One call's vectors, validated and seen as views on one space. The kernels check nothing. */
export class Operands implements Disposable {
  /** Owns the views made here, and whatever else the call needs. */
  readonly scope = new Scope();
  readonly #caller: string;
  readonly #space: Space;
  /** The operand that decided the space. */
  readonly #owner: string;
  readonly #seen: { name: string; given: VectorLike; view: View; written: boolean }[] = [];

  /** The first view among `vectors` decides the space. */
  constructor(caller: string, vectors: Record<string, VectorLike | undefined>) {
    const [name = "", first] =
      Object.entries(vectors).find(([, each]) => each instanceof View) ?? [];
    this.#caller = caller;
    this.#owner = name;
    this.#space = first instanceof View ? first.space : defaultSpace();
  }

  /** A vector that is only read. */
  input(name: string, given: VectorLike): View {
    return this.#add(name, given, false);
  }

  /** A vector that is written; with `keys`, one that needs an element for each. */
  output(name: string, given: VectorLike, keys?: View): View {
    const view = this.#add(name, given, true);
    requireWritable(this.#caller, name, view);
    if (!keys || view.size === keys.size) return view;
    throw new ArgumentError(
      `${this.#caller}: ${name} has ${view.size} elements, but keys has ${keys.size}.`,
    );
  }

  /** Refuses a vector of any other element type. */
  requireType<T extends DType>(
    name: string,
    view: View,
    types: readonly T[],
    advice = "",
  ): asserts view is View<T> {
    if (types.some((type) => type === view.dtype)) return;
    throw new ArgumentError(
      `${this.#caller}: ${name} must hold ${types.join(" or ")}, but holds ${view.dtype}.${advice}`,
    );
  }

  /** Copies the results into the outputs that are typed arrays. */
  copyBack(): void {
    for (const { given, view, written } of this.#seen) {
      if (written && !(given instanceof View)) given.set(hostArray(view, "read"));
    }
  }

  [Symbol.dispose](): void {
    this.scope.dispose();
  }

  #add(name: string, given: VectorLike, written: boolean): View {
    const view = this.scope.use(this.#viewOf(name, given));
    for (const other of this.#seen) {
      if (!overlap(given, other.given)) continue;
      throw new ArgumentError(`${this.#caller}: ${name} overlaps ${other.name}. Pass a copy.`);
    }
    this.#seen.push({ name, given, view, written });
    return view;
  }

  #viewOf(name: string, given: VectorLike): View {
    const [caller, space] = [this.#caller, this.#space];
    if (!(given instanceof View)) {
      if (!dtypeOfArray(given)) {
        refuse(
          caller,
          name,
          "a View, Int32Array, Uint32Array, Float32Array or Float64Array",
          given,
        );
      }
      if (!isHost(space))
        refuse(caller, name, `a View on ${space.name}, like ${this.#owner}`, given);
      return View.from(given, { space, label: name });
    }
    requireView(caller, name, given);
    requireMemory(caller, name, given, this.#owner, space);
    if (given.rank === 1) return rehome(given, space);
    throw new ArgumentError(
      `${caller}: ${name} must have rank 1, but has shape [${given.shape.join(", ")}].`,
    );
  }
}
