import { describe, expect, it } from "vitest";
import { Builder } from "../ir/builder.ts";
import { evaluate, normalise } from "../ir/evaluate.ts";
import { constant, F32, F64, I32, int, U32 } from "../ir/ir.ts";
import { emitWasm } from "./emit.ts";

const memory = new WebAssembly.Memory({ initial: 1, maximum: 65_536, shared: true });
const bytes = new DataView(memory.buffer);
const ACCESSORS = { i32: "Int32", u32: "Uint32", f32: "Float32", f64: "Float64" };
const SAMPLES = [
  0,
  -0,
  1,
  -1,
  7,
  -9,
  33,
  2.5,
  2 ** 31,
  2 ** 32 - 1,
  3e19,
  -1e-320,
  Infinity,
  Number.NaN,
];

/** Runs one operation, on operands that are only known at run time. */
function compile(op, from, to, arity) {
  const out = new Builder();
  const args = [0, 2].slice(0, arity).map((word) => out.parameter(word, from, "arg"));
  out.store({ memory: { kind: "workspace" }, index: int(16) }, out.op(op, to, args));
  const module = new WebAssembly.Module(emitWasm("test", [{ name: "run", body: out.list }]));
  const { run } = new WebAssembly.Instance(module, { host: { memory, rem: (a, b) => a % b } })
    .exports;
  return (values) => {
    for (const [k, value] of values.entries())
      bytes[`set${ACCESSORS[from.name]}`](8 * k, value, true);
    run(0);
    return bytes[`get${ACCESSORS[to.name]}`](16, true);
  };
}

const cases = (ops, types, arity) =>
  ops.split(" ").flatMap((op) => types.map((type) => [op, type, type, arity]));
const NUMBERS = [I32, U32, F32, F64];

describe("WebAssembly", () => {
  it.for([
    ...cases("add sub mul div rem min max", NUMBERS, 2),
    ...cases("and or xor shl shr", [I32, U32], 2),
    ...cases("mulHigh", [U32], 2),
    ...cases("neg abs not clz ctz popcount", [I32], 1),
    ...cases("neg abs sqrt floor ceil trunc", [F32, F64], 1),
    ...NUMBERS.flatMap((from) =>
      NUMBERS.filter((to) => to !== from).map((to) => ["convert", from, to, 1]),
    ),
  ])("agrees with constant folding on %s, case %#", ([op, from, to, arity]) => {
    const run = compile(op, from, to, arity);
    const samples = SAMPLES.map((value) => normalise(from, value));
    for (const pair of samples.flatMap((a) => samples.map((b) => [a, b].slice(0, arity)))) {
      const folded = evaluate(
        op,
        to,
        pair.map((value) => constant(from, value)),
      );
      expect(run(pair), `${from.name} ${pair}`).toBe(folded.value);
    }
  });
});
