/**
 * The routines behind each pattern, in the order in which a space runs them.
 *
 * - for: `run`.
 * - reduce: `run` leaves chunk c's total in record c + 1, and `finish` joins those.
 * - scan: `sum` leaves chunk c's total in record c + 2; `carry` turns record c + 1 into all that
 *   comes before chunk c; `run` makes the final calls; `finish` delivers the last record.
 *   On a CPU `run` also leaves the next chunk's carry, so one thread can do without `sum`.
 *
 * On a GPU a workgroup takes the place of a chunk. `finish` leaves the result in record 0.
 */
import type { VariableType } from "../infer/lattice.ts";
import { int, type Operand, type Routine } from "../ir/ir.ts";
import { Memories } from "../lower/arguments.ts";
import type { Context } from "../lower/context.ts";
import type { Accumulator } from "../lower/reductions/accumulator.ts";
import {
  type Members,
  mailboxBytes,
  reduceAcross,
  scanAcross,
} from "../lower/reductions/collectives.ts";
import { addTerm, runWithPrefix, type ScanBody } from "../lower/reductions/prefix.ts";
import { literal, typed, typeOfValue, type Value } from "../lower/values.ts";
import { cellsOf, Frame } from "./frame.ts";
import { groupSizeFor, MAX_GROUP_SIZE, visitChunk, visitOwn } from "./schedule.ts";

/** WebGPU's default limit on workgroup memory. */
const WORKGROUP_BYTES = 16_384;

/** A kernel, lowered. */
export interface Lowered {
  readonly routines: readonly Routine[];
  readonly memories: Memories;
  readonly scratchBytes: readonly [number, number];
  /** For a reduction or scan: its result's type, and the cells that any of its records needs. */
  readonly total?: { readonly type: VariableType; readonly cells: number };
}

class PatternLowering {
  readonly #routines: Routine[] = [];
  readonly #memories = new Memories();
  #scratchBytes: readonly [number, number] = [0, 0];
  #groupSize: number;
  #total: Lowered["total"];

  constructor(private readonly context: Context) {
    this.#groupSize = context.onDevice ? groupSizeFor(context.signature.policy) : 1;
  }

