import { describe, expect, it } from "vitest";
import { parseFunction } from "./parse.ts";

const parse = (source) => parseFunction({ name: "f", source });

describe("the parser", () => {
  it.for([
    "(a) => a",
    "function (a) { return a }",
    "function f(a) { return a }",
    "add(a) { return a }",
  ])("reads %s as one function of one parameter", (source) => {
    const { parameters, body } = parse(source);
    expect(body).toMatchObject([{ kind: "return", value: { kind: "name" } }]);
    expect(body[0].value.binding).toBe(parameters[0].place.binding);
    expect(source.slice(body[0].value.at.start, body[0].value.at.end)).toBe("a");
  });

  it("tells constants from variables by use, not by keyword, and respects shadowing", () => {
    const { body } = parse("() => { let a = 1, b = 2; { let a = 3; a++; } b += a; }");
    const declared = body
      .filter(({ kind }) => kind === "declare")
      .map(({ target }) => target.place.binding);
    expect(declared).toEqual([
      { name: "a", assignments: 0 },
      { name: "b", assignments: 1 },
      { name: "a", assignments: 1 },
    ]);
  });

  it("sends continue to the end of the turn, and break out of the loop", () => {
    const [, loop] = parse(
      "(c) => { for (let k = 0; k < 9; k++) { if (c) continue; break; } }",
    ).body;
    const [turn, update] = loop.body;
    expect(turn.body[0].consequent[0].target).toBe(turn.target);
    expect(turn.body[1].target).toBe(loop.target);
    expect(update.value).toMatchObject({ kind: "update", operator: "+", postfix: true });
  });

  it("looks through the wrapper that keeps function names", () => {
    const [declaration] = parse('() => { const g = __name((x) => x, "g"); }').body;
    expect(declaration.value.kind).toBe("function");
  });

  it.for([
    ["() => window", '"window" is defined outside'],
    ["() => __name(1, 2)", '"__name" is defined outside'],
    ["(a) => [...a]", "no spread"],
    ["(a) => { for (const k in a); }", "no for…in"],
    ["(a) => typeof a", "no typeof"],
    ["() => 1n", "no such literal"],
    ["() => class {}", "no class expression"],
  ])("refuses %s", ([source, message]) => {
    expect(() => parse(source)).toThrow(message);
  });
});
