import * as sitos from "sitos";
import { measureBandwidth } from "../harness/bandwidth.ts";
import { type Contender, local } from "../harness/contender.ts";
import { type Check, expectNumbers } from "../harness/race.ts";
import { formatTime, printComparison, printTable, type Row, speedUp } from "../harness/report.ts";
import { type Family, onThreads } from "../harness/session.ts";
import { type HostTensor, tensors } from "./mttkrp-inputs.ts";

/** The peer's loops have it compiled in. */
const RANK = 32;
const MODES = [0, 1, 2];
const [ONE, TWO] = [1, 2].map((count) => onThreads("Sitos", count));
const LOOPS = { coo: "COO loop", csf: "CSF loop" };

interface Problem {
  tensor: HostTensor;
  factors: Float64Array[];
  modes: number[];
}

function problemOf(tensor: HostTensor, modes: number[]): Problem {
  const factors = tensor.shape.map((rows) => new Float64Array(rows * RANK));
  for (const [draw, A] of factors.entries()) new sitos.Random(1).fillUniform(A, { draw });
  return { tensor, factors, modes };
}

function joined(parts: Float64Array[]): Float64Array {
  const all = new Float64Array(parts.reduce((sum, { length }) => sum + length, 0));
  let end = 0;
  for (const part of parts) {
    all.set(part, end);
    end += part.length;
  }
  return all;
}

/** All terms are positive, so a sum of n of them is within n roundings of itself. */
function expectProducts({ tensor: { indices, values }, factors, modes }: Problem): Check {
  const products = modes.map((mode) => {
    const [a, b] = MODES.filter((m) => m !== mode);
    const [A, B, M] = [factors[a], factors[b], new Float64Array(factors[mode].length)];
    for (let k = 0; k < values.length; k++) {
      const i = indices[3 * k + mode] * RANK;
      const j = indices[3 * k + a] * RANK;
      const l = indices[3 * k + b] * RANK;
      for (let r = 0; r < RANK; r++) M[i + r] += values[k] * A[j + r] * B[l + r];
    }
    return M;
  });
  const expected = joined(products);
  return expectNumbers(
    expected,
    expected.map((sum) => sum * values.length * Number.EPSILON),
  );
}

/** Plans the products, and gives them as a contender, with what the plan tells of itself. */
async function planned(
  scope: sitos.Scope,
  name: string,
  { tensor, factors, modes }: Problem,
  options: sitos.MttkrpOptions & { space: sitos.Space },
) {
  using X = sitos.SparseTensor.fromArrays(tensor, { space: options.space });
  const start = performance.now();
  const plan = scope.use(await sitos.planMttkrp(X, { ...options, modes }));
  const planMs = performance.now() - start;
  const packed = scope.use(sitos.Factors.zeros(X.shape, RANK, { space: options.space }));
  for (const [m, A] of packed.matrices.entries()) A.write(factors[m]);
  const results = modes.map((mode) => scope.use(plan.createResult(mode, RANK)));
  const contender = local(name, {
    call() {
      for (const [k, mode] of modes.entries()) plan.multiply(packed, mode, results[k]);
    },
    result: async () => joined(await Promise.all(results.map((M) => M.read()))),
  });
  const choices = modes.map((mode) => plan.choice(mode));
  const facts = [
    [...new Set(choices.map(({ format }) => format))].join(", "),
    formatTime(planMs),
    (plan.memory.layout / X.nnz).toFixed(1),
    Math.max(...choices.map(({ imbalance = 1 }) => imbalance)).toFixed(2),
  ];
  return { contender, facts };
}

const FACTS = ["Formats", "Planning", "Bytes per nonzero", "Imbalance"];

/** GenTen's model of the bytes that a product moves if nothing stays in the caches. */
const modelledBytes = (nnz: number) => ((3 * RANK + 3) * 8 + 3 * 4) * nnz;

/** The least that it can move: each nonzero, each factor row and M, once. */
const leastBytes = ({ shape, values }: HostTensor) =>
  (8 + 3 * 4) * values.length + 8 * RANK * shape.reduce((sum, rows) => sum + rows);

