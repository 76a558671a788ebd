/**
 * The intermediate representation: typed, structured, and in three-address form.
 *
 * A temporary is assigned once and is visible from there to the end of its list, nested lists
 * included. Whatever else must outlive a branch or a loop's turn goes through a variable.
 */
import type { Location } from "../diagnostics.ts";

export type Primitive = "bool" | "i32" | "u32" | "f32" | "f64";

/** A primitive, or any number of lanes of one. Equal types are the same object. */
export interface Type {
  readonly primitive: Primitive;
  readonly lanes: number;
  readonly name: string;
}

/** By primitive and lanes. */
const types: Record<Primitive, Type[]> = { bool: [], i32: [], u32: [], f32: [], f64: [] };

export function typeOf(primitive: Primitive, lanes = 1): Type {
  const known = types[primitive];
  known[lanes] ??= { primitive, lanes, name: lanes === 1 ? primitive : `${primitive}x${lanes}` };
  return known[lanes];
}

export const BOOL = typeOf("bool");
export const I32 = typeOf("i32");
export const U32 = typeOf("u32");
export const F32 = typeOf("f32");
export const F64 = typeOf("f64");

export const isFloat = ({ primitive }: Type): boolean => primitive === "f32" || primitive === "f64";

export const bytesOf = (primitive: Primitive): 4 | 8 => (primitive === "f64" ? 8 : 4);

/** The same value in every lane. Booleans are 0 and 1. */
export interface Constant {
  readonly kind: "constant";
  readonly type: Type;
  readonly value: number;
}

export interface Temporary {
  readonly kind: "temporary";
  readonly id: number;
  readonly type: Type;
  /** A name from the source, for printed code. */
  name?: string;
  /** The operation that defines it, if a pure one does. */
  definition?: Operation;
  /** How deeply its list is nested. */
  depth: number;
}

export type Operand = Constant | Temporary;

export interface Variable {
  readonly name: string;
  readonly type: Type;
}

/** Where `break` goes: to the end of the block or loop that carries the label. */
export interface Label {
  readonly name: string;
}

/**
 * Something to load from and store to. Different memories never overlap.
 * - `buffer`: the allocation behind some view arguments.
 * - `workspace`: the launch's own global memory, for partial results and level-1 scratch.
 * - `workgroup`: shared by one team.
 * - `local`: private to one invocation.
 */
export type Memory =
  | (MemoryBase & { readonly kind: "buffer"; readonly allocation: number })
  | (MemoryBase & { readonly kind: "workspace" })
  | ArrayMemory;

interface MemoryBase {
  readonly name: string;
  written: boolean;
}

/** A memory that the kernel itself declares. */
export interface ArrayMemory extends MemoryBase {
  readonly kind: "workgroup" | "local";
  readonly primitive: Primitive;
  length: number;
}

export const isArray = (memory: Memory): memory is ArrayMemory =>
  memory.kind === "local" || memory.kind === "workgroup";

/** What an entry point learns from the space that runs it. */
export type Input =
  | ("begin" | "end" | "chunk" | "frame" | "worker") // a CPU chunk; its thread's memory, number
  | ("group" | "groupCount" | "groupSize" | "invocation") // a GPU workgroup, and a place in it
  | ("thread" | "lane"); // a place in a team

/** Pure operations. None can trap: integer division by zero gives 0. */
export type Op =
  | ("add" | "sub" | "mul" | "div" | "rem" | "neg" | "abs" | "min" | "max" | "mulHigh")
  | ("sqrt" | "floor" | "ceil" | "trunc" | "math")
  | ("and" | "or" | "xor" | "not" | "shl" | "shr" | "clz" | "ctz" | "popcount")
  | ("eq" | "ne" | "lt" | "le" | "sameBits" | "select")
  | ("convert" | "bitcast" | "lowWord" | "highWord" | "fromWords")
  | ("splat" | "build" | "extract" | "shuffle" | "any" | "all")
  | ("parameter" | "input" | "elements")
  | "iteration"; // changes nothing, but marks its operand as a range's index

export interface Operation {
  readonly kind: "op";
  readonly result: Temporary;
  readonly op: Op;
  readonly args: readonly Operand[];
  /**
   * A lane, a parameter's word, an input, a `Math` function or a shuffle's four words. For
   * `elements`, which turns an unsigned count of bytes into an exact index: the element's size.
   */
  readonly detail?: number | string;
}

