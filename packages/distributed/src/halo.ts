/** The traffic of a product: each rank's ghosts come from their owners, or go back to them. */

import {
  deepCopy,
  type FloatType,
  type Scope,
  type Space,
  serial,
  View,
  type WebGpuSpace,
} from "@sitos/core";
import { componentsOf } from "@sitos/core/internal";
import { CONNECTION, type Communicator } from "./mpi/communicator.ts";
import { typeOf } from "./mpi/library.ts";
import type { Partition } from "./partition.ts";
import { countBelow } from "./split.ts";

/** The elements of a buffer, begin ≤ k < end, that go to or come from one rank. */
export interface Message {
  readonly rank: number;
  readonly begin: number;
  readonly end: number;
}

/** Who needs what. */
export interface Routes {
  /** Divides this rank's ghosts by their owners. */
  readonly owners: readonly Message[];
  /** This rank's own elements that are others' ghosts, from 0, and that list divided by rank. */
  readonly exported: Int32Array;
  readonly readers: readonly Message[];
}

/** Ranks communicate in one order, and MPI keeps it, so one tag serves all messages. */
const TAG = 0;

/** The stretches between offsets that are not empty. */
function messagesOf(offsets: Int32Array): Message[] {
  const all = Array.from(offsets.subarray(1), (end, rank) => ({ rank, begin: offsets[rank], end }));
  return all.filter(({ begin, end }) => end > begin);
}

/** Collective: tells each owner which of its elements this rank needs, by two all-to-alls. */
export function findRoutes(partition: Partition, ghosts: Int32Array): Routes {
  const { call, types, world } = partition.world[CONNECTION]("findRoutes").library;
  const wantedAt = Int32Array.from(partition.offsets, (offset) => countBelow(ghosts, offset));
  const wanted = wantedAt.subarray(1).map((end, rank) => end - wantedAt[rank]);
  const owed = new Int32Array(wanted.length);
  call.Alltoall(wanted, 1, types.i32, owed, 1, types.i32, world);
  const owedAt = new Int32Array(wantedAt.length);
  for (const [rank, count] of owed.entries()) owedAt[rank + 1] = owedAt[rank] + count;
  const indices = new Int32Array(owedAt[owed.length]);
  call.Alltoallv(ghosts, wanted, wantedAt, types.i32, indices, owed, owedAt, types.i32, world);
  return {
    owners: messagesOf(wantedAt),
    exported: indices.map((index) => index - partition.begin),
    readers: messagesOf(owedAt),
  };
}

/** A buffer that kernels use, and its twin in the heap for MPI. On CPUs they are one. */
interface Mailbox {
  readonly view: View<FloatType>;
  readonly host: View<FloatType>;
  /** Each message, as MPI takes it. */
  readonly parts: readonly { rank: number; address: bigint; count: number; request: bigint }[];
}

/** The buffers for vectors of one element type, and the exchanges between them. */
export class Halo {
  readonly #world: Communicator;
  readonly #ghosts: Mailbox;
  readonly #exports: Mailbox;
  readonly #requests: View<"f64">;
  readonly #type: bigint;
  readonly #bytesPerNumber: number;

  constructor(world: Communicator, routes: Routes, dtype: FloatType, space: Space, owned: Scope) {
    const { library } = world[CONNECTION]("Halo");
    const { owners, readers } = routes;
    // A request is a pointer, which eight bytes hold.
    const requests = owned.use(View.zeros([owners.length + readers.length], { space: serial() }));
    const mailbox = (label: string, messages: readonly Message[], first: number): Mailbox => {
      const view = owned.use(View.zeros([messages.at(-1)?.end ?? 0], { dtype, space, label }));
      const host = space.name === "webgpu" ? owned.use(view.mirror()) : view;
      const parts = messages.map(({ rank, begin, end }, k) => ({
        rank,
        address: library.addressOf(host.hostArray().subarray(begin * componentsOf(dtype))),
        count: (end - begin) * componentsOf(dtype),
        request: library.addressOf(requests.hostArray().subarray(first + k)),
      }));
      return { view, host, parts };
    };
    this.#world = world;
    this.#requests = requests;
    this.#ghosts = mailbox("ghosts", owners, 0);
    this.#exports = mailbox("exports", readers, owners.length);
    const numbers = this.#ghosts.host.hostArray();
    this.#type = typeOf(library, numbers);
    this.#bytesPerNumber = numbers.BYTES_PER_ELEMENT;
  }

  /** An element for each of this rank's ghosts. */
  get ghosts(): View<FloatType> {
    return this.#ghosts.view;
  }

  /** An element for each of `Routes.exported`. */
  get exports(): View<FloatType> {
    return this.#exports.view;
  }

  /**
   * Sends one buffer and fills the other. `meanwhile` runs while the messages are under way, and
   * `afterwards` once they have come. With a device in between, the end is a promise.
   */
  exchange(
    sent: "exports" | "ghosts",
    meanwhile: () => void,
    afterwards: () => void,
  ): void | Promise<void> {
    const from = sent === "exports" ? this.#exports : this.#ghosts;
    const to = sent === "exports" ? this.#ghosts : this.#exports;
    if (from.view !== from.host && this.#requests.size > 0) {
      return this.#throughHost(from, to, meanwhile).then(afterwards);
    }
    this.#transfer(from, to, meanwhile);
    afterwards();
  }

  async #throughHost(from: Mailbox, to: Mailbox, meanwhile: () => void): Promise<void> {
    await deepCopy(from.view, from.host);
    this.#transfer(from, to, () => {
      meanwhile();
      (from.view.space as WebGpuSpace).submit();
    });
    await deepCopy(to.host, to.view);
  }

  #transfer(from: Mailbox, to: Mailbox, meanwhile: () => void): void {
    const { library, traffic } = this.#world[CONNECTION]("apply");
    const { call, world } = library;
    // This throws if the buffers have been freed, before MPI gets their addresses.
    const requests = this.#requests.hostArray();
    for (const { rank, address, count, request } of to.parts) {
      call.Irecv(address, count, this.#type, rank, TAG, world, request);
    }
    for (const { rank, address, count, request } of from.parts) {
      call.Isend(address, count, this.#type, rank, TAG, world, request);
      traffic.messages++;
      traffic.bytes += count * this.#bytesPerNumber;
    }
    try {
      meanwhile();
    } finally {
      call.Waitall(requests.length, requests, null);
    }
  }
}
