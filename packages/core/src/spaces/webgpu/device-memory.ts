import { MemoryError } from "../../errors.ts";
import { type Memory, Storage } from "../../memory/storage.ts";
import { emit, profiling } from "../../profiling/hooks.ts";
import { describeBytes } from "../../validate.ts";
import type { Commands } from "./commands.ts";
import { VIEW_USAGE } from "./flags.ts";

/** A binding must hold at least one element, even for an empty view. */
const MIN_BUFFER_BYTES = 16;

/** One GPU buffer. Kernels bind it whole, and get views' offsets as parameters. */
export class DeviceStorage extends Storage {
  constructor(
    override readonly memory: DeviceMemory,
    readonly buffer: GPUBuffer,
    bytes: number,
    label: string,
    /** False for a buffer that belongs to the user. */
    private readonly owned: boolean,
  ) {
    super(memory, 0, bytes, label);
  }

  protected free(): void {
    if (!this.owned) return;
    this.memory.commands.retire(this.buffer);
    if (profiling.active)
      emit({ kind: "free", label: this.label, memory: "device", bytes: this.bytes });
  }
}

/** The memory of one device. */
export class DeviceMemory implements Memory<DeviceStorage> {
  readonly #adopted = new WeakMap<GPUBuffer, DeviceStorage>();
  #workspace: GPUBuffer | undefined;

  constructor(readonly commands: Commands) {}

  /** New buffers are always zero. */
  allocate(bytes: number, _zeroed: boolean, label: string): DeviceStorage {
    const storage = new DeviceStorage(this, this.createBuffer(bytes, label), bytes, label, true);
    if (profiling.active) emit({ kind: "allocate", label, memory: "device", bytes });
    return storage;
  }

  /** The storage for a user's buffer: always the same one, so that launches see views alias. */
  adopt(buffer: GPUBuffer, label: string): DeviceStorage {
    const storage =
      this.#adopted.get(buffer) ?? new DeviceStorage(this, buffer, buffer.size, label, false);
    this.#adopted.set(buffer, storage);
    return storage;
  }

  /**
   * The buffer for launches' partial results and level-1 scratch, with at least this many bytes.
   */
  workspace(bytes: number): GPUBuffer {
    if (this.#workspace && this.#workspace.size >= bytes) return this.#workspace;
    const larger = this.createBuffer(bytes, "a launch's workspace");
    if (this.#workspace) this.commands.retire(this.#workspace);
    this.#workspace = larger;
    return larger;
  }

  createBuffer(bytes: number, label: string): GPUBuffer {
    const { device } = this.commands;
    const limit = Math.min(device.limits.maxBufferSize, device.limits.maxStorageBufferBindingSize);
    if (bytes > limit) {
      throw new MemoryError(
        `Cannot allocate ${describeBytes(bytes)} for ${label}: ` +
          `a buffer on this device holds at most ${describeBytes(limit)}.`,
      );
    }
    const size = Math.max(bytes, MIN_BUFFER_BYTES);
    const what = `${label} (${describeBytes(bytes)})`;
    return this.commands.guard(what, () => device.createBuffer({ size, usage: VIEW_USAGE, label }));
  }

  upload(target: DeviceStorage, offset: number, bytes: Uint8Array): void {
    if (bytes.length > 0) this.commands.write(target.buffer, offset, bytes);
  }

  async download(source: DeviceStorage, offset: number, length: number): Promise<ArrayBuffer> {
    return length > 0 ? this.commands.read(source.buffer, offset, length) : new ArrayBuffer(0);
  }

  copy(
    source: DeviceStorage,
    from: number,
    target: DeviceStorage,
    to: number,
    length: number,
  ): void {
    this.commands.encoder.copyBufferToBuffer(source.buffer, from, target.buffer, to, length);
  }
}
