/** Which WebAssembly instruction does which operation. */
import type { AtomicOp, Op, Type } from "../ir/ir.ts";
import type { VectorUnit } from "../passes/legalise.ts";
import { type Bytes, unsigned } from "./binary.ts";

export const Code = {
  unreachable: 0x00,
  drop: 0x1a,
  block: 0x02,
  loop: 0x03,
  if: 0x04,
  else: 0x05,
  end: 0x0b,
  br: 0x0c,
  brIf: 0x0d,
  call: 0x10,
  select: 0x1b,
  localGet: 0x20,
  localSet: 0x21,
  i32Const: 0x41,
  i64Const: 0x42,
  f32Const: 0x43,
  f64Const: 0x44,
  i32Eqz: 0x45,
  i64Eq: 0x51,
  i64Mul: 0x7e,
  i64Or: 0x84,
  i64Shl: 0x86,
  i64ShrU: 0x88,
  i32WrapI64: 0xa7,
  i64ExtendI32S: 0xac,
  i64ExtendI32U: 0xad,
  f32DemoteF64: 0xb6,
  f64PromoteF32: 0xbb,
  i32ReinterpretF32: 0xbc,
  i64ReinterpretF64: 0xbd,
  f32ReinterpretI32: 0xbe,
  f64ReinterpretI64: 0xbf,
} as const;

export const ValueType = { none: 0x40, i32: 0x7f, f32: 0x7d, f64: 0x7c, v128: 0x7b } as const;

const simd = (code: number): Bytes => [0xfd, ...unsigned(code)];

export const Simd = {
  load: simd(0x00),
  loadSplat: { 4: simd(0x09), 8: simd(0x0a) },
  loadLane: { 4: simd(0x56), 8: simd(0x57) },
  store: simd(0x0b),
  const: simd(0x0c),
  shuffle: simd(0x0d),
  bitselect: simd(0x52),
  anyTrue: simd(0x53),
  allTrue: simd(0xa3),
  splat64: simd(0x12),
  extract64: simd(0x1d),
  replace64: simd(0x1e),
} as const;

export const I64_TRUNC_SAT_F64: Bytes = [0xfc, 0x06];

type Table = Partial<Record<Op, number>>;

const I32: Table = {
  ...{ eq: 0x46, ne: 0x47, lt: 0x48, le: 0x4c, sameBits: 0x46 },
  ...{ clz: 0x67, ctz: 0x68, popcount: 0x69, add: 0x6a, sub: 0x6b, mul: 0x6c, div: 0x6d },
  ...{ rem: 0x6f, and: 0x71, or: 0x72, xor: 0x73, shl: 0x74, shr: 0x75 },
};
const MASK: Table = { not: 0x4d, and: 0x4e, or: 0x50, xor: 0x51 };
const I32X4: Table = {
  ...MASK,
  ...{ splat: 0x11, extract: 0x1b, build: 0x1c, eq: 0x37, ne: 0x38, lt: 0x39, le: 0x3d },
  ...{ abs: 0xa0, neg: 0xa1, shl: 0xab, shr: 0xac, add: 0xae, sub: 0xb1, mul: 0xb5 },
  ...{ min: 0xb6, max: 0xb8 },
};

