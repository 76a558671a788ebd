import { Ascii } from "./ascii.ts";
import { roundDecimal } from "./decimal.ts";

/** Digits are gathered in chunks that stay under 2³⁰. Those past the third chunk cannot matter. */
enum Chunk {
  Digits = 9,
  /** The least value that has all of them. */
  Full = 100_000_000,
}

/** 10⁻ᵏ for as many digits as follow the head. */
const TENTHS = Float64Array.from({ length: 2 * Chunk.Digits + 1 }, (_, k) => Number(`1e-${k}`));

const scratch = new Float64Array(1);
const utf8 = new TextDecoder();

/**
 * A cursor over blocks of whole lines. It reads the common spellings of numbers straight from the
 * bytes, and declines all others, which the caller then reads as text.
 *
 * Every block ends in a line break, so no loop here needs to test for the block's end.
 */
export class Scanner {
  /** The offset of the next byte. Set it back to read a line again. */
  position = 0;
  /** The number of the line that `position` is in, from 1. */
  line = 1;
  /** Whether any number so far had a decimal mark. */
  sawPoint = false;
  #bytes: Uint8Array = new Uint8Array(0);

  /** Moves to the start of the next block. */
  load(block: Uint8Array): void {
    this.#bytes = block;
    this.position = 0;
  }

  /** Whether the block has another line. */
  get hasLine(): boolean {
    return this.position < this.#bytes.length;
  }

  /** The next field as a whole number in [0, 2³¹), spelled `12` or `1.2e+01`, or else −1. */
  index(): number {
    const bytes = this.#bytes;
    const start = skipBlanks(bytes, this.position);
    let position = start;
    let value = 0;
    let byte = bytes[position];
    while (byte >= Ascii.Zero && byte <= Ascii.Nine) {
      value = appendDigit(value, byte);
      byte = bytes[++position];
    }
    if (byte > Ascii.Space || position === start || position - start > Chunk.Digits) {
      return this.#spelledIndex();
    }
    this.position = position;
    return value;
  }

  /**
   * Reads the next field as a correctly rounded number into `target[at]`, and tells whether it
   * could. (A returned f64 would be boxed.) `mark` is what stands before the decimals.
   */
  decimal(target: Float64Array | Float32Array, at: number, mark = Ascii.Point): boolean {
    const bytes = this.#bytes;
    let position = skipBlanks(bytes, this.position);
    // Signs are as good as random, so they are handled without a branch.
    const isNegative = +(bytes[position] === Ascii.Minus);
    position += isNegative | +(bytes[position] === Ascii.Plus);

    const start = position;
    let point = -1;
    let head = 0;
    let byte = bytes[position];
    for (; head < Chunk.Full; byte = bytes[++position]) {
      if (byte >= Ascii.Zero && byte <= Ascii.Nine) head = appendDigit(head, byte);
      else if (byte === mark && point < 0) point = position;
      else break;
    }
    const headDigits = position - start - (point < 0 ? 0 : 1);
    if (headDigits === 0) return false;

    let tail = 0;
    let tailDigits = 0;
    let rest = 0;
    for (; ; byte = bytes[++position]) {
      if (byte >= Ascii.Zero && byte <= Ascii.Nine) {
        if (tailDigits < Chunk.Digits) tail = appendDigit(tail, byte);
        else if (tailDigits < 2 * Chunk.Digits) rest = appendDigit(rest, byte);
        else continue;
        tailDigits++;
      } else if (byte === mark && point < 0) point = position;
      else break;
    }
    if (point >= 0) this.sawPoint = true;
    let exponent = (point >= 0 ? point : position) - start - headDigits;

    if (isExponentLetter(byte)) {
      const isBelowOne = +(bytes[++position] === Ascii.Minus);
      position += isBelowOne | +(bytes[position] === Ascii.Plus);
      const exponentStart = position;
      let written = 0;
      for (
        byte = bytes[position];
        byte >= Ascii.Zero && byte <= Ascii.Nine;
        byte = bytes[++position]
      ) {
        written = appendDigit(written, byte);
      }
      if (position === exponentStart || position - exponentStart > Chunk.Digits) return false;
      exponent += Math.imul(written, 1 - 2 * isBelowOne);
    }
    if (byte > Ascii.Space) return false;

    const fraction = tail * TENTHS[Math.min(tailDigits, Chunk.Digits)] + rest * TENTHS[tailDigits];
    const magnitude = roundDecimal(head, fraction, exponent);
    target[at] = magnitude * (1 - 2 * isNegative);
    this.position = position;
    return !Number.isNaN(magnitude);
  }

  /** Moves to the next line if only blanks remain on this one, and tells whether it did. */
  endLine(): boolean {
    const bytes = this.#bytes;
    let position = skipBlanks(bytes, this.position);
    const byte = bytes[position++];
    if (byte === Ascii.CarriageReturn) {
      if (position < bytes.length && bytes[position] === Ascii.LineFeed) position++;
    } else if (byte !== Ascii.LineFeed) {
      return false;
    }
    this.position = position;
    this.line++;
    return true;
  }

  /** The rest of the line as trimmed text: UTF-8 where it is valid, and otherwise Latin-1. */
  readLine(): string {
    const bytes = this.#bytes;
    let end = this.position;
    while (bytes[end] !== Ascii.LineFeed && bytes[end] !== Ascii.CarriageReturn) end++;
    const content = bytes.subarray(this.position, end);
    this.position = end;
    this.endLine();
    const text = utf8.decode(content);
    return (text.includes("\ufffd") ? new TextDecoder("latin1").decode(content) : text).trim();
  }

  #spelledIndex(): number {
    if (!this.decimal(scratch, 0)) return -1;
    const value = scratch[0];
    return value >= 0 && (value | 0) === value ? value | 0 : -1;
  }
}

function skipBlanks(bytes: Uint8Array, from: number): number {
  let position = from;
  for (let byte = bytes[position]; byte === Ascii.Space || byte === Ascii.Tab; )
    byte = bytes[++position];
  return position;
}

/** Fortran writes D for E. */
function isExponentLetter(byte: number): boolean {
  const isE = byte === Ascii.LowerE || byte === Ascii.UpperE;
  return isE || byte === Ascii.LowerD || byte === Ascii.UpperD;
}

/** 10·value + digit, wrapping to 32 bits so that the engine keeps it in an integer register. */
function appendDigit(value: number, byte: number): number {
  return (Math.imul(value, 10) + byte - Ascii.Zero) | 0;
}
