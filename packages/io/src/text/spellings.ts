/** Numbers as text: every spelling that files hold, and the one that we write. */

/** Fortran writes D or Q for E, and drops the letter when the exponent has three digits. */
const DECIMAL = /^([+-]?(?:\d+(?:[.,]\d*)?|[.,]\d+))(?:[edq]([+-]?\d+)|([+-]\d{3}))?$/i;

/** `1.#INF`, `1.#QNAN` and `-nan(ind)` come from Microsoft's C library. */
const INFINITE = /^[+-]?(?:inf|infinity|1\.#inf0*)$/i;
const NOT_A_NUMBER = /^[+-]?(?:nan(?:\(\w*\))?|1\.#(?:[qs]nan|ind)0*)$/i;

const TYPOGRAPHIC_MINUS = /\u2212/g;

/** The correctly rounded value of a field, or `undefined` if it is not a number. */
export function parseNumber(field: string): number | undefined {
  const text = field.replace(TYPOGRAPHIC_MINUS, "-");
  const match = DECIMAL.exec(text);
  if (match) {
    const [, mantissa, exponent, bareExponent] = match;
    if (bareExponent && !mantissa.includes(".")) return undefined;
    return Number(`${mantissa.replace(",", ".")}e${exponent ?? bareExponent ?? 0}`);
  }
  if (INFINITE.test(text)) return text.startsWith("-") ? -Infinity : Infinity;
  return NOT_A_NUMBER.test(text) ? Number.NaN : undefined;
}

/** Whether a field's comma could as well separate thousands as mark decimals, as in `1,250`. */
export function mayGroupThousands(field: string): boolean {
  return /^[+\u2212-]?[1-9]\d{0,2},\d{3}$/.test(field);
}

/** The value of a field that holds a size or an index, or `undefined` if it is not whole. */
export function parseWholeNumber(field: string): number | undefined {
  const value = mayGroupThousands(field) ? undefined : parseNumber(field);
  return Number.isInteger(value) ? value : undefined;
}

/** The shortest text that reads back as exactly `value`. */
export function formatNumber(value: number): string {
  if (Number.isFinite(value)) return Object.is(value, -0) ? "-0" : String(value);
  if (Number.isNaN(value)) return "nan";
  return value > 0 ? "inf" : "-inf";
}
