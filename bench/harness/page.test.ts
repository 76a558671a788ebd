import { describe, expect, it } from "vitest";
import { withScores } from "./page.ts";
import { scoreOf } from "./scorecard.ts";

const EMPTY =
  "Before\n\n<!-- `npm run bench:peers` writes from here… -->\n<!-- …to here. -->\nAfter";

const scored = (kernel, ms) =>
  scoreOf({ kernel, ours: "us", kokkos: ["KK"], rows: [{ input: "a", times: { us: ms, KK: 8 } }] });

describe("a kernel's score", () => {
  const rows = [
    { input: "1138_bus", large: false, times: { us: 0.006, two: 1, KK: 0.003, C: 0.002 } },
    { input: "b", large: true, work: { bytes: 10, flops: 90 }, times: { us: 4, two: 2, KK: 32 } },
  ];
  const races = { kernel: "K", rows, ours: "us", two: "two", kokkos: ["KK"], native: ["KK", "C"] };

  it("has the mean and the worst ratio, with limit and threads from large inputs alone", () => {
    const { ratios } = scoreOf(races, { bytesPerMs: 10, flopsPerMs: 30 });
    expect(ratios).toEqual(["K", "2.00× (0.50×)", "1.63× (0.33×)", "", "", "75%", "2.00×"]);
  });

  it("allows a small input twice the fastest peer's time and 3 µs", () => {
    expect(scoreOf(races).small).toEqual(["K", "6.00 µs", "2.00 µs", "yes"]);
    const slower = [{ ...rows[0], times: { ...rows[0].times, us: 0.0071 } }];
    expect(scoreOf({ ...races, rows: slower }).small?.at(-1)).toBe("no");
  });
});

describe("the performance page", () => {
  const page = withScores(EMPTY, "a laptop", [scored("First", 1), scored("Second", 4)]);

  it("keeps its prose, and averages over the kernels", () => {
    expect(page).toMatch(/^Before\n[\s\S]*\| First +\| +8.00× [\s\S]*\*\*4.00×\*\*[\s\S]*\nAfter$/);
  });

  it("replaces only the lines that were measured again", () => {
    const again = withScores(page, "a laptop", [scored("First", 16)]);
    expect(again).toMatch(/\| First +\| +0.50× .*\n\| Second +\| +2.00× [\s\S]*\*\*1.00×\*\*/);
  });

  it("drops the lines of another machine", () => {
    expect(withScores(page, "a server", [scored("First", 1)])).not.toMatch(/Second|laptop/);
  });

  it("is refused without its markers", () => {
    expect(() => withScores("# Performance", "a laptop", [])).toThrow(/lacks/);
  });
});
