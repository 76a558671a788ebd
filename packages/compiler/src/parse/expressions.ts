import type * as es from "acorn";
import { fail, type Location } from "../diagnostics.ts";
import type { FunctionDefinition } from "../signature.ts";
import { Scopes } from "./scopes.ts";
import type {
  BinaryOperator,
  Expression,
  FunctionSyntax,
  LogicalOperator,
  Pattern,
} from "./syntax.ts";

const GLOBAL_CONSTANTS = new Map<string, number | undefined>([
  ["Infinity", Number.POSITIVE_INFINITY],
  ["NaN", Number.NaN],
  ["undefined", undefined],
]);

/** What to write instead of the JavaScript that kernels lack. */
const ADVICE: Partial<Record<es.AnyNode["type"], string>> = {
  NewExpression: "Kernels cannot allocate. For a fixed-size array, use array(n) from the toolbox.",
  ThisExpression: "Kernels have no `this`. Pass what they need as an argument.",
  ThrowStatement: "Kernels cannot throw. Write a status into a view, and read it on the host.",
  TryStatement: "Kernels have no exceptions. Test for the condition instead.",
  ForInStatement: "Kernels have no for…in. Count with a for loop.",
  SpreadElement: "Kernels have no spread syntax. List the items.",
  RestElement: "Kernels have no rest syntax. Name each item.",
  TemplateLiteral: "Kernels cannot build strings.",
  ChainExpression: "Kernels have no optional chaining. Compare with undefined instead.",
};

/** Turns acorn's expressions and patterns into the kernel language's, resolving every name. */
export abstract class ExpressionParser {
  protected readonly scopes = new Scopes();

  constructor(
    private readonly owner: FunctionDefinition,
    /** The length of what was put before the source to make it parse. */
    private readonly shift: number,
  ) {}

  abstract function(node: es.Function): FunctionSyntax;

  protected at({ start, end }: es.Node): Location {
    return { owner: this.owner, start: Math.max(start - this.shift, 0), end: end - this.shift };
  }

  protected unsupported(node: es.AnyNode): never {
    const words = node.type.replace(/\B[A-Z]/g, " $&").toLowerCase();
    const advice = `The kernel language has no ${words}. Use numbers, views, loops and branches.`;
    return fail(ADVICE[node.type] ?? advice, this.at(node));
  }

