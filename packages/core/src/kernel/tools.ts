/** What a kernel sees. To TypeScript, every scalar in a kernel is a `number`. */
import type { BuiltInReducer } from "@sitos/compiler";

/** A view inside a kernel: indexing it gives an element, or a view of one rank less. */
export interface Indexed<Item> {
  [index: number]: Item;
  /** The first extent. */
  readonly length: number;
  readonly shape: readonly number[];
}

/** A view of rank 1 inside a kernel. A view of rank 0 is a vector of length 1. */
export type Vector = Indexed<number>;

/** A view of rank 2 inside a kernel. For rank 3, write `Indexed<Matrix>`, and so on. */
export type Matrix = Indexed<Vector>;

/** A reducer of the user's own. `join` must be associative and, except in a scan, commutative. */
export interface CustomReducer<Term, Total = Term> {
  /** The identity of `join`. `model` is a zero of the terms' type. */
  init(model: Term): Term;
  join(a: Term, b: Term): Term;
  /** Applied once, to the complete total. */
  final?(total: Term): Total;
}

/**
 * How terms are joined. A built-in reducer takes arrays and objects member by member, except that
 * the two location reducers take `{ value, index }`. An object of reducers does several at once.
 */
export type Reducer<Term = number, Total = Term> =
  | BuiltInReducer
  | CustomReducer<Term, Total>
  | (Term extends object ? { readonly [K in keyof Term]: Reducer<Term[K]> } : never);

type NestedFor = (begin: number, end: number, body: (index: number) => void) => void;

type NestedReduce = <Term, Total = Term>(
  begin: number,
  end: number,
  term: (index: number) => Term,
  reducer?: Reducer<NoInfer<Term>, Total>,
) => Total;

type NestedScan = <Term = number>(
  begin: number,
  end: number,
  body: (index: number, prefix: (term: Term) => Term) => void,
  reducer?: Reducer<Term>,
) => Term;

/**
 * The first parameter of a kernel under `teams`. Every thread and lane runs the kernel's body.
 * `thread…` divides a range among the team's threads, `vector…` among one thread's lanes, and
 * `teamVector…` among both. Reductions and scans give their total to all who took part.
 */
export interface Team {
  readonly leagueRank: number;
  readonly leagueSize: number;
  readonly teamRank: number;
  readonly teamSize: number;
  readonly vectorLength: number;
  readonly threadFor: NestedFor;
  readonly vectorFor: NestedFor;
  readonly teamVectorFor: NestedFor;
  readonly threadReduce: NestedReduce;
  readonly vectorReduce: NestedReduce;
  readonly teamVectorReduce: NestedReduce;
  readonly threadScan: NestedScan;
  readonly vectorScan: NestedScan;
  readonly teamVectorScan: NestedScan;
  /** Waits for the whole team, and makes its writes visible to it. */
  barrier(): void;
  /** The value that thread `from` has. */
  broadcast<T>(value: T, from?: number): T;
  /** Runs `body` once per team, and gives everyone what it returns. */
  single<T>(body: () => T): T;
  /** Runs `body` once per thread, and gives that thread's lanes what it returns. */
  singlePerThread<T>(body: () => T): T;
}

type Atomic = (view: Vector, index: number, value: number) => number;

/** A scalar, or a view that stands for its element type. */
type Model = number | Indexed<unknown>;

/** The intrinsics: a kernel's third parameter, and the first of a helper that has a list. */
export interface Tools {
  /** In a `parallelScan`: adds this index's term, and returns the join of all earlier ones. */
  prefix<Term>(term: Term): Term;
  /** Joins `term(k)` over begin ≤ k < end, reassociated over `lanes` partial results (4). */
  reduce<Term, Total = Term>(
    begin: number,
    end: number,
    term: (k: number) => Term,
    reducer?: Reducer<NoInfer<Term>, Total>,
    lanes?: number,
  ): Total;
  /** Calls `body` for 0 ≤ k < count at compile time, so k is a constant. Lists the results. */
  unroll<T>(count: number, body: (k: number) => T): T[];

