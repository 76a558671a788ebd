// Interval arithmetic as a scalar type of your own. One kernel, written for plain numbers, runs
// unchanged on intervals and then gives bounds that are sure to hold the exact answer.
//
//   npm run example -- examples/interval.ts --space threads
import { defineScalar, helper, kernel, parallelFor, range, Scope, type Vector, View } from "sitos";
import { check, chooseSpace } from "./harness.ts";

interface Interval {
  low: number;
  high: number;
}

// Moves both ends out by more than their rounding error, so that the exact result lies between.
const widen = helper("widen", {}, ({ epsilon }, low: number, high: number): Interval => {
  const margin = (x: number) => Math.abs(x) * 2 * epsilon(x) + 1e-37;
  return { low: low - margin(low), high: high + margin(high) };
});

// Operators are written in the kernel language. One that calls a helper lists it, and finds it in
// its first parameter.
const interval = defineScalar<Interval>({
  name: "interval",
  fields: ["low", "high"],
  operators: {
    from: (x) => ({ low: x, high: x }),
    add: helper("add", { widen }, ({ widen }, a: Interval, b: Interval) =>
      widen(a.low + b.low, a.high + b.high),
    ),
    subtract: helper("subtract", { widen }, ({ widen }, a: Interval, b: Interval) =>
      widen(a.low - b.high, a.high - b.low),
    ),
    multiply: helper("multiply", { widen }, ({ widen }, a: Interval, b: Interval) => {
      const [p, q, r, s] = [a.low * b.low, a.low * b.high, a.high * b.low, a.high * b.high];
      return widen(Math.min(p, q, r, s), Math.max(p, q, r, s));
    }),
  },
});

// (x − 1)⁵ multiplied out. Near 1 its terms cancel, and what is left is mostly rounding error.
const polynomial = kernel("polynomial", (i, { x, y }: { x: Vector; y: Vector }) => {
  const t = x[i];
  y[i] = ((((t - 5) * t + 10) * t - 10) * t + 5) * t - 1;
});

const space = await chooseSpace();
const scope = new Scope();
const points = Float32Array.of(0.5, 0.9, 0.99, 1.01, 1.1, 1.5);

async function evaluate(x: View) {
  const y = scope.use(View.zeros(x.shape, { dtype: x.dtype, space }));
  parallelFor(range(x.size), polynomial, { x, y });
  return y.read();
}

const rounded = await evaluate(scope.use(View.from(points, { space })));
// An interval is stored as its fields in order: low, high, low, high, …
const ends = [...points].flatMap((x) => [x, x]);
const bounds = await evaluate(scope.use(View.from(ends, { dtype: interval("f32"), space })));
scope.dispose();

console.log(`(x − 1)⁵ in single precision on ${space.name}:`);
const show = (value: number) => value.toExponential(3).padStart(10);
for (const [k, x] of points.entries()) {
  const [low, high, exact] = [bounds[2 * k], bounds[2 * k + 1], (x - 1) ** 5];
  const enclosure = `the exact ${show(exact)} is in [${show(low)}, ${show(high)}]`;
  const holds = low <= exact && exact <= high && high - low < 1e-4;
  check(`at ${x.toFixed(2)}, f32 gives ${show(rounded[k])}; ${enclosure}`, holds);
}
