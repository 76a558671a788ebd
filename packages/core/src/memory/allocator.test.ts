import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { ALIGNMENT, Allocator, blockSize } from "./allocator.ts";

const START = 1_024;

describe("the allocator", () => {
  it.each([2 ** 16, 2 ** 32])("keeps blocks apart below %i, and fails only when full", (limit) => {
    const bytes = fc.oneof(fc.nat(300), fc.nat(limit / 8));
    const steps = fc.array(fc.record({ bytes, frees: fc.option(fc.nat(), { freq: 2 }) }), {
      maxLength: 200,
      size: "max",
    });
    const property = fc.property(steps, (steps) => {
      const allocator = new Allocator(START, limit);
      const live: { address: number; bytes: number }[] = [];
      /** The distances between neighbouring blocks, and to both ends. */
      const gaps = (): number[] => {
        const ends = [START, ...live.map(({ address, bytes }) => address + blockSize(bytes))];
        return [...live.map(({ address }) => address), limit].map((next, k) => next - ends[k]);
      };
      for (const { bytes, frees } of steps) {
        const address = allocator.allocate(bytes);
        if (address === undefined) expect(Math.max(...gaps())).toBeLessThan(blockSize(bytes));
        else live.push({ address, bytes });
        live.sort((a, b) => a.address - b.address);
        expect(gaps().every((gap) => gap >= 0 && gap % ALIGNMENT === 0)).toBe(true);
        for (const block of frees === null ? [] : live.splice(frees % live.length, 1)) {
          allocator.free(block.address, block.bytes);
        }
        expect(allocator.used).toBe(gaps().reduce((used, gap) => used - gap, limit - START));
      }
      for (const { address, bytes } of live) allocator.free(address, bytes);
      expect([allocator.used, allocator.top]).toEqual([0, START]);
    });
    fc.assert(property, { seed: 4, numRuns: 100 });
  });

  it("finds the one gap that fits among many that nearly do", () => {
    const sizes = [192, ...new Array<number>(100).fill(128)].flatMap((size) => [size, ALIGNMENT]);
    const allocator = new Allocator(
      START,
      sizes.reduce((end, size) => end + size, START),
    );
    const addresses = sizes.map((size) => allocator.allocate(size) ?? Number.NaN);
    for (let k = 0; k < sizes.length; k += 2) allocator.free(addresses[k], sizes[k]);
    expect([allocator.allocate(192), allocator.allocate(192)]).toEqual([START, undefined]);
  });
});
