import { fail } from "../diagnostics.ts";
import { asInteger, mapKinds } from "../infer/lattice.ts";
import type { LoopHeader } from "../ir/builder.ts";
import { I32, int, type Operand, temporary } from "../ir/ir.ts";
import { hasBarrier } from "../ir/walk.ts";
import type { PolicyType } from "../signature.ts";
import type { Context, Nesting } from "./context.ts";
import { indexOperand } from "./numbers.ts";
import { Accumulator } from "./reductions/accumulator.ts";
import { Mailboxes, type Members, reduceAcross, scanAcross } from "./reductions/collectives.ts";
import { addTerm, runWithPrefix, type ScanBody } from "./reductions/prefix.ts";
import {
  asFunction,
  isScalar,
  literal,
  NOTHING,
  native,
  struct,
  typed,
  typeOfValue,
  type Value,
} from "./values.ts";

/** Among whom a nested range is divided. */
type Level = "thread" | "vector" | "teamVector";

/**
 * The `team` that a kernel gets under a team policy. On a GPU it is a workgroup. On a CPU it is
 * one thread with one lane, whose vector length becomes the SIMD width of its reductions.
 */
export class Team {
  readonly #threads: number;
  readonly #lanes: number;
  readonly #thread: Operand;
  readonly #lane: Operand;

  constructor(
    private readonly context: Context,
    private readonly policy: PolicyType & { kind: "team" },
  ) {
    this.#threads = policy.teamSize;
    this.#lanes = context.onDevice ? policy.vectorLength : 1;
    // Even a lone thread's rank counts as varying, so that all spaces refuse the same barriers.
    this.#thread = context.out.input("thread");
    this.#lane = context.out.input("lane");
  }

