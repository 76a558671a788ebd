import { fail } from "../../diagnostics.ts";
import type { VariableType } from "../../infer/lattice.ts";
import type { LoopHeader } from "../../ir/builder.ts";
import {
  type Fragment,
  int,
  type Operand,
  type Reduction,
  type Temporary,
  temporary,
} from "../../ir/ir.ts";
import { contains, isLoop } from "../../ir/walk.ts";
import type { Context } from "../context.ts";
import { literalValue } from "../numbers.ts";
import { convert } from "../scalars.ts";
import { Slot } from "../slot.ts";
import {
  asScalar,
  assemble,
  expected,
  literal,
  mapMembers,
  memberOf,
  number,
  numbersOf,
  typed,
  typeOfValue,
  type Value,
} from "../values.ts";
import { snapshot } from "../views.ts";
import { type Reducer, reducerFrom } from "./reducers.ts";

/** With more partial results than this, side by side, they no longer fit in registers. */
const MAX_PARTIAL_NUMBERS = 32;

/** Zeros of a type. */
export function zerosOf(context: Context, type: VariableType): Value {
  return assemble(type, (each) =>
    number(each.base, context.out.convert(literal(0).ir, context.irType(each))),
  );
}

/** A value as another type of the same arrangement, with its members in that type's order. */
export function conform(context: Context, value: Value, type: VariableType): Value {
  if (type.kind === "number" || type.kind === "record")
    return convert(context, asScalar(value), type);
  const model = zerosOf(context, type) as Value & { kind: "struct" | "tuple" };
  return mapMembers(model, (part, key) => {
    const member = memberOf(value, key) ?? expected(`something with a member ${key}`, value);
    return conform(context, member, typeOfValue(part));
  });
}

/** A running total. It starts, where it was made, as the identity for its first term's type. */
export class Accumulator {
  readonly reducer: Reducer;
  readonly #slot: Slot;
  readonly #atStart: ReturnType<Context["bookmark"]>;
  #started = false;

  constructor(
    private readonly context: Context,
    description: Value,
  ) {
    this.reducer = reducerFrom(context, description);
    this.#slot = new Slot(context, "total");
    this.#atStart = context.bookmark();
  }

  get type(): VariableType {
    if (!this.#started) fail("It never yields a term, so the reduction has no type.");
    return this.#slot.type;
  }

  get identity(): Value {
    return conform(
      this.context,
      this.reducer.identity(zerosOf(this.context, this.type)),
      this.type,
    );
  }

  /** Makes sure that the total can hold terms of `type`. */
  start(type: VariableType): void {
    if (this.#started) return;
    this.#started = true;
    this.#atStart(() => {
      const model = zerosOf(this.context, type);
      const identity = this.reducer.identity(model);
      this.#slot.write(this.reducer.join(identity, model));
      this.#slot.write(identity);
    });
  }

  /** Turns what a body returned into a term, and readies the total for it. */
  term(returned: Value): Value {
    if (returned.kind === "nothing") {
      fail("A reduction's body must return its term, on every path. Return the identity to skip.");
    }
    const term = this.#normalised(returned);
    this.start(typeOfValue(term));
    return term;
  }

  add(returned: Value): void {
    const term = this.term(returned);
    this.write(this.reducer.join(this.read(), term));
  }

  read(): Value {
    return this.#slot.read();
  }

  write(value: Value): void {
    this.#slot.write(value);
  }

  /** a joined with b, as the total's type. */
  join(a: Value, b: Value): Value {
    return conform(this.context, this.reducer.join(a, b), this.type);
  }

  finish(): Value {
    return this.reducer.final(this.read());
  }

  /** A loop whose turns only `add` to this total, which `lanes` of them may do side by side. */
  loop(header: LoopHeader, lanes: number, turn: (index: Temporary) => void): void {
    const { context } = this;
    const { out } = context;
    const index = temporary(header.begin.type);
    const loops = context.surroundings.loops + 1;
    const body = out.collect(() => context.within({ loops }, () => turn(index)));
    // Whether inner loops get unrolled depends on strides and checks; the order of a sum must not.
    const reduction = contains(body, isLoop) ? undefined : this.#declaration(lanes);
    out.enterLoop({ ...header, reduction }, index, body);
  }

  #normalised(value: Value): Value {
    if (value.kind === "view") return snapshot(this.context, value);
    // A term of 1 counts, which f32 could only do up to 2²⁴.
    if (value.kind === "number" && literalValue(value) === 1) return typed(int(1));
    const isComposite = value.kind === "struct" || value.kind === "tuple";
    return isComposite ? mapMembers(value, (member) => this.#normalised(member)) : value;
  }

  #declaration(wanted: number): Reduction | undefined {
    const { variables } = this.#slot;
    let lanes = wanted;
    while (lanes > 1 && lanes * variables.length > MAX_PARTIAL_NUMBERS) lanes /= 2;
    if (lanes === 1 || !this.reducer.closed || this.context.onDevice) return undefined;
    const identity = this.#fragment(0, () => this.identity);
    return { variables, lanes, identity, join: this.#fragment(2, ([a, b]) => this.join(a, b)) };
  }

  #fragment(count: number, lower: (args: Value[]) => Value): Fragment {
    const { context } = this;
    const parameters: Temporary[] = [];
    const args = Array.from({ length: count }, () =>
      assemble(this.type, (type) => {
        parameters.push(temporary(context.irType(type)));
        return number(type.base, parameters[parameters.length - 1]);
      }),
    );
    let results: Operand[] = [];
    const body = context.out.collect(() => {
      results = context.within({ mask: undefined }, () =>
        numbersOf(lower(args)).map(({ ir }) => ir),
      );
    });
    return { parameters, body, results };
  }
}
