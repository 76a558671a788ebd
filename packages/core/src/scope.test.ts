import { describe, expect, it } from "vitest";
import { DisposedError } from "./errors.ts";
import { Scope } from "./scope.ts";

describe("a scope", () => {
  it("disposes of everything once, latest first, even past one that throws", () => {
    const order: number[] = [];
    const scope = new Scope();
    for (const k of [1, 2, 3]) {
      scope.use({
        dispose() {
          order.push(k);
          if (k === 2) throw new Error("stuck");
        },
      });
    }
    expect(() => scope.dispose()).toThrow("stuck");
    scope.dispose();
    expect(order).toEqual([3, 2, 1]);
    expect(() => scope.use(new Scope())).toThrow(DisposedError);
  });

  it("refuses a promise in place of a resource", () => {
    using scope = new Scope();
    expect(() => scope.use(Promise.resolve() as never)).toThrow("is an await missing?");
  });
});
