import { Builder } from "../ir/builder.ts";
import type { Address, Instruction, Memory, Type, Variable } from "../ir/ir.ts";
import { walk } from "../ir/walk.ts";
import { Rewriter } from "./rewriter.ts";

type Cells = Map<number, Variable>;

/** For each local array that is only ever indexed by constants, a variable per element. */
function promotable(body: readonly Instruction[]): Map<Memory, Cells> {
  const arrays = new Map<Memory, Cells>();
  const refused = new Set<Memory>();
  const note = ({ memory, index }: Address, type: Type): void => {
    if (memory.kind !== "local") return;
    const cells = arrays.get(memory) ?? new Map();
    arrays.set(memory, cells);
    const [first] = cells.values();
    if (index.kind !== "constant" || (first && first.type !== type)) refused.add(memory);
    else if (!cells.has(index.value)) cells.set(index.value, { name: memory.name, type });
  };
  walk(body, (it) => {
    if (it.kind === "load") note(it.address, it.result.type);
    else if (it.kind === "store") note(it.address, it.value.type);
  });
  for (const memory of refused) arrays.delete(memory);
  return arrays;
}

class Promoter extends Rewriter {
  constructor(private readonly arrays: Map<Memory, Cells>) {
    super(new Builder());
  }

  override instruction(it: Instruction): void {
    const cells = it.kind === "reserve" ? this.arrays.get(it.memory) : undefined;
    const cell = it.kind === "load" || it.kind === "store" ? this.#cell(it.address) : undefined;
    if (cells) for (const variable of cells.values()) this.out.emit({ kind: "declare", variable });
    else if (cell && it.kind === "load") this.bind(it.result, this.out.get(cell));
    else if (cell && it.kind === "store") this.out.set(cell, this.operand(it.value));
    else super.instruction(it);
  }

  #cell({ memory, index }: Address): Variable | undefined {
    return index.kind === "constant" ? this.arrays.get(memory)?.get(index.value) : undefined;
  }
}

/** Keeps local arrays in registers where it can. Returns undefined if it changed nothing. */
export function promoteArrays(body: readonly Instruction[]): Instruction[] | undefined {
  const arrays = promotable(body);
  return arrays.size > 0 ? new Promoter(arrays).run(body) : undefined;
}
