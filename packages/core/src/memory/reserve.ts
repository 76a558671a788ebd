import { heap } from "./heap.ts";

/** A block of the heap that the library keeps for itself, and enlarges when it has to. */
export class Reserve {
  #address = 0;
  #bytes = 0;

  constructor(private readonly label: string) {}

  /** The address of at least this many bytes, whose contents are unspecified. */
  atLeast(bytes: number): number {
    if (bytes > this.#bytes) {
      const address = heap.reserve(bytes, false, this.label);
      if (this.#bytes > 0) heap.unreserve(this.#address, this.#bytes);
      this.#address = address;
      this.#bytes = bytes;
    }
    return this.#address;
  }
}
