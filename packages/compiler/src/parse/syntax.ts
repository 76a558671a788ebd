/** The kernel language's syntax tree: the part of JavaScript that it keeps, with names resolved. */
import type { Location } from "../diagnostics.ts";

/** One declared name. One that is never reassigned is a constant, whatever its keyword. */
export interface Binding {
  readonly name: string;
  /** How many places assign it, its declaration aside. */
  assignments: number;
}

/** What `break` and `continue` leave: a loop, one turn of a loop, or a labelled block. */
export interface Target {
  readonly name?: string;
}

export type UnaryOperator = "-" | "+" | "!" | "~";

export type BinaryOperator =
  | ("+" | "-" | "*" | "/" | "%" | "**")
  | ("&" | "|" | "^" | "<<" | ">>" | ">>>")
  | ("===" | "!==" | "<" | "<=" | ">" | ">=");

export type LogicalOperator = "&&" | "||" | "??";

export type Expression = { readonly at: Location } & (
  | { readonly kind: "literal"; readonly value: number | boolean | string | undefined }
  | { readonly kind: "name"; readonly binding: Binding }
  | { readonly kind: "math" }
  | { readonly kind: "unary"; readonly operator: UnaryOperator; readonly operand: Expression }
  | {
      readonly kind: "binary";
      readonly operator: BinaryOperator;
      readonly left: Expression;
      readonly right: Expression;
    }
  | {
      readonly kind: "logical";
      readonly operator: LogicalOperator;
      readonly left: Expression;
      readonly right: Expression;
    }
  | {
      readonly kind: "conditional";
      readonly test: Expression;
      readonly consequent: Expression;
      readonly alternate: Expression;
    }
  | { readonly kind: "assign"; readonly target: Pattern; readonly value: Expression }
  | {
      /** `target op= value`, and `++` and `--`. A postfix update yields the old value. */
      readonly kind: "update";
      readonly operator: BinaryOperator | LogicalOperator;
      readonly target: Expression;
      readonly value: Expression;
      readonly postfix: boolean;
    }
  | { readonly kind: "sequence"; readonly items: readonly Expression[] }
  | { readonly kind: "member"; readonly object: Expression; readonly key: Expression }
  | { readonly kind: "call"; readonly callee: Expression; readonly args: readonly Expression[] }
  | { readonly kind: "array"; readonly items: readonly Expression[] }
  | { readonly kind: "object"; readonly entries: readonly (readonly [string, Expression])[] }
  | { readonly kind: "function"; readonly syntax: FunctionSyntax }
);

export type Pattern = { readonly at: Location } & (
  | { readonly kind: "place"; readonly place: Expression }
  | { readonly kind: "object"; readonly entries: readonly (readonly [string, Pattern])[] }
  | { readonly kind: "array"; readonly items: readonly (Pattern | undefined)[] }
  | { readonly kind: "default"; readonly target: Pattern; readonly value: Expression }
);

export type Statement = { readonly at: Location } & (
  | { readonly kind: "declare"; readonly target: Pattern; readonly value?: Expression }
  | { readonly kind: "evaluate"; readonly value: Expression }
  | {
      readonly kind: "if";
      readonly test: Expression;
      readonly consequent: readonly Statement[];
      readonly alternate: readonly Statement[];
    }
  | { readonly kind: "block"; readonly target: Target; readonly body: readonly Statement[] }
  | {
      /** Repeats `body` while `test` holds. `continue` and updates are spelt out in the body. */
      readonly kind: "loop";
      readonly target: Target;
      readonly test?: Expression;
      /** Whether the first turn comes before the first test. */
      readonly testsLast: boolean;
      readonly body: readonly Statement[];
    }
  | {
      readonly kind: "each";
      readonly item: Pattern;
      readonly items: Expression;
      readonly body: readonly Statement[];
    }
  | { readonly kind: "break"; readonly target: Target }
  | { readonly kind: "return"; readonly value?: Expression }
);

export interface FunctionSyntax {
  /** The name under which a function expression can call itself. */
  readonly self?: Binding;
  readonly at: Location;
  readonly parameters: readonly Pattern[];
  readonly body: readonly Statement[];
}
