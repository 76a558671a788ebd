import type { ViewType } from "@sitos/compiler";
import type { Handle } from "../view/handle.ts";
import { intern } from "./tokens.ts";

/** How a view is passed: the type that code is compiled for, and its words of the parameters. */
export interface ViewBinding {
  readonly type: ViewType;
  readonly words: readonly number[];
}

/** From dimension `fixedFrom` on, extents and strides are compiled in. A stride of 1 always is. */
export function bindView(handle: Handle, fixedFrom: number): ViewBinding {
  const { geometry, scalar, storage, access } = handle;
  const { shape, tiling } = geometry;
  const unit =
    geometry.layout === "left" ? geometry.strides.indexOf(1) : geometry.strides.lastIndexOf(1);
  const extents = shape.map((extent, d) => (d >= fixedFrom ? extent : null));
  const strides = geometry.strides.map((stride, d) =>
    d >= fixedFrom || tiling || d === unit ? stride : null,
  );
  const tile = tiling?.map(({ size }) => size);
  const key = `view ${scalar.id} ${access} ${JSON.stringify([extents, strides, tile])}`;
  const { element } = scalar;
  const type = intern<ViewType>(key, () => ({
    kind: "view",
    element,
    extents,
    strides,
    tile,
    access,
    allocation: 0,
  }));
  const first = (storage.address + handle.byteOffset) | 0;
  const words = shape.flatMap((extent, d) => [
    extent,
    geometry.strides[d],
    ...(tiling ? [tiling[d].stride, tiling[d].origin] : []),
  ]);
  return { type, words: [first, ...words] };
}
