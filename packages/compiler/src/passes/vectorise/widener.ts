import type { Builder } from "../../ir/builder.ts";
import {
  type Branch,
  type ForLoop,
  type Instruction,
  int,
  isFloat,
  type Operand,
  type Operation,
  type Temporary,
  type Type,
  typeOf,
  type Variable,
} from "../../ir/ir.ts";
import { strideOf } from "../../ir/linear.ts";
import { operandsOf, walk } from "../../ir/walk.ts";
import { Rewriter } from "../rewriter.ts";
import { isSpeculatable } from "./choose-lanes.ts";

/**
 * A value that differs between lanes, both as one wide operand and lane by lane. Addresses want
 * the second form; whichever goes unused is removed as dead code.
 */
interface Varying {
  readonly wide: Operand;
  readonly lanes: readonly Operand[];
}

/** Copies a loop's body so that it does `count` consecutive turns at once. */
export class Widener extends Rewriter {
  readonly #varying = new Map<Operand, Varying>();
  readonly #inside = new Set<Operand>();

  constructor(
    out: Builder,
    private readonly loop: ForLoop,
    private readonly count: number,
    /** The wide twins of the variables that each lane has to itself. */
    private readonly twins: Map<Variable, Variable>,
  ) {
    super(out);
    walk(loop.body, (it) => "result" in it && this.#inside.add(it.result));
  }

  /** Emits the turns `first` to `first + count − 1`. */
  turns(first: Operand): void {
    const lanes = this.#each((lane) => this.out.apply("add", first, int(lane)));
    this.#varying.set(this.loop.index, this.#fromLanes(lanes));
    this.list(this.loop.body);
  }

  override instruction(it: Instruction): void {
    const { out } = this;
    const varies = operandsOf(it).some((operand) => this.#varying.has(operand));
    const twin = "variable" in it ? this.twins.get(it.variable) : undefined;
    if (it.kind === "declare") {
      this.twins.set(it.variable, out.variable(it.variable.name, this.#widen(it.variable.type)));
    } else if (it.kind === "get" && twin) {
      this.#varying.set(it.result, this.#fromWide(out.get(twin)));
    } else if (it.kind === "set" && twin) {
      out.set(twin, this.#wide(it.value));
    } else if (it.kind === "block" || it.kind === "atomic" || it.kind === "store") {
      this.#effect(it);
    } else if (!varies) {
      super.instruction(it);
    } else if (it.kind === "op") {
      this.#operation(it);
    } else if (it.kind === "load") {
      this.#load(it);
    } else if (it.kind === "if" && isSpeculatable([it])) {
      this.#selectBetween(it);
    } else {
      this.#laneByLane(it);
    }
  }

  #operation({ op, result, args, detail }: Operation): void {
    const { out } = this;
    const wideArgs = args.map((arg) => this.#wide(arg));
    const wide = out.op(op, this.#widen(result.type), wideArgs, detail);
    if ([result, ...args].some(({ type }) => isFloat(type))) {
      this.#varying.set(result, this.#fromWide(wide));
      return;
    }
    const argsIn = (lane: number): Operand[] => args.map((arg) => this.#lane(arg, lane));
    const lanes = this.#each((lane) => out.op(op, result.type, argsIn(lane), detail));
    this.#varying.set(result, { wide, lanes });
  }

  #load({ address, result }: Instruction & { kind: "load" }): void {
    const at = (lane: number) => ({ ...address, index: this.#lane(address.index, lane) });
    const lanes = this.#each((lane) => this.out.load(at(lane), result.type));
    const value = this.#isUnitStride(address.index)
      ? { wide: this.out.load(at(0), this.#widen(result.type)), lanes }
      : this.#fromLanes(lanes);
    this.#varying.set(result, value);
  }

  #effect(it: Instruction): void {
    if (it.kind === "store" && this.#isUnitStride(it.address.index)) {
      const index = this.#lane(it.address.index, 0);
      this.out.store({ ...it.address, index }, this.#wide(it.value));
    } else {
      this.#laneByLane(it);
    }
  }

  /** Runs both arms, and gives each variable the value from the arm that its lane took. */
  #selectBetween({ condition, consequent, alternate }: Branch): void {
    const { out } = this;
    const twins = [...this.#touched([...consequent, ...alternate]).values()];
    const read = (): Operand[] => twins.map((twin) => out.get(twin));
    const before = read();
    this.list(consequent);
    const taken = read();
    for (const [k, twin] of twins.entries()) out.set(twin, before[k]);
    this.list(alternate);
    const mask = this.#wide(condition);
    for (const [k, twin] of twins.entries())
      out.set(twin, out.select(mask, taken[k], out.get(twin)));
  }

  /** What has no wide form runs once per lane, on scalar copies of that lane's variables. */
  #laneByLane(it: Instruction): void {
    const { out } = this;
    const touched = [...this.#touched([it])];
    const before = touched.map(([, twin]) => this.#fromWide(out.get(twin)).lanes);
    const outcomes = this.#each((lane) => {
      const copier = new Rewriter(out);
      walk([it], (inner) => {
        for (const operand of operandsOf(inner)) {
          if (operand.kind === "temporary") copier.bind(operand, this.#lane(operand, lane));
        }
      });
      for (const [k, [variable]] of touched.entries()) {
        if (this.#isPrivate(variable)) out.emit({ kind: "declare", variable });
        out.set(variable, before[k][lane]);
      }
      copier.instruction(it);
      const result = "result" in it ? copier.operand(it.result) : int(0);
      return { result, after: touched.map(([variable]) => out.get(variable)) };
    });
    if ("result" in it)
      this.#varying.set(it.result, this.#fromLanes(outcomes.map((o) => o.result)));
    for (const [k, [, twin]] of touched.entries()) {
      out.set(twin, this.#fromLanes(outcomes.map(({ after }) => after[k])).wide);
    }
  }

  /** The variables from outside `list` that it uses and that have wide twins. */
  #touched(list: readonly Instruction[]): Map<Variable, Variable> {
    const touched = new Map<Variable, Variable>();
    const own = new Set<Variable>();
    walk(list, (it) => {
      if (it.kind === "declare") own.add(it.variable);
      const twin = "variable" in it && !own.has(it.variable) && this.twins.get(it.variable);
      if (twin) touched.set(it.variable, twin);
    });
    return touched;
  }

  #isPrivate(variable: Variable): boolean {
    return !this.loop.reduction?.variables.includes(variable);
  }

  #isUnitStride(index: Operand): boolean {
    const varies = (term: Temporary): boolean => this.#inside.has(term);
    return strideOf(index, this.loop.index, varies) === 1;
  }

  #each<T>(make: (lane: number) => T): T[] {
    return Array.from({ length: this.count }, (_, lane) => make(lane));
  }

  #widen(type: Type): Type {
    return typeOf(type.primitive, this.count);
  }

  #wide(old: Operand): Operand {
    return (
      this.#varying.get(old)?.wide ?? this.out.convert(this.operand(old), this.#widen(old.type))
    );
  }

  #lane(old: Operand, lane: number): Operand {
    return this.#varying.get(old)?.lanes[lane] ?? this.operand(old);
  }

  #fromWide(wide: Operand): Varying {
    const type = typeOf(wide.type.primitive);
    return { wide, lanes: this.#each((lane) => this.out.op("extract", type, [wide], lane)) };
  }

  #fromLanes(lanes: readonly Operand[]): Varying {
    return { wide: this.out.op("build", this.#widen(lanes[0].type), lanes), lanes };
  }
}
