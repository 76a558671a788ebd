import { bytesOf, isArray, type Memory, type Routine, type Type, typeOf } from "../ir/ir.ts";
import { walk } from "../ir/walk.ts";
import { fromWords, toWords, typeName } from "./expressions.ts";

/** How a memory is declared in WGSL, which fixes one element type for each. */
export interface Layout {
  /** The one type that it is accessed as; undefined if it has to be an array of words. */
  type: Type | undefined;
  /** Whether its elements are `atomic`, which every access then has to respect. */
  atomic: boolean;
}

/** The layout of every memory that the routines touch. */
export function layoutsOf(routines: readonly Routine[]): Map<Memory, Layout> {
  const layouts = new Map<Memory, Layout>();
  for (const { body } of routines) {
    walk(body, (it) => {
      if (it.kind !== "load" && it.kind !== "store" && it.kind !== "atomic") return;
      const { type } = it.kind === "store" ? it.value : it.result;
      const layout = layouts.get(it.address.memory) ?? { type, atomic: false };
      layouts.set(it.address.memory, layout);
      layout.atomic ||= it.kind === "atomic";
      const isInteger = type.primitive === "i32" || type.primitive === "u32";
      if (layout.type !== type || (layout.atomic && !isInteger)) layout.type = undefined;
    });
  }
  return layouts;
}

/** The WGSL type of a memory. */
export function arrayType(memory: Memory, { type, atomic }: Layout): string {
  const plain = typeName(type ?? typeOf("u32"));
  const element = atomic ? `atomic<${plain}>` : plain;
  if (!isArray(memory)) return `array<${element}>`;
  const length = type ? memory.length : (memory.length * bytesOf(memory.primitive)) / 4;
  return `array<${element}, ${Math.max(length, 1)}>`;
}

/** One place in a memory, in the text of a shader. */
export class Place {
  constructor(
    private readonly name: string,
    private readonly layout: Layout,
    private readonly index: string,
    private readonly type: Type,
  ) {}

  /** The place's k-th element in the array as declared. */
  #element(k: number): string {
    const isPair = !this.layout.type && this.type.primitive === "f64";
    return `${this.name}[${isPair ? `2 * (${this.index}) + ${k}` : this.index}]`;
  }

  get pointer(): string {
    return `&${this.#element(0)}`;
  }

  /** A value of the place's type as the declared elements that hold it. */
  encode(value: string): string[] {
    return this.layout.type ? [value] : toWords(this.type, value);
  }

  decode(element: (k: number) => string): string {
    return this.layout.type ? element(0) : fromWords(this.type, element);
  }

  load(): string {
    return this.decode((k) =>
      this.layout.atomic ? `atomicLoad(&${this.#element(k)})` : this.#element(k),
    );
  }

  store(value: string): string[] {
    return this.encode(value).map((part, k) =>
      this.layout.atomic
        ? `atomicStore(&${this.#element(k)}, ${part});`
        : `${this.#element(k)} = ${part};`,
    );
  }
}
