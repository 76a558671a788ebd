import type * as es from "acorn";
import { fail, type Location } from "../diagnostics.ts";
import { ExpressionParser } from "./expressions.ts";
import { blockNames, functionNames, namesIn } from "./scopes.ts";
import type { Expression, FunctionSyntax, Statement, Target } from "./syntax.ts";

/** Where `break` and `continue` go from inside one loop, switch or labelled statement. */
interface Jumps {
  readonly labels: readonly string[];
  readonly exit: Target;
  readonly next?: Target;
  /** A labelled block is left only by name. */
  readonly namedOnly?: boolean;
}

type Loop = es.ForStatement | es.WhileStatement | es.DoWhileStatement;

/** Turns acorn's statements into the kernel language's, which has one loop and one jump. */
export class StatementParser extends ExpressionParser {
  #jumps: Jumps[] = [];

  function(node: es.Function): FunctionSyntax {
    const name = node.type === "FunctionExpression" && node.id?.name;
    if (!name) return this.#function(node);
    return this.scopes.within([name], () => ({
      ...this.#function(node),
      self: this.scopes.find(name),
    }));
  }

  #function(node: es.Function): FunctionSyntax {
    const at = this.at(node);
    if (node.async || node.generator) fail("A kernel cannot be async or a generator.", at);
    const { body } = node;
    const parameterNames = node.params.flatMap(namesIn);
    const hoisted = new Set(functionNames(body).filter((name) => !parameterNames.includes(name)));
    return this.scopes.within([...parameterNames, ...hoisted], () => {
      const parameters = node.params.map((parameter) => this.pattern(parameter, false));
      const statements: Statement[] =
        body.type === "BlockStatement"
          ? this.#list(body.body)
          : [{ kind: "return", at: this.at(body), value: this.expression(body) }];
      const declarations = [...hoisted].map((name): Statement => {
        const target = this.pattern({ ...node, type: "Identifier", name }, false);
        return { kind: "declare", at, target };
      });
      return { at, parameters, body: [...declarations, ...statements] };
    });
  }

  #list(nodes: readonly es.Statement[]): Statement[] {
    const isFunction = (node: es.Statement): boolean => node.type === "FunctionDeclaration";
    const ordered = [...nodes.filter(isFunction), ...nodes.filter((node) => !isFunction(node))];
    return this.scopes.within(blockNames(nodes), () => ordered.flatMap((n) => this.#statement(n)));
  }

  #statement(node: es.AnyNode | null | undefined, labels: readonly string[] = []): Statement[] {
    if (!node || node.type === "EmptyStatement") return [];
    const at = this.at(node);
    switch (node.type) {
      case "BlockStatement":
        return this.#list(node.body);
      case "ExpressionStatement":
        return [{ kind: "evaluate", at, value: this.expression(node.expression) }];
      case "VariableDeclaration":
        return node.declarations.flatMap((declarator) => this.#declarator(declarator, node.kind));
      case "FunctionDeclaration": {
        const value: Expression = { kind: "function", at, syntax: this.function(node) };
        return [{ kind: "declare", at, target: this.pattern(node.id ?? node, false), value }];
      }
      case "IfStatement": {
        const test = this.expression(node.test);
        const consequent = this.#statement(node.consequent);
        return [{ kind: "if", at, test, consequent, alternate: this.#statement(node.alternate) }];
      }
      case "ForStatement":
      case "WhileStatement":
      case "DoWhileStatement":
        return this.#loop(node, labels);
      case "ForOfStatement":
        return this.#each(node, labels);
      case "SwitchStatement":
        return this.#switch(node);
      case "LabeledStatement": {
        const named = [...labels, node.label.name];
        const jumps = { labels: named, exit: {}, namedOnly: true };
        return [this.#block(at, jumps.exit, this.#inside(jumps, node.body, named))];
      }
      case "BreakStatement":
      case "ContinueStatement":
        return [{ kind: "break", at, target: this.#targetOf(node) }];
      case "ReturnStatement":
        return [{ kind: "return", at, value: this.#optional(node.argument) }];
      default:
        return this.unsupported(node);
    }
  }

  #optional(node: es.Expression | null | undefined): Expression | undefined {
    return node ? this.expression(node) : undefined;
  }

  #effect(node: es.AnyNode | null | undefined): Statement[] {
    if (!node || node.type === "VariableDeclaration") return this.#statement(node);
    return [{ kind: "evaluate", at: this.at(node), value: this.expression(node) }];
  }

  #declarator(node: es.VariableDeclarator, keyword: string): Statement[] {
    const at = this.at(node);
    const value = this.#optional(node.init);
    const target = this.pattern(node.id, keyword === "var" && value !== undefined);
    if (keyword !== "var") return [{ kind: "declare", at, target, value }];
    return value ? [{ kind: "evaluate", at, value: { kind: "assign", at, target, value } }] : [];
  }

  #block(at: Location, target: Target, body: readonly Statement[]): Statement {
    return { kind: "block", at, target, body };
  }

  #inside(jumps: Jumps, body: es.Statement, labels?: readonly string[]): Statement[] {
    this.#jumps.push(jumps);
    const statements = this.#statement(body, labels);
    this.#jumps.pop();
    return statements;
  }

  #targetOf(node: es.BreakStatement | es.ContinueStatement): Target {
    const continues = node.type === "ContinueStatement";
    const jumps = this.#jumps.findLast(({ labels, next, namedOnly }) => {
      if (continues && !next) return false;
      return node.label ? labels.includes(node.label.name) : !namedOnly;
    });
    return (continues ? jumps?.next : jumps?.exit) ?? this.unsupported(node);
  }

  #loop(node: Loop, labels: readonly string[]): Statement[] {
    const at = this.at(node);
    const { init, update } = node.type === "ForStatement" ? node : { init: null, update: null };
    return this.scopes.within(blockNames([init]), () => {
      const jumps = { labels, exit: {}, next: {} };
      const start = this.#effect(init);
      const test = this.#optional(node.test);
      const turn = this.#block(at, jumps.next, this.#inside(jumps, node.body));
      const testsLast = node.type === "DoWhileStatement";
      const body = [turn, ...this.#effect(update)];
      return [...start, { kind: "loop", at, target: jumps.exit, test, testsLast, body }];
    });
  }

  #each(node: es.ForOfStatement, labels: readonly string[]): Statement[] {
    const at = this.at(node);
    const { left } = node;
    if (left.type !== "VariableDeclaration" || left.kind === "var") {
      return fail("Declare the item with const: for (const item of items).", this.at(left));
    }
    const items = this.expression(node.right);
    return this.scopes.within(blockNames([left]), () => {
      const jumps = { labels, exit: {}, next: {} };
      const item = this.pattern(left.declarations[0].id, false);
      const body = [this.#block(at, jumps.next, this.#inside(jumps, node.body))];
      return [this.#block(at, jumps.exit, [{ kind: "each", at, item, items, body }])];
    });
  }

  /** Each case begins where a block ends, so falling through is just running on. */
  #switch(node: es.SwitchStatement): Statement[] {
    const at = this.at(node);
    const value = this.expression(node.discriminant);
    const left: Expression = { kind: "name", at, binding: { name: "subject", assignments: 0 } };
    const exit: Target = {};
    const entries = node.cases.map((): Target => ({}));
    return this.scopes.within(blockNames(node.cases.flatMap((c) => c.consequent)), () => {
      let body = node.cases.flatMap((clause, k): Statement[] => {
        if (!clause.test) return [];
        const right = this.expression(clause.test);
        const test: Expression = { kind: "binary", at: right.at, operator: "===", left, right };
        const consequent: Statement[] = [{ kind: "break", at, target: entries[k] }];
        return [{ kind: "if", at, test, consequent, alternate: [] }];
      });
      const otherwise = entries[node.cases.findIndex((clause) => !clause.test)] ?? exit;
      body.push({ kind: "break", at, target: otherwise });
      for (const [k, { consequent }] of node.cases.entries()) {
        const statements = consequent.flatMap((s) => this.#inside({ labels: [], exit }, s));
        body = [this.#block(at, entries[k], body), ...statements];
      }
      const target = { kind: "place", at, place: left } as const;
      return [{ kind: "declare", at, target, value }, this.#block(at, exit, body)];
    });
  }
}
