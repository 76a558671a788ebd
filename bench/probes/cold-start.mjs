// What a new process pays for importing the library, and for its first launch on a space.
const started = performance.now();
const sitos = await import("sitos");
const importMs = performance.now() - started;

const space = sitos[process.argv[2]]();
const x = sitos.View.from(new Float64Array(1000).fill(3), { space });
const y = sitos.View.from(new Float64Array(1000).fill(1), { space });

const launched = performance.now();
const axpy = sitos.kernel("axpy", (i, { a, x, y }) => {
  y[i] += a * x[i];
});
sitos.parallelFor(sitos.range(1000), axpy, { a: 2, x, y });
await space.fence();
const launchMs = performance.now() - launched;

if ((await y.read()).some((value) => value !== 7)) throw new Error("axpy gave a wrong result.");
console.log(JSON.stringify({ importMs, launchMs }));
