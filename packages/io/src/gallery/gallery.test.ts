import { heapUsage } from "@sitos/core";
import { describe, expect, it } from "vitest";
import { spaces } from "../../../../test/spaces.ts";
import { type GalleryName, type GalleryOptions, gallery, galleryNames } from "../index.ts";

const upTo = (n: number) => Array.from({ length: n }, (_, k) => k);
const sum = (terms: number[]) => terms.reduce((total, term) => total + term, 0);

async function arraysOf(name: GalleryName, size: number, options?: GalleryOptions) {
  using A = gallery(name, size, options);
  return await A.read();
}

async function denseOf(name: GalleryName, size: number, options?: GalleryOptions) {
  const { rows, rowOffsets, columns, values } = await arraysOf(name, size, options);
  return upTo(rows).map((i) => {
    const row: number[] = Array(rows).fill(0);
    for (let k = rowOffsets[i]; k < rowOffsets[i + 1]; k++) row[columns[k]] = values[k];
    return row;
  });
}

/** Whether elimination without pivoting meets only clearly positive pivots. */
function isPositiveDefinite(A: number[][]): boolean {
  return A.every((pivotRow, k) => {
    for (const row of A.slice(k + 1)) {
      const factor = row[k] / pivotRow[k];
      for (let j = k; j < A.length; j++) row[j] -= factor * pivotRow[j];
    }
    return pivotRow[k] > 1e-6;
  });
}

/** K = Σ ∫ BᵀCB over the elements, by 2×2×2 Gauss quadrature with strains in Voigt order. */
function assembledElasticity(n: number): number[][] {
  const [lambda, mu] = [0.3 / (1.3 * 0.4), 1 / 2.6];
  const C = upTo(6).map((p) =>
    upTo(6).map((q) => (p < 3 && q < 3 ? lambda : 0) + (p === q ? (p < 3 ? 2 * mu : mu) : 0)),
  );
  const corners = upTo(8).map((bits) => [bits & 1, (bits >> 1) & 1, bits >> 2]);
  const K = upTo(3 * n ** 3).map(() => Array(3 * n ** 3).fill(0));
  for (const element of upTo(n ** 3)) {
    const origin = [element % n, Math.floor(element / n) % n, Math.floor(element / n ** 2)];
    for (const gauss of corners) {
      const point = gauss.map((side) => 0.5 + (side - 0.5) / Math.sqrt(3));
      const unknowns = corners.flatMap((corner) => {
        const [x, y, z] = corner.map((side, axis) => origin[axis] + side - 1);
        if (Math.min(x, y, z) < 0) return [];
        const hat = corner.map((side, axis) => (side ? point[axis] : 1 - point[axis]));
        const [dx, dy, dz] = corner.map(
          (side, axis) => ((2 * side - 1) * hat[0] * hat[1] * hat[2]) / hat[axis],
        );
        const strains = [
          [dx, 0, 0, dy, 0, dz],
          [0, dy, 0, dx, dz, 0],
          [0, 0, dz, 0, dy, dx],
        ];
        return strains.map((strain, i) => ({ index: 3 * (x + n * (y + n * z)) + i, strain }));
      });
      for (const a of unknowns) {
        const stress = C.map((row) => sum(row.map((c, q) => c * a.strain[q])));
        for (const b of unknowns)
          K[a.index][b.index] += sum(stress.map((s, p) => s * b.strain[p])) / 8;
      }
    }
  }
  return K;
}

describe.for(spaces)("the gallery on $name", ({ space, available }) => {
  it.skipIf(!available).for(galleryNames)("makes the same %s as anywhere", async (name) => {
    using A = gallery(name, 3, { space });
    expect(A.space).toBe(space);
    expect(await A.read()).toEqual(await arraysOf(name, 3));
  });
});

