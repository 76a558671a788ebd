import { fail } from "../diagnostics.ts";
import { BOOL, constant, type Instruction, type Label, type Operand, typeOf } from "../ir/ir.ts";
import { parseFunction } from "../parse/parse.ts";
import type { Expression, FunctionSyntax, Statement, Target } from "../parse/syntax.ts";
import { type FunctionDefinition, innermost, numberType } from "../signature.ts";
import type { Context } from "./context.ts";
import { ExpressionLowering } from "./expressions.ts";
import { intrinsics } from "./intrinsics/intrinsics.ts";
import { itemsOf } from "./members.ts";
import { Outcome } from "./outcome.ts";
import { type FunctionValue, NOTHING, type StructValue, struct, type Value } from "./values.ts";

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

  run(syntax: FunctionSyntax, args: readonly Value[]): Value {
    const { self, parameters, body } = syntax;
    if (self) this.declare(self, this.closure(syntax));
    const { out } = this.context;
    out.block(this.#exit.label, () => {
      this.#top = out.list;
      for (const [k, parameter] of parameters.entries())
        this.bind(parameter, args[k] ?? NOTHING, true);
      this.#statements(body);
      if (out.reachable) this.#return({ kind: "nothing", reason: "nothing was returned" });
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
      case "loop":
        context.within({ loops: context.surroundings.loops + 1 }, () => this.#loop(it));
        return;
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
   * A loop whose test is a mask goes on, for the lanes that are not done, until all of them are.
   */
  #loop({ target, test, testsLast, body }: Statement & { kind: "loop" }): void {
    const { context } = this;
    const { out } = context;
    const site = context.site("loop");
    const { lanes } = innermost(site.widen(numberType("bool")));
    const everyLane = constant(typeOf("bool", lanes), 1);
    const active =
      lanes > 1 ? out.variable("active", everyLane.type, this.activeLanes(everyLane)) : undefined;
    const label = { name: "loop" };
    const runBody = (): void => {
      this.#landings.set(target, { label, mask: context.surroundings.mask });
      this.#statements(body);
    };
    const runTests = ([first, ...others]: readonly Expression[]): void => {
      if (!out.reachable) return;
      if (!first) {
        if (!testsLast) runBody();
        return;
      }
      const holds = this.condition(first);
      site.widen(numberType("bool", holds.type.lanes));
      const mask = holds.type.lanes > 1 ? this.activeLanes(holds) : undefined;
      if (mask && active) out.set(active, mask);
      out.unless(mask ? out.op("any", BOOL, [mask]) : holds, () => out.break(label));
      context.within(mask ? { mask } : {}, () => runTests(others));
    };
    out.loop(label, () =>
      context.within(active ? { mask: out.get(active) } : {}, () => {
        if (testsLast) runBody();
        runTests(conjunctsOf(test));
      }),
    );
  }

  #each({ item, items, body }: Statement & { kind: "each" }): void {
    for (const each of itemsOf(this.context, this.value(items))) {
      this.bind(item, each, true);
      this.#statements(body);
      if (!this.context.out.reachable) return;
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