  protected expression(node: es.AnyNode): Expression {
    const at = this.at(node);
    switch (node.type) {
      case "Literal":
        if (node.regex || node.bigint)
          return fail("Kernels have no such literal. Use a number.", at);
        return { kind: "literal", at, value: (node.value ?? undefined) as number | undefined };
      case "TemplateLiteral":
        if (node.expressions.length > 0) return this.unsupported(node);
        return { kind: "literal", at, value: node.quasis[0].value.cooked ?? "" };
      case "Identifier":
        return this.#name(node);
      case "UnaryExpression":
        return this.#unary(node);
      case "BinaryExpression": {
        const operator = this.#binaryOperator(node.operator, at);
        const [left, right] = this.#all([node.left, node.right]);
        return { kind: "binary", at, operator, left, right };
      }
      case "LogicalExpression": {
        const [left, right] = this.#all([node.left, node.right]);
        return { kind: "logical", at, operator: node.operator, left, right };
      }
      case "ConditionalExpression": {
        const [test, consequent, alternate] = this.#all([
          node.test,
          node.consequent,
          node.alternate,
        ]);
        return { kind: "conditional", at, test, consequent, alternate };
      }
      case "AssignmentExpression":
        return this.#assignment(node);
      case "UpdateExpression": {
        const operator = node.operator === "++" ? "+" : "-";
        const value: Expression = { kind: "literal", at, value: 1 };
        const target = this.#place(node.argument, true);
        return { kind: "update", at, operator, target, value, postfix: !node.prefix };
      }
      case "SequenceExpression":
        return { kind: "sequence", at, items: this.#all(node.expressions) };
      case "MemberExpression": {
        const key: Expression = node.computed
          ? this.expression(node.property)
          : { kind: "literal", at, value: this.#key(node.property) };
        return { kind: "member", at, object: this.expression(node.object), key };
      }
      case "CallExpression":
        if (this.#onlyNamesAFunction(node)) return this.expression(node.arguments[0]);
        return {
          kind: "call",
          at,
          callee: this.expression(node.callee),
          args: this.#all(node.arguments),
        };
      case "ArrayExpression": {
        const items = node.elements.map((item) => item ?? fail("An array cannot have holes.", at));
        return { kind: "array", at, items: this.#all(items) };
      }
      case "ObjectExpression":
        return { kind: "object", at, entries: this.#entries(node, (v) => this.expression(v)) };
      case "ArrowFunctionExpression":
      case "FunctionExpression":
        return { kind: "function", at, syntax: this.function(node) };
      default:
        return this.unsupported(node);
    }
  }

  /** A pattern that declares its names, or one that assigns to existing places. */
  protected pattern(node: es.AnyNode, assigns: boolean): Pattern {
    const at = this.at(node);
    const inner = (part: es.AnyNode): Pattern => this.pattern(part, assigns);
    switch (node.type) {
      case "ObjectPattern":
        return { kind: "object", at, entries: this.#entries(node, inner) };
      case "ArrayPattern":
        return { kind: "array", at, items: node.elements.map((e) => (e ? inner(e) : undefined)) };
      case "AssignmentPattern":
        return {
          kind: "default",
          at,
          target: inner(node.left),
          value: this.expression(node.right),
        };
      default:
        return { kind: "place", at, place: this.#place(node, assigns) };
    }
  }

  #all(nodes: readonly es.AnyNode[]): Expression[] {
    return nodes.map((node) => this.expression(node));
  }

  #entries<T>(
    node: es.ObjectExpression | es.ObjectPattern,
    parse: (value: es.AnyNode) => T,
  ): [string, T][] {
    return node.properties.map((property) => {
      if (property.type !== "Property") return this.unsupported(property);
      if (property.computed || property.kind !== "init") {
        fail("A property must be a plain name and a value.", this.at(property));
      }
      return [this.#key(property.key), parse(property.value)];
    });
  }

  #key(node: es.AnyNode): string {
    if (node.type === "Identifier") return node.name;
    return node.type === "Literal" ? String(node.value) : this.unsupported(node);
  }

  #name(node: es.Identifier): Expression {
    const at = this.at(node);
    const binding = this.scopes.find(node.name);
    if (binding) return { kind: "name", at, binding };
    if (node.name === "Math") return { kind: "math", at };
    if (GLOBAL_CONSTANTS.has(node.name)) {
      return { kind: "literal", at, value: GLOBAL_CONSTANTS.get(node.name) };
    }
    return fail(
      `"${node.name}" is defined outside. A kernel sees only its parameters and Math: ` +
        "pass a value as an argument, and list a helper where the kernel is defined.",
      at,
    );
  }

  #place(node: es.AnyNode, assigns: boolean): Expression {
    const place = this.expression(node);
    if (place.kind === "name") place.binding.assignments += Number(assigns);
    else if (place.kind !== "member")
      fail("Only variables and elements can be assigned.", place.at);
    return place;
  }

  #unary(node: es.UnaryExpression): Expression {
    const at = this.at(node);
    const { operator } = node;
    if (operator === "typeof" || operator === "delete") {
      return fail(`Kernels have no ${operator}. Pass a constant that says what to do.`, at);
    }
    const operand = this.expression(node.argument);
    if (operator !== "void") return { kind: "unary", at, operator, operand };
    return { kind: "sequence", at, items: [operand, { kind: "literal", at, value: undefined }] };
  }

  #binaryOperator(operator: string, at: Location): BinaryOperator {
    if (operator === "in" || operator === "instanceof") {
      fail(`Kernels have no ${operator}. Pass a constant that says what to do.`, at);
    }
    return (operator === "==" || operator === "!=" ? `${operator}=` : operator) as BinaryOperator;
  }

  #assignment(node: es.AssignmentExpression): Expression {
    const at = this.at(node);
    const value = this.expression(node.right);
    const operator = node.operator.slice(0, -1);
    if (operator === "")
      return { kind: "assign", at, target: this.pattern(node.left, true), value };
    const target = this.#place(node.left, true);
    const combine = operator as BinaryOperator | LogicalOperator;
    return { kind: "update", at, operator: combine, target, value, postfix: false };
  }

  /** esbuild's `keepNames`, which tsx turns on, wraps inner functions as `__name(fn, "fn")`. */
  #onlyNamesAFunction({ callee, arguments: args }: es.CallExpression): boolean {
    const isFree = callee.type === "Identifier" && !this.scopes.find(callee.name);
    const [subject, name] = args;
    const isName = name?.type === "Literal" && typeof name.value === "string";
    return isFree && args.length === 2 && isName && /Function|Identifier/.test(subject.type);
  }
}
