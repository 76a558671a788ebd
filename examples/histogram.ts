// A histogram of a million samples. Many iterations count into one bin at the same time, so the
// bins are passed as an atomic view. Shows atomic access, and two reductions in one pass.
//
//   npm run example -- examples/histogram.ts --space threads
import { kernel, parallelFor, parallelReduce, range, type Vector, View } from "sitos";
import { check, chooseSpace, largestError } from "./harness.ts";

const SAMPLES = 1_000_000;
const BINS = 16;

const extremes = kernel("extremes", (i, { samples }: { samples: Vector }) => ({
  least: samples[i],
  most: samples[i],
}));

const count = kernel("count", (i, { samples, bins }: { samples: Vector; bins: Vector }) => {
  bins[Math.floor(samples[i] * bins.length)] += 1;
});

const space = await chooseSpace();

// The mean of three random numbers: a bell between 0 and 1.
const draw = () => Math.floor(Math.random() * 1024) / 1024;
const data = Float32Array.from({ length: SAMPLES }, () => (draw() + draw() + draw()) / 3);
const samples = View.from(data, { space });
const bins = View.zeros([BINS], { dtype: "i32", space });
const atomicBins = bins.atomic();

parallelFor(range(SAMPLES), count, { samples, bins: atomicBins });
const reducer = { least: "min", most: "max" } as const;
const { least, most } = await parallelReduce(range(SAMPLES), extremes, { samples }, { reducer });
const counts = await bins.read();
for (const view of [samples, bins, atomicBins]) view.dispose();

console.log(`${SAMPLES} samples from ${least.toFixed(3)} to ${most.toFixed(3)}, on ${space.name}:`);
for (const [bin, n] of counts.entries()) {
  const bar = "#".repeat(Math.round((400 * n) / SAMPLES));
  console.log(`${(bin / BINS).toFixed(3)} ${String(n).padStart(7)} ${bar}`);
}

const expected = new Int32Array(BINS);
for (const sample of data) expected[Math.floor(sample * BINS)]++;
check("every bin equals the plain loop's", largestError(counts, (bin) => expected[bin]) === 0);
check("so does the least sample", least === data.reduce((a, b) => Math.min(a, b)));
check("so does the greatest", most === data.reduce((a, b) => Math.max(a, b)));
