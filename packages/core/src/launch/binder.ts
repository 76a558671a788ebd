import {
  type AnyFunction,
  type ArgumentType,
  defineFunction,
  Header,
  numberType,
} from "@sitos/compiler";
import { ArgumentError } from "../errors.ts";
import { arraysOverlap } from "../host-arrays.ts";
import { CompiledIn, constantType } from "../kernel/arguments.ts";
import { Helper } from "../kernel/helper.ts";
import { HANDLE, kernelFields } from "../keys.ts";
import { heap } from "../memory/heap.ts";
import type { Storage } from "../memory/storage.ts";
import { dtypeOfArray, type NumberArray } from "../scalars/dtype.ts";
import { Scalar } from "../scalars/scalar.ts";
import { defaultSpace } from "../spaces/host/host-space.ts";
import { executorOf } from "../spaces/space.ts";
import { describeValue } from "../validate.ts";
import { layOut } from "../view/geometry.ts";
import { Handle } from "../view/handle.ts";
import { MAX_PARAMETER_BYTES, parameterBlock } from "./parameter-block.ts";
import { CLOSE, OPEN_STRUCT, OPEN_TUPLE, type Token } from "./tokens.ts";
import { bindView, type ViewBinding } from "./view-binding.ts";

/** Deeper arguments are surely a cycle. */
const MAX_DEPTH = 16;

const PLAIN_NUMBER = numberType("real");
const BOOLEAN = numberType("bool");

const helperTypes = new WeakMap<object, ArgumentType>();

/** A function's type is found by its source, as a closure is a new object at every call. */
const typesBySource = new Map<string, ArgumentType>();

function helperType(value: Helper | AnyFunction): ArgumentType {
  let type = helperTypes.get(value);
  if (type) return type;
  if (value instanceof Helper) {
    type = { kind: "helper", definition: value.definition };
  } else {
    const definition = defineFunction(value.name || "a function", value);
    type = typesBySource.get(definition.source) ?? { kind: "helper", definition };
    typesBySource.set(definition.source, type);
  }
  helperTypes.set(value, type);
  return type;
}

/** A typed array that was passed for a view, and the view that stands in for it. */
interface Borrowed {
  readonly array: NumberArray;
  readonly handle: Handle;
}

/** Flattens a launch's arguments into type tokens and parameter words, without allocating. */
export class Binder {
  readonly tokens: Token[] = [];
  /** The views' storages by allocation number. Entries from `storageCount` up are stale. */
  readonly storages: Storage[] = [];
  readonly borrowed: Borrowed[] = [];
  /** The views, in order. The first decides the space. */
  readonly handles: (Handle | undefined)[] = [];
  tokenCount = 0;
  wordCount = 0;
  storageCount = 0;
  #handleCount = 0;
  #busy = false;
  #launch = 0;
  #caller = "";
  readonly #path: (string | number)[] = [];

  /** Starts on a launch. `release` ends it. */
  reset(caller: string): void {
    if (this.#busy) throw new ArgumentError(`${caller}: another launch is reading its arguments.`);
    this.#busy = true;
    this.#caller = caller;
    this.#launch++;
    this.tokenCount = 0;
    this.wordCount = Header.words;
    this.storageCount = 0;
  }

  token(token: Token): void {
    this.tokens[this.tokenCount++] = token;
  }

  word(value: number): void {
    parameterBlock.words[this.#claim(1)] = value;
  }

  /** Adds one argument, and all that is in it. */
  add(value: unknown, depth = 0): void {
    if (typeof value === "number") {
      this.token(PLAIN_NUMBER);
      this.#plain(value);
    } else if (typeof value === "object" && value !== null) {
      this.#object(value, depth);
    } else if (typeof value === "boolean") {
      this.token(BOOLEAN);
      this.word(Number(value));
    } else if (typeof value === "string" || value === undefined) {
      this.token(constantType(value));
    } else if (typeof value === "function") {
      this.token(helperType(value as AnyFunction));
    } else {
      this.#refuse(value, depth);
    }
  }

  /** Lets go of the views. Typed arrays that `written` says were changed are copied back. */
  release(written: readonly number[]): void {
    this.#busy = false;
    while (this.#handleCount > 0) this.handles[--this.#handleCount] = undefined;
    if (this.borrowed.length === 0) return;
    for (const { array, handle } of this.borrowed.splice(0)) {
      const { address, group, bytes } = handle.storage;
      if (written.includes(group)) bytesOf(array).set(heap.bytesAt(address, bytes));
      handle.dispose();
    }
  }

  /** Refuses to write to a typed array whose copy would undo, or miss, another's writes. */
  requireDistinct(written: readonly number[]): void {
    for (const { array, handle } of this.borrowed) {
      const meets = ({ array: other }: Borrowed): boolean =>
        other !== array && arraysOverlap(array, other);
      if (written.includes(handle.storage.group) && this.borrowed.some(meets)) {
        throw new ArgumentError(
          `${this.#caller}: a typed array that is written overlaps another. Use views.`,
        );
      }
    }
  }

  #object(value: object, depth: number): void {
    if (HANDLE in value) {
      const handle = value[HANDLE] as Handle;
      handle.binding ??= bindView(handle, Number.POSITIVE_INFINITY);
      this.#view(handle, handle.binding);
    } else if (value instanceof Scalar) {
      this.#scalar(value);
    } else if (value instanceof CompiledIn) {
      const { type, handle, fixedFrom } = value;
      if (type) this.token(type);
      if (!handle) return;
      handle.fixedBindings[fixedFrom] ??= bindView(handle, fixedFrom);
      this.#view(handle, handle.fixedBindings[fixedFrom]);
    } else if (depth > MAX_DEPTH) {
      throw new ArgumentError(`${this.#caller}: the arguments contain themselves.`);
    } else if (kernelFields in value) {
      this.#struct((value[kernelFields] as () => object)(), depth);
    } else if (Object.getPrototypeOf(value) === Object.prototype) {
      this.#struct(value, depth);
    } else {
      this.#rarer(value, depth);
    }
  }

  #rarer(value: object, depth: number): void {
    if (value instanceof Helper) {
      this.token(helperType(value));
    } else if (Array.isArray(value)) {
      this.token(OPEN_TUPLE);
      for (const [k, item] of value.entries()) {
        this.#path[depth] = k;
        this.add(item, depth + 1);
      }
      this.token(CLOSE);
    } else if (dtypeOfArray(value)) {
      this.#object(this.#borrow(value as NumberArray), depth);
    } else if (Object.getPrototypeOf(Object.getPrototypeOf(value) ?? Object.prototype) === null) {
      this.#struct(value, depth);
    } else {
      this.#refuse(value, depth);
    }
  }

  #struct(fields: object, depth: number): void {
    this.token(OPEN_STRUCT);
    for (const key in fields) {
      this.token(key);
      this.#path[depth] = key;
      this.add((fields as Record<string, unknown>)[key], depth + 1);
    }
    this.token(CLOSE);
  }

