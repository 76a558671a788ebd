/** Between a batch of plain systems and one of packs, whose lanes are neighbouring systems. */
import { ArgumentError, helper, type Indexed, parallelFor, range, View } from "@sitos/core";
import {
  libraryKernel,
  refuse,
  requireInteger,
  requireMemory,
  requireOutput,
  requireView,
  scalarTypeOf,
} from "@sitos/core/internal";
import { lanesOfType, typeWithLanes } from "./operands.ts";
import { requireRoutineOptions } from "./routine-options.ts";

/** Options of `pack`. */
export interface PackOptions {
  /** Systems per pack. By default they fill one SIMD register: 2 of f64 or c128, otherwise 4. */
  lanes?: number;
  /** A view of packs to fill, in place of a new one. Its type decides the lanes. */
  into?: View;
}

/** A view whose first index is the system, of any rank. To TypeScript, it is a vector. */
type Batch = Indexed<number>;

/** Where one element of a system lies, in any batch: a vector and an index into it. */
type Locate = (batch: Batch, system: number) => readonly [Batch, number];

/** Visits each element of a system. Its loops nest at compile time, from the innermost out. */
const forEachElement = helper("forEachElement", ({ shape }: Batch, visit: (at: Locate) => void) => {
  const nest = shape.reduce((inner, _, depth) => {
    if (depth === 0) return inner;
    return (at: Locate) => {
      for (let i = 0; i < shape[shape.length - depth]; i++) {
        inner((batch, system) => {
          const [outer, index] = at(batch, system);
          return [(outer as Indexed<unknown>)[index] as Batch, i];
        });
      }
    };
  }, visit);
  nest((batch, system) => [batch, system]);
});

const packKernel = libraryKernel(
  "batched.pack",
  { forEachElement },
  (p, { plain, packs }: { plain: Batch; packs: Batch }, tools) => {
    const { forEachElement, lanesOf, packOf, toTypeOf, unroll } = tools;
    const lanes = lanesOf(toTypeOf(packs, 0)).length;
    forEachElement(packs, (at) => {
      const values = unroll(lanes, (lane) => {
        const [source, index] = at(plain, Math.min(p * lanes + lane, plain.length - 1));
        return source[index];
      });
      const [target, index] = at(packs, p);
      target[index] = packOf(values);
    });
  },
);

const unpackKernel = libraryKernel(
  "batched.unpack",
  { forEachElement },
  (p, { plain, packs }: { plain: Batch; packs: Batch }, { forEachElement, lanesOf }) =>
    forEachElement(packs, (at) => {
      const [source, index] = at(packs, p);
      const values = lanesOf(source[index]);
      values.forEach((value, lane) => {
        const system = p * values.length + lane;
        if (system >= plain.length) return;
        const [target, place] = at(plain, system);
        target[place] = value;
      });
    }),
);

const MAX_LANES = 64;

function requirePlain(caller: string, plain: View) {
  requireView(caller, "plain", plain);
  const { dtype, rank } = plain;
  if (typeof dtype === "string" && rank >= 1) return dtype;
  return refuse(caller, "plain", "a view of rank 1 or more with a built-in element type", plain);
}

const packedShape = ({ shape: [systems, ...rest] }: View, lanes: number): number[] => [
  Math.ceil(systems / lanes),
  ...rest,
];

function requirePacks(caller: string, name: string, packs: View, plain: View): void {
  requireMemory(caller, name, packs, "plain", plain.space);
  const { base, lanes = 1 } = lanesOfType(packs.dtype) ?? {};
  if (base !== plain.dtype || lanes === 1) {
    throw new ArgumentError(
      `${caller}: ${name} must hold packs of ${plain.dtype}, but holds ${packs.dtype}.`,
    );
  }
  const shape = packedShape(plain, lanes);
  if (String(shape) === String(packs.shape)) return;
  throw new ArgumentError(
    `${caller}: ${name} must have shape [${shape.join(", ")}], as plain has shape ` +
      `[${plain.shape.join(", ")}], but has shape [${packs.shape.join(", ")}].`,
  );
}

/**
 * A batch as packs: system b becomes lane b mod `lanes` of pack ⌊b / lanes⌋. The spare lanes of an
 * incomplete last pack repeat the last system, so they fail only if that does.
 */
export function pack(plain: View, options: PackOptions = {}): View {
  const caller = "batched.pack";
  const base = requirePlain(caller, plain);
  requireRoutineOptions(caller, options);
  const { space } = plain;
  const { into, lanes = scalarTypeOf(base).primitive === "f64" ? 2 : 4 } = options;
  requireInteger(caller, "lanes", lanes, 2, MAX_LANES);
  if (into !== undefined) {
    requirePacks(caller, "into", into, plain);
    requireOutput(caller, "into", into, { plain });
  }
  const dtype = typeWithLanes({ base, lanes });
  const packs = into ?? View.uninitialized(packedShape(plain, lanes), { dtype, space });
  try {
    parallelFor(range(packs.shape[0], { space }), packKernel, { plain, packs });
    return packs;
  } catch (error) {
    if (!into) packs.dispose();
    throw error;
  }
}

/** The reverse of `pack`. The first extent of `plain` says how many systems there are. */
export function unpack(packs: View, plain: View): void {
  const caller = "batched.unpack";
  requirePlain(caller, plain);
  requirePacks(caller, "packs", packs, plain);
  requireOutput(caller, "plain", plain, { packs });
  parallelFor(range(packs.shape[0], { space: packs.space }), unpackKernel, { plain, packs });
}
