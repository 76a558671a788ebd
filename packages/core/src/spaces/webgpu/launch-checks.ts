import type { DeviceProgram, LaunchForm } from "@sitos/compiler";
import type { Bound } from "../../launch/launch.ts";
import { parameterBlock } from "../../launch/parameter-block.ts";

function valueAt({ constant, step, words }: LaunchForm, index: number): number {
  const start = (constant + step * index) | 0;
  return words.reduce(
    (sum, [word, factor]) => (sum + Math.imul(parameterBlock.words[word], factor)) | 0,
    start,
  );
}

/** Makes the bounds checks that the compiler took out of a shader, before anything is queued. */
export function requireBounds(
  { variant, iterations: { begin, end } }: Bound,
  program: DeviceProgram,
): void {
  if (begin === end) return;
  for (const check of program.launchChecks) {
    for (const at of [begin, end - 1]) {
      const [index, extent] = [valueAt(check.index, at), valueAt(check.extent, at)];
      if (index < 0 || index >= extent)
        throw variant.explain(program, { site: check.site.id, index, extent });
    }
  }
}