/** By operand type. For a vector, `build` replaces one lane. */
const TABLES: Record<string, Table> = {
  bool: { ...I32, not: 0x45 },
  i32: I32,
  u32: { ...I32, lt: 0x49, le: 0x4d, div: 0x6e, rem: 0x70, shr: 0x76 },
  f32: {
    ...{ eq: 0x5b, ne: 0x5c, lt: 0x5d, le: 0x5f, abs: 0x8b, neg: 0x8c, ceil: 0x8d, floor: 0x8e },
    ...{
      trunc: 0x8f,
      sqrt: 0x91,
      add: 0x92,
      sub: 0x93,
      mul: 0x94,
      div: 0x95,
      min: 0x96,
      max: 0x97,
    },
  },
  f64: {
    ...{ eq: 0x61, ne: 0x62, lt: 0x63, le: 0x65, abs: 0x99, neg: 0x9a, ceil: 0x9b, floor: 0x9c },
    ...{
      trunc: 0x9d,
      sqrt: 0x9f,
      add: 0xa0,
      sub: 0xa1,
      mul: 0xa2,
      div: 0xa3,
      min: 0xa4,
      max: 0xa5,
    },
  },
  boolx2: MASK,
  boolx4: MASK,
  i32x4: I32X4,
  u32x4: { ...I32X4, lt: 0x3a, le: 0x3e, shr: 0xad, min: 0xb7, max: 0xb9 },
  f32x4: {
    ...{ splat: 0x13, extract: 0x1f, build: 0x20, eq: 0x41, ne: 0x42, lt: 0x43, le: 0x45 },
    ...{ ceil: 0x67, floor: 0x68, trunc: 0x69, abs: 0xe0, neg: 0xe1, sqrt: 0xe3 },
    ...{ add: 0xe4, sub: 0xe5, mul: 0xe6, div: 0xe7, min: 0xe8, max: 0xe9 },
  },
  f64x2: {
    ...{ splat: 0x14, extract: 0x21, build: 0x22, eq: 0x47, ne: 0x48, lt: 0x49, le: 0x4b },
    ...{ ceil: 0x74, floor: 0x75, trunc: 0x7a, abs: 0xec, neg: 0xed, sqrt: 0xef },
    ...{ add: 0xf0, sub: 0xf1, mul: 0xf2, div: 0xf3, min: 0xf4, max: 0xf5 },
  },
};

/** The instruction for an operation on operands of `type`, if there is one. */
export function opcode(op: Op, type: Type): Bytes | undefined {
  const code = TABLES[type.name]?.[op];
  if (code === undefined) return undefined;
  return type.lanes > 1 ? simd(code) : [code];
}

/** The conversions that are one instruction, or none at all. */
export const CONVERSIONS: Record<string, Bytes | undefined> = {
  "bool i32": [],
  "bool u32": [],
  "i32 u32": [],
  "u32 i32": [],
  "bool f32": [0xb2],
  "i32 f32": [0xb2],
  "u32 f32": [0xb3],
  "f64 f32": [Code.f32DemoteF64],
  "bool f64": [0xb7],
  "i32 f64": [0xb7],
  "u32 f64": [0xb8],
  "f32 f64": [Code.f64PromoteF32],
  "i32x4 u32x4": [],
  "u32x4 i32x4": [],
  "i32x4 f32x4": simd(0xfa),
  "u32x4 f32x4": simd(0xfb),
  // A true lane is −1, so negating a mask counts it.
  "boolx4 i32x4": simd(0xa1),
  "boolx4 u32x4": simd(0xa1),
};

export const LOADS = { bool: 0x28, i32: 0x28, u32: 0x28, f32: 0x2a, f64: 0x2b } as const;
export const STORES = { bool: 0x36, i32: 0x36, u32: 0x36, f32: 0x38, f64: 0x39 } as const;

/** The 32-bit atomics, behind the prefix 0xfe. Each one's 64-bit form has the next code. */
export const ATOMICS: Partial<Record<AtomicOp, number>> = {
  ...{ load: 0x10, store: 0x17, add: 0x1e, sub: 0x25, and: 0x2c, or: 0x33, xor: 0x3a },
  ...{ exchange: 0x41, compareExchange: 0x48 },
};

export function valueType({ primitive, lanes }: Type): number {
  if (lanes > 1) return ValueType.v128;
  return primitive === "f32" || primitive === "f64" ? ValueType[primitive] : ValueType.i32;
}

/** WebAssembly's 128-bit SIMD. */
export const SIMD_128: VectorUnit = {
  bytes: 16,
  supports(op: Op, from: Type, to: Type): boolean {
    if (op === "select" || op === "bitcast") return true;
    if (op === "convert") return CONVERSIONS[`${from.name} ${to.name}`] !== undefined;
    // A vector's lanes all shift by the same count, which is a scalar.
    return op !== "shl" && op !== "shr" && opcode(op, from) !== undefined;
  },
};