  value(leagueRank: Operand, leagueSize: Operand): Value {
    const fields: Record<string, Value> = {
      leagueRank: typed(leagueRank),
      leagueSize: typed(leagueSize),
      teamRank: typed(this.#thread),
      teamSize: typed(int(this.#threads)),
      vectorLength: typed(int(this.policy.vectorLength)),
      barrier: native(() => void this.#barrier()),
      broadcast: native((value, from) => this.#broadcast(value, from)),
      single: native((body) => this.#single("teamVector", body)),
      singlePerThread: native((body) => this.#single("vector", body)),
    };
    for (const level of ["thread", "vector", "teamVector"] as const) {
      fields[`${level}For`] = native((from, to, body) => void this.#for(level, from, to, body));
      fields[`${level}Reduce`] = native((from, to, term, reducer) =>
        this.#reduce(level, from, to, term, reducer),
      );
      fields[`${level}Scan`] = native((from, to, body, reducer) =>
        this.#scan(level, from, to, body, reducer),
      );
    }
    return struct(fields);
  }

  /** Who shares the work at a level. Refuses a level that is already divided. */
  #members(level: Level): Members {
    const { out, surroundings } = this.context;
    if (
      surroundings.nesting === "lane" ||
      (surroundings.nesting === "thread" && level !== "vector")
    ) {
      const who = level === "vector" ? "all of a thread's lanes" : "the whole team";
      fail(
        `This needs ${who}, but it is in divergent code: inside a nested range or a single ` +
          "that has already divided them. Move it out of there.",
      );
    }
    if (surroundings.mask) fail("A team operation cannot be under a branch on a pack.");
    const [threads, lanes] = [this.#threads, this.#lanes];
    const own = out.apply("mul", this.#thread, int(lanes));
    const all = {
      first: int(0),
      mailboxes: threads * lanes,
      speaks: literal(true).ir,
      scope: "team",
    } as const;
    if (level === "vector")
      return { ...all, count: lanes, rank: this.#lane, first: own, scope: "thread" };
    if (level === "teamVector") {
      return { ...all, count: threads * lanes, rank: out.apply("add", own, this.#lane) };
    }
    const speaks = out.compare("eq", this.#lane, int(0));
    return { ...all, count: threads, rank: this.#thread, mailboxes: threads, speaks };
  }

  #inside<T>(level: Level, lower: () => T): T {
    const nesting: Nesting = level === "thread" ? "thread" : "lane";
    return this.context.within({ nesting, body: {} }, lower);
  }

  #barrier(members = this.#members("teamVector")): void {
    const { out, location } = this.context;
    out.emit({ kind: "barrier", scope: members.scope, global: true, location });
  }

  /** Deals a range out to the members in turn, so that neighbours take neighbouring indices. */
  #deal(
    { count, rank }: Members,
    bounds: readonly Value[],
    turn: (index: Operand) => void,
    loop: (header: LoopHeader, turn: (index: Operand) => void) => void,
  ): void {
    const { context } = this;
    const { out } = context;
    const [begin, end] = bounds.map((bound) => indexOperand(context, bound));
    if (!context.onDevice) {
      loop({ begin, end, independent: true }, turn);
      return;
    }
    const index = temporary(I32);
    const loops = context.surroundings.loops + 1;
    const body = out.collect(() => context.within({ loops }, () => turn(index)));
    // Counting from 0 keeps a range that ends near 2³¹ from wrapping around.
    const length = out.select(out.compare("lt", begin, end), out.apply("sub", end, begin), int(0));
    const turnAt = (offset: Operand): void => {
      out.emit({ kind: "op", result: index, op: "add", args: [begin, offset] });
      out.splice(body);
    };
    if (!hasBarrier(body)) {
      out.for({ begin: rank, end: length, step: int(count) }, turnAt);
      return;
    }
    // With barriers inside, everybody takes the same number of turns, and some idle in the last.
    out.for({ begin: int(0), end: length, step: int(count) }, (first) => {
      const offset = out.apply("add", first, rank);
      out.if(out.compare("lt", offset, length), () => turnAt(offset));
    });
  }

  #plainLoop = (header: LoopHeader, turn: (index: Operand) => void): void => {
    const { context } = this;
    context.within({ loops: context.surroundings.loops + 1 }, () => context.out.for(header, turn));
  };

  #for(level: Level, from: Value, to: Value, body: Value): void {
    const turn = (index: Operand): void =>
      void this.#inside(level, () => asFunction(body).call([typed(index)]));
    this.#deal(this.#members(level), [from, to], turn, this.#plainLoop);
  }

  #reduce(level: Level, from: Value, to: Value, term: Value, reducer: Value): Value {
    const members = this.#members(level);
    const total = new Accumulator(this.context, reducer);
    const lanes = level === "thread" ? 1 : this.policy.vectorLength;
    const turn = (index: Operand): void =>
      total.add(this.#inside(level, () => asFunction(term).call([typed(index)])));
    this.#deal(members, [from, to], turn, (header, each) => total.loop(header, lanes, each));
    return total.reducer.final(reduceAcross(this.context, members, total));
  }

  /** Each member takes one stretch of the range, adds it up, learns its prefix, and runs it. */
  #scan(level: Level, from: Value, to: Value, callback: Value, reducer: Value): Value {
    const { context } = this;
    const { out } = context;
    const members = this.#members(level);
    const [first, last] = [indexOperand(context, from), indexOperand(context, to)];
    const total = new Accumulator(context, reducer);
    const body =
      (index: Operand): ScanBody =>
      (prefix) =>
        void this.#inside(level, () => asFunction(callback).call([typed(index), prefix]));
    const run = (index: Operand): void => runWithPrefix(context, total, undefined, body(index));
    if (!context.onDevice) {
      this.#barrier(members);
      this.#plainLoop({ begin: first, end: last }, run);
      return total.finish();
    }
    const length = out.apply("max", out.apply("sub", last, first), int(0));
    const share = out.apply(
      "div",
      out.apply("add", length, int(members.count - 1)),
      int(members.count),
    );
    const begin = out.multiplyAdd(members.rank, share, first);
    const stretch = { begin, end: out.apply("min", out.apply("add", begin, share), last) };
    this.#plainLoop(stretch, (index) => addTerm(context, total, body(index)));
    const all = scanAcross(context, members, total);
    this.#plainLoop(stretch, run);
    return total.reducer.final(all);
  }

  /** Runs `body` on one member. What it returns reaches them all. */
  #single(level: Level, body: Value): Value {
    const run = (): Value => this.#inside(level, () => asFunction(body).call([]));
    return this.#share(this.#members(level), int(0), run);
  }

  #broadcast(value: Value, from: Value): Value {
    const members = this.#members("thread");
    const source = from.kind === "nothing" ? int(0) : indexOperand(this.context, from);
    this.context.check(source, int(members.count), "the team");
    return this.#share(members, source, () => value);
  }

  #share(members: Members, source: Operand, produce: () => Value): Value {
    const { context } = this;
    const { out } = context;
    const site = context.site("shared");
    let mail: Mailboxes | undefined;
    out.if(out.apply("and", members.speaks, out.compare("eq", members.rank, source)), () => {
      const value = produce();
      if (value.kind === "nothing") return;
      const type = isScalar(value)
        ? site.widen(value.type)
        : mapKinds(typeOfValue(value), asInteger);
      mail = new Mailboxes(context, members, type);
      mail.post(int(0), value);
    });
    if (!mail) return NOTHING;
    mail.meet();
    const value = mail.fetch(int(0));
    mail.meet();
    return value.kind === "number" ? { ...value, sources: [site] } : value;
  }
}
