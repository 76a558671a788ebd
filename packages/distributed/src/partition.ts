import { dot, nrm2 } from "@sitos/blas";
import { type Complex, complex, type FloatType, serial, View } from "@sitos/core";
import {
  componentsOf,
  requireAlike,
  requireChoice,
  requireInteger,
  requireShape,
} from "@sitos/core/internal";
import {
  CONNECTION,
  type Communicator,
  FLOAT_TYPES,
  requireCommunicator,
} from "./mpi/communicator.ts";
import { typeOf } from "./mpi/library.ts";

/**
 * Which rank has which elements of a vector: each has one stretch, in the order of the ranks. A
 * rank's part is an ordinary view of `localSize` elements, on any space.
 */
export class Partition {
  readonly world: Communicator;
  /** Where each rank's stretch starts, and where the last one ends. */
  readonly offsets: readonly number[];
  /** The length of the whole vector. */
  readonly size: number;
  /** This rank has the elements with begin ≤ index < end. */
  readonly begin: number;
  readonly end: number;
  readonly localSize: number;

  /** Collective: the partition in which this rank has `localSize` elements, which may be 0. */
  constructor(world: Communicator, localSize: number) {
    const caller = "Partition";
    requireCommunicator(caller, world);
    requireInteger(caller, "localSize", localSize);
    const { call, types, world: all } = world[CONNECTION](caller).library;
    const sizes = new Int32Array(world.size);
    call.Allgather(Int32Array.of(localSize), 1, types.i32, sizes, 1, types.i32, all);
    const offsets = [0];
    for (const [rank, size] of sizes.entries()) offsets.push(offsets[rank] + size);
    requireInteger(caller, "the sum of the ranks' sizes", offsets[world.size]);
    this.world = world;
    this.offsets = Object.freeze(offsets);
    this.size = offsets[world.size];
    this.begin = offsets[world.rank];
    this.end = offsets[world.rank + 1];
    this.localSize = localSize;
    Object.freeze(this);
  }

  /** Collective: xᴴ·y, given each rank's parts. */
  dot<T extends FloatType>(
    x: View<T>,
    y: View<NoInfer<T>>,
  ): Promise<T extends "c64" | "c128" ? Complex : number>;
  async dot(x: View<FloatType>, y: View<FloatType>): Promise<Complex | number> {
    requirePart("dot", "x", x, this);
    requirePart("dot", "y", y, this);
    requireAlike("dot", { x, y });
    using total = View.zeros([], { dtype: x.dtype, space: x.space });
    dot(x, y, { into: total });
    await this.world.allReduce(total);
    const [re, im] = await total.read();
    return im === undefined ? re : complex(re, im);
  }

  /** Collective: the Euclidean norm, given each rank's part. No square overflows or vanishes. */
  async norm(x: View<FloatType>): Promise<number> {
    requirePart("norm", "x", x, this);
    const own = await nrm2(x);
    // What MPI makes of a NaN depends on the order, which differs between ranks.
    const largest = this.world.allReduce(Number.isFinite(own) ? own : 0, "max") || 1;
    return largest * Math.sqrt(this.world.allReduce((own / largest) ** 2));
  }

  /**
   * Collective: on rank 0, the whole vector as a new host view; on the others, nothing.
   *
   * @throws {MemoryError} on all ranks, if it does not fit on rank 0.
   */
  async gather<T extends FloatType>(x: View<T>): Promise<View<T> | undefined> {
    requirePart("gather", "x", x, this);
    const { world, offsets, size } = this;
    const { dtype } = x;
    const own = await (x as View<FloatType>).read();
    const whole = await world.together(() =>
      world.rank === 0 ? View.uninitialized([size], { dtype, space: serial() }) : undefined,
    );
    const { library } = world[CONNECTION]("gather");
    const starts = Int32Array.from(offsets, (offset) => offset * componentsOf(dtype));
    const counts = starts.subarray(1).map((end, rank) => end - starts[rank]);
    const [type, target] = [typeOf(library, own), whole?.hostArray() ?? null];
    library.call.Gatherv(own, own.length, type, target, counts, starts, type, 0, library.world);
    return whole;
  }
}

/** Refuses anything but this rank's part of a vector. */
export function requirePart(caller: string, name: string, part: View, of: Partition): void {
  const reason = () => `rank ${of.world.rank} has ${of.localSize} of the ${of.size} elements`;
  requireShape(caller, name, part, [of.localSize], reason);
  requireChoice(caller, `the element type of ${name}`, part.dtype, FLOAT_TYPES);
}
