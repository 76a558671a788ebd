/** A task's turn at its fronts, and the update that it may hand over to all threads. */
import type { Matrix, Vector } from "@sitos/core";
import { compactKernel } from "@sitos/core/internal";
import { type AssemblyArguments, openFront } from "./assemble.ts";
import { type Pivoting, retire, takePivots, type Updating, updateColumns } from "./dense.ts";
import { type FrontArguments, fields, frontAt } from "./records.ts";

interface TurnArguments extends AssemblyArguments, Pivoting, Updating {
  tasks: Matrix;
  parents: Vector;
  /** For each task: the largest weighted entry of any pivot's row or column so far. */
  growths: Vector;
  maxGrowth: number;
  /** A turn ends after about this many multiplications. */
  turnWork: number;
  /** An update of this many is left to the host. */
  sharedWork: number;
}

/** Takes task t on, until it is through, its turn is over, or its next front needs the host. */
export const turnKernel = compactKernel(
  "lu.fronts",
  { fields, frontAt, openFront, retire, takePivots, updateColumns },
  (t, args: TurnArguments, tools) => {
    const { fields, frontAt, openFront, retire, takePivots, updateColumns, slice, toF64 } = tools;
    const { fronts, store, parents, weights, growths, maxGrowth, turnWork, sharedWork } = args;
    const { front: at, stage, task: cursor } = fields();
    const task = args.tasks[t];
    let [growth, work] = [growths[t], toF64(0)];

    /** Gives the stage that an open front reaches. */
    const advance = (f: number) => {
      const front = frontAt(args, f);
      const { record, height, width } = front;
      while (record[at.pivots] < record[at.candidates]) {
        if (work > turnWork) return stage.open;
        // A root's rows are all complete, unless it is a singleton, which updates nothing.
        growth = Math.max(growth, takePivots(front, args, parents[f] >= 0));
        if (growth > maxGrowth) return stage.overgrown;
        const left = record[at.pivots];
        const update = toF64(left - record[at.earlierPivots]) * height * (width - left);
        if (update >= sharedWork) return stage.lacksUpdate;
        if (update > 0) updateColumns(front, args, left, width);
        work += update + height * width;
      }
      const pivots = record[at.pivots];
      if (parents[f] < 0 && pivots < record[at.completeRows]) return stage.singular;
      task[cursor.stackTop] = record[at.remainderEnd] - (height - pivots) * (width - pivots);
      task[cursor.storeTop] += pivots * (height + width - pivots);
      growth = Math.max(growth, retire(front, weights, slice(store, task[cursor.stackTop])));
      return growth > maxGrowth ? stage.overgrown : stage.finished;
    };

    let f = task[cursor.next];
    for (; f < task[cursor.last]; f++) {
      let reached = fronts[f][at.stage];
      if (reached < stage.open) reached = openFront(args, task, f, parents[f] < 0);
      if (reached === stage.open || reached === stage.lacksUpdate) reached = advance(f);
      fronts[f][at.stage] = reached;
      if (reached !== stage.finished) break;
    }
    task[cursor.next] = f;
    growths[t] = growth;
  },
);

interface UpdateArguments extends FrontArguments, Updating {
  task: Vector;
  parts: number;
}

/** Takes one part of the other columns of a task's next front through its latest pivots. */
export const updateKernel = compactKernel(
  "lu.update",
  { fields, frontAt, updateColumns },
  (part, args: UpdateArguments, { fields, frontAt, updateColumns }) => {
    const front = frontAt(args, args.task[fields().task.next]);
    const pivots = front.record[fields().front.pivots];
    const share = ((front.width - pivots + args.parts - 1) / args.parts) | 0;
    const left = pivots + part * share;
    updateColumns(front, args, left, Math.min(left + share, front.width));
  },
);
