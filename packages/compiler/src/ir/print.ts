import type { Address, Instruction, Op, Operand, Operation, Routine, Temporary } from "./ir.ts";
import { inlinable, Names } from "./names.ts";

const INFIX: Partial<Record<Op, string>> = {
  add: "+",
  sub: "-",
  mul: "*",
  div: "/",
  rem: "%",
  and: "&",
  or: "|",
  xor: "^",
  shl: "<<",
  shr: ">>",
  eq: "==",
  ne: "!=",
  lt: "<",
  le: "<=",
};

const indent = (lines: readonly string[]): string[] => lines.map((line) => `  ${line}`);

/** A routine as text for people to read. The format is not stable. */
export function printRoutine({ name, groupSize, body }: Routine): string {
  const names = new Names();
  const inlined = inlinable(body);

  const operand = (value: Operand, bare = false): string => {
    if (value.kind === "constant") return Object.is(value.value, -0) ? "-0" : String(value.value);
    const definition = inlined.get(value);
    if (!definition) return names.of(value);
    return bare || !INFIX[definition.op] ? expression(definition) : `(${expression(definition)})`;
  };
  const expression = ({ op, args, detail, result }: Operation): string => {
    if (INFIX[op]) return args.map((arg) => operand(arg)).join(` ${INFIX[op]} `);
    const callee = op === "convert" ? result.type.name : op === "math" ? detail : op;
    const extra = detail === undefined || op === "math" ? [] : [detail];
    return `${callee}(${[...args.map((arg) => operand(arg, true)), ...extra].join(", ")})`;
  };
  const place = ({ memory, index, offset }: Address): string =>
    `${names.of(memory, memory.name)}[${operand(index, true)}${offset ? ` + ${offset}` : ""}]`;
  const define = (result: Temporary, text: string): string[] => [
    `${names.declare(result, result.name)}: ${result.type.name} = ${text}`,
  ];
  const nested = (list: readonly Instruction[]): string[] => indent(list.flatMap(lines));

  function lines(it: Instruction): string[] {
    switch (it.kind) {
      case "op":
        return inlined.has(it.result) ? [] : define(it.result, expression(it));
      case "declare":
        return [`var ${names.declare(it.variable, it.variable.name)}: ${it.variable.type.name}`];
      case "get":
        return define(it.result, names.of(it.variable));
      case "set":
        return [`${names.of(it.variable)} ← ${operand(it.value, true)}`];
      case "reserve":
        return [`array ${names.of(it.memory, it.memory.name)}`];
      case "load":
        return define(it.result, place(it.address));
      case "prefetch":
        return [`prefetch ${place(it.address)}`];
      case "store":
        return [`${place(it.address)} ← ${operand(it.value, true)}`];
      case "atomic": {
        const args = [place(it.address), ...it.args.map((arg) => operand(arg, true))];
        return define(it.result, `atomic.${it.op}(${args.join(", ")})`);
      }
      case "check":
        return [`check 0 <= ${operand(it.index)} < ${operand(it.extent)}`];
      case "barrier":
        return [`barrier ${it.scope}`];
      case "vote":
        return define(it.result, `vote(${operand(it.condition, true)})`);
      case "break":
        return [`break ${names.of(it.label)}`];
      case "if": {
        const head = [`if ${operand(it.condition, true)} {`, ...nested(it.consequent)];
        return [
          ...head,
          ...(it.alternate.length ? ["} else {", ...nested(it.alternate)] : []),
          "}",
        ];
      }
      case "block":
      case "loop":
        return [`${it.kind} ${names.declare(it.label, it.label.name)} {`, ...nested(it.body), "}"];
      case "for": {
        const range = `${operand(it.begin)}..${operand(it.end)} step ${operand(it.step)}`;
        const index = names.declare(it.index, it.index.name);
        const label = names.declare(it.label, it.label.name);
        return [`${label}: ${index} in ${range} {`, ...nested(it.body), "}"];
      }
    }
  }

  const size = groupSize > 1 ? ` (${groupSize} invocations)` : "";
  return [`routine ${name}${size} {`, ...nested(body), "}"].join("\n");
}