/**
 * A place in memory. `index` counts values of the accessed primitive, until the address pass
 * turns it into a byte address to which `offset` is added.
 */
export interface Address {
  readonly memory: Memory;
  readonly index: Operand;
  readonly offset?: number;
}

export type AtomicOp =
  | ("load" | "store" | "exchange" | "compareExchange")
  | ("add" | "sub" | "min" | "max" | "and" | "or" | "xor");

/** What a failed bounds check reports. */
export interface CheckSite {
  readonly id: number;
  /** The view or array, and which of its dimensions. */
  readonly subject: string;
  readonly location?: Location;
}

/** Code with no free temporaries, which a pass may copy wherever it likes. */
export interface Fragment {
  readonly parameters: readonly Temporary[];
  readonly body: readonly Instruction[];
  readonly results: readonly Operand[];
}

/** A declared reduction: the loop only ever joins terms into `variables`, in any order. */
export interface Reduction {
  readonly variables: readonly Variable[];
  /** How many partial results run side by side. */
  readonly lanes: number;
  readonly identity: Fragment;
  readonly join: Fragment;
}

/** A counted loop. It runs at least once, so a branch around it covers the empty case. */
export interface ForLoop {
  readonly kind: "for";
  readonly label: Label;
  readonly index: Temporary;
  readonly begin: Operand;
  readonly end: Operand;
  readonly step: Operand;
  /** Whether it goes on while index > end, rather than while index < end. */
  readonly descending?: boolean;
  /** Whether its turns are promised not to touch each other's memory. */
  readonly independent?: boolean;
  readonly reduction?: Reduction;
  /** A bound on its number of turns, where one is known. */
  readonly maxTurns?: number;
  readonly body: readonly Instruction[];
}

export interface Branch {
  readonly kind: "if";
  readonly condition: Operand;
  readonly consequent: readonly Instruction[];
  readonly alternate: readonly Instruction[];
}

export type Instruction =
  | Operation
  | { readonly kind: "declare"; readonly variable: Variable }
  | { readonly kind: "get"; readonly result: Temporary; readonly variable: Variable }
  | { readonly kind: "set"; readonly variable: Variable; readonly value: Operand }
  | { readonly kind: "reserve"; readonly memory: Memory }
  | { readonly kind: "load"; readonly result: Temporary; readonly address: Address }
  | { readonly kind: "store"; readonly address: Address; readonly value: Operand }
  | {
      /** A load that is made although nothing uses it, which fills a CPU's cache. */
      readonly kind: "prefetch";
      readonly address: Address;
      readonly type: Type;
    }
  | {
      /** Yields what the place held before. */
      readonly kind: "atomic";
      readonly result: Temporary;
      readonly op: AtomicOp;
      readonly address: Address;
      readonly args: readonly Operand[];
    }
  | {
      /** Faults unless 0 ≤ index < extent. */
      readonly kind: "check";
      readonly index: Operand;
      readonly extent: Operand;
      readonly site: CheckSite;
    }
  | {
      /** Waits for a team's threads, or for one thread's lanes. */
      readonly kind: "barrier";
      readonly scope: "team" | "thread";
      /** Whether it orders accesses to buffers too, besides those to workgroup memory. */
      readonly global: boolean;
      readonly location?: Location;
    }
  | {
      /** A barrier that tells the whole workgroup whether the condition holds for any of it. */
      readonly kind: "vote";
      readonly result: Temporary;
      readonly condition: Operand;
    }
  | Branch
  | {
      readonly kind: "block" | "loop";
      readonly label: Label;
      readonly body: readonly Instruction[];
    }
  | ForLoop
  | { readonly kind: "break"; readonly label: Label };

/** One entry point of a compiled kernel. */
export interface Routine {
  readonly name: string;
  /** Invocations per workgroup; 1 on a CPU. */
  readonly groupSize: number;
  readonly body: readonly Instruction[];
}

let nextId = 0;

export function temporary(type: Type, name?: string): Temporary {
  return { kind: "temporary", id: nextId++, type, name, definition: undefined, depth: 0 };
}

export function constant(type: Type, value: number): Constant {
  return { kind: "constant", type, value };
}

/** An i32 constant. */
export const int = (value: number): Constant => constant(I32, value);

export function isConstant(operand: Operand, value: number): boolean {
  return operand.kind === "constant" && Object.is(operand.value, value);
}
