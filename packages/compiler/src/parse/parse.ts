import { type Expression, parseExpressionAt } from "acorn";
import { fail } from "../diagnostics.ts";
import type { FunctionDefinition } from "../signature.ts";
import { StatementParser } from "./statements.ts";
import type { FunctionSyntax } from "./syntax.ts";

const parsed = new WeakMap<FunctionDefinition, FunctionSyntax>();

function tryParse(text: string): Expression | undefined {
  try {
    const node = parseExpressionAt(text, 0, { ecmaVersion: "latest" });
    return node.end === text.length ? node : undefined;
  } catch {
    return undefined;
  }
}

function parseSource(definition: FunctionDefinition): FunctionSyntax {
  // A method's source, `add(a, b) { … }`, is an expression only behind the keyword.
  for (const prefix of ["", "function "]) {
    const node = tryParse(prefix + definition.source.trimEnd());
    if (node?.type === "ArrowFunctionExpression" || node?.type === "FunctionExpression") {
      return new StatementParser(definition, prefix.length).function(node);
    }
  }
  return fail(
    "Its source cannot be read. Pass the function itself, not a bound, native or wrapped one.",
    { owner: definition, start: 0, end: definition.source.length },
  );
}

/** The syntax tree of a function. Throws a `CompileError` for anything outside the language. */
export function parseFunction(definition: FunctionDefinition): FunctionSyntax {
  const syntax = parsed.get(definition) ?? parseSource(definition);
  parsed.set(definition, syntax);
  return syntax;
}
