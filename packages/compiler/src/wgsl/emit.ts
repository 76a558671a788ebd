import { bytesOf, type Instruction, type Memory, type Routine } from "../ir/ir.ts";
import { Names } from "../ir/names.ts";
import { contains, walk } from "../ir/walk.ts";
import { Header } from "../parameters.ts";
import type { Runtime } from "./expressions.ts";
import { arrayType, layoutsOf } from "./memories.ts";
import { linkRuntime } from "./runtime/link.ts";
import { StatementWriter } from "./statements.ts";

/** A storage buffer that a shader binds. The first has number 1; the parameters have number 0. */
export type Binding =
  | { readonly kind: "buffer"; readonly allocation: number; readonly written: boolean }
  | { readonly kind: "workspace" }
  /** Five words, zero until a check fails: a flag, the launch's tag, the site, index and extent. */
  | { readonly kind: "fault" };

export interface Shader {
  readonly code: string;
  readonly bindings: readonly Binding[];
  /** The workgroup memory that its routines declare. */
  readonly workgroupBytes: number;
  /** How much of the parameter block it reads. */
  readonly parameterBytes: number;
}

/** A failed check only makes a note, which keeps atomics out of the kernel's own code. */
const REPORT_FAULT = `var<private> faulted: bool;
var<private> failed_check: vec3<i32>;

fn report_fault() {
  if !faulted || atomicExchange(&fault[0], 1) != 0 { return; }
  atomicStore(&fault[1], i32(parameters[${Header.tag >> 2}][${Header.tag & 3}]));
  for (var k = 0; k < 3; k++) { atomicStore(&fault[2 + k], failed_check[k]); }
}`;

const VOTE = `var<workgroup> ballot: atomic<u32>;
var<workgroup> verdict: u32;

fn vote(condition: bool, invocation: u32) -> bool {
  if condition { atomicStore(&ballot, 1u); }
  workgroupBarrier();
  if invocation == 0u { verdict = atomicExchange(&ballot, 0u); }
  return workgroupUniformLoad(&verdict) != 0u;
}`;

const ENTRY_PARAMETERS = `
  @builtin(workgroup_id) group_id: vec3<u32>,
  @builtin(num_workgroups) group_count: vec3<u32>,
  @builtin(local_invocation_index) invocation: u32,
`;

/** WebGPU counts each workgroup variable in multiples of this many bytes. */
const WORKGROUP_ALIGNMENT = 16;

function workgroupBytesOf(routine: Routine): number {
  const padded = (bytes: number): number =>
    Math.ceil(bytes / WORKGROUP_ALIGNMENT) * WORKGROUP_ALIGNMENT;
  let bytes = contains(routine.body, ({ kind }) => kind === "vote") ? 2 * WORKGROUP_ALIGNMENT : 0;
  for (const memory of layoutsOf([routine]).keys()) {
    if (memory.kind === "workgroup") bytes += padded(memory.length * bytesOf(memory.primitive));
  }
  return bytes;
}

function bindingOf(memory: Memory): Binding {
  if (memory.kind !== "buffer") return { kind: "workspace" };
  return { kind: "buffer", allocation: memory.allocation, written: memory.written };
}

/** A shader with an entry point per routine. They must have scalar types and uniform barriers. */
export function emitWgsl(name: string, routines: readonly Routine[]): Shader {
  const everything = routines.flatMap(({ body }) => body);
  const has = (kind: Instruction["kind"]): boolean =>
    contains(everything, (it) => it.kind === kind);
  const linked = new Set<string>();
  const runtime: Runtime = (callee, ...args) => {
    linked.add(callee);
    return `${callee}(${args.join(", ")})`;
  };
  const names = new Names();
  const layouts = layoutsOf(routines);

  let words: number = Header.words;
  walk(everything, (it) => {
    if (it.kind === "op" && it.op === "parameter") words = Math.max(words, Number(it.detail) + 2);
  });
  const rows = Math.ceil(words / 4);
  const declarations = [
    `@group(0) @binding(0) var<uniform> parameters: array<vec4<u32>, ${rows}>;`,
  ];
  const bindings: Binding[] = [];
  const bind = (binding: Binding, access: string, declaration: string): void => {
    bindings.push(binding);
    declarations.push(
      `@group(0) @binding(${bindings.length}) var<storage, ${access}> ${declaration};`,
    );
  };
  for (const [memory, layout] of layouts) {
    if (memory.kind === "local") continue;
    const declaration = `${names.of(memory, memory.name)}: ${arrayType(memory, layout)}`;
    if (memory.kind === "workgroup") declarations.push(`var<workgroup> ${declaration};`);
    else bind(bindingOf(memory), memory.written ? "read_write" : "read", declaration);
  }
  if (has("check")) bind({ kind: "fault" }, "read_write", "fault: array<atomic<i32>, 5>");

  const entries = routines.map(({ name: entry, groupSize, body }) => {
    const lines = new StatementWriter({ names, layouts, runtime }, body).list(body);
    const head = `@compute @workgroup_size(${groupSize})\nfn ${entry}(${ENTRY_PARAMETERS}) {`;
    if (!contains(body, ({ kind }) => kind === "check")) return [head, ...lines, "}"].join("\n");
    const inner = `fn checked_${entry}(${ENTRY_PARAMETERS.replace(/@\S+ /g, "")}) {`;
    const call = `  checked_${entry}(group_id, group_count, invocation);`;
    return [head, call, "  report_fault();", "}", "", inner, ...lines, "}"].join("\n");
  });
  const parts = [
    `// ${name.replace(/\s+/g, " ")}\n${declarations.join("\n")}`,
    ...entries,
    ...(has("check") ? [REPORT_FAULT] : []),
    ...(has("vote") ? [VOTE] : []),
    ...(linked.size > 0 ? [linkRuntime(linked)] : []),
  ];
  const workgroupBytes = Math.max(...routines.map(workgroupBytesOf));
  return { code: `${parts.join("\n\n")}\n`, bindings, workgroupBytes, parameterBytes: rows * 16 };
}
