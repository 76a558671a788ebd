import { fail } from "../diagnostics.ts";
import { BOOL, type Instruction, type Label, type Operand } from "../ir/ir.ts";
import { parseFunction } from "../parse/parse.ts";
import type { Expression, FunctionSyntax, Statement, Target } from "../parse/syntax.ts";
import type { FunctionDefinition } from "../signature.ts";
import type { Context } from "./context.ts";
import { ExpressionLowering } from "./expressions.ts";
import { intrinsics } from "./intrinsics/intrinsics.ts";
import { Outcome } from "./slot.ts";
import {
  expected,
  type FunctionValue,
  NOTHING,
  type StructValue,
  struct,
  type Value,
} from "./values.ts";
import { snapshot } from "./views.ts";

/** Where a jump lands, and the mask under which that place was entered. */
interface Landing {
  readonly label: Label;
  readonly mask: Operand | undefined;
}

function conjunctsOf(test: Expression | undefined): Expression[] {
  if (test?.kind !== "logical" || test.operator !== "&&") return test ? [test] : [];
  return [...conjunctsOf(test.left), ...conjunctsOf(test.right)];
}

/** Lowers one call of one function, in line. */
class Call extends ExpressionLowering {
  readonly #landings = new Map<Target, Landing>();
  readonly #exit = this.#landing("return");
  readonly #outcome = new Outcome(this.context, "result");
  /** The function's own list, until a return from a nested one makes the outcome necessary. */
  #top: Instruction[] | undefined;
  #direct: Value | undefined;

  run({ parameters, body }: FunctionSyntax, args: readonly Value[]): Value {
    const { out } = this.context;
    out.block(this.#exit.label, () => {
      this.#top = out.list;
      for (const [k, parameter] of parameters.entries())
        this.bind(parameter, args[k] ?? NOTHING, true);
      this.#statements(body);
      if (out.reachable)
        this.#return({ kind: "nothing", reason: "not every path returns a value" });
    });
    return this.#direct ?? this.#outcome.read();
  }

  protected closure(syntax: FunctionSyntax): Value {
    const { context } = this;
    const call = (args: readonly Value[]): Value =>
      context.inCall("closure", () => new Call(context, this).run(syntax, args));
    return { kind: "function", call };
  }

  #landing(name: string): Landing {
    return { label: { name }, mask: this.context.surroundings.mask };
  }

  #statements(statements: readonly Statement[]): void {
    for (const statement of statements) {
      if (!this.context.out.reachable) return;
      this.at(statement.at, () => this.#statement(statement));
    }
  }

  #statement(it: Statement): void {
    const { context } = this;
    switch (it.kind) {
      case "declare":
        this.bind(it.target, it.value ? this.value(it.value) : NOTHING, true);
        return;
      case "evaluate":
        this.effect(it.value);
        return;
      case "if": {
        const consequent = (): void => this.#statements(it.consequent);
        if (it.alternate.length === 0) {
          this.when(it.test, consequent);
          return;
        }
        this.branch(this.condition(it.test), consequent, () => this.#statements(it.alternate));
        return;
      }
      case "block":
        context.out.block(this.#open(it.target, "block"), () => this.#statements(it.body));
        return;
      case "loop": {
        const label = this.#open(it.target, "loop");
        const turn = (): void => this.#turn(label, conjunctsOf(it.test), it.body);
        context.within({ loops: context.surroundings.loops + 1 }, () =>
          context.out.loop(label, turn),
        );
        return;
      }
      case "each":
        this.#each(it);
        return;
      case "break":
        this.#jump(this.#landings.get(it.target) ?? this.#exit);
        return;
      case "return":
        this.#return(it.value ? this.value(it.value) : NOTHING);
        return;
    }
  }

  #open(target: Target, name: string): Label {
    const landing = this.#landing(name);
    this.#landings.set(target, landing);
    return landing.label;
  }

  /**
   * One turn of a loop. A loop on a mask goes on, for the lanes that need it, until all are done.
   */
  #turn(label: Label, tests: readonly Expression[], body: readonly Statement[]): void {
    const { out } = this.context;
    if (tests.length === 0) {
      this.#statements(body);
      return;
    }
    const test = this.condition(tests[0]);
    const rest = (): void => this.#turn(label, tests.slice(1), body);
    const isMask = test.type.lanes > 1;
    out.unless(isMask ? out.op("any", BOOL, [this.activeLanes(test)]) : test, () =>
      out.break(label),
    );
    if (isMask) this.masked(test, rest);
    else if (out.reachable) rest();
  }

  #each({ item, items, body }: Statement & { kind: "each" }): void {
    const value = this.value(items);
    const list = value.kind === "view" ? snapshot(this.context, value) : value;
    if (list.kind !== "tuple") expected("an array", list);
    for (const each of list.items) {
      if (!this.context.out.reachable) return;
      this.bind(item, each, true);
      this.#statements(body);
    }
  }

  #jump({ label, mask }: Landing): void {
    if (mask !== this.context.surroundings.mask) {
      fail(
        "A pack's lanes cannot leave separately. Put the condition in the loop's test, " +
          "choose values with ?:, or test any(mask) or all(mask).",
      );
    }
    this.context.out.break(label);
  }

  /** A function's only return hands its value over as it is, so it may be a view or a constant. */
  #return(value: Value): void {
    if (this.context.out.list === this.#top) {
      this.#direct = value;
    } else {
      this.#top = undefined;
      this.#outcome.write(value);
    }
    this.#jump(this.#exit);
  }
}

/** What a kernel or helper gets as its toolbox: the intrinsics, and the helpers that it lists. */
export function toolboxFor(context: Context, { uses = {} }: FunctionDefinition): StructValue {
  const helpers = Object.entries(uses).map(([key, used]) => [key, functionFor(context, used)]);
  return struct({ ...intrinsics(context), ...Object.fromEntries(helpers) });
}

/** Lowers a call of a kernel or helper with exactly these arguments. */
export function callDefinition(
  context: Context,
  definition: FunctionDefinition,
  args: readonly Value[],
): Value {
  const syntax = parseFunction(definition);
  return context.inCall(definition.name, () => new Call(context).run(syntax, args));
}

/** A helper as something to call. */
export function functionFor(context: Context, definition: FunctionDefinition): FunctionValue {
  const call = (args: readonly Value[]): Value => {
    const toolbox = definition.uses ? [toolboxFor(context, definition)] : [];
    return callDefinition(context, definition, [...toolbox, ...args]);
  };
  return { kind: "function", call, closed: true, method: definition.method };
}
