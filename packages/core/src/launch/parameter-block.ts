import { heap } from "../memory/heap.ts";

/** The block must fit a GPU's uniform buffer. This is room for hundreds of views. */
export const MAX_PARAMETER_BYTES = 16_384;

const address = heap.reserve(MAX_PARAMETER_BYTES, true, "kernel parameters");

/** Where the parameters of the launch under way are put together, and where CPUs read them. */
export const parameterBlock = {
  address,
  words: new Int32Array(heap.buffer, address, MAX_PARAMETER_BYTES / 4),
  numbers: new DataView(heap.buffer, address, MAX_PARAMETER_BYTES),
};