/** The default format on one thread and two, beside plain loops in C. */
export const mttkrp: Family = async (session) => {
  const rows: (Row & { facts: string[]; bytes: number[] })[] = [];
  for await (const [input, tensor] of tensors(session)) {
    console.error(`Timing ${input}`);
    using scope = new sitos.Scope();
    const modes = tensor.shape[0] === 2 ? [0] : MODES;
    const problem = problemOf(tensor, modes);
    const { indices, values } = tensor;
    session.share({ indices, values, modes: Int32Array.from(modes) });
    for (const [m, A] of problem.factors.entries()) session.share({ [`factor${m}`]: A });
    const one = await planned(scope, ONE, problem, { space: sitos.serial() });
    const two = await planned(scope, TWO, problem, { space: sitos.threads({ count: 2 }) });
    const contenders = [one.contender, two.contender];
    for (const [operation, title] of Object.entries(LOOPS)) {
      contenders.push(...(await session.peer("mttkrp-loops", operation, title)));
    }
    const rounds = values.length > 1e6 ? 5 : 15;
    const times = await session.race(contenders, expectProducts(problem), rounds);
    const bytes = [modelledBytes(values.length), leastBytes(tensor)].map((b) => b * modes.length);
    const work = { bytes: bytes[1], flops: 2 * RANK * values.length * modes.length };
    rows.push({ input, times, facts: one.facts, bytes, work });
  }
  const native = Object.values(LOOPS);
  session.publish({ kernel: "Sparse MTTKRP", rows, ours: ONE, two: TWO, native });
  printComparison({
    title: "Sparse MTTKRP, rank 32, f64",
    note:
      "All three modes, but of short-mode only that of length 2. Planning and the CSF loop's " +
      "trees are not timed. The loops have the rank compiled in.",
    rows,
    times: [ONE, ...native],
    ratios: {
      COO: speedUp(ONE, LOOPS.coo),
      CSF: speedUp(ONE, LOOPS.csf),
      "Two threads": speedUp(TWO, ONE),
    },
  });
  const limit = await measureBandwidth(session, 1);
  const share = (bytes: number, ms: number) => `${((100 * bytes) / ms / 1e6 / limit).toFixed(0)}%`;
  printTable(
    "Plans, and the share of memory bandwidth",
    "GenTen's model counts every factor row each time it is used, so caches lift it above 100%. " +
      "The least traffic counts everything once.",
    [
      ["Input", ...FACTS, "By GenTen's model", "By the least traffic"],
      ...rows.map(({ input, facts, bytes, times }) => [
        input,
        ...facts,
        ...bytes.map((each) => share(each, times[ONE])),
      ]),
    ],
  );
};

const CHOICES = [
  ["auto"],
  ["coo", "scratch"],
  ["coo", "registers"],
  ["coo", "permuted"],
  ["blco", "registers"],
  ["blco", "hierarchical"],
  ["b-csf"],
  ["hb-csf"],
  ["csl"],
  ["mode-specific"],
] as const;

/** Every format on two threads, where conflicts show. */
export const mttkrpFormats: Family = async (session) => {
  const inputs = [
    { name: "short-mode", shape: [2, 4000, 5000], exponent: 0, modes: [0] },
    { name: "power-law", shape: [3000, 4000, 5000], exponent: 1, modes: MODES },
  ];
  for (const { name, shape, exponent, modes } of inputs) {
    if (!session.wantsInput(name)) continue;
    using scope = new sitos.Scope();
    const X = scope.use(sitos.randomTensor(shape, 200_000, { exponent }));
    const problem = problemOf(await X.read(), modes);
    const space = sitos.threads({ count: 2 });
    const entries: { contender: Contender; facts: string[] }[] = [];
    for (const [format, variant] of CHOICES) {
      const title = variant ? `${format}, ${variant}` : format;
      entries.push(await planned(scope, title, problem, { format, variant, space }));
    }
    const contenders = entries.map(({ contender }) => contender);
    const times = await session.race(contenders, expectProducts(problem), 3);
    printTable(
      `Formats on ${name}, rank 32, f64, two threads`,
      `${shape.join("×")} with ${X.nnz} nonzeros; modes ${modes.join(", ")}.`,
      [
        ["Option", "Time", ...FACTS],
        ...entries.map(({ contender, facts }) => [
          contender.name,
          formatTime(times[contender.name]),
          ...facts,
        ]),
      ],
    );
  }
};
