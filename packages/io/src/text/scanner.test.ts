import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { Scanner } from "./scanner.ts";
import { formatNumber, parseNumber } from "./spellings.ts";

function scannerOn(text: string): Scanner {
  const scanner = new Scanner();
  scanner.load(new TextEncoder().encode(`${text}\n`));
  return scanner;
}

/** What the scanner makes of a field, or undefined if it declines. */
function scan(text: string): number | undefined {
  const target = new Float64Array(1);
  return scannerOn(text).decimal(target, 0) ? target[0] : undefined;
}

/** The texts that the scanner accepts and gets wrong, and the share that it declines. */
function judge(texts: string[]): { wrong: string[]; declined: number } {
  const results = texts.map(scan);
  return {
    wrong: texts.filter((text, k) => results[k] !== undefined && !Object.is(results[k], +text)),
    declined: results.filter((result) => result === undefined).length / texts.length,
  };
}

const mantissas = fc.noBias(fc.bigInt(2n ** 52n, 2n ** 53n - 1n));
const binaryExponents = fc.noBias(fc.integer({ min: -900, max: 900 }));

describe("Scanner.decimal", () => {
  it("rounds like the engine at every precision, and seldom declines", () => {
    const digits = fc.noBias(fc.integer({ min: 0, max: 30 }));
    const draws = fc.sample(fc.tuple(mantissas, binaryExponents, digits), {
      seed: 1,
      numRuns: 40_000,
    });
    const texts = draws.flatMap(([mantissa, exponent, precision]) => {
      const x = Number(mantissa) * 2 ** (exponent - 52);
      return [x.toExponential(16), (-x).toExponential(precision), String(x)];
    });
    const { wrong, declined } = judge(texts);
    expect(wrong).toEqual([]);
    expect(declined).toBeLessThan(0.001);
  });

  it("is never wrong just below, at or just above halfway between two doubles", () => {
    const draws = fc.sample(fc.tuple(mantissas, binaryExponents), { seed: 1, numRuns: 2000 });
    const texts = draws.flatMap(([mantissa, exponent]) => {
      // (2m + 1)·2ᵉ written out exactly, and then cut after 17 to 30 digits.
      const factor = exponent < 0 ? 5n ** BigInt(-exponent) : 2n ** BigInt(exponent);
      const digits = String((2n * mantissa + 1n) * factor);
      return [17, 19, 20, 21, 22, 23, 25, 30, digits.length].flatMap((kept) => {
        const head = BigInt(digits.slice(0, kept));
        const power = Math.min(exponent, 0) + Math.max(digits.length - kept, 0);
        return [`${head}e${power}`, `${head + 1n}e${power}`];
      });
    });
    const { wrong, declined } = judge(texts);
    expect(wrong).toEqual([]);
    expect(declined).toBeLessThan(0.8);
  });

  it("places the point wherever it stands among the digits", () => {
    const digits = "000123456789012345678901234567890123";
    for (let at = 0; at <= digits.length; at++) {
      const text = `${digits.slice(0, at)}.${digits.slice(at)}`;
      expect(scan(text), text).toBe(Number(text));
    }
  });

  it("reads every power of ten that it accepts exactly", () => {
    const { wrong, declined } = judge(Array.from({ length: 701 }, (_, k) => `1e${k - 350}`));
    expect(wrong).toEqual([]);
    expect(declined).toBeLessThan(0.2);
  });

  it.for(["", "-", ".", "+.", "e5", "1e", "1e+", "1.2.3", "1x", "--1", "1e5x", "1e4294967297"])(
    "declines %j",
    (text) => expect(scan(text)).toBeUndefined(),
  );
});

describe("Scanner.index", () => {
  it.for<[string, number]>([
    [" \t12 ", 12],
    ["1.2e+01", 12],
    ["2147483647", 2 ** 31 - 1],
    ["4294967297", -1],
    ["1.5", -1],
    ["-3", -1],
    ["3x", -1],
    ["", -1],
  ])("reads %j as %i", ([text, index]) => expect(scannerOn(text).index()).toBe(index));
});

describe("parseNumber", () => {
  it("reads back exactly what formatNumber writes", () => {
    fc.assert(
      fc.property(fc.double(), (x) => Object.is(parseNumber(formatNumber(x)), x)),
      { seed: 2, numRuns: 5000, examples: [[-0], [Number.NaN], [-Infinity], [5e-324]] },
    );
  });

  it.for(["", "0x10", "1_000", "2024-123", "1,2,3", "1.000,5", "infinite", "1e", "1/2"])(
    "refuses %j",
    (text) => expect(parseNumber(text)).toBeUndefined(),
  );
});
