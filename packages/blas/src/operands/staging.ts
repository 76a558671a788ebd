import { ArgumentError, type ArrayOf, type DType, Scope, type Space, View } from "@sitos/core";
import {
  arraysOverlap,
  dtypeOfArray,
  hostArray,
  isHost,
  type NumberArray,
  refuse,
  scalarTypeOf,
} from "@sitos/core/internal";

/** A vector argument: a view, or a typed array that stands for a host view and is copied. */
export type VectorLike<T extends DType = DType> = View<T> | ArrayOf<T>;

/** The temporaries of one call, among them the views that stand in for its typed arrays. */
export class Staging extends Scope {
  readonly #caller: string;
  readonly #dtype: DType | undefined;
  readonly #space: Space | undefined;
  readonly #outputs: { name: string; array: NumberArray; view: View }[] = [];

  /** Typed arrays take the element type and space of the first view among `operands`. */
  constructor(caller: string, operands: readonly unknown[]) {
    super();
    const model = operands.find((operand) => operand instanceof View);
    this.#caller = caller;
    this.#dtype = model?.dtype;
    this.#space = model?.space;
  }

  /** A view as it is, or a copy of a typed array, whose element type may be its own. */
  input(name: string, vector: VectorLike, ownType?: DType): View {
    if (vector instanceof View) return vector;
    const caller = this.#caller;
    const space = this.#space;
    if (space && !isHost(space)) refuse(caller, name, `a View on ${space.name}`, vector);
    const given = dtypeOfArray(vector) ?? refuse(caller, name, "a View or a typed array", vector);
    const dtype = ownType ?? this.#dtype ?? given;
    const { primitive, components, Array: Expected } = scalarTypeOf(dtype);
    if (given !== primitive) {
      refuse(caller, name, `a View or ${Expected.name} of ${dtype}`, vector);
    }
    if (vector.length % components !== 0) {
      throw new ArgumentError(
        `${caller}: ${name} has ${vector.length} numbers, but each ${dtype} takes ${components}.`,
      );
    }
    return this.use(View.from(vector, { dtype, space, label: name }));
  }

  /** Like `input`, and a typed array is written back when the call succeeds. */
  output(name: string, vector: VectorLike, ownType?: DType): View {
    if (vector instanceof View) return vector;
    const view = this.input(name, vector, ownType);
    const rival = this.#outputs.find(({ array }) => arraysOverlap(array, vector));
    if (rival) {
      throw new ArgumentError(`${this.#caller}: ${name} overlaps ${rival.name}. Both are written.`);
    }
    this.#outputs.push({ name, array: vector, view });
    return view;
  }

  /** Copies the outputs into their typed arrays. */
  writeBack(): void {
    for (const { array, view } of this.#outputs) array.set(hostArray(view, "read"));
  }
}

/** Runs a call that only writes views, then frees its temporaries, on errors too. */
export function staged(
  caller: string,
  operands: readonly unknown[],
  body: (staging: Staging) => void,
): void {
  const staging = new Staging(caller, operands);
  try {
    body(staging);
    staging.writeBack();
  } finally {
    staging.dispose();
  }
}

/** `staged` for a call that returns a promise, which every failure rejects. */
export async function stagedAsync<Result>(
  caller: string,
  operands: readonly unknown[],
  body: (staging: Staging) => Result | Promise<Result>,
): Promise<Result> {
  const staging = new Staging(caller, operands);
  try {
    const result = await body(staging);
    staging.writeBack();
    return result;
  } finally {
    staging.dispose();
  }
}
