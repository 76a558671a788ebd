/** A triangular factor's panels with their values, in the space that solves with it. */
import { deepCopy, Scope, type Space, View } from "@sitos/core";
import { indexTables, rehome, sharesMemory, versionOf } from "@sitos/core/internal";

import type { SupernodalInversion } from "../options.ts";
import { prepareInversion } from "./invert.ts";
import type { Panels } from "./panels.ts";
import { type ColumnLayout, type Streams, streamsOf } from "./streams.ts";

/** Options of a `PanelFactor`. */
export interface PanelFactorOptions {
  /** Where solves run: the values' own space by default, or any space if they are on the host. */
  space?: Space;
  /** Whether D's diagonal is taken to be 1, and not read; false by default. */
  unitDiagonal?: boolean;
  /** `"none"` by default. */
  invert?: SupernodalInversion;
  /** Whether inverses may overwrite the values, which must then be written whole each time. */
  overwrite?: boolean;
  /** 1 for each element that is an entry of L and 0 for padding. By default all are entries. */
  entries?: Uint8Array;
  /** The values' `streamLayout`, if they have it. Then only CPUs sweep them, without inverses. */
  streamed?: ColumnLayout;
}

/** Copies of the panels' index arrays in `space`. */
function uploadPanels(owner: Scope, space: Space, panels: Panels) {
  const { starts, rowOffsets, rows, panelOffsets } = panels;
  return indexTables(owner, space, { starts, rowOffsets, rows, panelOffsets });
}

/**
 * L, for any number of solvers to share. It keeps copies of the caller's values where they lie in
 * another memory, are to be inverted, or are swept by a CPU. Whatever is written to them is picked
 * up by the next solve. Pivots are the caller's to check, as it knows what their rows are called.
 */
export class PanelFactor implements Disposable {
  readonly panels: Panels;
  readonly space: Space;
  readonly invert: SupernodalInversion;
  /** Whether kernels must skip D's diagonal. An inverse stores its ones. */
  readonly unitDiagonal: boolean;
  readonly entries: Uint8Array | undefined;
  /** What kernels read. */
  readonly values: View;
  readonly indices: ReturnType<typeof uploadPanels>;
  readonly #owned = new Scope();
  readonly #source: View;

  readonly #invertValues: (() => void) | undefined;
  #streams: Streams | undefined;
  #version = Number.NaN;

  /** `values` is a contiguous vector of all panels or streams, which the factor keeps alive. */
  constructor(panels: Panels, values: View, options: PanelFactorOptions = {}) {
    const { space = values.space, unitDiagonal = false, invert = "none", overwrite } = options;
    this.panels = panels;
    this.space = space;
    this.invert = invert;
    this.unitDiagonal = unitDiagonal && invert === "none";
    this.entries = options.entries;

    try {
      const isNear = sharesMemory(values.space, space);
      this.#source = this.#owned.use(rehome(values, isNear ? space : values.space));
      const like = { dtype: values.dtype, space, label: "panels" };
      this.values =
        isNear && (invert === "none" || overwrite)
          ? this.#source
          : this.#owned.use(View.uninitialized([panels.size], like));
      this.indices = uploadPanels(this.#owned, space, panels);
      if (options.streamed) {
        const { columnOffsets } = options.streamed;
        this.#streams = {
          values: this.values,
          ...indexTables(this.#owned, space, { columnOffsets }),
        };
      }
      if (invert !== "none") this.#invertValues = prepareInversion(this, unitDiagonal, this.#owned);
    } catch (error) {
      this.dispose();
      throw error;
    }
  }

  /** The values as a CPU sweeps them fastest. The first call makes room for a copy. */
  streams(): Streams {
    if (!this.#streams) {
      this.#streams = streamsOf(this, this.#owned);
      if (!Number.isNaN(this.#version)) this.#streams.reload?.();
    }
    return this.#streams;
  }

  /** Picks up new values. Returns a number that changes whenever they have. */
  update(): number {
    if (versionOf(this.#source) === this.#version) return this.#version;
    // Within one memory and towards a device, the copy is queued before this call returns.
    if (this.values !== this.#source) void deepCopy(this.#source, this.values);
    this.#invertValues?.();
    this.#streams?.reload?.();
    this.#version = versionOf(this.#source);
    return this.#version;
  }

  /** Lets go of the values. Calling it again does nothing. */
  dispose(): void {
    this.#owned.dispose();
  }

  [Symbol.dispose](): void {
    this.dispose();
  }
}
