/**
 * How a team's members combine their values, through workgroup memory. A CPU's team of one takes
 * the same way, so that the same barriers are checked, and the optimiser then removes it all.
 */
import type { VariableType } from "../../infer/lattice.ts";
import { type Address, bytesOf, int, type Operand, type Type, typeOf } from "../../ir/ir.ts";
import type { Context } from "../context.ts";
import { assemble, number, numbersOf, type Value } from "../values.ts";
import { type Accumulator, conform, zerosOf } from "./accumulator.ts";

/** Some invocations that work together: a team's threads, a thread's lanes, or all of a group. */
export interface Members {
  readonly count: number;
  /** This invocation's place among them. */
  readonly rank: Operand;
  /** The mailbox of their rank 0. Other such sets in the workgroup use the rest of `mailboxes`. */
  readonly first: Operand;
  readonly mailboxes: number;
  /** Whether this invocation acts for its rank: a thread's lanes all have the same one. */
  readonly speaks: Operand;
  readonly scope: "team" | "thread";
}

/** Booleans are kept in memory as integers. */
export const storedType = (type: Type): Type =>
  type.primitive === "bool" ? typeOf("i32", type.lanes) : type;

/** Reads a number of `type` from memory. */
export function loadAs({ out }: Context, address: Address, type: Type): Operand {
  const stored = out.load(address, storedType(type));
  return type.primitive === "bool"
    ? out.compare("ne", stored, out.convert(int(0), stored.type))
    : stored;
}

/** The workgroup memory that one member needs for a value of `type`. */
export function mailboxBytes(context: Context, type: VariableType): number {
  const types = numbersOf(zerosOf(context, type)).map(({ ir }) => ir.type);
  return types.reduce((sum, { primitive, lanes }) => sum + bytesOf(primitive) * lanes, 0);
}

/** One mailbox per member, for values of one type. */
export class Mailboxes {
  constructor(
    private readonly context: Context,
    private readonly members: Members,
    private readonly type: VariableType,
  ) {}

  /** Waits until all that was posted can be fetched, and all that was fetched can be replaced. */
  meet(): void {
    const { location, out } = this.context;
    out.emit({ kind: "barrier", scope: this.members.scope, global: false, location });
  }

  post(rank: Operand, value: Value): void {
    const { context } = this;
    const addressOf = this.#addresses(rank);
    for (const { ir } of numbersOf(conform(context, value, this.type))) {
      context.out.store(addressOf(ir.type), context.out.convert(ir, storedType(ir.type)));
    }
  }

  fetch(rank: Operand): Value {
    const addressOf = this.#addresses(rank);
    return assemble(this.type, (each) => {
      const type = this.context.irType(each);
      return number(each.base, loadAs(this.context, addressOf(type), type));
    });
  }

  /**
   * Gives each of a value's numbers in turn its address: a stretch per number, a place per member.
   */
  #addresses(rank: Operand): (type: Type) => Address {
    const { mailboxes, out } = this.context;
    const place = out.apply("add", this.members.first, rank);
    const used = new Map<string, number>();
    return (type) => {
      const { primitive, lanes } = storedType(type);
      const memory = mailboxes.get(primitive) ?? {
        kind: "workgroup",
        name: "mailbox",
        primitive,
        length: 0,
        written: true,
      };
      mailboxes.set(primitive, memory);
      const start = used.get(primitive) ?? 0;
      used.set(primitive, start + lanes * this.members.mailboxes);
      memory.length = Math.max(memory.length, start + lanes * this.members.mailboxes);
      return { memory, index: out.multiplyAdd(place, int(lanes), int(start)) };
    };
  }
}

const levelsFor = (count: number): number => Math.ceil(Math.log2(count));

/** The join of all members' totals, over a fixed tree. Every member gets it. */
export function reduceAcross(context: Context, members: Members, total: Accumulator): Value {
  const { out } = context;
  const { count, rank, speaks } = members;
  if (count === 1 && members.scope === "thread") return total.read();
  const mail = new Mailboxes(context, members, total.type);
  out.if(speaks, () => mail.post(rank, total.read()));
  mail.meet();
  const levels = levelsFor(count);
  out.for({ begin: int(0), end: int(levels) }, (level) => {
    const half = out.apply("shr", int(2 ** (levels - 1)), level);
    const partner = out.apply("add", rank, half);
    const limit = out.apply("min", out.apply("add", half, half), int(count));
    out.if(out.apply("and", speaks, out.compare("lt", partner, limit)), () =>
      mail.post(rank, total.join(mail.fetch(rank), mail.fetch(partner))),
    );
    mail.meet();
  });
  const all = mail.fetch(int(0));
  mail.meet();
  return all;
}

/** Replaces every member's total by the join of those before it. Returns the join of them all. */
export function scanAcross(context: Context, members: Members, total: Accumulator): Value {
  const { out } = context;
  const { count, rank, speaks } = members;
  const mail = new Mailboxes(context, members, total.type);
  const publish = (): void => {
    out.if(speaks, () => mail.post(rank, total.read()));
    mail.meet();
  };
  publish();
  out.for({ begin: int(0), end: int(levelsFor(count)) }, (level) => {
    const partner = out.apply("sub", rank, out.apply("shl", int(1), level));
    out.if(out.compare("le", int(0), partner), () =>
      total.write(total.join(mail.fetch(partner), total.read())),
    );
    mail.meet();
    publish();
  });
  const all = mail.fetch(int(count - 1));
  out.if(
    out.compare("eq", rank, int(0)),
    () => total.write(total.identity),
    () => total.write(mail.fetch(out.apply("sub", rank, int(1)))),
  );
  mail.meet();
  return all;
}
