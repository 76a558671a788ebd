/** Where views live: the host's heap, or one GPU device. Transfers run in order with launches. */
export interface Memory<S extends Storage = Storage> {
  /** Throws a `MemoryError` that names `label` when there is no room. */
  allocate(bytes: number, zeroed: boolean, label: string): S;
  upload(target: S, offset: number, bytes: Uint8Array): void;
  download(source: S, offset: number, length: number): Promise<ArrayBuffer>;
  copy(source: S, from: number, target: S, to: number, length: number): void;
}

/** One allocation, freed when the last handle on it lets go. */
export abstract class Storage {
  /** Counts the writes, so that whoever keeps a copy can tell that it is stale. */
  version = 0;
  /** The queue whose kernel wrote it last. A fault there spoils what is read from it. */
  writer: { settle(): Promise<void> } | undefined;
  /** Whether the user can write it uncounted, through a typed array or their own GPU buffer. */
  exposed = false;
  /** Scratch for the launch that is being prepared: which launch saw it, and as which number. */
  launch = 0;
  group = 0;
  #references = 0;

  constructor(
    readonly memory: Memory,
    /** Where it starts, in the bytes that kernels address. */
    readonly address: number,
    public bytes: number,
    readonly label: string,
  ) {}

  /** Whether any handle keeps it alive. */
  get isHeld(): boolean {
    return this.#references > 0;
  }

  retain(): void {
    this.#references++;
  }

  release(): void {
    if (--this.#references === 0) this.free();
  }

  protected abstract free(): void;
}
