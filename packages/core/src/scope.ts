import { DisposedError } from "./errors.ts";

/**
 * Owns what it is given and disposes of it all at once, latest first. Unlike a callback it can
 * span `await`, and it works with `using`.
 */
export class Scope implements Disposable {
  #owned: { dispose(): void }[] | undefined = [];

  /** Takes ownership of `resource` and returns it. */
  use<T extends { dispose(): void }>(resource: T): T {
    if (!this.#owned) throw new DisposedError("Scope.use: this scope has been disposed.");
    this.#owned.push(resource);
    return resource;
  }

  /** Disposes of everything owned. Calling it again does nothing. */
  dispose(): void {
    const owned = this.#owned ?? [];
    this.#owned = undefined;
    for (const resource of owned.reverse()) resource.dispose();
  }

  [Symbol.dispose](): void {
    this.dispose();
  }
}
