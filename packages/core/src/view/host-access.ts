import { ArgumentError } from "../errors.ts";
import type { ArrayOf, DType } from "../scalars/dtype.ts";
import { executorOf, isHost, type Space } from "../spaces/space.ts";
import { isDense } from "./geometry.ts";
import { overlaps } from "./handle.ts";
import { windowOn } from "./unmanaged.ts";
import { handleOf, View } from "./view.ts";

/** A window on a dense host view's storage, for use at once: it counts as one write, or none. */
export function hostArray<T extends DType>(
  view: View<T>,
  purpose: "read" | "write" = "write",
): ArrayOf<T> {
  const handle = handleOf(view, "hostArray", "view");
  const array = windowOn(handle);
  if (purpose === "write") handle.touch("hostArray");
  return array as ArrayOf<T>;
}

/**
 * Lets `fill` write all of a view in row-major order: in place if possible, else through a copy.
 */
export function fillFromHost<T extends DType>(
  view: View<T>,
  fill: (array: ArrayOf<T>) => void,
): void {
  const { geometry, scalar, size, space } = handleOf(view, "fillFromHost", "view");
  if (isHost(space) && isDense(geometry, "right")) {
    fill(hostArray(view));
    return;
  }
  const staging = new scalar.Array(size * scalar.components) as ArrayOf<T>;
  fill(staging);
  view.write(staging);
}

/** A view that keeps the same storage alive, under another space with the same memory. */
export function rehome<T extends DType>(view: View<T>, space: Space): View<T> {
  const handle = handleOf(view, "rehome", "view");
  const executor = executorOf(space, "rehome");
  if (executor.memory !== handle.space.memory) {
    throw new ArgumentError(`rehome: ${handle} is not in the memory of ${space.name}.`);
  }
  return new View(handle.derive("rehome", { space: executor, owner: undefined }));
}

/** Whether two views might share an element. */
export function viewsOverlap(a: View, b: View): boolean {
  return overlaps(handleOf(a, "viewsOverlap", "a"), handleOf(b, "viewsOverlap", "b"));
}

/**
 * A number that grows with every write to a view's storage, through whichever view. For storage
 * that the user can write directly, it grows with every call.
 */
export function versionOf(view: View): number {
  const { storage } = handleOf(view, "versionOf", "view");
  return storage.exposed ? ++storage.version : storage.version;
}

/** Refuses an argument that is not a view, or that has been disposed. */
export function requireView(caller: string, name: string, view: View): void {
  handleOf(view, caller, name);
}

/** Refuses a view that kernels on `space`, which is `owner`'s, could not reach. */
export function requireMemory(
  caller: string,
  name: string,
  view: View,
  owner: string,
  space: Space,
): void {
  const handle = handleOf(view, caller, name);
  if (handle.storage.memory === executorOf(space).memory) return;
  throw new ArgumentError(
    `${caller}: ${name} is on ${handle.space.name}, but ${owner} is in another memory, on ` +
      `${space.name}. Move one with .to(space).`,
  );
}

/** Refuses an output that is read-only. */
export function requireWritable(caller: string, name: string, view: View): void {
  if (handleOf(view, caller, name).access !== "read-only") return;
  throw new ArgumentError(`${caller}: ${name} is read-only. Pass a writable view.`);
}
