/** Turns the signature's argument types into values that read the parameter block. */
import { bytesOf, I32, int, type Memory, type Operand } from "../ir/ir.ts";
import { CELL_BYTES, Header } from "../parameters.ts";
import {
  type ArgumentType,
  componentCount,
  type ElementType,
  innermost,
  type NumberType,
  type ScratchType,
  type ViewType,
} from "../signature.ts";
import type { Context } from "./context.ts";
import {
  assemble,
  constantValue,
  type Dimension,
  type NumberValue,
  number,
  struct,
  tuple,
  type Value,
  type ViewValue,
} from "./values.ts";
import { declareMemory, denseView } from "./views.ts";

/** The width for plain numbers: f32 if the arguments have that and no f64, otherwise f64. */
export function realWidthFor(types: readonly (ArgumentType | undefined)[]): "f32" | "f64" {
  const kindsIn = (type: ArgumentType | undefined): string[] => {
    if (!type || type.kind === "constant" || type.kind === "helper") return [];
    if (type.kind === "struct") return Object.values(type.fields).flatMap(kindsIn);
    if (type.kind === "tuple") return type.items.flatMap(kindsIn);
    return [innermost("element" in type ? type.element : type).base];
  };
  const kinds = types.flatMap(kindsIn);
  return kinds.includes("f32") && !kinds.includes("f64") ? "f32" : "f64";
}

/** The memories that all of a kernel's routines share. */
export class Memories {
  readonly buffers = new Map<number, Memory>();
  readonly workspace: Memory = { kind: "workspace", name: "workspace", written: true };

  buffer(allocation: number, name: string): Memory {
    const known = this.buffers.get(allocation);
    const memory = known ?? { kind: "buffer", name, allocation, written: false };
    this.buffers.set(allocation, memory);
    return memory;
  }
}

/** Reads the parameter block from front to back, for one routine. */
export class ArgumentReader {
  /** The bytes of scratch that one team has asked for, at each level. */
  readonly scratchBytes: [number, number] = [0, 0];
  #word: number = Header.words;

  constructor(
    private readonly context: Context,
    private readonly memories: Memories,
  ) {}

  /** The next word, as an i32. */
  integer(name: string): Operand {
    return this.context.out.parameter(this.#word++, I32, name);
  }

  read(type: ArgumentType, name: string): Value {
    const inner = (key: string): string => (name ? `${name}.${key}` : key);
    switch (type.kind) {
      case "number":
      case "record":
        return assemble(type, (each) => this.#number(each, name));
      case "view":
        return this.#view(type, name);
      case "scratch":
        return this.#scratch(type, name);
      case "constant":
        return constantValue(type.value);
      case "helper":
        return this.context.functionFor(this.context, type.definition);
      case "tuple":
        return tuple(type.items.map((item, k) => this.read(item, `${name}[${k}]`)));
      case "struct": {
        const fields = Object.entries(type.fields).map(([key, f]) => [
          key,
          this.read(f, inner(key)),
        ]);
        return struct(Object.fromEntries(fields));
      }
    }
  }

  #number(type: NumberType, name: string): NumberValue {
    const { context } = this;
    const { out } = context;
    if (type.base === "bool") return number("bool", out.compare("ne", this.integer(name), int(0)));
    const lanes = Array.from({ length: type.lanes }, () => {
      const isSingle = type.base === "real" && context.realWidth === "f32";
      const word = this.#word + (isSingle ? 2 : 0);
      this.#word += type.base === "real" ? 3 : type.base === "f64" ? 2 : 1;
      return out.parameter(word, context.irType({ ...type, lanes: 1 }), name);
    });
    return number(
      type.base,
      type.lanes > 1 ? out.op("build", context.irType(type), lanes) : lanes[0],
    );
  }

  #view(type: ViewType, name: string): ViewValue {
    const { out } = this.context;
    const { element, access } = type;
    const fixedOr = (fixed: number | null, what: string): Operand => {
      const passed = this.integer(`${name}.${what}`);
      return fixed === null ? passed : int(fixed);
    };
    const components = componentCount(element);
    const inNumbers = (elements: Operand): Operand =>
      components === 1 ? elements : out.apply("mul", elements, int(components));
    const address = this.integer(`${name}.address`);
    const base = out.op("elements", I32, [address], numberBytes(this.context, element));
    const dimensions = type.extents.map((fixed, d): Dimension => {
      const extent = fixedOr(fixed, "extent");
      const stride = inNumbers(fixedOr(type.strides[d], "stride"));
      if (!type.tile) return { extent, stride };
      const between = inNumbers(this.integer(`${name}.tileStride`));
      const tile = { size: type.tile[d], stride: between, origin: this.integer(`${name}.origin`) };
      return { extent, stride, tile };
    });
    // A view of rank 0 is indexed as a vector of one element.
    if (dimensions.length === 0) dimensions.push({ extent: int(1), stride: int(components) });
    const memory = this.memories.buffer(type.allocation, name);
    return { kind: "view", name, memory, element, base, dimensions, access, depth: 0 };
  }

  #scratch({ element, extents, level, per }: ScratchType, name: string): ViewValue {
    const { context } = this;
    const { out } = context;
    const { policy } = context.signature;
    const copies = per === "thread" && policy.kind === "team" ? policy.teamSize : 1;
    const count = extents.reduce((a, b) => a * b, 1);
    const numbers = count * componentCount(element);
    const own = per === "thread" ? out.apply("mul", out.input("thread"), int(numbers)) : int(0);
    const start = this.scratchBytes[level];
    const cells = Math.ceil((copies * numbers * numberBytes(context, element)) / CELL_BYTES);
    this.scratchBytes[level] += cells * CELL_BYTES;
    if (level === 0 || !context.onDevice) {
      const memory = declareMemory(context, "workgroup", name, element, copies * count);
      return denseView(name, memory, element, extents, own);
    }
    // Level 1 lies in the workspace: all workgroups' copies of one view, then those of the next.
    const region = out.multiplyAdd(
      out.input("groupCount"),
      int(start / CELL_BYTES),
      out.parameter(Header.span, I32, "scratch"),
    );
    const cell = out.multiplyAdd(out.input("group"), int(cells), region);
    const base = out.multiplyAdd(cell, int(CELL_BYTES / numberBytes(context, element)), own);
    return denseView(name, this.memories.workspace, element, extents, base);
  }
}

function numberBytes(context: Context, element: ElementType): number {
  return bytesOf(context.primitiveOf(innermost(element).base));
}