  /** Whether a number is known at compile time, as `unroll` and `array` need it to be. */
  isConstant(x: number): boolean;
  /** Whether the kernel is being compiled for a GPU. Known at compile time. */
  readonly onDevice: boolean;
  /**
   * Which CPU thread runs this iteration, below the space's `concurrency`. It indexes workspace
   * that each thread has to itself. A GPU has no such number.
   */
  workerIndex(): number;

  /** A local array of a fixed size, filled with `initial` (0). */
  array(length: number, initial?: number): Vector;
  array(shape: readonly [number, number], initial?: number): Matrix;
  array(shape: readonly [number, number, number], initial?: number): Indexed<Matrix>;
  /** The part of a view with begin ≤ index < end along one dimension (0). */
  slice<V extends Indexed<unknown>>(view: V, begin: number, end?: number, dimension?: number): V;
  /** A vector's first elements as a row-major view of a shape that need not be constant. */
  reshaped(view: Vector, shape: readonly [number, number]): Matrix;
  reshaped(view: Vector, shape: readonly [number, number, number]): Indexed<Matrix>;
  /** The view with its dimensions in reverse order. */
  transposed<V extends Indexed<unknown>>(view: V): V;
  /** The view with every `lanes` neighbours along its last dimension as one pack. */
  packed<V extends Indexed<unknown>>(view: V, lanes: number): V;

  conj(z: number): number;
  re(z: number): number;
  im(z: number): number;
  complex(re: number, im: number): number;
  /** The fields of a complex, dual or user-defined scalar. */
  fieldsOf<Fields = Record<string, number>>(x: number): Fields;
  /** A scalar of the model's type with these fields. */
  withFields(model: Model, fields: object): number;

  /** `a` where the condition holds, else `b`. Both are evaluated. */
  select<T>(condition: boolean, a: T, b: T): T;
  /** Whether a comparison of packs holds in any lane. */
  any(mask: boolean): boolean;
  /** Whether a comparison of packs holds in every lane. */
  all(mask: boolean): boolean;
  lanesOf(pack: number): readonly number[];
  packOf(lanes: readonly number[]): number;

  toF32(x: number): number;
  toF64(x: number): number;
  toTypeOf(model: Model, x: number): number;
  /** The number format of a scalar or view, known at compile time. */
  formatOf(model: Model): "bool" | "i32" | "u32" | "f32" | "f64";
  isComplex(model: Model): boolean;
  /** −∞, or the least integer. */
  lowest(model: Model): number;
  /** ∞, or the greatest integer. */
  highest(model: Model): number;
  /** The distance from 1 to the next number. */
  epsilon(model: Model): number;

  f32Bits(x: number): number;
  f32FromBits(bits: number): number;
  f64Bits(x: number): readonly [low: number, high: number];
  f64FromBits(low: number, high: number): number;
  popcount(bits: number): number;
  /** The number of trailing zero bits; 32 for 0. */
  ctz32(bits: number): number;
  /** The high 32 bits of the product of two u32s. */
  mulHigh(a: number, b: number): number;

  /**
   * Brings an element into a CPU's cache. As in a read, the index must be in bounds. Many in a row
   * wait for memory together, where the work on each would wait by itself.
   */
  prefetch(view: Vector, index: number): void;

  /** Each atomic returns what the element held before. */
  atomicLoad(view: Vector, index: number): number;
  atomicStore(view: Vector, index: number, value: number): void;
  /** Stores `value` if the element has the same bits as `expected`. */
  atomicCompareExchange(view: Vector, index: number, expected: number, value: number): number;
  readonly atomicExchange: Atomic;
  readonly atomicAdd: Atomic;
  readonly atomicSub: Atomic;
  readonly atomicMin: Atomic;
  readonly atomicMax: Atomic;
  readonly atomicAnd: Atomic;
  readonly atomicOr: Atomic;
  readonly atomicXor: Atomic;
}
