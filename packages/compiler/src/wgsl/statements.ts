import type {
  Address,
  Branch,
  ForLoop,
  Instruction,
  Label,
  Memory,
  Operand,
  Operation,
  Temporary,
  Type,
} from "../ir/ir.ts";
import { inlinable, type Names } from "../ir/names.ts";
import { contains, diverts, exitsOf, hasBarrier } from "../ir/walk.ts";
import { constantText, operationText, type Runtime, typeName } from "./expressions.ts";
import { arrayType, type Layout, Place } from "./memories.ts";

const indent = (lines: readonly string[]): string[] => lines.map((line) => `  ${line}`);

/** Drops the parentheses around a whole expression. */
const bare = (text: string): string => (text.startsWith("(") ? text.slice(1, -1) : text);

/** What the routines of one shader share. */
export interface Shader {
  readonly names: Names;
  readonly layouts: ReadonlyMap<Memory, Layout>;
  readonly runtime: Runtime;
}

/** Writes one routine's body. */
export class StatementWriter {
  readonly #inlined: Map<Temporary, Operation>;
  /**
   * An invocation that faults cannot return if others will wait for it, so it carries on, muted.
   */
  readonly #staysAfterFault: boolean;
  /** WGSL's `break` leaves one construct. A further label is reached by raising its flag. */
  readonly #flags = new Map<Label, string>();
  #innermost: Label | undefined;

  constructor(
    private readonly shader: Shader,
    body: readonly Instruction[],
  ) {
    this.#inlined = inlinable(body);
    this.#staysAfterFault = hasBarrier(body) && contains(body, ({ kind }) => kind === "check");
  }

  list(list: readonly Instruction[]): string[] {
    return indent(list.flatMap((instruction) => this.#lines(instruction)));
  }

  #operand(operand: Operand): string {
    if (operand.kind === "constant") return constantText(operand, this.shader.runtime);
    const definition = this.#inlined.get(operand);
    return definition ? this.#operation(definition) : this.shader.names.of(operand);
  }

  #value(operand: Operand): string {
    return bare(this.#operand(operand));
  }

  #operation(it: Operation): string {
    return operationText(
      it,
      it.args.map((arg) => this.#operand(arg)),
      this.shader.runtime,
    );
  }

  #let(result: Temporary, value: string): string[] {
    return [`let ${this.shader.names.declare(result, result.name)} = ${value};`];
  }

