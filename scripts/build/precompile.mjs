// The calls whose kernels ship compiled: what a first script is likeliest to do, in f64.
// The build runs this with SITOS_PRECOMPILE=1, under which each kernel is saved in dist/kernels.
import * as sitos from "../../dist/index.js";

// Short rows and long ones get different kernels.
const matrices = [sitos.gallery("laplace2d", 12), sitos.gallery("laplace3d27", 5)];

for (const A of matrices) {
  const b = new Float64Array(A.rows).fill(1);
  await sitos.solve(A, b);
  await sitos.solve(A, b, { method: "minres" });
  await sitos.solve(A, b, { method: "bicgstab", preconditioner: "jacobi" });
  await sitos.solve(A, b, { method: "cholesky" });
  await sitos.solve(A, b, { method: "lu" });

  const [x, y] = [sitos.View.from(b), sitos.View.zeros([A.rows])];
  sitos.spmv(A, x, y);
  (await sitos.planSpmv(A, { algorithm: "sliced" })).multiply(A, x, y);
  sitos.axpy(x, y, { alpha: 2 });
  await sitos.dot(x, y);
  await sitos.nrm2(x);
  await sitos.spadd(A, await sitos.spgemm(A, A));
}

// A lone thread writes a product in one pass, unless its rows compress as well as a small grid's.
const grid = sitos.gallery("laplace2d", 100, { space: sitos.serial() });
await sitos.spgemm(grid, grid);
