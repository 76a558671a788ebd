import { type ContractionOptions, contractCells, Scope, serial, View } from "sitos";
import { local } from "../harness/contender.ts";
import { expectNumbers } from "../harness/race.ts";
import { printComparison, type Row, speedUp } from "../harness/report.ts";
import type { Family, Session } from "../harness/session.ts";

/** Hexahedra of degree 1 to 3, which span the sizes that Collins and others measured. */
const ELEMENTS = [
  { cells: 10_000, fields: 8, points: 8 },
  { cells: 1_000, fields: 27, points: 27 },
  { cells: 100, fields: 64, points: 125 },
];
const KINDS = ["DataData", "DataField", "FieldField"];
const COMPONENTS = { Scalar: [], Vector: [3], Tensor: [3, 3] };

const [AUTO, FLAT, EINSUM, MATMUL, LOOP] = ["Sitos", "Flat", "einsum", "matmul", "C loop"];

const sizeOf = (shape: number[]): number => shape.reduce((a, b) => a * b, 1);

/** Races one contraction of whole numbers, whose sums are exact in any order. */
async function raceOne(session: Session, cells: number, fields: number[], summed: number[]) {
  const [rows = 1, columns = 1] = fields;
  const terms = sizeOf(summed);
  const shapes = {
    left: [cells, ...fields.slice(0, 1), ...summed],
    right: [cells, ...fields.slice(1), ...summed],
    out: [cells, ...fields],
  };
  using scope = new Scope();
  const [A, B, out] = Object.entries(shapes).map(([name, shape], k) => {
    const data = new Float64Array(sizeOf(shape)).map((_, i) => (i % (7 + 4 * k)) - 3);
    session.share({ [name]: data, [`${name}.shape`]: Int32Array.from(shape) });
    return { data, view: () => scope.use(View.from(data, { shape, space: serial() })) };
  });
  session.share({ sizes: Int32Array.of(cells, rows, columns, terms) });
  const expected = out.data.map((_, place) => {
    const line = Math.floor(place / columns);
    const other = Math.floor(line / rows) * columns + (place % columns);
    let sum = 0;
    for (let q = 0; q < terms; q++) sum += A.data[line * terms + q] * B.data[other * terms + q];
    return sum;
  });
  const [a, b] = [A.view(), B.view()];
  const ours = (name: string, options: ContractionOptions) => {
    const into = out.view();
    return local(name, {
      call: () => contractCells(a, b, into, options),
      result: () => into.read(),
    });
  };
  const contenders = [
    ours(AUTO, {}),
    ours(FLAT, { algorithm: "flat" }),
    ...(await session.peer("tensor-numpy", "einsum", EINSUM)),
    ...(await session.peer("tensor-numpy", "matmul", MATMUL)),
    ...(await session.peer("contraction-loops", "contract", LOOP)),
  ];
  return await session.race(contenders, expectNumbers(expected), 5);
}

/** The nine finite-element contractions, on three kinds of element. */
export const contractions: Family = async (session) => {
  const rows: Row[] = [];
  for (const { cells, fields, points } of ELEMENTS) {
    for (const [count, kind] of KINDS.entries()) {
      for (const [suffix, components] of Object.entries(COMPONENTS)) {
        const input = `${kind}${suffix}, ${cells}×${fields}×${points}`;
        if (!session.wantsInput(input)) continue;
        const counts = Array<number>(count).fill(fields);
        rows.push({ input, times: await raceOne(session, cells, counts, [points, ...components]) });
      }
    }
  }
  session.publish({ kernel: "Contractions", rows, ours: AUTO, native: [EINSUM, MATMUL] });
  printComparison({
    title: "Finite-element contractions, f64, one thread",
    note:
      "Sizes are cells × fields × points, in three dimensions. Operands are row-major, and " +
      "nobody allocates. NumPy's matmul calls OpenBLAS for each cell. The C loop is a " +
      "handwritten flat kernel.",
    rows,
    times: [AUTO],
    ratios: {
      [EINSUM]: speedUp(AUTO, EINSUM),
      [MATMUL]: speedUp(AUTO, MATMUL),
      [LOOP]: speedUp(AUTO, LOOP),
      "Our flat, C loop": speedUp(FLAT, LOOP),
    },
  });
};
