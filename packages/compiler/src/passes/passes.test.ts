import { describe, expect, it } from "vitest";
import { compileForDevice, compileForHost } from "../compile.ts";
import { Builder } from "../ir/builder.ts";
import { BOOL, constant, F64, I32, int, typeOf } from "../ir/ir.ts";
import { printRoutine } from "../ir/print.ts";
import { defineFunction } from "../scalars/define.ts";
import { numberType } from "../signature.ts";
import { SIMD_128 } from "../wasm/opcodes.ts";
import { removeDeadCode } from "./dead-code.ts";
import { legalise } from "./legalise.ts";
import { simplify } from "./simplify.ts";

const buffer = (name, written) => ({ kind: "buffer", name, allocation: 0, written });

/** What `pass` makes of the code that `build` emits, as trimmed lines. */
function after(pass, build) {
  const out = new Builder();
  build(out);
  const text = printRoutine({ name: "test", groupSize: 1, body: removeDeadCode(pass(out.list)) });
  return text
    .split("\n")
    .slice(1, -1)
    .map((line) => line.trim());
}

describe("simplifying", () => {
  it("reuses values, forwards variables and drops what is unused", () => {
    const lines = after(simplify, (out) => {
      const n = out.parameter(0, I32, "n");
      const variable = out.variable(
        "v",
        I32,
        out.apply("mul", out.apply("add", n, int(2)), int(1)),
      );
      out.apply("neg", n);
      out.store({ memory: buffer("y"), index: out.apply("sub", out.get(variable), int(2)) }, n);
    });
    expect(lines).toEqual(["n_0: i32 = parameter(0)", "y_0[n_0] ← n_0"]);
  });

  it("keeps x + 0 and x · 0 for floats, which differ for −0 and NaN", () => {
    const lines = after(simplify, (out) => {
      const [x, zero] = [out.parameter(0, F64, "x"), constant(F64, 0)];
      out.store({ memory: buffer("y"), index: int(0) }, out.multiplyAdd(x, zero, zero));
    });
    expect(lines.at(-1)).toBe("y_0[0] ← (x_0 * 0) + 0");
  });

  it("hoists a load out of a loop, unless the loop writes there or might not reach it", () => {
    const [x, y] = [buffer("x", false), buffer("y", true)];
    const lines = after(simplify, (out) => {
      const [n, c] = [out.parameter(0, I32, "n"), out.parameter(1, BOOL, "c")];
      const label = { name: "for" };
      out.repeat({ begin: int(0), end: n, label }, (index) => {
        const [fixed, changing] = [x, y].map((memory) => out.load({ memory, index: int(0) }, F64));
        out.if(c, () => out.break(label));
        const guarded = out.load({ memory: x, index: int(1) }, F64);
        out.store({ memory: y, index }, out.multiplyAdd(fixed, changing, guarded));
      });
    });
    const order = ["x_0[0]", " in 0..n_0", "y_0[0]", "break", "x_0[1]"].map((part) =>
      lines.findIndex((line) => line.includes(part)),
    );
    expect(order[0]).toBeGreaterThan(0);
    expect(order).toEqual(order.toSorted((a, b) => a - b));
  });
});

describe("legalising", () => {
  const negate = (lanes) => (out) => {
    const address = { memory: buffer("x"), index: int(0) };
    out.store(address, out.apply("neg", out.load(address, typeOf("f64", lanes))));
  };
  const loads = (lines) =>
    lines.filter((line) => line.includes("= x_0")).map((line) => line.split(": ")[1]);

  it("splits a wide value into registers where they fit, and else into scalars", () => {
    const withSimd = (body) => legalise(body, SIMD_128);
    expect(loads(after(withSimd, negate(4)))).toEqual(["f64x2 = x_0[0]", "f64x2 = x_0[2]"]);
    expect(loads(after(withSimd, negate(3)))).toEqual([0, 1, 2].map((k) => `f64 = x_0[${k}]`));
    expect(loads(after(legalise, negate(2)))).toEqual([0, 1].map((k) => `f64 = x_0[${k}]`));
  });
});

describe("the whole pipeline", () => {
  const view = (allocation, base = "f64", strides = [1]) => ({
    kind: "view",
    element: numberType(base),
    extents: strides.map(() => null),
    strides,
    access: "read-write",
    allocation,
  });
  const signature = (body, fields = {}, pattern = { kind: "for" }) => ({
    kernel: defineFunction("test", body),
    arguments: {
      kind: "struct",
      fields: { x: view(0), y: view(1), M: view(2, "f64", [null, 1]), ...fields },
    },
    policy: { kind: "range" },
    pattern,
    checked: true,
  });
  const onHost = (...args) => compileForHost(signature(...args)).print();

  /** The lines of the innermost loops. */
  const hotLoops = (text) =>
    [...text.matchAll(/^( +)for_\d+:.*\n((?:\1 (?! *for_).*\n)+)\1}/gm)].map((m) => m[2]);

  it.for([
    ["a range's own loop", (i, { x, y }) => (y[i] = x[i] > 0 ? Math.sqrt(x[i]) : -x[i])],
    [
      "a loop in the body",
      (i, { x, M }) => {
        for (let j = 0; j < x.length; j++) M[i][j] += 2 * x[j];
      },
    ],
    [
      "a declared reduction",
      (i, { x, y, M }, { reduce }) => (y[i] = reduce(0, x.length, (j) => M[i][j] * x[j])),
    ],
  ])("vectorises %s, with its bounds checks outside", ([, body]) => {
    const [wide, tail] = hotLoops(onHost(body));
    expect(wide).toContain("f64x2");
    expect(wide + tail).not.toMatch(/check|: f64 = [xyM].*\n.*f64x2/);
  });

  it("vectorises a launch's reduction", () => {
    const sum = { kind: "reduce", reducer: { kind: "constant", value: "sum" } };
    expect(hotLoops(onHost((i, { x, y }) => x[i] * y[i], {}, sum))[0]).toContain("f64x2");
  });

  it.for([
    [
      "a plain sum",
      (i, { x, y }) => {
        let sum = 0;
        for (let j = 0; j < x.length; j++) sum += x[j];
        y[i] = sum;
      },
      {},
    ],
    [
      "views that may overlap",
      (_, { x, y }) => {
        for (let j = 0; j < x.length; j++) y[j] = x[j];
      },
      { y: view(0) },
    ],
  ])("leaves %s alone", ([, body, fields]) => {
    expect(onHost(body, fields)).not.toContain("f64x2");
  });

  const smallProduct = (i, { M, y }, { array }) => {
    const row = array(3);
    for (let k = 0; k < 3; k++) row[k] = M[i][k] * 2;
    y[i] = row[0] + row[2];
  };

  it("unrolls short loops and keeps their arrays in registers", () => {
    const program = compileForHost(signature(smallProduct));
    expect(program.frameBytes).toBe(0);
    expect(program.print()).not.toContain(" in 0..3 ");
    expect(compileForDevice(signature(smallProduct)).print()).toContain(" in 0..3 ");
  });

  it("never unrolls around f64 on a GPU", () => {
    const calls = (fields) =>
      compileForDevice(signature(smallProduct, fields))
        .print()
        .match(/\* 2\b/g).length;
    expect(calls({})).toBe(1);
    expect(
      calls({ x: view(0, "f32"), y: view(1, "f32"), M: view(2, "f32", [null, 1]) }),
    ).toBeGreaterThan(1);
  });
});
