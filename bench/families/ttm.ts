import { join } from "node:path";
import {
  planTtm,
  Random,
  randomTensor,
  readTensor,
  Scope,
  type Space,
  SparseTensor,
  serial,
  threads,
  View,
} from "sitos";
import { local } from "../harness/contender.ts";
import type { HostMatrix } from "../harness/host-matrix.ts";
import { expectNumbers } from "../harness/race.ts";
import { printComparison, type Row, speedUp } from "../harness/report.ts";
import { type Family, onThreads, type Session } from "../harness/session.ts";
import type { HostTensor } from "./mttkrp-inputs.ts";

/** The rank at which Ma and others measured. */
const RANK = 16;

/** Nearly every nonzero of the first two has a fibre, and so 128 bytes of output, to itself. */
const GENERATED = [
  { name: "uniform", shape: [30_000, 40_000, 50_000], nnz: 1e6, exponent: 0 },
  { name: "power-law", shape: [30_000, 40_000, 50_000], nnz: 1e6, exponent: 1 },
  { name: "long-fibres", shape: [300, 400, 1000], nnz: 2e6, exponent: 0 },
];

const [WHOLE, REUSED, SCIPY] = ["Sitos", "Into a result", "SciPy"];
const TWO = onThreads(REUSED, 2);

/** Each input, and the mode to multiply along. */
async function* inputs(session: Session): AsyncGenerator<[string, HostTensor, number]> {
  const data = process.env.SITOS_DATA;
  if (data && session.wantsInput("splatt_med")) {
    using X = await readTensor(join(data, "tensors", "splatt_med.tns.gz"));
    for (const mode of X.shape.keys()) {
      if (X instanceof SparseTensor) yield [`splatt_med, mode ${mode}`, await X.read(), mode];
    }
  }
  for (const { name, shape, nnz, exponent } of GENERATED) {
    if (!session.wantsInput(name)) continue;
    using X = randomTensor(shape, nnz, { exponent });
    yield [name, await X.read(), 2];
  }
}

/** A third-order tensor as a matrix with a row for each fibre that is not empty. */
function unfold({ shape, indices, values }: HostTensor, mode: number): HostMatrix {
  const [a, b] = [0, 1, 2].filter((m) => m !== mode);
  const fibres = values.map((_, k) => indices[3 * k + a] * shape[b] + indices[3 * k + b]);
  const order = Int32Array.from(values.keys()).sort(
    (j, k) => fibres[j] - fibres[k] || indices[3 * j + mode] - indices[3 * k + mode],
  );
  const starts = [...order.keys()].filter(
    (k) => k === 0 || fibres[order[k]] > fibres[order[k - 1]],
  );
  return {
    rows: starts.length,
    cols: shape[mode],
    rowOffsets: Int32Array.from([...starts, order.length]),
    columns: order.map((k) => indices[3 * k + mode]),
    values: Float64Array.from(order, (k) => values[k]),
  };
}

/** The product by a plain loop. No term is negative, so errors are relative to the sums. */
function expectProduct({ rows, rowOffsets, columns, values }: HostMatrix, U: Float64Array) {
  const Y = new Float64Array(rows * RANK);
  for (let row = 0; row < rows; row++) {
    for (let k = rowOffsets[row]; k < rowOffsets[row + 1]; k++) {
      for (let r = 0; r < RANK; r++) Y[row * RANK + r] += values[k] * U[columns[k] * RANK + r];
    }
  }
  return expectNumbers(
    Y,
    Y.map((y) => 1e-12 * y),
  );
}

/** Sparse tensor times matrix, against SciPy's product of the unfolded tensor. */
export const ttm: Family = async (session) => {
  const rows: Row[] = [];
  for await (const [input, tensor, mode] of inputs(session)) {
    const shape = [tensor.shape[mode], RANK];
    const [X, U] = [unfold(tensor, mode), new Float64Array(shape[0] * RANK)];
    new Random(1).fillUniform(U);
    session.share({ X, U, "U.shape": Int32Array.from(shape) });

    using scope = new Scope();
    const prepare = async (space: Space) => {
      using sparse = SparseTensor.fromArrays(tensor, { space });
      const plan = scope.use(await planTtm(sparse, mode));
      return { plan, matrix: scope.use(View.from(U, { shape, space })) };
    };
    const [one, two] = [await prepare(serial()), await prepare(threads({ count: 2 }))];
    const contender = (name: string, { plan, matrix }: typeof one) => {
      let Y = plan.createResult(RANK);
      scope.use({ dispose: () => Y.dispose() });
      const call = () => {
        if (name === WHOLE) {
          Y.dispose();
          Y = plan.createResult(RANK);
        }
        plan.multiply(matrix, Y);
      };
      return local(name, { call, result: () => Y.values.read() });
    };
    const ours = [contender(WHOLE, one), contender(REUSED, one), contender(TWO, two)];
    const rivals = await session.peer("tensor-numpy", "ttm", SCIPY);
    rows.push({ input, times: await session.race([...ours, ...rivals], expectProduct(X, U), 5) });
  }
  session.publish({ kernel: "Sparse TTM", rows, ours: WHOLE, native: [SCIPY] });
  printComparison({
    title: `Sparse TTM, rank ${RANK}, f64`,
    note:
      "SciPy multiplies a CSR matrix that has only the fibres with a nonzero. Unfolding and " +
      "planning are not timed. SciPy and the first column allocate and zero their result.",
    rows,
    times: [WHOLE, REUSED],
    ratios: {
      [SCIPY]: speedUp(WHOLE, SCIPY),
      "Into a result, SciPy": speedUp(REUSED, SCIPY),
      "Two threads, one": speedUp(TWO, REUSED),
    },
  });
};
