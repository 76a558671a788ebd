import { mapKinds, type VariableType } from "./infer/lattice.ts";
import { Solver } from "./infer/solver.ts";
import type { CheckSite, Instruction, Routine } from "./ir/ir.ts";
import { printRoutine } from "./ir/print.ts";
import { childrenOf, contains, isLoop } from "./ir/walk.ts";
import { realWidthFor } from "./lower/arguments.ts";
import { Context } from "./lower/context.ts";
import { functionFor } from "./lower/functions.ts";
import type { LaunchCheck } from "./passes/launch-checks.ts";
import { optimiseForDevice, optimiseForHost } from "./passes/pipeline.ts";
import { checkBarriers } from "./passes/uniformity.ts";
import { type Lowered, lowerKernel } from "./patterns/routines.ts";
import type { Signature } from "./signature.ts";
import { emitWasm } from "./wasm/emit.ts";
import { SIMD_128 } from "./wasm/opcodes.ts";
import { emitWgsl, type Shader } from "./wgsl/emit.ts";

/** The turns that a loop of unknown length is taken to make, in estimating a kernel's cost. */
const ASSUMED_TURNS = 16;

/** What a space needs to know about a compiled kernel, on either target. */
export interface Program {
  /** The allocations that it writes to. */
  readonly written: readonly number[];
  /** Its bounds checks, by the number that a fault reports. */
  readonly checks: readonly CheckSite[];
  /** The scratch that a team needs at each level. */
  readonly scratchBytes: readonly [number, number];
  /** For a reduction or scan: the result's type, and the cells that each record needs. */
  readonly total?: { readonly type: VariableType; readonly cells: number };
  /** The optimised IR, as text. */
  print(): string;
}

export interface HostProgram extends Program {
  readonly bytes: Uint8Array<ArrayBuffer>;
  /** The private memory that each thread must give it. */
  readonly frameBytes: number;
  /** A guess at the instructions per iteration. Bounds checks do not change it. */
  readonly cost: number;
  /** Whether an iteration has loops, and may therefore cost far more than that. */
  readonly hasLoops: boolean;
}

export interface DeviceProgram extends Program, Shader {
  /** The invocations per workgroup, by entry point. */
  readonly groupSizes: Readonly<Record<string, number>>;
  /** The bounds checks that are left to the host. */
  readonly launchChecks: readonly LaunchCheck[];
}

/** Infers a kernel's types and lowers it, unoptimised. Throws a `CompileError`. */
function lower(signature: Signature): Lowered & { checks: readonly CheckSite[] } {
  const { pattern } = signature;
  const realWidth = realWidthFor([
    signature.arguments,
    "into" in pattern ? pattern.into : undefined,
  ]);
  const solver = new Solver();
  const lowered = solver.solve(() => {
    const context = new Context(signature, solver, realWidth, functionFor);
    const { total, ...rest } = lowerKernel(context);
    const type = total && mapKinds(total.type, (kind) => context.primitiveOf(kind));
    return { ...rest, total: total && type && { ...total, type }, checks: context.checks };
  });
  for (const { body } of lowered.routines) checkBarriers(body);
  return lowered;
}

function describe(lowered: ReturnType<typeof lower>, routines: readonly Routine[]): Program {
  const { memories, checks, scratchBytes, total } = lowered;
  const written = [...memories.buffers].flatMap(([number, { written }]) =>
    written ? [number] : [],
  );
  return {
    written,
    checks,
    scratchBytes,
    total,
    print: () => routines.map(printRoutine).join("\n\n"),
  };
}

function costOf(list: readonly Instruction[]): number {
  return list.reduce((cost, it) => {
    if (it.kind === "op") return cost + (it.op === "math" ? 4 * ASSUMED_TURNS : 0.5);
    if (it.kind === "load" || it.kind === "store" || it.kind === "atomic") return cost + 1;
    const inner = childrenOf(it).reduce((sum, child) => sum + costOf(child), 0);
    return cost + inner * (isLoop(it) ? ASSUMED_TURNS : 1);
  }, 0);
}

/** Compiles a kernel to WebAssembly. Throws a `CompileError`. */
export function compileForHost(signature: Omit<Signature, "target">): HostProgram {
  const lowered = lower({ ...signature, target: "wasm" });
  const routines = lowered.routines.map((routine) =>
    optimiseForHost(routine, SIMD_128, signature.unrolled),
  );
  const run = lowered.routines.find(({ name }) => name === "run")?.body ?? [];
  const loop = run.filter((it) => childrenOf(it).length > 0);
  return {
    ...describe(lowered, routines),
    bytes: emitWasm(signature.kernel.name, routines),
    frameBytes: Math.max(...routines.map(({ frameBytes }) => frameBytes)),
    cost: Math.max(1, costOf(loop) / ASSUMED_TURNS),
    hasLoops: contains(loop, (it) => isLoop(it) && childrenOf(it).some((c) => contains(c, isLoop))),
  };
}

/** Compiles a kernel to WGSL. Throws a `CompileError`. */
export function compileForDevice(signature: Omit<Signature, "target">): DeviceProgram {
  const lowered = lower({ ...signature, target: "wgsl" });
  const { policy, kernel } = signature;
  const routines = lowered.routines.map((routine) => optimiseForDevice(routine, policy));
  const launchChecks = routines.flatMap((routine) => routine.launchChecks);
  const groupSizes = Object.fromEntries(routines.map(({ name, groupSize }) => [name, groupSize]));
  return {
    ...describe(lowered, routines),
    ...emitWgsl(kernel.name, routines),
    groupSizes,
    launchChecks,
  };
}