  lower(): Lowered {
    const { kind } = this.context.signature.pattern;
    if (kind === "for") this.#for();
    else if (kind === "reduce") this.#reduce();
    else this.#scan();
    const [routines, memories, total] = [this.#routines, this.#memories, this.#total];
    return { routines, memories, total, scratchBytes: this.#scratchBytes };
  }

  #routine<T>(name: string, lower: (frame: Frame) => T): T {
    const results: T[] = [];
    const body = this.context.out.collect(() => {
      const frame = new Frame(this.context, this.#memories);
      this.#scratchBytes = frame.scratchBytes;
      results.push(this.context.inCall(name, () => lower(frame)));
    });
    this.#routines.push({ name, groupSize: this.#groupSize, body });
    return results[0];
  }

  #for(): void {
    this.#routine("run", (frame) => {
      const visit = (index: Value): void => void frame.call(index);
      // Level-1 scratch is allocated per workgroup, so the host starts only a few of them.
      if (this.context.onDevice) visitOwn(frame, frame.scratchBytes[1] > 0, visit);
      else visitChunk(frame, visit);
    });
  }

  #reduce(): void {
    const { out, onDevice, signature } = this.context;
    const type = this.#routine("run", (frame) => {
      const total = frame.total();
      if (!onDevice) {
        visitChunk(frame, (index) => total.add(frame.call(index)), total);
      } else {
        visitOwn(frame, true, (index) => total.add(frame.call(index)));
        // A team's term is what its first invocation returns.
        if (signature.policy.kind !== "team") this.#joinGroup(total);
      }
      this.#byLeader(() => frame.storeRecord(this.#ownRecord(1), total.type, total.read()));
      return total.type;
    });
    this.#routine("finish", (frame) => {
      const total = frame.total(type);
      this.#groupSize = onDevice ? MAX_GROUP_SIZE : 1;
      const members = this.#group(total);
      const partials = {
        begin: members.rank,
        end: frame.header("partials"),
        step: int(members.count),
      };
      out.for(partials, (c) => total.add(frame.loadRecord(out.apply("add", c, int(1)), type)));
      if (onDevice) this.#joinGroup(total);
      this.#byLeader(() => this.#deliver(frame, total));
    });
  }

  #scan(): void {
    const { context } = this;
    const { out, onDevice } = context;
    const bodyAt =
      (frame: Frame, index: Operand): ScanBody =>
      (prefix) =>
        void frame.call(typed(index), prefix);
    const type = this.#routine("sum", (frame) => {
      const total = frame.total();
      out.for(this.#stretch(frame), (index) => addTerm(context, total, bodyAt(frame, index)));
      const all = onDevice ? scanAcross(context, this.#group(total), total) : total.read();
      if (onDevice) frame.storeRecord(this.#invocationRecord(frame), total.type, total.read());
      this.#byLeader(() => frame.storeRecord(this.#ownRecord(2), total.type, all));
      return total.type;
    });
    this.#routine("run", (frame) => {
      const total = frame.total(type);
      let carry = frame.loadRecord(this.#ownRecord(1), type);
      if (onDevice)
        carry = total.join(carry, frame.loadRecord(this.#invocationRecord(frame), type));
      out.for(this.#stretch(frame), (index) =>
        runWithPrefix(context, total, carry, bodyAt(frame, index)),
      );
      if (!onDevice) frame.storeRecord(this.#ownRecord(2), type, total.join(carry, total.read()));
    });
    this.#groupSize = 1;
    this.#routine("carry", (frame) => {
      const total = frame.total(type);
      const begin = onDevice ? int(0) : out.input("begin");
      const end = onDevice ? frame.header("partials") : out.input("end");
      out.if(
        out.compare("eq", begin, int(0)),
        () => frame.storeRecord(int(1), type, total.read()),
        () => total.write(frame.loadRecord(out.apply("add", begin, int(1)), type)),
      );
      out.for({ begin, end }, (c) => {
        const position = out.apply("add", c, int(2));
        total.add(frame.loadRecord(position, type));
        frame.storeRecord(position, type, total.read());
      });
    });
    this.#routine("finish", (frame) => {
      const total = frame.total(type);
      total.write(frame.loadRecord(out.apply("add", frame.header("partials"), int(1)), type));
      this.#deliver(frame, total);
    });
  }

  /** The consecutive indices that a chunk, or one invocation, scans. */
  #stretch(frame: Frame): { begin: Operand; end: Operand } {
    const { out, onDevice } = this.context;
    if (!onDevice) return { begin: out.input("begin"), end: out.input("end") };
    const [first, span] = [frame.header("begin"), frame.header("span")];
    const count = out.apply("sub", frame.header("end"), first);
    const upTo = (position: Operand): Operand => {
      const isPast = out.compare("lt", out.apply("div", count, span), position);
      return out.apply("add", first, out.select(isPast, count, out.apply("mul", position, span)));
    };
    return { begin: upTo(this.#position()), end: upTo(out.apply("add", this.#position(), int(1))) };
  }

  #position(): Operand {
    const { out } = this.context;
    return out.multiplyAdd(out.input("group"), out.input("groupSize"), out.input("invocation"));
  }

  #ownRecord(shift: number): Operand {
    const { out, onDevice } = this.context;
    return out.apply("add", out.input(onDevice ? "group" : "chunk"), int(shift));
  }

  /** After the workgroups' records, a GPU scan keeps each invocation's prefix within its group. */
  #invocationRecord(frame: Frame): Operand {
    const { out } = this.context;
    return out.apply("add", out.apply("add", frame.header("partials"), int(2)), this.#position());
  }

  /** The workgroup, made small enough for everyone's total to fit in its memory. */
  #group(total: Accumulator): Members {
    const { out, onDevice } = this.context;
    const bytes = mailboxBytes(this.context, total.type);
    while (this.#groupSize > 1 && this.#groupSize * bytes > WORKGROUP_BYTES) this.#groupSize >>= 1;
    const [count, rank] = [this.#groupSize, onDevice ? out.input("invocation") : int(0)];
    return {
      count,
      rank,
      first: int(0),
      mailboxes: count,
      speaks: literal(true).ir,
      scope: "team",
    };
  }

  #joinGroup(total: Accumulator): void {
    total.write(reduceAcross(this.context, this.#group(total), total));
  }

  #byLeader(lower: () => void): void {
    const { out, onDevice } = this.context;
    if (onDevice) out.if(out.compare("eq", out.input("invocation"), int(0)), lower);
    else lower();
  }

  #deliver(frame: Frame, total: Accumulator): void {
    const result = total.finish();
    const type = typeOfValue(result);
    frame.storeRecord(int(0), type, result);
    frame.deliver(result);
    const cells = Math.max(cellsOf(this.context, type), cellsOf(this.context, total.type));
    this.#total = { type, cells };
  }
}

/** Lowers a kernel under its pattern and policy: one walk, with the types known so far. */
export function lowerKernel(context: Context): Lowered {
  return new PatternLowering(context).lower();
}