describe("the gallery", () => {
  it.for(galleryNames)("gives %s sorted rows within range, and allocates no more", async (name) => {
    for (const size of /3d|elast/.test(name) ? [1, 2, 5] : [1, 2, 17, 40]) {
      const before = heapUsage().usedBytes;
      using A = gallery(name, size);
      expect(heapUsage().usedBytes - before).toBe(4 * (A.rows + 1) + 12 * A.nnz);
      const { rows, rowOffsets, columns } = await A.read();
      for (const i of upTo(rows)) {
        const row = [...columns.subarray(rowOffsets[i], rowOffsets[i + 1])];
        expect(row).toContain(i);
        expect(row.every((j, k) => j > (row[k - 1] ?? -1) && j < rows)).toBe(true);
      }
    }
  });

  it.for(galleryNames)("gives %s one pattern in every dtype", async (name) => {
    const real = await arraysOf(name, 4);
    const single = await arraysOf(name, 4, { dtype: "f32" });
    const complex = await arraysOf(name, 4, { dtype: "c128" });
    expect(single).toEqual({ ...real, values: Float32Array.from(real.values) });
    expect(complex.columns).toEqual(real.columns);
    expect(complex.values[2]).toBe(real.values[1]);
  });

  it.for<[GalleryName, number, number]>([
    ["laplace1d", 1, 2],
    ["laplace2d", 2, 4],
    ["laplace2d9", 2, 8],
    ["laplace3d", 3, 6],
    ["laplace3d27", 3, 26],
  ])("makes %s from its stencil", async ([name, dimensions, neighbours]) => {
    const n = 4;
    const entry = (p: number, q: number) => {
      const gaps = upTo(dimensions).map((d) =>
        Math.abs((Math.floor(p / n ** d) % n) - (Math.floor(q / n ** d) % n)),
      );
      const distance = neighbours > 2 * dimensions ? Math.max(...gaps) : sum(gaps);
      return [neighbours, -1][distance] ?? 0;
    };
    const points = upTo(n ** dimensions);
    expect(await denseOf(name, n)).toEqual(points.map((p) => points.map((q) => entry(p, q))));
  });

  it.for([1, 2, 3])("makes elasticity %i as assembly by quadrature does, and SPD", async (n) => {
    const K = await denseOf("elasticity", n);
    const errors = assembledElasticity(n).flatMap((row, i) =>
      row.map((x, j) => Math.abs(x - K[i][j])),
    );
    expect(Math.max(...errors)).toBeLessThan(64 * Number.EPSILON);
    expect(K).toEqual(K.map((_, j) => K.map((row) => row[j])));
    expect(isPositiveDefinite(K)).toBe(true);
  });

  it.for(["banded", "random", "powerlaw"] as const)(
    "makes %s diagonally dominant",
    async (name) => {
      for (const [i, row] of (await denseOf(name, 60)).entries()) {
        expect(2 * row[i]).toBeCloseTo(1 + sum(row.map(Math.abs)), 10);
      }
    },
  );

  it.for(["banded", "random", "powerlaw", "dense"] as const)(
    "chooses %s by the seed",
    async (name) => {
      const first = await arraysOf(name, 50, { seed: 7 });
      expect(await arraysOf(name, 50, { seed: 7 })).toEqual(first);
      expect((await arraysOf(name, 50, { seed: 8 })).values).not.toEqual(first.values);
    },
  );

  it("follows bandwidth and entriesPerRow, and stores all of dense", async () => {
    expect([...(await arraysOf("banded", 4, { bandwidth: 1 })).columns]).toEqual([
      0, 1, 0, 1, 2, 1, 2, 3, 2, 3,
    ]);
    expect([...(await arraysOf("random", 4, { entriesPerRow: 3 })).rowOffsets]).toEqual([
      0, 3, 6, 9, 12,
    ]);
    expect([...(await arraysOf("dense", 3)).rowOffsets]).toEqual([0, 3, 6, 9]);
  });

  it("gives powerlaw hubs among both rows and columns", async () => {
    const { rows, rowOffsets, columns } = await arraysOf("powerlaw", 10_000);
    const columnCounts = new Int32Array(rows);
    for (const j of columns) columnCounts[j]++;
    const mean = columns.length / rows;
    expect(Math.abs(mean - 16)).toBeLessThan(2);
    expect(Math.max(...upTo(rows).map((i) => rowOffsets[i + 1] - rowOffsets[i]))).toBeGreaterThan(
      100 * mean,
    );
    expect(Math.max(...columnCounts)).toBeGreaterThan(100 * mean);
  });

  it("refuses unknown names, bad sizes and sizes beyond the limits", () => {
    expect(() => gallery("laplace" as GalleryName, 3)).toThrow(/name must be one of "laplace1d"/);
    expect(() => gallery("dense", 0)).toThrow(/size must be a whole number from 1/);
    for (const name of galleryNames) {
      expect(() => gallery(name, 2e9)).toThrow(expect.objectContaining({ code: "memory" }));
    }
    expect(() => gallery("dense", 30_000)).toThrow(/gallery:dense:30000: .*heap's limit/);
  });
});