  #layout(memory: Memory): Layout {
    return this.shader.layouts.get(memory) ?? { type: undefined, atomic: false };
  }

  #place({ memory, index }: Address, type: Type): Place {
    // WGSL rejects a constant index outside an array, even in code that never runs.
    const length = "length" in memory ? memory.length : Number.POSITIVE_INFINITY;
    const isOutside = index.kind === "constant" && (index.value < 0 || index.value >= length);
    const name = this.shader.names.of(memory, memory.name);
    return new Place(name, this.#layout(memory), isOutside ? "0" : this.#value(index), type);
  }

  #unlessFaulted(lines: string[]): string[] {
    return this.#staysAfterFault ? ["if !faulted {", ...indent(lines), "}"] : lines;
  }

  #lines(it: Instruction): string[] {
    const { names } = this.shader;
    switch (it.kind) {
      case "op":
        return this.#inlined.has(it.result) ? [] : this.#let(it.result, bare(this.#operation(it)));
      case "declare":
        return [
          `var ${names.declare(it.variable, it.variable.name)}: ${typeName(it.variable.type)};`,
        ];
      case "get":
        return this.#let(it.result, names.of(it.variable));
      case "set":
        return [`${names.of(it.variable)} = ${this.#value(it.value)};`];
      case "prefetch":
        return [];
      case "reserve": {
        const type = arrayType(it.memory, this.#layout(it.memory));
        return [`var ${names.declare(it.memory, it.memory.name)}: ${type};`];
      }
      case "load":
        return this.#let(it.result, this.#place(it.address, it.result.type).load());
      case "store": {
        const lines = this.#place(it.address, it.value.type).store(this.#operand(it.value));
        return it.address.memory.kind === "local" ? lines : this.#unlessFaulted(lines);
      }
      case "atomic":
        return this.#atomic(it);
      case "check": {
        const [index, extent] = [this.#value(it.index), this.#value(it.extent)];
        const report = `vec3(${it.site.id}, ${index}, ${extent})`;
        const test = `u32(${index}) >= u32(${extent})`;
        if (!this.#staysAfterFault) {
          return [`if ${test} { faulted = true; failed_check = ${report}; return; }`];
        }
        // No branch: a few hundred of them among barriers can stall a shader compiler for minutes.
        return [`failed_check = select(${report}, failed_check, faulted);`, `faulted |= ${test};`];
      }
      case "barrier":
        return ["workgroupBarrier();", ...(it.global ? ["storageBarrier();"] : [])];
      case "vote":
        return this.#let(it.result, `vote(${this.#value(it.condition)}, invocation)`);
      case "if":
        return this.#branch(it);
      case "break":
        return [
          ...(it.label === this.#innermost ? [] : [`${this.#flag(it.label)} = true;`]),
          "break;",
        ];
      default:
        return this.#construct(it);
    }
  }

  #atomic({ op, address, args, result }: Instruction & { kind: "atomic" }): string[] {
    const place = this.#place(address, result.type);
    const [first, second] = args.map((arg) => place.encode(this.#operand(arg))[0]);
    if (op === "load") return this.#let(result, place.load());
    if (op === "store") return this.#unlessFaulted([`atomicStore(${place.pointer}, ${first});`]);
    const name = this.shader.names.declare(result, "old");
    const declaration = `var ${name}: ${typeName(result.type)};`;
    if (op !== "compareExchange") {
      const call = `atomic${op[0].toUpperCase()}${op.slice(1)}(${place.pointer}, ${first})`;
      return [declaration, ...this.#unlessFaulted([`${name} = ${place.decode(() => call)};`])];
    }
    // WGSL's form may fail although the values match, so it is repeated until it is sure.
    const attempt = [
      `let attempt = atomicCompareExchangeWeak(${place.pointer}, ${first}, ${second});`,
      `${name} = ${place.decode(() => "attempt.old_value")};`,
      `if attempt.exchanged || attempt.old_value != ${first} { break; }`,
    ];
    return [declaration, ...this.#unlessFaulted(["loop {", ...indent(attempt), "}"])];
  }

  #branch({ condition, consequent, alternate }: Branch): string[] {
    if (consequent.length === 0)
      return [`if !${this.#operand(condition)} {`, ...this.list(alternate), "}"];
    const head = [`if ${this.#value(condition)} {`, ...this.list(consequent)];
    return [...head, ...(alternate.length > 0 ? ["} else {", ...this.list(alternate)] : []), "}"];
  }

  #flag(label: Label): string {
    const flag = this.#flags.get(label) ?? this.shader.names.declare({}, `leave_${label.name}`);
    this.#flags.set(label, flag);
    return flag;
  }

  /** A block or loop, with the flags that let a break pass through it. */
  #construct(it: ForLoop | (Instruction & { kind: "block" | "loop" })): string[] {
    const outer = this.#innermost;
    this.#flags.delete(it.label);
    this.#innermost = it.label;
    const lines = it.kind === "for" ? this.#countedLoop(it) : this.#loop(it);
    this.#innermost = outer;
    const own = this.#flags.get(it.label);
    const passing = [...exitsOf([it])].map((label) => this.#flag(label));
    const onwards = passing.length > 0 ? [`if ${passing.join(" || ")} { break; }`] : [];
    return [...(own ? [`var ${own} = false;`] : []), ...lines, ...onwards];
  }

  #faultExit(body: readonly Instruction[]): string[] {
    return this.#staysAfterFault && !hasBarrier(body) ? ["  if faulted { break; }"] : [];
  }

  #loop({ kind, body }: Instruction & { kind: "block" | "loop" }): string[] {
    if (kind === "block")
      return ["loop {", ...this.list(body), ...(diverts(body) ? [] : ["  break;"]), "}"];
    return ["loop {", ...this.#faultExit(body), ...this.list(body), "}"];
  }

  #countedLoop({ index, begin, end, step, descending, body }: ForLoop): string[] {
    const start = this.#value(begin);
    const name = this.shader.names.declare(index, index.name ?? "index");
    const test = `${name} ${descending ? ">" : "<"} ${this.#operand(end)}`;
    const head = `for (var ${name} = ${start}; ${test}; ${name} += ${this.#value(step)}) {`;
    return [head, ...this.#faultExit(body), ...this.list(body), "}"];
  }
}
