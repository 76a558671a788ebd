import * as core from "@sitos/core";

const gpu = await core.webgpu().catch((error) => {
  if (error.code !== "unavailable") throw error;
  return undefined;
});

/**
 * The spaces that a suite runs on. Use as
 * `describe.for(spaces)("$name", ({ space, available }) => { it.skipIf(!available)(…) })`.
 */
export const spaces = [
  { name: "serial", space: core.serial(), available: true },
  { name: "threads", space: core.threads({ count: 3 }), available: true },
  { name: "webgpu", space: gpu, available: gpu !== undefined },
];
