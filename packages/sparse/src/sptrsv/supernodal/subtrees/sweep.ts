/** Sweeps for CPUs, by tasks of many supernodes: level by level, or as they become ready. */
import { type Arguments, constant, prepareFor, range, type View } from "@sitos/core";
import {
  bytesOf,
  flag,
  indexTables,
  naturalOrder,
  scalarTypeOf,
  workGraphFromArrays,
} from "@sitos/core/internal";
import { groupBy } from "../../../groups.ts";
import { STREAMS } from "../streams.ts";
import type { Sweep, SweepRequest } from "../sweep.ts";
import { type TaskArguments, taskKernel } from "./kernels.ts";
import { cutIntoTasks, placeBuffers, routeUpdates } from "./tasks.ts";

const REGISTER_BYTES = 16;

/** Half of the 16 SIMD registers may hold a group's factors or sums. */
const GROUP_BYTES = 8 * REGISTER_BYTES;

const NOTHING = new Int32Array(0);

/** The tasks of a sweep, and the arguments with which `taskKernel` runs them. */
function prepareTasks({ factor, pull, conjugate, owner }: SweepRequest) {
  const { panels, space } = factor;
  const { values, columnOffsets } = factor.streams();
  const tasks = cutIntoTasks(panels);
  const routes = pull
    ? { targets: panels.rows, incomingOffsets: NOTHING, incomingFrom: NOTHING, incomingTo: NOTHING }
    : routeUpdates(panels, tasks);
  const length = panels.order + routes.incomingFrom.length;
  const bufferOffsets = placeBuffers(panels, tasks, length);
  const { offsets, members: supernodes } = tasks.supernodes;
  const indices = indexTables(owner, space, { offsets, supernodes, bufferOffsets, ...routes });
  const argumentsFor = (work: View): Arguments<TaskArguments> => {
    const { components } = scalarTypeOf(work.dtype);
    const bytes = bytesOf(work.dtype, "sptrsv");

    return {
      panels: factor.indices,
      values,
      columnOffsets,
      work,
      tasks: indices,
      pull: flag(pull),
      conjugate: flag(conjugate),
      unitDiagonal: flag(factor.unitDiagonal),
      invert: factor.invert,
      group: constant(Math.min(STREAMS, GROUP_BYTES / bytes)),
      lanes: constant(components === 1 ? REGISTER_BYTES / bytes : 1),
    };
  };
  const places = naturalOrder(panels.order);
  const spare = bufferOffsets[offsets.length - 1] - length;
  return { tasks, argumentsFor, layout: { length, spare, input: places, output: places } };
}

/** One launch for each level of tasks. */
export function subtreeSweep(request: SweepRequest): Sweep {
  const { tasks, argumentsFor, layout } = prepareTasks(request);
  const options = { space: request.factor.space, schedule: "dynamic", chunkSize: 1 } as const;
  const { levelOffsets } = tasks;
  const levels = Array.from(levelOffsets.subarray(1), (end, level) =>
    range(levelOffsets[level], end, options),
  );
  if (request.pull) levels.reverse();
  return {
    ...layout,
    launches: levels.length,
    bind: (work) => levels.map((level) => prepareFor(level, taskKernel, argumentsFor(work))),
  };
}

/** One launch, in which each task that ends releases those that waited for it. */
export function dynamicSweep(request: SweepRequest): Sweep {
  const { tasks, argumentsFor, layout } = prepareTasks(request);
  const { before, after } = tasks.edges;
  const [from, to] = request.pull ? [after, before] : [before, after];
  const { offsets, members } = groupBy(Int32Array.from(from), tasks.supernodes.offsets.length - 1);
  const successors = members.map((edge) => to[edge]);
  const graph = workGraphFromArrays("sptrsv", offsets, successors, request.factor.space);
  request.owner.use(graph);
  return {
    ...layout,
    launches: 1,
    bind: (work) => [{ run: graph.bind(taskKernel, argumentsFor(work)) }],
  };
}
