import { type Instruction, isArray, type Memory, type Operand, type Variable } from "../ir/ir.ts";
import { childrenOf, mapChildren, operandsOf } from "../ir/walk.ts";

/** Removes whatever has no effect on memory or on a fault, loops that might not end aside. */
export function removeDeadCode(body: readonly Instruction[]): readonly Instruction[] {
  const needed = new Set<Operand | Variable | Memory>();
  const kept = new Set<Instruction>();

  function matters(it: Instruction): boolean {
    switch (it.kind) {
      case "op":
      case "get":
      case "load":
        return needed.has(it.result);
      case "declare":
      case "set":
        return needed.has(it.variable);
      case "reserve":
        return needed.has(it.memory);
      case "store":
        return !isArray(it.address.memory) || needed.has(it.address.memory);
      case "if":
      case "for":
      case "block":
        return childrenOf(it).filter(mark).length > 0;
      case "loop":
        mark(it.body);
        return true;
      default:
        return true;
    }
  }

  function mark(list: readonly Instruction[]): boolean {
    let any = false;
    for (let k = list.length - 1; k >= 0; k--) {
      const it = list[k];
      if (!matters(it)) continue;
      any = true;
      if (kept.has(it)) continue;
      kept.add(it);
      for (const operand of operandsOf(it)) needed.add(operand);
      if (it.kind === "get") needed.add(it.variable);
      if (it.kind === "load" || it.kind === "atomic") needed.add(it.address.memory);
      if (it.kind === "for") for (const each of it.reduction?.variables ?? []) needed.add(each);
    }
    return any;
  }

  const sweep = (list: readonly Instruction[]): Instruction[] =>
    list.filter((it) => kept.has(it)).map((it) => mapChildren(it, sweep));

  // Marking runs backwards, so only what flows around a loop takes another round.
  for (let before = -1; before !== kept.size; ) {
    before = kept.size;
    mark(body);
  }
  return sweep(body);
}
