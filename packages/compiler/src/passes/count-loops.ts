import { I32, type Instruction, int, type Operand } from "../ir/ir.ts";
import { effectsOf, walk } from "../ir/walk.ts";
import { Simplifier } from "./simplify.ts";

type Loop = Instruction & { kind: "loop" | "block" };

/** Matches `loop { k = get v; if (!(k < n)) break; …; set v (k + step) }`, n and step fixed. */
function matchCounter({ label, body }: Loop) {
  const [read, test, exit] = body;
  const update = body.at(-1);
  if (read?.kind !== "get" || test?.kind !== "op" || exit?.kind !== "if") return undefined;
  if (update?.kind !== "set" || update.variable !== read.variable) return undefined;
  const [leave] = exit.alternate;
  const leaves = exit.consequent.length === 0 && leave?.kind === "break" && leave.label === label;
  if (!leaves || exit.condition !== test.result || read.result.type !== I32) return undefined;
  if ((test.op !== "lt" && test.op !== "le") || !test.args.includes(read.result)) return undefined;

  const inside = new Set<Operand>();
  let assignments = 0;
  walk(body, (it) => {
    if ("result" in it) inside.add(it.result);
    if (it.kind === "set" && it.variable === read.variable) assignments++;
  });
  const descending = test.args[1] === read.result;
  const limit = test.args[descending ? 0 : 1];
  const advance = update.value.kind === "temporary" ? update.value.definition : undefined;
  if (advance?.op !== "add" || advance.args[0] !== read.result) return undefined;
  const step = advance.args[1];
  if (assignments > 1 || inside.has(limit) || inside.has(step)) return undefined;
  return { read, test, limit, step, descending };
}

class LoopCounter extends Simplifier {
  override instruction(it: Instruction): void {
    const counter = it.kind === "loop" && matchCounter(it);
    if (!counter) {
      super.instruction(it);
      return;
    }
    const { out } = this;
    const { read, test, descending } = counter;
    const slack = test.op === "le" ? (descending ? -1 : 1) : 0;
    // "No limit" is often the extreme integer, which has no neighbour beyond it.
    const given = this.operand(counter.limit);
    const furthest = int(descending ? 1 - 2 ** 31 : 2 ** 31 - 2);
    const limit = slack === 0 ? given : out.apply(descending ? "max" : "min", given, furthest);
    const header = {
      label: it.label,
      begin: out.get(read.variable),
      end: out.apply("add", limit, int(slack)),
      step: this.operand(counter.step),
      descending,
    };
    // The turn still sets the variable; that goes as dead code unless it is read after the loop.
    const turn = (index: Operand): void => {
      this.bind(read.result, index);
      this.instruction(test);
      this.list(it.body.slice(3));
    };
    out.for(header, turn, effectsOf(it.body));
  }
}

/** Turns loops that count into `for` loops, which the later passes can reason about. */
export function countLoops(body: readonly Instruction[]): Instruction[] {
  return new LoopCounter().run(body);
}
