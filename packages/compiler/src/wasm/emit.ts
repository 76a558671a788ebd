import {
  type Address,
  type Branch,
  bytesOf,
  type ForLoop,
  type Instruction,
  int,
  type Routine,
  U32,
} from "../ir/ir.ts";
import { walk } from "../ir/walk.ts";
import { Assembler, PARAMETERS } from "./assembler.ts";
import { type Bytes, section, sized, text, unsigned, vector } from "./binary.ts";
import { findGathers, type Gathers } from "./gathers.ts";
import { ATOMICS, Code, LOADS, Simd, STORES, ValueType } from "./opcodes.ts";
import { emitOperation, type Importer, pushBits } from "./operations.ts";

const MAGIC_AND_VERSION = [0x00, 0x61, 0x73, 0x6d, 1, 0, 0, 0];
const Section = { custom: 0, type: 1, import: 2, function: 3, export: 7, code: 10 } as const;
const Kind = { function: 0, memory: 2 } as const;
const FUNCTION_TYPE = 0x60;
/** A shared memory of 1 to 65,536 pages. */
const MEMORY_LIMITS = [0x03, 1, ...unsigned(65_536)];

/**
 * The types by index: a routine's, then those of functions of one and two f64s, then the fault's.
 */
const TYPES: readonly [parameters: number[], results: number[]][] = [
  [PARAMETERS.map(() => ValueType.i32), []],
  [[ValueType.f64], [ValueType.f64]],
  [[ValueType.f64, ValueType.f64], [ValueType.f64]],
  [[ValueType.i32, ValueType.i32, ValueType.i32], []],
];

class RoutineEmitter {
  readonly code = new Assembler();

  constructor(
    private readonly imported: Importer,
    private readonly gathers: Gathers,
  ) {}

  list(list: readonly Instruction[]): void {
    for (const instruction of list) this.#instruction(instruction);
  }

  #instruction(it: Instruction): void {
    const { code } = this;
    switch (it.kind) {
      case "op":
        if (this.gathers.absorbed.has(it)) return;
        emitOperation(code, it, this.imported);
        code.pop(it.result);
        return;
      case "get":
        code.push(it.variable);
        code.pop(it.result);
        return;
      case "set":
        code.push(it.value);
        code.pop(it.variable);
        return;
      case "load":
        this.#load(it);
        return;
      case "prefetch":
        // WebAssembly has no prefetch, but an engine must keep a load, since that may trap.
        code.push(it.address.index);
        this.#access([LOADS.i32], it.address, bytesOf("i32"));
        code.write(Code.drop);
        return;
      case "store": {
        const { primitive, lanes } = it.value.type;
        code.push(it.address.index, it.value);
        this.#access(lanes > 1 ? Simd.store : [STORES[primitive]], it.address, bytesOf(primitive));
        return;
      }
      case "atomic":
        this.#atomic(it);
        return;
      case "check":
        code.push(it.extent, it.index);
        code.instruction("le", U32);
        code.nest(Code.if, undefined, () => {
          code.push(int(it.site.id), it.index, it.extent);
          code.write(Code.call, unsigned(this.imported("fault")), Code.unreachable);
        });
        return;
      case "if":
        this.#branch(it);
        return;
      case "block":
        code.nest(Code.block, it.label, () => this.list(it.body));
        return;
      case "loop":
      case "for":
        this.#loop(it);
        return;
      case "break":
        code.jump(Code.br, it.label);
        return;
    }
  }

  #access(instruction: Bytes, { offset = 0 }: Address, alignment: number): void {
    this.code.write(instruction, Math.log2(alignment), unsigned(offset));
  }

  #load(it: Instruction & { kind: "load" }): void {
    const { code } = this;
    const { address, result } = it;
    const { primitive, lanes } = result.type;
    const bytes = bytesOf(primitive);
    const gather = this.gathers.loads.get(it);
    code.push(address.index);
    if (!gather) {
      this.#access(lanes > 1 ? Simd.load : [LOADS[primitive]], address, bytes);
    } else if (gather.isFirst) {
      this.#access(Simd.loadSplat[bytes], address, bytes);
    } else {
      code.push(gather.target);
      this.#access(Simd.loadLane[bytes], address, bytes);
      code.write(gather.lane);
    }
    code.pop(gather?.target ?? result);
  }

  #atomic({ op, address, args, result }: Instruction & { kind: "atomic" }): void {
    const { code } = this;
    const { primitive } = result.type;
    code.push(address.index);
    for (const arg of args) pushBits(code, arg);
    const instruction = (ATOMICS[op] ?? Number.NaN) + (primitive === "f64" ? 1 : 0);
    this.#access([0xfe, instruction], address, bytesOf(primitive));
    if (op === "store") return;
    if (primitive === "f32") code.write(Code.f32ReinterpretI32);
    if (primitive === "f64") code.write(Code.f64ReinterpretI64);
    code.pop(result);
  }

  #branch({ condition, consequent, alternate }: Branch): void {
    const { code } = this;
    code.push(condition);
    const [first, second] = consequent.length > 0 ? [consequent, alternate] : [alternate, []];
    if (consequent.length === 0) code.write(Code.i32Eqz);
    if (first[0]?.kind === "break" && second.length === 0) {
      code.jump(Code.brIf, first[0].label);
      return;
    }
    code.nest(Code.if, undefined, () => {
      this.list(first);
      if (second.length > 0) code.write(Code.else);
      this.list(second);
    });
  }

  #loop(it: ForLoop | (Instruction & { kind: "loop" | "block" })): void {
    const { code } = this;
    const again = { name: "again" };
    if (it.kind === "for") {
      code.push(it.begin);
      code.pop(it.index);
    }
    const turn = (): void => {
      this.list(it.body);
      if (it.kind === "for") {
        code.push(it.index, it.step);
        code.instruction("add");
        code.pop(it.index);
        code.push(...(it.descending ? [it.end, it.index] : [it.index, it.end]));
        code.instruction("lt");
      }
      code.jump(it.kind === "for" ? Code.brIf : Code.br, again);
    };
    code.nest(Code.block, it.label, () => code.nest(Code.loop, again, turn));
  }
}

