/** Copying and filling views of any rank and layout. */

import { libraryKernel } from "../kernel/kernel.ts";
import type { Indexed, Vector } from "../kernel/tools.ts";
import { launch, type Request } from "../launch/launch.ts";
import { range } from "../launch/policy.ts";
import { type ScalarLike, toElement } from "../scalars/scalar.ts";
import { elementAt, everyElement } from "./element-at.ts";
import { isDense } from "./geometry.ts";
import type { Handle } from "./handle.ts";

type Index = readonly number[];
type AnyRank = Indexed<unknown>;

const copyKernel = libraryKernel(
  "view.copy",
  { elementAt },
  (index: Index, { source, target }: Record<"source" | "target", AnyRank>, { elementAt }) => {
    const [line, k] = elementAt(target, index);
    line[k] = elementAt(source, index)[0][k];
  },
);

const fillKernel = libraryKernel(
  "view.fill",
  { elementAt },
  (index: Index, { target, value }: { target: AnyRank; value: number }, { elementAt }) => {
    const [line, k] = elementAt(target, index);
    line[k] = value;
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
  const policy = everyElement(target.geometry, target.space);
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