  #view(handle: Handle, { type, words }: ViewBinding): void {
    const { storage } = handle.live(this.#caller);
    this.handles[this.#handleCount++] = handle;
    const first = this.handles[0] ?? handle;
    if (storage.memory !== first.storage.memory) {
      throw new ArgumentError(
        `${this.#caller}: ${first} is on ${first.space.name}, but ${handle} is in ` +
          `another memory, on ${handle.space.name}. Move one with .to(space).`,
      );
    }
    if (storage.launch !== this.#launch) {
      storage.launch = this.#launch;
      storage.group = this.storageCount;
      this.storages[this.storageCount++] = storage;
    }
    this.token(type);
    this.token(storage.group);
    const start = this.#claim(words.length);
    for (let k = 0; k < words.length; k++) parameterBlock.words[start + k] = words[k];
  }

  #scalar({ type, components }: Scalar): void {
    this.token(type.element);
    const format: string = type.primitive;
    for (const value of components) {
      if (format === "real") this.#plain(value);
      else if (format === "f64") parameterBlock.numbers.setFloat64(4 * this.#claim(2), value, true);
      else if (format === "f32") parameterBlock.numbers.setFloat32(4 * this.#claim(1), value, true);
      else this.word(value);
    }
  }

  #plain(value: number): void {
    const offset = 4 * this.#claim(3);
    parameterBlock.numbers.setFloat64(offset, value, true);
    parameterBlock.numbers.setFloat32(offset + 8, value, true);
  }

  #claim(words: number): number {
    this.wordCount += words;
    if (this.wordCount <= parameterBlock.words.length) return this.wordCount - words;
    throw new ArgumentError(
      `${this.#caller}: the arguments exceed ${MAX_PARAMETER_BYTES} bytes. ` +
        "Put long lists in views.",
    );
  }

  #borrow(array: NumberArray): Handle {
    const known = this.borrowed.find((each) => each.array === array);
    if (known) return known.handle;
    const geometry = layOut(this.#caller, [array.length], {});
    const dtype = dtypeOfArray(array) ?? "f64";
    const space = executorOf(defaultSpace());
    const handle = Handle.allocate({ geometry, dtype, space, label: "typed array" }, false);
    this.borrowed.push({ array, handle });
    heap.bytesAt(handle.storage.address, array.byteLength).set(bytesOf(array));
    return handle;
  }

  #refuse(value: unknown, depth: number): never {
    const name = depth > 0 ? `the argument ${this.#path.slice(0, depth).join(".")}` : "args";
    throw new ArgumentError(
      `${this.#caller}: ${name} is ${describeValue(value)}. A kernel takes views, numbers, ` +
        "booleans, strings, helpers, typed arrays of f64, f32, i32 or u32, " +
        "and objects and arrays of these.",
    );
  }
}

function bytesOf({ buffer, byteOffset, byteLength }: NumberArray): Uint8Array {
  return new Uint8Array(buffer, byteOffset, byteLength);
}
