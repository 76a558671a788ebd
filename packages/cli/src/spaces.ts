import { type Space, serial, threads, UnavailableError, webgpu } from "@sitos/core";
import { UsageError } from "./errors.ts";
import { type SharedOptions, SPACE_NAMES } from "./options.ts";

/** A space that this machine lacks. The reason says how to enable it. */
export interface MissingSpace {
  space: Space["name"];
  reason: string;
}

/** Opens a space by name. Rejects with an `UnavailableError` if this machine lacks it. */
export async function openSpace(name: Space["name"], options: SharedOptions): Promise<Space> {
  if (name === "webgpu") return webgpu();
  return name === "serial" ? serial() : threads({ count: options.threads });
}

/** The one space that `--space` names; `threads` by default. */
export function openChosenSpace(options: SharedOptions): Promise<Space> {
  const [name = "threads", ...others] = options.space ?? [];
  if (others.length > 0) throw new UsageError("this command takes one --space, not a list.");
  return openSpace(name, options);
}

/** Opens every space that this machine has, and says why the others are missing. */
export async function openAllSpaces(options: SharedOptions) {
  const spaces: Space[] = [];
  const missing: MissingSpace[] = [];
  for (const name of SPACE_NAMES) {
    try {
      spaces.push(await openSpace(name, options));
    } catch (error) {
      if (!(error instanceof UnavailableError)) throw error;
      missing.push({ space: name, reason: error.message });
    }
  }
  return { spaces, missing };
}

/** Whether a space only imitates a GPU, on the CPU. */
export function isSoftwareAdapter(space: Space): boolean {
  return space.name === "webgpu" && /software/i.test(space.description);
}
