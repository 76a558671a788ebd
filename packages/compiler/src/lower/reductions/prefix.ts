/** A scan's body calls `prefix(term)` once, and gets the join of all earlier terms. */
import { fail } from "../../diagnostics.ts";
import type { Context } from "../context.ts";
import { type FunctionValue, native, type Value } from "../values.ts";
import type { Accumulator } from "./accumulator.ts";

/** A scan's body, given what to use for `prefix`. */
export type ScanBody = (prefix: FunctionValue) => void;

function run(context: Context, body: ScanBody, onTerm: (term: Value) => Value): void {
  const { writes, surroundings } = context;
  let called = false;
  const prefix = native((term) => {
    const { loops, mask } = context.surroundings;
    if (called || loops > surroundings.loops || mask !== surroundings.mask) {
      fail("prefix is called once per index, outside loops. Add up the index's terms first.");
    }
    if (context.writes > writes) {
      fail("What comes before prefix may run twice, so it cannot write to views. Write after it.");
    }
    called = true;
    return onTerm(term);
  });
  body(prefix);
  if (!called) fail("A scan's body must call prefix(term).");
}

/** Runs a body only to add its term. Nothing is written, so the rest of it is dead code. */
export function addTerm(context: Context, total: Accumulator, body: ScanBody): void {
  const { out } = context;
  const label = { name: "term" };
  const { writes } = context;
  out.block(label, () =>
    context.within({ dry: true }, () =>
      run(context, body, (term) => {
        total.add(term);
        const model = total.read();
        out.break(label);
        return model;
      }),
    ),
  );
  context.writes = writes;
}

/** Runs a body in full. Its prefix is `carry`, if there is one, joined with the total so far. */
export function runWithPrefix(
  context: Context,
  total: Accumulator,
  carry: Value | undefined,
  body: ScanBody,
): void {
  run(context, body, (returned) => {
    const term = total.term(returned);
    const before = total.read();
    total.add(term);
    return carry ? total.join(carry, before) : before;
  });
}
