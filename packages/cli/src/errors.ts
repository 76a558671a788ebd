/** The command line is wrong, whatever the files hold. The exit status is 2. */
export class UsageError extends Error {}

/** Refuses `given` unless it is one of `choices`. `what` names it in the message. */
export function choose<T extends string>(what: string, given: string, choices: readonly T[]): T {
  const choice = choices.find((choice) => choice === given);
  if (choice !== undefined) return choice;
  throw new UsageError(`unknown ${what} "${given}"; expected ${choices.join(", ")}.`);
}

/** What a user should read of anything thrown. */
export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