/** The functions that some routines import, with their numbers of parameters. */
function importsOf(routines: readonly Routine[]): Map<string, number> {
  const imports = new Map<string, number>();
  for (const { body } of routines) {
    walk(body, (it) => {
      if (it.kind === "check") imports.set("fault", 3);
      if (it.kind !== "op" || !it.result.type.primitive.startsWith("f")) return;
      if (it.op === "math") imports.set(String(it.detail), it.args.length);
      if (it.op === "rem") imports.set("rem", 2);
    });
  }
  return imports;
}

/** Function names, for profilers and stack traces. */
function nameSection(names: readonly string[], first: number): Bytes {
  const entries = names.map((name, k) => unsigned(first + k).concat(text(name)));
  return section(Section.custom, text("name").concat(1, sized(vector(entries))));
}

/**
 * A module that exports each routine as a function of `PARAMETERS`, with no result. From
 * "host" it imports `memory`, `fault(site, index, extent)`, `rem` and functions of `Math`.
 * The routines must have legal types and byte addresses.
 */
export function emitWasm(name: string, routines: readonly Routine[]): Uint8Array<ArrayBuffer> {
  const imports = importsOf(routines);
  const order = [...imports.keys()];
  const bodies = routines.map(({ body }) => {
    const emitter = new RoutineEmitter((imported) => order.indexOf(imported), findGathers(body));
    emitter.list(body);
    return emitter.code.finish();
  });
  const fromHost = (field: string, ...description: number[]): Bytes =>
    text("host").concat(text(field), description);
  const importEntries = [
    ...[...imports].map(([field, arity]) => fromHost(field, Kind.function, arity)),
    fromHost("memory", Kind.memory, ...MEMORY_LIMITS),
  ];
  const types = TYPES.map((lists) => [FUNCTION_TYPE].concat(...lists.map(sized)));
  const exports = routines.map((routine, k) =>
    text(routine.name).concat(Kind.function, unsigned(imports.size + k)),
  );
  return Uint8Array.from(
    MAGIC_AND_VERSION.concat(
      section(Section.type, vector(types)),
      section(Section.import, vector(importEntries)),
      section(Section.function, vector(routines.map(() => [0]))),
      section(Section.export, vector(exports)),
      section(Section.code, vector(bodies)),
      nameSection(
        routines.map((routine) => `${name}:${routine.name}`),
        imports.size,
      ),
    ),
  );
}
