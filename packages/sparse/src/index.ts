export {
  type CrsArrays,
  CrsMatrix,
  type KernelMatrix,
  type MatrixOptions,
  type Triplets,
} from "./crs-matrix.ts";
