// Eight matrices with one pattern, multiplied by eight vectors in one call. Each element is a pack
// with a lane per member of the ensemble, so the pattern is read once and the arithmetic is SIMD.
// `spmv` is the ordinary one: only the element type differs.
//
//   npm run example -- examples/ensemble.ts --space threads
import { gallery, pack, Scope, spmv, View } from "sitos";
import { check, chooseSpace, largestError } from "./harness.ts";

const MEMBERS = 8;

const space = await chooseSpace();
const scope = new Scope();

// Heat conduction on a 50×50 grid. Each member conducts differently, and has its own temperatures.
const grid = scope.use(gallery("laplace2d", 50, { dtype: "f32", space }));
const { rows, nnz } = grid;
const stencil = await grid.values.read();
const entry = (k: number, member: number) => stencil[k] * (1 + ((k + member) % 5) / 4);
const temperature = (row: number, member: number) => (row * (member + 1)) % 17;

/** A vector of packs. A pack's lanes lie side by side: element 0 of every member comes first. */
function packed(length: number, value: (index: number, member: number) => number) {
  const numbers = Float32Array.from({ length: length * MEMBERS }, (_, k) =>
    value(Math.floor(k / MEMBERS), k % MEMBERS),
  );
  return scope.use(View.from(numbers, { dtype: pack("f32", MEMBERS), space }));
}

/** One member's vector, of plain numbers. */
function plain(length: number, value: (index: number) => number) {
  const numbers = Float32Array.from({ length }, (_, index) => value(index));
  return scope.use(View.from(numbers, { space }));
}

const A = scope.use(grid.withValues(packed(nnz, entry)));
const y = packed(rows, () => 0);
spmv(A, packed(rows, temperature), y);
const together = await y.read();
console.log(`Multiplied ${MEMBERS} matrices of ${rows} rows at once on ${space.name}.`);

// The same products one by one. Quarters and small whole numbers add up exactly.
for (let member = 0; member < MEMBERS; member++) {
  const single = scope.use(grid.withValues(plain(nnz, (k) => entry(k, member))));
  const x = plain(rows, (row) => temperature(row, member));
  const alone = plain(rows, () => 0);
  spmv(single, x, alone);
  const error = largestError(await alone.read(), (row) => together[row * MEMBERS + member]);
  check(`lane ${member} equals that member's own product`, error === 0);
}

scope.dispose();
