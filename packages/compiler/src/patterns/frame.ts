import { fail } from "../diagnostics.ts";
import type { VariableType } from "../infer/lattice.ts";
import { type Address, bytesOf, I32, int, type Operand, type Type } from "../ir/ir.ts";
import { ArgumentReader, type Memories } from "../lower/arguments.ts";
import type { Context } from "../lower/context.ts";
import { callDefinition, toolboxFor } from "../lower/functions.ts";
import { Accumulator, conform, zerosOf } from "../lower/reductions/accumulator.ts";
import { loadAs, storedType } from "../lower/reductions/collectives.ts";
import {
  assemble,
  expected,
  type FunctionValue,
  isScalar,
  mapMembers,
  memberOf,
  NOTHING,
  number,
  numbersOf,
  struct,
  typed,
  type Value,
} from "../lower/values.ts";
import { applyIndex, storeElement } from "../lower/views.ts";
import { CELL_BYTES, Header } from "../parameters.ts";
import { parseFunction } from "../parse/parse.ts";

/** How many cells of the workspace a record of `type` takes. */
export function cellsOf(context: Context, type: VariableType): number {
  return numbersOf(zerosOf(context, type)).reduce((cells, each) => cells + each.type.lanes, 0);
}

/** What every routine starts with: the launch's arguments, and the workspace's records. */
export class Frame {
  /** A grid's bounds, per dimension. */
  readonly bounds: readonly { begin: Operand; end: Operand }[];
  readonly scratchBytes: readonly [number, number];
  readonly #arguments: Value;
  readonly #reducer: Value;
  readonly #into: Value;

  constructor(
    readonly context: Context,
    private readonly memories: Memories,
  ) {
    const { policy, pattern, arguments: types } = context.signature;
    const reader = new ArgumentReader(context, memories);
    this.bounds = (policy.kind === "grid" ? policy.tile : []).map(() => ({
      begin: reader.integer("begin"),
      end: reader.integer("end"),
    }));
    this.#arguments = reader.read(types, "");
    const reduces = pattern.kind !== "for";
    this.#reducer = reduces ? reader.read(pattern.reducer, "reducer") : NOTHING;
    this.#into = reduces && pattern.into ? reader.read(pattern.into, "into") : NOTHING;
    this.scratchBytes = reader.scratchBytes;
  }

  header(word: Exclude<keyof typeof Header, "words">): Operand {
    return this.context.out.parameter(Header[word], I32, word);
  }

  /** Lowers the kernel's body for one index, team or tuple of indices. */
  call(index: Value, prefix?: FunctionValue): Value {
    const { context } = this;
    const { kernel } = context.signature;
    if (parseFunction(kernel).parameters.length < 3) {
      return callDefinition(context, kernel, [index, this.#arguments]);
    }
    const toolbox = toolboxFor(context, kernel);
    const tools = prefix ? struct({ ...toolbox.fields, prefix }) : toolbox;
    return callDefinition(context, kernel, [index, this.#arguments, tools]);
  }

  /** A new total under the launch's reducer; already started, if its type is known. */
  total(type?: VariableType): Accumulator {
    const total = new Accumulator(this.context, this.#reducer);
    if (type) total.start(type);
    return total;
  }

  loadRecord(position: Operand, type: VariableType): Value {
    const addressOf = this.#addresses(position, type);
    return assemble(type, (each) => {
      const irType = this.context.irType(each);
      return number(each.base, loadAs(this.context, addressOf(irType), irType));
    });
  }

  storeRecord(position: Operand, type: VariableType, value: Value): void {
    const { out } = this.context;
    const addressOf = this.#addresses(position, type);
    for (const { ir } of numbersOf(conform(this.context, value, type))) {
      out.store(addressOf(ir.type), out.convert(ir, storedType(ir.type)));
    }
  }

  /** Stores a finished total in the views that the caller gave for it, if any. */
  deliver(value: Value, into = this.#into): void {
    const { context } = this;
    if (into.kind === "nothing") return;
    if (into.kind === "struct" || into.kind === "tuple") {
      mapMembers(into, (target, key) => {
        this.deliver(
          memberOf(value, key) ?? expected(`a total with a member ${key}`, value),
          target,
        );
        return target;
      });
      return;
    }
    if (into.kind !== "view") expected("views to receive the total", into);
    if (into.dimensions.length === 0) {
      storeElement(context, into, value);
      return;
    }
    const items = isScalar(value) ? [value] : value.kind === "tuple" ? value.items : [];
    const { extent } = into.dimensions[0];
    if (extent.kind !== "constant" || extent.value !== items.length) {
      fail(
        `The view ${into.name} does not have the total's shape. Give it one element per number.`,
      );
    }
    for (const [k, item] of items.entries())
      this.deliver(item, applyIndex(context, into, typed(int(k))));
  }

  #addresses(position: Operand, type: VariableType): (type: Type) => Address {
    const { out } = this.context;
    const first = out.multiplyAdd(
      position,
      int(cellsOf(this.context, type)),
      this.header("records"),
    );
    let cell = 0;
    return ({ primitive, lanes }) => {
      const index = out.apply(
        "mul",
        out.apply("add", first, int(cell)),
        int(CELL_BYTES / bytesOf(primitive)),
      );
      cell += lanes;
      return { memory: this.memories.workspace, index };
    };
  }
}
