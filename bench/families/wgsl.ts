import {
  gallery,
  kernel,
  parallelFor,
  parallelReduce,
  range,
  Scope,
  spmv,
  UnavailableError,
  type Vector,
  View,
  type WebGpuSpace,
  webgpu,
} from "sitos";
import { type Contender, local } from "../harness/contender.ts";
import { handwritten, type Step } from "../harness/handwritten.ts";
import { type Check, expectNumbers } from "../harness/race.ts";
import { printComparison, type Row, speedUp } from "../harness/report.ts";
import type { Family } from "../harness/session.ts";

const LENGTH = 2 ** 19;
/** As many as `parallelReduce` starts: eight terms per invocation. */
const DOT_GROUPS = LENGTH / 256 / 8;
/** Launches per wait, as a solver would queue them. */
const REPEATS = 4;

/** Each matrix, with the lanes per row that `spmv` gives it. */
const MATRICES = [
  ["laplace2d", 400, 1],
  ["laplace3d27", 20, 8],
] as const;

const [GENERATED, CHECKED, HANDWRITTEN, BY_ROWS] = [
  "Sitos",
  "Sitos, checked",
  "Handwritten",
  "One lane",
];

type Pair = { a: number; x: Vector; y: Vector };
const axpy = (i: number, { a, x, y }: Pair): void => {
  y[i] += a * x[i];
};
const dot = (i: number, { x, y }: Pair): number => x[i] * y[i];

interface Problem {
  contenders: Contender[];
  check: Check;
}

function parameters(count: number, alpha = 0, partials = 0): Uint32Array<ArrayBuffer> {
  const words = Uint32Array.of(count, 0, partials, 0);
  new Float32Array(words.buffer)[1] = alpha;
  return words;
}

function generated(name: string, launch: () => void, result: View): Contender {
  const call = (): Promise<void> => {
    for (let k = 0; k < REPEATS; k++) launch();
    return result.space.fence();
  };
  return local(name, { call, result: () => result.read() });
}

function vectorProblems(space: WebGpuSpace, scope: Scope): Record<string, Problem> {
  const data = new Float32Array(LENGTH).map((_, i) => i % 3);
  const vector = (values: Float32Array) => scope.use(View.from(values, { space }));
  const [x, other] = [vector(data), vector(data)];
  const both = (make: (checked: boolean) => [() => void, View]): Contender[] =>
    [false, true].map((checked) => generated(checked ? CHECKED : GENERATED, ...make(checked)));
  const shared = { name: HANDWRITTEN, repeats: REPEATS };
  const axpySteps: Step[] = [
    { entryPoint: "axpy", groups: LENGTH / 256, uses: ["parameters", "x", "y"] },
  ];
  const dotSteps: Step[] = [
    { entryPoint: "dot_partials", groups: DOT_GROUPS, uses: ["parameters", "x", "y", "values"] },
    { entryPoint: "dot_total", groups: 1, uses: ["parameters", "y"] },
  ];
  const dotData = {
    parameters: parameters(LENGTH, 0, DOT_GROUPS),
    x: data,
    values: data,
    y: new Float32Array(1 + DOT_GROUPS),
  };
  return {
    axpy: {
      contenders: [
        ...both((checked) => {
          const [y, body] = [vector(data), kernel("axpy", axpy, { checked })];
          return [() => parallelFor(range(LENGTH), body, { a: 2, x, y }), y];
        }),
        handwritten(space.device, {
          ...shared,
          data: { parameters: parameters(LENGTH, 2), x: data, y: data },
          steps: axpySteps,
          length: LENGTH,
        }),
      ],
      // Contenders make different numbers of calls, after which y is some odd multiple of x.
      check: (y, name) =>
        y[1] > 1 && y[1] % 2 === 1
          ? expectNumbers(data.map((value) => value * y[1]))(y, name)
          : `y[1] is ${y[1]}`,
    },
    dot: {
      contenders: [
        ...both((checked) => {
          const [into, body] = [vector(new Float32Array(1)), kernel("dot", dot, { checked })];
          return [() => parallelReduce(range(LENGTH), body, { a: 0, x, y: other }, { into }), into];
        }),
        handwritten(space.device, { ...shared, data: dotData, steps: dotSteps, length: 1 }),
      ],
      check: expectNumbers([data.reduce((sum, value) => sum + value * value, 0)]),
    },
  };
}

async function spmvProblem(
  space: WebGpuSpace,
  scope: Scope,
  [name, size, lanes]: (typeof MATRICES)[number],
): Promise<Problem> {
  const A = scope.use(gallery(name, size, { dtype: "f32", space }));
  const { rows, rowOffsets, columns, values } = await A.read();
  const data = new Float32Array(rows).map((_, j) => j % 5);
  const [x, y] = [data, data].map((each) => scope.use(View.from(each, { space })));
  const expected = data.map((_, row) => {
    let sum = 0;
    for (let k = rowOffsets[row]; k < rowOffsets[row + 1]; k++) sum += values[k] * data[columns[k]];
    return sum;
  });
  const arrays = {
    rowOffsets: Int32Array.from(rowOffsets),
    columns: Int32Array.from(columns),
    values: Float32Array.from(values),
  };
  const operands = { parameters: parameters(rows), x: data, y: data, ...arrays };
  const uses = ["parameters", "x", "y", "values", "rowOffsets", "columns"] as const;
  const withLanes = (title: string, LANES: number): Contender => {
    const step: Step =
      LANES === 1
        ? { entryPoint: "spmv_rows", groups: Math.ceil(rows / 256), uses }
        : {
            entryPoint: "spmv_lanes",
            groups: Math.ceil((rows * LANES) / 128),
            uses,
            constants: { LANES },
          };
    return handwritten(space.device, {
      name: title,
      data: operands,
      steps: [step],
      repeats: REPEATS,
      length: rows,
    });
  };
  const ours = generated(GENERATED, () => spmv(A, x, y), y);
  const oneLane = lanes > 1 ? [withLanes(BY_ROWS, 1)] : [];
  return {
    contenders: [ours, withLanes(HANDWRITTEN, lanes), ...oneLane],
    check: expectNumbers(expected),
  };
}

/** Generated shaders against handwritten ones for the same algorithm. */
export const wgsl: Family = async (session) => {
  let space: WebGpuSpace;
  try {
    space = await webgpu();
  } catch (error) {
    if (!(error instanceof UnavailableError)) throw error;
    console.log(`Skipped the shaders: ${error.message}\n`);
    return;
  }
  using scope = new Scope();
  const problems = vectorProblems(space, scope);
  for (const matrix of MATRICES)
    problems[`spmv, ${matrix[0]}:${matrix[1]}`] = await spmvProblem(space, scope, matrix);
  const rows: Row[] = [];
  for (const [input, { contenders, check }] of Object.entries(problems)) {
    if (session.wantsInput(input))
      rows.push({ input, times: await session.race(contenders, check) });
  }
  printComparison({
    title: "Generated and handwritten WGSL, f32",
    note: `On ${space.description}. ${REPEATS} launches and one wait.`,
    rows,
    times: [GENERATED],
    ratios: {
      Handwritten: speedUp(GENERATED, HANDWRITTEN),
      "With bounds checks": (row) =>
        CHECKED in row.times ? speedUp(CHECKED, HANDWRITTEN)(row) : undefined,
      "Handwritten, one lane per row": speedUp(GENERATED, BY_ROWS),
    },
  });
};
