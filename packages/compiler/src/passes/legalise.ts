import { Builder } from "../ir/builder.ts";
import {
  type Address,
  bytesOf,
  constant,
  type Instruction,
  int,
  type Op,
  type Operand,
  type Operation,
  type Type,
  typeOf,
  type Variable,
} from "../ir/ir.ts";
import { Rewriter } from "./rewriter.ts";

/** What a target's vector registers can do. */
export interface VectorUnit {
  readonly bytes: number;
  /** Whether one instruction does `op` on whole registers of type `from`, giving type `to`. */
  supports(op: Op, from: Type, to: Type): boolean;
}

/** Splits values of any lane count into pieces: whole registers where they fit, else scalars. */
class Legaliser extends Rewriter {
  readonly #pieces = new Map<Operand, readonly Operand[]>();
  readonly #variables = new Map<Variable, readonly Variable[]>();

  constructor(private readonly unit: VectorUnit | undefined) {
    super(new Builder());
  }

  override instruction(it: Instruction): void {
    const { out } = this;
    const isWide = ({ type }: { type: Type }): boolean => type.lanes > 1;
    if (it.kind === "op" && [it.result, ...it.args].some(isWide)) {
      const pieces = this.#operation(it);
      if (isWide(it.result)) this.#pieces.set(it.result, pieces);
      else this.bind(it.result, pieces[0]);
    } else if (it.kind === "load" && isWide(it.result)) {
      const { type } = it.result;
      const piece = typeOf(type.primitive, this.#width(type));
      const load = (k: number): Operand => out.load(this.#at(it.address, k * piece.lanes), piece);
      this.#pieces.set(it.result, times(type.lanes / piece.lanes, load));
    } else if (it.kind === "store" && isWide(it.value)) {
      const pieces = this.#split(it.value, this.#storedWidth(it));
      for (const [k, piece] of pieces.entries()) {
        out.store(this.#at(it.address, k * piece.type.lanes), piece);
      }
    } else if ("variable" in it && isWide(it.variable)) {
      this.#variable(it);
    } else {
      super.instruction(it);
    }
  }

  #variable(it: Instruction & { variable: Variable }): void {
    const { out } = this;
    const { name, type } = it.variable;
    const piece = typeOf(type.primitive, this.#width(type));
    if (it.kind === "declare") {
      this.#variables.set(
        it.variable,
        times(type.lanes / piece.lanes, () => out.variable(name, piece)),
      );
    }
    const variables = this.#variables.get(it.variable) ?? [];
    if (it.kind === "get")
      this.#pieces.set(
        it.result,
        variables.map((each) => out.get(each)),
      );
    if (it.kind !== "set") return;
    for (const [k, value] of this.#split(it.value, piece.lanes).entries())
      out.set(variables[k], value);
  }

  #operation({ op, result, args, detail }: Operation): readonly Operand[] {
    const { out } = this;
    const { primitive, lanes } = result.type;
    if (op === "build") return this.operands(args);
    if (op === "splat") return times(lanes, () => this.operand(args[0]));
    if (op === "extract") {
      const held = this.#currentWidth(args[0]);
      const width = lanes % held === 0 ? held : 1;
      const first = Number(detail) / width;
      return this.#split(args[0], width).slice(first, first + lanes / width);
    }
    if (op === "any" || op === "all") {
      const pieces = this.#split(args[0], this.#currentWidth(args[0]));
      const joined = pieces.reduce((a, b) => out.apply(op === "any" ? "or" : "and", a, b));
      return [joined.type.lanes > 1 ? out.op(op, result.type, [joined]) : joined];
    }
    const moved = this.#moveBits(op, result.type, args);
    if (moved) return moved;
    const data = args[op === "select" ? 1 : 0];
    const natural =
      data.type.primitive === "bool" ? this.#currentWidth(data) : this.#width(data.type);
    const [from, to] = [typeOf(data.type.primitive, natural), typeOf(primitive, natural)];
    const width = natural > 1 && this.unit?.supports(op, from, to) ? natural : 1;
    const split = args.map((arg) => this.#split(arg, width));
    return times(lanes / width, (k) => {
      const pieces = split.map((each) => each[k]);
      return out.op(op, typeOf(primitive, width), pieces, detail);
    });
  }

  /** Shifts by one count for all lanes, and an f64's words, which a shuffle sorts out. */
  #moveBits(op: Op, type: Type, [a, b]: readonly Operand[]): Operand[] | undefined {
    const { out } = this;
    if (!this.unit || type.lanes % 4 !== 0) return undefined;
    const piece = typeOf(type.primitive, this.#width(type));
    if (op === "shl" || op === "shr") {
      const counts = this.#pieces.get(b) ?? this.#split(b, 1).slice(0, 1);
      if (counts.some((count) => count !== counts[0] || count.type.lanes > 1)) return undefined;
      return this.#split(a, 4).map((each) => out.op(op, piece, [each, counts[0]]));
    }
    if (op === "lowWord" || op === "highWord") {
      const pairs = this.#split(a, 2);
      const words = op === "lowWord" ? "0246" : "1357";
      return times(type.lanes / 4, (k) =>
        out.op("shuffle", piece, pairs.slice(2 * k, 2 * k + 2), words),
      );
    }
    if (op !== "fromWords") return undefined;
    const [low, high] = [this.#split(a, 4), this.#split(b, 4)];
    return times(type.lanes / 2, (k) =>
      out.op("shuffle", piece, [low[k >> 1], high[k >> 1]], k % 2 ? "2637" : "0415"),
    );
  }

  /** The lanes per piece in which a type is normally held. */
  #width({ primitive, lanes }: Type): number {
    const fits = (width: number): boolean => width > 1 && lanes % width === 0;
    const bytes = this.unit?.bytes ?? 0;
    const widths = primitive === "bool" ? [bytes / 4, bytes / 8] : [bytes / bytesOf(primitive)];
    return widths.find(fits) ?? 1;
  }

  #currentWidth(operand: Operand): number {
    return this.#pieces.get(operand)?.[0].type.lanes ?? this.#width(operand.type);
  }

  /** Lanes that were computed one by one are stored one by one. */
  #storedWidth({ value }: Instruction & { kind: "store" }): number {
    const pieces = this.#pieces.get(value);
    const isSplat = pieces?.every((piece) => piece === pieces[0]);
    return isSplat ? this.#width(value.type) : this.#currentWidth(value);
  }

