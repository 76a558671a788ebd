/** Copying and filling views of any rank and layout. */

import { helper } from "../kernel/helper.ts";
import { libraryKernel } from "../kernel/kernel.ts";
import type { Indexed, Vector } from "../kernel/tools.ts";
import { launch, type Request } from "../launch/launch.ts";
import { mdRange, range } from "../launch/policy.ts";
import { type ScalarLike, toElement } from "../scalars/scalar.ts";
import { isDense } from "./geometry.ts";
import type { Handle } from "./handle.ts";

type Index = readonly number[];
type AnyRank = Indexed<unknown>;

/** The vector that holds the element at `index`: the view with all but the last index applied. */
const lineOf = helper("lineOf", (view: AnyRank, index: Index): Vector => {
  const descend = (part: AnyRank, d: number): AnyRank =>
    d === index.length - 1 ? part : descend(part[index[d]] as AnyRank, d + 1);
  return descend(view, 0) as Vector;
});

const copyKernel = libraryKernel(
  "view.copy",
  { lineOf },
  (index: Index, { source, target }: Record<"source" | "target", AnyRank>, { lineOf }) => {
    const last = index[index.length - 1];
    lineOf(target, index)[last] = lineOf(source, index)[last];
  },
);

const fillKernel = libraryKernel(
  "view.fill",
  { lineOf },
  (index: Index, { target, value }: { target: AnyRank; value: number }, { lineOf }) => {
    lineOf(target, index)[index[index.length - 1]] = value;
  },
);

const fillVectorKernel = libraryKernel(
  "view.fill",
  (i, { target, value }: { target: Vector; value: number }) => {
    target[i] = value;
  },
);

/** Runs a kernel over every index of `target`, in the order in which its elements lie. */
function forEachElement(target: Handle, kernel: Request["kernel"], args: object): void {
  const { shape, strides } = target.geometry;
  const order = strides[0] < strides[strides.length - 1] ? "left" : "right";
  const tile = shape.length === 1 && target.space.target === "wgsl" ? [256] : undefined;
  const policy = mdRange(shape.length > 0 ? shape : [1], { order, tile, space: target.space });
  launch({ caller: kernel.name, pattern: "for", policy, kernel, args });
}

/** Whole elements are copied with plain loads and stores, even through an atomic view. */
function plain(handle: Handle, geometry = handle.geometry): Handle {
  return handle.derive("copy", { access: "read-write", geometry, owner: handle });
}

/** target ← source. They have one shape and memory, and do not overlap. */
export function copyElements(source: Handle, target: Handle): void {
  forEachElement(target, copyKernel, { source: plain(source), target: plain(target) });
}

/** Sets every element to `given`. */
export function fillView(caller: string, view: Handle, given: ScalarLike): void {
  const value = toElement(caller, "value", given, view.scalar);
  view.touch(caller);
  const { geometry, size } = view;
  if (!isDense(geometry, "right") && !isDense(geometry, "left")) {
    forEachElement(view, fillKernel, { target: plain(view), value });
    return;
  }
  const flat = { shape: [size], strides: [1], offset: geometry.offset, layout: "right" } as const;
  const args = { target: plain(view, flat), value };
  launch({ caller, pattern: "for", policy: range(size), kernel: fillVectorKernel, args });
}
