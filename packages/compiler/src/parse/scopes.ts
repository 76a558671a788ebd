import type * as es from "acorn";
import type { Binding } from "./syntax.ts";

/** The names that a declaration pattern binds. */
export function namesIn(pattern: es.Pattern | null): string[] {
  switch (pattern?.type) {
    case "Identifier":
      return [pattern.name];
    case "AssignmentPattern":
      return namesIn(pattern.left);
    case "ArrayPattern":
      return pattern.elements.flatMap(namesIn);
    case "ObjectPattern":
      return pattern.properties.flatMap((p) => (p.type === "Property" ? namesIn(p.value) : []));
    default:
      return [];
  }
}

const declaredBy = (node: es.VariableDeclaration): string[] =>
  node.declarations.flatMap(({ id }) => namesIn(id));

/** The names that these statements declare for their own block. */
export function blockNames(statements: readonly (es.Node | null | undefined)[]): string[] {
  return (statements as (es.AnyNode | null | undefined)[]).flatMap((node) => {
    if (node?.type === "FunctionDeclaration" && node.id) return [node.id.name];
    return node?.type === "VariableDeclaration" && node.kind !== "var" ? declaredBy(node) : [];
  });
}

/** The names declared with `var` anywhere in a statement, which belong to the whole function. */
export function functionNames(node: es.AnyNode | null | undefined): string[] {
  switch (node?.type) {
    case "VariableDeclaration":
      return node.kind === "var" ? declaredBy(node) : [];
    case "BlockStatement":
      return node.body.flatMap(functionNames);
    case "IfStatement":
      return [node.consequent, node.alternate].flatMap(functionNames);
    case "ForStatement":
      return [node.init, node.body].flatMap(functionNames);
    case "ForOfStatement":
      return [node.left, node.body].flatMap(functionNames);
    case "WhileStatement":
    case "DoWhileStatement":
    case "LabeledStatement":
      return functionNames(node.body);
    case "SwitchStatement":
      return node.cases.flatMap((clause) => clause.consequent.flatMap(functionNames));
    default:
      return [];
  }
}

/** The lexical scopes that enclose the point being parsed. */
export class Scopes {
  readonly #stack: Map<string, Binding>[] = [];

  /** Runs `parse` with `names` declared. */
  within<T>(names: readonly string[], parse: () => T): T {
    this.#stack.push(new Map(names.map((name) => [name, { name, assignments: 0 }])));
    const result = parse();
    this.#stack.pop();
    return result;
  }

  find(name: string): Binding | undefined {
    return this.#stack.findLast((scope) => scope.has(name))?.get(name);
  }
}
