import {
  type ArgumentType,
  CompileError,
  type compileForDevice,
  type DeviceProgram,
  type HostProgram,
  type Program,
  quote,
  type Signature,
} from "@sitos/compiler";
import { ArgumentError, BoundsError, KernelError } from "../errors.ts";
import { hostProgramFor } from "./precompiled.ts";

/** A bounds check that failed: its number in the program, and what it compared. */
export interface Fault {
  readonly site: number;
  readonly index: number;
  readonly extent: number;
}

function hasScratch(type: ArgumentType): boolean {
  if (type.kind === "struct") return Object.values(type.fields).some(hasScratch);
  return type.kind === "tuple" ? type.items.some(hasScratch) : type.kind === "scratch";
}

/** One kernel under one pattern, policy and set of argument types, compiled when first needed. */
export class Variant {
  #host: HostProgram | undefined;
  #device: DeviceProgram | undefined;

  constructor(readonly signature: Omit<Signature, "target">) {
    const { kernel, policy, pattern } = signature;
    if (policy.kind !== "team" && hasScratch(signature.arguments)) {
      throw new ArgumentError(
        `Kernel "${kernel.name}": scratch belongs to a team. Launch it over teams(…).`,
      );
    }
    if (pattern.kind === "scan" && policy.kind !== "range") {
      throw new ArgumentError(`Kernel "${kernel.name}": parallelScan runs over a range(…) only.`);
    }
  }

  get name(): string {
    return this.signature.kernel.name;
  }

  get host(): HostProgram {
    this.#host ??= this.#compile(hostProgramFor);
    return this.#host;
  }

  /** Callers bring the compiler's function, so that an app for CPUs alone is bundled without it. */
  device(compile: typeof compileForDevice): DeviceProgram {
    this.#device ??= this.#compile(compile);
    return this.#device;
  }

  /** The error for a failed check, or for a trap in unchecked code if the site is none of ours. */
  explain(program: Program, { site, index, extent }: Fault): BoundsError {
    const check = program.checks[site];
    if (!check) {
      return new BoundsError(
        `Kernel "${this.name}" went outside the heap. It is unchecked: ` +
          "call checkAllKernels(true) or set SITOS_CHECK=1 to find the index.",
      );
    }
    const valid = extent > 0 ? `its indices run from 0 to ${extent - 1}` : "it is empty";
    const source = check.location ? `\n${quote(check.location)}` : "";
    return new BoundsError(
      `Kernel "${this.name}": index ${index} is out of bounds for ${check.subject}: ` +
        `${valid}.${source}`,
    );
  }

  #compile<P>(compile: (signature: Omit<Signature, "target">) => P): P {
    try {
      return compile(this.signature);
    } catch (error) {
      if (!(error instanceof CompileError)) throw error;
      throw new KernelError(error.describe(this.signature.kernel));
    }
  }
}
