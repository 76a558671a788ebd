export {
  type CrsArrays,
  CrsMatrix,
  type KernelMatrix,
  type MatrixOptions,
  type Triplets,
} from "./crs-matrix.ts";
export { type SpmvMode, type SpmvOptions, spmv } from "./spmv/spmv.ts";
