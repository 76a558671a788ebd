/** Three-way tensors for MTTKRP, as files have them: sorted, and with no position twice. */
import { join } from "node:path";
import { randomTensor, readTensor, SparseTensor, type SparseTensorArrays, sort } from "sitos";
import type { Session } from "../harness/session.ts";

export type HostTensor = SparseTensorArrays<Float64Array, Int32Array>;

const NONZEROS = 1e7;

/** The shape on which GenTen was measured. */
const LARGE = [30_000, 40_000, 50_000];

/** `draws` leaves enough distinct positions. */
const GENERATED = [
  { name: "uniform", shape: LARGE, exponent: 0, draws: 1.001e7 },
  { name: "power-law", shape: LARGE, exponent: 1, draws: 1.15e7 },
  { name: "long-fibres", shape: [600, 800, 1000], exponent: 0, draws: 1.02e7 },
  { name: "short-mode", shape: [2, 40_000, 50_000], exponent: 0, draws: 1.01e7 },
];

async function generate({ shape, exponent, draws }: (typeof GENERATED)[number]) {
  using X = randomTensor(shape, draws, { exponent });
  const { indices: drawn, values } = await X.read();
  const [, J, K] = shape;
  const cells = values.map((_, k) => (drawn[3 * k] * J + drawn[3 * k + 1]) * K + drawn[3 * k + 2]);
  sort(cells);
  let distinct = 0;
  for (const cell of cells)
    if (distinct === 0 || cell !== cells[distinct - 1]) cells[distinct++] = cell;
  if (distinct < NONZEROS) throw new Error(`Only ${distinct} positions were drawn.`);
  const indices = new Int32Array(3 * NONZEROS);
  for (let k = 0; k < NONZEROS; k++) {
    const cell = cells[Math.floor((k * distinct) / NONZEROS)];
    const fibre = Math.floor(cell / K);
    indices[3 * k] = Math.floor(fibre / J);
    indices[3 * k + 1] = fibre - indices[3 * k] * J;
    indices[3 * k + 2] = cell - fibre * K;
  }
  return { shape, indices, values: values.subarray(0, NONZEROS) };
}

/** The public tensor, if it is installed, and then the generated ones. */
export async function* tensors(session: Session): AsyncGenerator<[string, HostTensor]> {
  const data = process.env.SITOS_DATA;
  if (!data) console.log("Skipped splatt_med: set SITOS_DATA (see matrices/README.md).\n");
  else if (session.wantsInput("splatt_med")) {
    using X = await readTensor(join(data, "tensors", "splatt_med.tns.gz"));
    if (X instanceof SparseTensor) yield ["splatt_med", await X.read()];
  }
  for (const input of GENERATED) {
    if (!session.wantsInput(input.name)) continue;
    yield [input.name, await generate(input)];
  }
}
