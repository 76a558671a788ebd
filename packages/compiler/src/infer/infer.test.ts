import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { fail } from "../diagnostics.ts";
import { complexDefinition } from "../scalars/complex.ts";
import { numberType } from "../signature.ts";
import { describeType, join, kindOfLiteral } from "./lattice.ts";
import { Solver } from "./solver.ts";

const complex = (component) => ({ kind: "record", definition: complexDefinition, component });

describe("the join of types", () => {
  it.for([
    ["whole", "i32", "i32"],
    ["unsigned", "i32", "u32"],
    ["i32", "real", "real"],
    ["real", "f32", "f32"],
    ["f32", "f64", "f64"],
  ])("of %s and %s is %s", ([a, b, joined]) => {
    expect(join(numberType(a), numberType(b))).toEqual(numberType(joined));
  });

  it("is commutative, associative and idempotent", () => {
    const kinds = fc.constantFrom("bool", "whole", "unsigned", "u32", "real", "f32", "f64");
    const numbers = fc
      .tuple(kinds, fc.constantFrom(1, 4))
      .map(([kind, lanes]) => numberType(kind, lanes));
    const types = fc.oneof(numbers, numbers.map(complex));
    const laws = fc.property(types, types, types, (a, b, c) => {
      expect(join(a, b)).toEqual(join(b, a));
      expect(join(join(a, b), c)).toEqual(join(a, join(b, c)));
      expect(join(a, a)).toEqual(a);
    });
    fc.assert(laws, { seed: 1 });
  });

  it("does not exist for packs of two lengths, or objects with other keys", () => {
    const struct = (key) => ({ kind: "struct", fields: { [key]: numberType("f32") } });
    expect(() => join(numberType("f32", 2), numberType("f32", 4))).toThrow("2 and 4 lanes");
    expect(() => join(struct("a"), struct("b"))).toThrow("no common type");
  });

  it("starts from a literal's value", () => {
    const kinds = [1.0, -(2 ** 31), 2 ** 31, 2 ** 32, 0.5, -0, Number.NaN].map(kindOfLiteral);
    expect(kinds).toEqual(["whole", "whole", "unsigned", "real", "real", "real", "real"]);
  });
});

describe("the solver", () => {
  it("carries a late assignment back to earlier reads, and settles literals by use", () => {
    const solver = new Solver();
    const types = solver.solve(() => {
      const [copy, sum, index, plain] = ["copy", "sum", "index", "plain"].map((key) =>
        solver.site(key),
      );
      copy.widen(sum.widen(numberType("whole")));
      sum.widen(complex(numberType("f32")));
      index.widen(numberType("whole"));
      index.useAsInteger();
      plain.widen(numberType("whole"));
      return [copy, index, plain].map(({ type }) => describeType(type));
    });
    expect(types).toEqual(["complex<f32>", "i32", "real"]);
  });

  it("reports only an error that survives the widening", () => {
    const solver = new Solver();
    const walk = (key, stubborn) => () => {
      const before = solver.site(key).widen(numberType("i32"));
      solver.site(key).widen(numberType("f64"));
      return before.base === "i32" || stubborn ? fail(before.base) : "done";
    };
    expect(solver.solve(walk("a", false))).toBe("done");
    expect(() => solver.solve(walk("b", true))).toThrow("f64");
  });
});
