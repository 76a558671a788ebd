/** Blocks start on cache lines, so that no two share one. */
export const ALIGNMENT = 64;

/** Free blocks are binned by ⌊log₂ size⌋, and addresses have 32 bits. */
const BIN_COUNT = 33;

const binOf = (size: number): number => 37 - Math.clz32(size / ALIGNMENT);

/** The size of the block that holds `bytes`. */
export function blockSize(bytes: number): number {
  return Math.max(1, Math.ceil(bytes / ALIGNMENT)) * ALIGNMENT;
}

/**
 * Hands out ranges of an address space: first fit within size bins, merging neighbours when they
 * are freed. Its books are kept outside that space, where a stray kernel cannot reach them.
 */
export class Allocator {
  readonly #sizeByStart = new Map<number, number>();
  readonly #startByEnd = new Map<number, number>();
  readonly #bins = Array.from({ length: BIN_COUNT }, () => new Set<number>());
  readonly #limit: number;
  #top: number;
  #used = 0;

  constructor(start: number, limit: number) {
    this.#top = start;
    this.#limit = limit;
  }

  /** Everything from this address up is free. */
  get top(): number {
    return this.#top;
  }

  /** The bytes in live blocks. */
  get used(): number {
    return this.#used;
  }

  /** The address of a new block, or undefined when no gap is large enough. */
  allocate(bytes: number): number | undefined {
    const size = blockSize(bytes);
    if (size > this.#limit) return undefined;
    const address = this.#reuse(size) ?? this.#extend(size);
    if (address !== undefined) this.#used += size;
    return address;
  }

  /** Returns the block that `allocate(bytes)` gave. */
  free(address: number, bytes: number): void {
    const size = blockSize(bytes);
    this.#used -= size;
    const start = this.#startByEnd.get(address) ?? address;
    let end = address + size;
    if (start !== address) this.#remove(start);
    if (this.#sizeByStart.has(end)) end += this.#remove(end);
    if (end === this.#top) this.#top = start;
    else this.#insert(start, end - start);
  }

  #reuse(size: number): number | undefined {
    for (let bin = binOf(size); bin < BIN_COUNT; bin++) {
      if (this.#bins[bin].size === 0) continue;
      for (const start of this.#bins[bin]) {
        if ((this.#sizeByStart.get(start) ?? 0) < size) continue;
        const rest = this.#remove(start) - size;
        if (rest > 0) this.#insert(start + size, rest);
        return start;
      }
    }
    return undefined;
  }

  #extend(size: number): number | undefined {
    if (this.#top + size > this.#limit) return undefined;
    this.#top += size;
    return this.#top - size;
  }

  #insert(start: number, size: number): void {
    this.#sizeByStart.set(start, size);
    this.#startByEnd.set(start + size, start);
    this.#bins[binOf(size)].add(start);
  }

  #remove(start: number): number {
    const size = this.#sizeByStart.get(start) ?? 0;
    this.#sizeByStart.delete(start);
    this.#startByEnd.delete(start + size);
    this.#bins[binOf(size)].delete(start);
    return size;
  }
}
