/** Some launches, or a call of the user's, with all their arguments. Undefined does nothing. */
export type Stage = (() => unknown) | undefined;

/** A promise from another realm or a library is no instance of ours. */
const isThenable = (value: unknown): value is PromiseLike<unknown> =>
  typeof (value as PromiseLike<unknown> | undefined)?.then === "function";

/** Runs stages in order. It gives a promise only if one of them does. */
export function runStages(stages: readonly Stage[], first = 0): Promise<unknown> | undefined {
  for (let k = first; k < stages.length; k++) {
    const pending = stages[k]?.();
    if (isThenable(pending)) return resume(pending, stages, k + 1);
  }
  return undefined;
}

async function resume(pending: PromiseLike<unknown>, stages: readonly Stage[], next: number) {
  await pending;
  await runStages(stages, next);
}
