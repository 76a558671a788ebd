import { describe, expect, it } from "vitest";
import { linkRuntime } from "./link.ts";

function declaredNames(code: string): string[] {
  return Array.from(code.matchAll(/^(?:fn|const|struct) (\w+)/gm), ([, name]) => name);
}

describe("linkRuntime", () => {
  it("links nothing when nothing is named", () => {
    expect(linkRuntime([])).toBe("");
  });

  it("links a function after its dependencies, and nothing else", () => {
    expect(declaredNames(linkRuntime(["f64_is_zero"]))).toEqual([
      "u64_is_zero",
      "f64_abs",
      "f64_is_zero",
    ]);
  });

  it("declares shared dependencies and repeated names once", () => {
    const names = declaredNames(linkRuntime(["f64_add", "f64_pow", "f64_add", "f32_sin"]));
    expect(names).toEqual([...new Set(names)]);
  });

  it("gives the same text for names in any order", () => {
    expect(linkRuntime(["f64_mul", "f32_exp"])).toBe(linkRuntime(new Set(["f32_exp", "f64_mul"])));
  });

  it("declares only prefixed names", () => {
    const names = declaredNames(linkRuntime(["f64_pow", "f64_tan", "f32_pow", "f32_tan"]));
    expect(names.filter((name) => !/^(f32|f64|u64|wide)_/i.test(name))).toEqual([]);
  });

  it("refuses an unknown name", () => {
    expect(() => linkRuntime(["f64_gamma"])).toThrow('no function "f64_gamma"');
  });
});
