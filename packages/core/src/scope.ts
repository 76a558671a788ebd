import { DisposedError } from "./errors.ts";
import { refuse } from "./validate.ts";

/**
 * Owns what it is given and disposes of it all at once, latest first. Unlike a callback it can
 * span `await`, and it works with `using`.
 */
export class Scope implements Disposable {
  #owned: { dispose(): void }[] | undefined = [];

  /** Takes ownership of `resource` and returns it. */
  use<T extends { dispose(): void }>(resource: T): T {
    if (!this.#owned) throw new DisposedError("Scope.use: this scope has been disposed.");
    if (typeof resource?.dispose !== "function") {
      refuse("Scope.use", "resource", "something with a dispose method", resource);
    }
    this.#owned.push(resource);
    return resource;
  }

  /** Disposes of everything owned, even if one throws. Calling it again does nothing. */
  dispose(): void {
    const owned = this.#owned ?? [];
    this.#owned = undefined;
    const errors: unknown[] = [];
    for (const resource of owned.reverse()) {
      try {
        resource.dispose();
      } catch (error) {
        errors.push(error);
      }
    }
    if (errors.length > 0) throw errors[0];
  }

  [Symbol.dispose](): void {
    this.dispose();
  }
}
