import { MemoryError } from "../errors.ts";
import { emit, profiling } from "../profiling/hooks.ts";
import { describeBytes } from "../validate.ts";
import { Allocator, blockSize } from "./allocator.ts";
import { type Memory, Storage } from "./storage.ts";

const PAGE_BYTES = 65_536;

/** All that a 32-bit WebAssembly memory can address. */
export const HEAP_LIMIT_BYTES = 2 ** 32;

/**
 * The first page stays empty: generated code moves small constants out of an address and into the
 * instruction, which is only sound if what remains cannot fall below zero.
 */
const HEAP_START = PAGE_BYTES;

/** Growing interrupts every thread, so grow in steps. Untouched pages cost nothing. */
const GROWTH_PAGES = 256;

/**
 * The library's own blocks, such as compiled kernels, are small and stay for good. Among the views
 * each would split the heap for ever, so they have the first pages to themselves, while those last.
 */
const VIEWS_START = GROWTH_PAGES * PAGE_BYTES;

/** The one shared WebAssembly memory that all host views live in. */
class Heap implements Memory<HostStorage> {
  readonly memory = new WebAssembly.Memory({
    initial: 2 * GROWTH_PAGES,
    maximum: HEAP_LIMIT_BYTES / PAGE_BYTES,
    shared: true,
  });
  /** Replaced when the heap grows. Arrays over an earlier one stay valid. */
  buffer = this.memory.buffer;
  words = new Int32Array(this.buffer);
  readonly #own = new Allocator(HEAP_START, VIEWS_START);
  readonly #allocator = new Allocator(VIEWS_START, HEAP_LIMIT_BYTES - PAGE_BYTES);
  /** Memory from here up has never been handed out, so it is still zero. */
  #untouched = VIEWS_START;
  #viewBytes = 0;

  get viewBytes(): number {
    return this.#viewBytes;
  }

  /** The address of a block for the library's own use. Return it with `unreserve`. */
  reserve(bytes: number, zeroed: boolean, label: string): number {
    const address = this.#own.allocate(bytes);
    if (address === undefined) return this.#claim(bytes, zeroed, label);
    if (zeroed) this.#clear(address, bytes);
    return address;
  }

  unreserve(address: number, bytes: number): void {
    (address < VIEWS_START ? this.#own : this.#allocator).free(address, bytes);
  }

  allocate(bytes: number, zeroed: boolean, label: string): HostStorage {
    const storage = new HostStorage(this, this.#claim(bytes, zeroed, label), bytes, label);
    this.#viewBytes += bytes;
    if (profiling.active) emit({ kind: "allocate", label, memory: "host", bytes });
    return storage;
  }

  free({ address, bytes, label }: HostStorage): void {
    this.unreserve(address, bytes);
    this.#viewBytes -= bytes;
    if (profiling.active) emit({ kind: "free", label, memory: "host", bytes });
  }

  /** Takes back all of a block but its first bytes. */
  shrink(storage: HostStorage, bytes: number): void {
    const { address, label } = storage;
    const [kept, spare] = [blockSize(bytes), storage.bytes - bytes];
    const tail = blockSize(storage.bytes) - kept;
    if (tail > 0) this.#allocator.free(address + kept, tail);
    storage.bytes = bytes;
    this.#viewBytes -= spare;
    if (profiling.active) emit({ kind: "free", label, memory: "host", bytes: spare });
  }

  upload(target: HostStorage, offset: number, bytes: Uint8Array): void {
    this.bytesAt(target.address + offset, bytes.length).set(bytes);
  }

  async download(source: HostStorage, offset: number, length: number): Promise<ArrayBuffer> {
    return this.bytesAt(source.address + offset, length).slice().buffer;
  }

  copy(source: HostStorage, from: number, target: HostStorage, to: number, length: number): void {
    this.upload(target, to, this.bytesAt(source.address + from, length));
  }

  bytesAt(address: number, length: number): Uint8Array {
    return new Uint8Array(this.buffer, address, length);
  }

  #claim(bytes: number, zeroed: boolean, label: string): number {
    const address = this.#allocator.allocate(bytes);
    if (address === undefined) throw this.#exhausted(bytes, label);
    try {
      this.#growTo(this.#allocator.top);
    } catch (cause) {
      this.#allocator.free(address, bytes);
      throw this.#exhausted(bytes, label, cause);
    }
    const dirty = Math.min(bytes, this.#untouched - address);
    if (zeroed && dirty > 0) this.#clear(address, dirty);
    this.#untouched = Math.max(this.#untouched, this.#allocator.top);
    return address;
  }

  /** Shared memory is filled an element at a time, so wide elements are ten times as fast. */
  #clear(address: number, bytes: number): void {
    new Float64Array(this.buffer, address, Math.ceil(bytes / 8)).fill(0);
  }

  #growTo(end: number): void {
    const pages = this.buffer.byteLength / PAGE_BYTES;
    const wanted = Math.ceil(end / PAGE_BYTES / GROWTH_PAGES) * GROWTH_PAGES;
    if (wanted <= pages) return;
    this.memory.grow(wanted - pages);
    this.buffer = this.memory.buffer;
    this.words = new Int32Array(this.buffer);
  }

  #exhausted(bytes: number, label: string, cause?: unknown): MemoryError {
    const refusal = `Cannot allocate ${describeBytes(bytes)} for ${label}`;
    const [used, limit] = [this.#allocator.used, HEAP_LIMIT_BYTES].map(describeBytes);
    if (bytes >= HEAP_LIMIT_BYTES) {
      return new MemoryError(`${refusal}: the whole heap has ${limit}. Make the problem smaller.`);
    }
    const reason = cause
      ? `the system will not grow the heap beyond the ${used} in use`
      : `the heap has no gap that large (${used} of its ${limit} in use)`;
    return new MemoryError(`${refusal}: ${reason}. Dispose of views that are no longer needed.`, {
      cause,
    });
  }
}

/** A block of the heap. */
export class HostStorage extends Storage {
  protected free(): void {
    heap.free(this);
  }
}

/** The host's memory. */
export const heap = new Heap();

/** The bytes that live host views hold, and the limit of the heap that they share. */
export function heapUsage(): { usedBytes: number; limitBytes: number } {
  return { usedBytes: heap.viewBytes, limitBytes: HEAP_LIMIT_BYTES };
}
