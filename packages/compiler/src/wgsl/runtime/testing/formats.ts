/** A WGSL type, and how its values are held in the two words of a test slot. */
export interface Format {
  /** The WGSL expression for the value in a `vec2u` slot. */
  load(slot: string): string;
  /** The WGSL expression for the `vec2u` slot that holds a value. */
  store(value: string): string;
  encode(value: number): bigint;
  decode(bits: bigint): number;
}

/** An IEEE 754 binary format. */
export interface FloatFormat extends Format {
  readonly name: "f64" | "f32";
  readonly width: number;
  readonly fractionBits: number;
  readonly maxExponent: number;
}

const scratch = new DataView(new ArrayBuffer(8));

/** The runtime's f64. */
export const f64: FloatFormat = {
  name: "f64",
  width: 64,
  fractionBits: 52,
  maxExponent: 1023,
  load: (slot) => slot,
  store: (value) => value,
  encode(value) {
    scratch.setFloat64(0, value);
    return scratch.getBigUint64(0);
  },
  decode(bits) {
    scratch.setBigUint64(0, bits);
    return scratch.getFloat64(0);
  },
};

/** WGSL's f32. Encoding rounds to nearest. */
export const f32: FloatFormat = {
  name: "f32",
  width: 32,
  fractionBits: 23,
  maxExponent: 127,
  load: (slot) => `bitcast<f32>(${slot}.x)`,
  store: (value) => `vec2u(bitcast<u32>(${value}), 0u)`,
  encode(value) {
    scratch.setFloat32(0, value);
    return BigInt(scratch.getUint32(0));
  },
  decode(bits) {
    scratch.setUint32(0, Number(bits));
    return scratch.getFloat32(0);
  },
};

function integerFormat(wgsl: string, wrap: (value: number) => number): Format {
  return {
    load: (slot) => `${wgsl}(${slot}.x)`,
    store: (value) => `vec2u(u32(${value}), 0u)`,
    encode: (value) => BigInt(value >>> 0),
    decode: (bits) => wrap(Number(bits)),
  };
}

/** WGSL's i32. Encoding is JavaScript's ToInt32. */
export const i32 = integerFormat("i32", (value) => value | 0);

/** WGSL's u32. */
export const u32 = integerFormat("u32", (value) => value);

/** WGSL's bool, as 0 or 1. */
export const bool = integerFormat("bool", (value) => value);

/** The mask of a format's sign bit. */
export function signBit(format: FloatFormat): bigint {
  return 1n << BigInt(format.width - 1);
}

/** The mask of the bit that makes a NaN quiet. */
export function quietBit(format: FloatFormat): bigint {
  return 1n << BigInt(format.fractionBits - 1);
}
