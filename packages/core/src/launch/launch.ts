import { Header, type PatternType, type Program } from "@sitos/compiler";
import { ArgumentError } from "../errors.ts";
import { boundsChecks, Kernel } from "../kernel/kernel.ts";
import { during, profiling } from "../profiling/hooks.ts";
import { defaultSpace } from "../spaces/host/host-space.ts";
import { type Executor, executorOf } from "../spaces/space.ts";
import { describeBytes, refuse } from "../validate.ts";
import { Binder } from "./binder.ts";
import { type Iterations, Policy } from "./policy.ts";
import { parseTokens } from "./tokens.ts";
import { decodeTotal } from "./totals.ts";
import { Variant } from "./variant.ts";

/** A call of one of the patterns. */
export interface Request {
  readonly caller: string;
  readonly pattern: PatternType["kind"];
  readonly policy: Policy<unknown>;
  readonly kernel: Kernel<never, never, unknown>;
  readonly args: unknown;
  readonly reducer?: unknown;
  /** The views that receive the total. */
  readonly into?: unknown;
  /** Whether the host reads the total. */
  readonly wantsTotal?: boolean;
}

/** A request that is ready to run. `binder` holds its parameters until the next one is prepared. */
export interface Launch {
  readonly request: Request;
  readonly variant: Variant;
  readonly iterations: Iterations;
  readonly binder: Binder;
}

const NOTHING_WRITTEN: readonly number[] = [];

let sharedBinder: Binder | undefined;

/** Binds a request's arguments, and returns the space that they and the policy select. */
function bind(binder: Binder, request: Request): Executor {
  const { caller, policy, kernel } = request;
  if (!(policy instanceof Policy))
    refuse(caller, "policy", "made by range, mdRange or teams", policy);
  if (!(kernel instanceof Kernel)) refuse(caller, "kernel", "made by kernel()", kernel);
  binder.reset(caller);
  binder.wordCount += 2 * policy.rank;
  binder.add(request.args);
  if (request.pattern !== "for") {
    binder.add(request.reducer);
    binder.add(request.into);
  }
  const { first } = binder;
  const space = policy.space ?? first?.space ?? executorOf(defaultSpace());
  if (first && first.storage.memory !== space.memory) {
    throw new ArgumentError(
      `${caller}: the policy asks for ${space.name}, but ${first} is in another memory, ` +
        `on ${first.space.name}. Move it with .to(space).`,
    );
  }
  return space;
}

function variantFor(binder: Binder, request: Request, { type: policy }: Iterations): Variant {
  const { kernel, pattern: kind } = request;
  const checked = kernel.checked || boundsChecks.everywhere;
  const argumentTokens = binder.tokenCount;
  binder.token(kind);
  binder.token(policy);
  binder.token(checked);
  const node = kernel.variants.descend(binder.tokens, binder.tokenCount);
  if (!node.value) {
    const [types, reducer, into] = parseTokens(binder.tokens.slice(0, argumentTokens));
    const pattern: PatternType = kind === "for" ? { kind } : { kind, reducer, into };
    node.value = new Variant({
      kernel: kernel.definition,
      arguments: types,
      policy,
      pattern,
      checked,
    });
  }
  return node.value;
}

function requireScratch({ name }: Variant, { scratchBytes }: Program, space: Executor): void {
  for (let level = 0; level < 2; level++) {
    const [needed, limit] = [scratchBytes[level], space.limits.scratchBytes[level]];
    if (needed <= limit) continue;
    throw new ArgumentError(
      `Kernel "${name}" asks for ${describeBytes(needed)} of level-${level} scratch per team, but ` +
        `${space.name} has ${describeBytes(limit)}. Use less${level === 0 ? ", or level 1" : ""}.`,
    );
  }
}

/** Calls `use` with a request's variant, without running it. */
export function withVariant<T>(
  request: Request,
  like: Parameters<Policy["on"]>[0],
  use: (variant: Variant) => T,
): T {
  sharedBinder ??= new Binder();
  try {
    bind(sharedBinder, request);
    return use(variantFor(sharedBinder, request, request.policy.on(like)));
  } finally {
    sharedBinder.release(NOTHING_WRITTEN);
  }
}

function run(binder: Binder, request: Request): unknown {
  let written = NOTHING_WRITTEN;
  try {
    const space = bind(binder, request);
    const iterations = request.policy.on(space);
    const variant = variantFor(binder, request, iterations);
    const program = space.target === "wasm" ? variant.host : variant.device;
    if (iterations.type.kind === "team") requireScratch(variant, program, space);
    binder.words[Header.begin] = iterations.begin;
    binder.words[Header.end] = iterations.end;
    if (iterations.bounds) binder.words.set(iterations.bounds, Header.words);
    written = program.written;
    for (let k = 0; k < written.length; k++) binder.storages[written[k]].version++;
    const bytes = space.run({ request, variant, iterations, binder });
    const { total } = program;
    if (!bytes || !total) return undefined;
    const decode = (record: DataView): unknown => decodeTotal(total.type, record);
    return bytes instanceof Promise ? bytes.then(decode) : decode(bytes);
  } finally {
    if (binder.borrowed.length > 0) binder.release(written);
  }
}

/** Runs or queues a request. Returns its total, or a promise of that, if the host wants it. */
export function launch(request: Request): unknown {
  sharedBinder ??= new Binder();
  const binder = sharedBinder;
  if (!profiling.active) return run(binder, request);
  // Listeners are called before and after binding, never in between, so they may launch too.
  let space: Executor;
  try {
    space = bind(binder, request);
  } finally {
    binder.release(NOTHING_WRITTEN);
  }
  const { kernel, pattern, policy } = request;
  const activity = { label: kernel.name, space: space.name, pattern, iterations: policy.size };
  return during({ type: "launch", ...activity }, () => run(binder, request));
}
