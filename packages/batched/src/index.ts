export { axpy, copy, dot, gemm, gemv, scal, trmm, trsm, trsv } from "./batch/blas.ts";
export {
  gbsv,
  geqrf,
  gesv,
  getrf,
  getrs,
  gtsv,
  inverse,
  potrf,
  potrs,
  svd,
  trtri,
  unmqr,
} from "./batch/lapack.ts";
export type { BatchOptions, StatusOptions } from "./batch/launch.ts";
export { type PackOptions, pack, unpack } from "./batch/packing.ts";
export { serial, team, teamVector } from "./forms.ts";
