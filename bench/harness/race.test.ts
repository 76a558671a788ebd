import { describe, expect, it } from "vitest";
import { type Contender, local } from "./contender.ts";
import { expectNumbers, race } from "./race.ts";
import { speedUp } from "./report.ts";

/** A contender whose calls claim to take `callMs`, and that logs each time it is asked. */
function scripted(name: string, callMs: number, log: string[] = [], answer = 1): Contender {
  return {
    name,
    result: async () => [answer],
    async time(calls, samples) {
      log.push(name);
      return new Array(samples).fill(calls * callMs);
    },
  };
}

describe("race", () => {
  it("gives the time of one call, however calls were batched", async () => {
    const contenders = [scripted("short", 2 ** -12), scripted("long", 500)];
    expect(await race(contenders, expectNumbers([1]), 3)).toEqual({ short: 2 ** -12, long: 500 });
  });

  it("lets contenders take turns, in alternating order", async () => {
    const log: string[] = [];
    await race([scripted("a", 2000, log), scripted("b", 2000, log)], expectNumbers([1]), 3);
    expect(log.join("")).toBe("ab" + "ab" + "ba" + "ab");
  });

  it.each([1.5, Number.NaN])("refuses a contender that answers %d for 1", async (answer) => {
    const contenders = [scripted("right", 1), scripted("wrong", 1, [], answer)];
    await expect(race(contenders, expectNumbers([1], [0.25]), 1)).rejects.toThrow(/^wrong gave/);
  });
});

describe("a local contender", () => {
  it("finishes exactly the calls that it is asked for", async () => {
    let finished = 0;
    const call = () => new Promise(setImmediate).then(() => finished++);
    expect(await local("counter", { call, result: () => [] }).time(5, 3)).toHaveLength(3);
    expect(finished).toBe(15);
  });
});

describe("speedUp", () => {
  it("compares with the fastest rival that ran", () => {
    const row = { input: "A", times: { ours: 2, slow: 8, fast: 3 } };
    expect(speedUp("ours", "slow", "fast", "skipped")(row)).toBe(1.5);
    expect(speedUp("ours", "skipped")(row)).toBeUndefined();
  });
});
