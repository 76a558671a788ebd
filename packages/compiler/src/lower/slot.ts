import { fail } from "../diagnostics.ts";
import { describeType, join, type VariableType } from "../infer/lattice.ts";
import type { Site } from "../infer/solver.ts";
import { constant, type Instruction, type Type, type Variable } from "../ir/ir.ts";
import type { Binding } from "../parse/syntax.ts";
import type { ElementType } from "../signature.ts";
import type { Context, Surroundings } from "./context.ts";
import { convert, select } from "./scalars.ts";
import {
  assemble,
  describe,
  isScalar,
  literal,
  mapMembers,
  memberOf,
  membersOf,
  number,
  numbersOf,
  type ScalarValue,
  type StructValue,
  type TupleValue,
  typeOfValue,
  type Value,
} from "./values.ts";

/** One scalar within a slot, and the variables that hold its numbers. */
interface Cell {
  readonly site: Site;
  readonly type: ElementType;
  readonly variables: readonly Variable[];
}

/** A value that is good for its type and arrangement only. */
const placeholder = (type: ElementType): ScalarValue =>
  assemble(type, (each) => ({ ...literal(0), type: each }));

/** Something assignable: a variable, or the result of a call or a branch. */
export class Slot {
  readonly #key: string;
  readonly #atDeclaration: ReturnType<Context["bookmark"]>;
  readonly #surroundings: Surroundings;
  readonly #cells = new Map<string, Cell>();
  /** The first value written, whose arrangement of structs and tuples all others must share. */
  #model: Value | undefined;

  constructor(
    protected readonly context: Context,
    private readonly name: string,
  ) {
    this.#key = context.key(name);
    this.#atDeclaration = context.bookmark();
    this.#surroundings = context.surroundings;
  }

  /** The variables behind it, in the order of its numbers. */
  get variables(): Variable[] {
    return [...this.#cells.values()].flatMap((cell) => cell.variables);
  }

  get type(): VariableType {
    return typeOfValue(this.#build((cell) => placeholder(cell.type)));
  }

  read(): Value {
    return this.#build(({ type, variables, site }) => {
      let next = 0;
      return assemble(type, ({ base }) =>
        number(base, this.context.out.get(variables[next++]), [site]),
      );
    });
  }

  /** An assignment in the source: it respects masks, and stays within its parallel body. */
  assign(value: Value): void {
    const { mask, body } = this.context.surroundings;
    if (body !== this.#surroundings.body) {
      fail(
        `"${this.name}" belongs to the code around this parallel body, so it cannot be assigned ` +
          "here. Return the value from a reduction, or pass it on with broadcast.",
      );
    }
    const isMasked = mask && mask !== this.#surroundings.mask;
    this.write(
      isMasked ? select(this.context, mask, value, this.#model ? this.read() : value) : value,
    );
  }

  write(value: Value): void {
    this.#requireStorable(value);
    if (this.#model) join(typeOfValue(this.#model), typeOfValue(value));
    this.#model ??= value;
    this.#writeAt("", this.#model, value);
  }

  protected declare(name: string, type: Type): Variable {
    return this.context.out.variable(name, type);
  }

  #requireStorable(value: Value): void {
    if (value.kind === "struct" || value.kind === "tuple") {
      for (const member of membersOf(value)) this.#requireStorable(member);
    } else if (!isScalar(value)) {
      fail(
        `Only numbers can be reassigned or stored at run time, but this is ${describe(value)}. ` +
          "Bind it once with const.",
      );
    }
  }

  #writeAt(path: string, model: Value, value: Value): void {
    if (!isScalar(value)) {
      mapMembers(model as StructValue | TupleValue, (member, key) => {
        this.#writeAt(`${path}.${key}`, member, memberOf(value, key) ?? member);
        return member;
      });
      return;
    }
    const { type, variables } = this.#cellAt(path, value.type);
    const numbers = numbersOf(convert(this.context, value, type));
    for (const [k, variable] of variables.entries()) this.context.out.set(variable, numbers[k].ir);
  }

  /** The cell at a path, wide enough for `assigned`. */
  #cellAt(path: string, assigned: ElementType): Cell {
    const { context } = this;
    const site = context.solver.site(this.#key + path);
    const type = site.widen(assigned);
    const known = this.#cells.get(path);
    if (known && describeType(known.type) === describeType(type)) return known;
    const shape = numbersOf(placeholder(type));
    const variables = this.#atDeclaration(() =>
      shape.map((each) => this.declare(this.name + path, context.irType(each.type))),
    );
    const cell = { site, type, variables };
    this.#cells.set(path, cell);
    return cell;
  }

  #build(read: (cell: Cell) => ScalarValue, path = "", model = this.#model ?? literal(0)): Value {
    if (model.kind === "struct" || model.kind === "tuple") {
      return mapMembers(model, (member, key) => this.#build(read, `${path}.${key}`, member));
    }
    return read(this.#cells.get(path) ?? this.#cellAt(path, literal(0).type));
  }
}

/** A variable that was declared without a value. It starts as zero. */
export class UnsetSlot extends Slot {
  /** What the only assignment gave it, and the list in which that is still in scope. */
  #only: { value: Value; list: Instruction[] } | undefined;

  constructor(
    context: Context,
    private readonly binding: Binding,
  ) {
    super(context, binding.name);
  }

  /**
   * Minifiers turn constants into such variables, so one that is assigned once can hold anything.
   */
  override assign(value: Value): void {
    const { out, surroundings } = this.context;
    const isAlias = this.binding.assignments === 1 && !surroundings.mask;
    if (isAlias) this.#only = { value, list: out.list };
    if (!isAlias || isStorable(value)) super.assign(value);
  }

  override read(): Value {
    if (this.#only && this.context.out.isOpen(this.#only.list)) return this.#only.value;
    if (this.#only && !isStorable(this.#only.value)) this.write(this.#only.value);
    const value = super.read();
    return isScalar(value) || value.kind === "struct" || value.kind === "tuple"
      ? { ...value, unset: true }
      : value;
  }

  protected override declare(name: string, type: Type): Variable {
    return this.context.out.variable(name, type, constant(type, 0));
  }
}

function isStorable(value: Value): boolean {
  const isComposite = value.kind === "struct" || value.kind === "tuple";
  return isComposite ? membersOf(value).every(isStorable) : isScalar(value);
}