  #at(address: Address, lane: number): Address {
    return { ...address, index: this.out.apply("add", this.operand(address.index), int(lane)) };
  }

  /** An operand in pieces of `width` lanes, regrouped if it is held otherwise. */
  #split(operand: Operand, width: number): readonly Operand[] {
    const { out } = this;
    const { primitive, lanes } = operand.type;
    const type = typeOf(primitive, width);
    const count = lanes / width;
    if (operand.kind === "constant") return times(count, () => constant(type, operand.value));
    const pieces = this.#pieces.get(operand) ?? [];
    const held = pieces[0].type.lanes;
    if (held === width) return pieces;
    if (width === 1) {
      return times(lanes, (l) => out.op("extract", type, [pieces[Math.floor(l / held)]], l % held));
    }
    if (held === 1) {
      return times(count, (k) => {
        const group = pieces.slice(k * width, (k + 1) * width);
        const isSplat = group.every((piece) => piece === group[0]);
        return isSplat ? out.op("splat", type, [group[0]]) : out.op("build", type, group);
      });
    }
    // Only masks come in two register widths: a 64-bit lane is a 32-bit one twice.
    return times(count, (k) => {
      if (width > held) return out.op("shuffle", type, [pieces[2 * k], pieces[2 * k + 1]], "0246");
      const source = pieces[k >> 1];
      return out.op("shuffle", type, [source, source], k % 2 ? "2233" : "0011");
    });
  }
}

function times<T>(count: number, make: (k: number) => T): T[] {
  return Array.from({ length: count }, (_, k) => make(k));
}

/** Rewrites wide types into those that the target has; without a vector unit, into scalars. */
export function legalise(body: readonly Instruction[], unit?: VectorUnit): Instruction[] {
  return new Legaliser(unit).run(body);
}
