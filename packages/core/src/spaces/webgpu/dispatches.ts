import { CELL_BYTES, type DeviceProgram } from "@sitos/compiler";
import type { Bound } from "../../launch/launch.ts";

/** Enough workgroups to fill a large GPU, and few enough for one workgroup to join their totals. */
const MAX_REDUCE_GROUPS = 1_024;

/** A reduction's invocation takes this many terms before more workgroups start: trees cost more. */
const TERMS_PER_INVOCATION = 8;

/** One invocation joins a scan's workgroup totals in turn, so there are fewer of those. */
const MAX_SCAN_GROUPS = 256;

/** Teams that need level-1 scratch run in only as many workgroups as fit in this. */
export const LEVEL_1_BYTES = 2 ** 26;

/** How a launch is carried out on a GPU. */
export interface Dispatches {
  /** Each routine in turn, with its number of workgroups. */
  readonly steps: readonly (readonly [routine: string, groups: number])[];
  readonly partials: number;
  readonly span: number;
  readonly workspaceBytes: number;
}

export function planDispatches({ request, iterations }: Bound, program: DeviceProgram): Dispatches {
  const { type, begin, end } = iterations;
  const count = end - begin;
  const groupSize = program.groupSizes.run;
  const cells = program.total?.cells ?? 0;
  const perGroup = type.kind !== "range" ? 1 : groupSize * (cells ? TERMS_PER_INVOCATION : 1);
  let groups = Math.ceil(count / perGroup);

  if (request.pattern === "scan") {
    groups = Math.min(groups, MAX_SCAN_GROUPS);
    const invocations = groups * groupSize;
    return {
      steps: [
        ["sum", groups],
        ["carry", 1],
        ["run", groups],
        ["finish", 1],
      ],
      partials: groups,
      span: Math.ceil(count / Math.max(invocations, 1)),
      workspaceBytes: (2 + groups + invocations) * cells * CELL_BYTES,
    };
  }

  const scratch = program.scratchBytes[1];
  if (cells > 0 || scratch > 0)
    groups = Math.min(groups, MAX_REDUCE_GROUPS, Math.floor(LEVEL_1_BYTES / scratch));
  const recordCells = (1 + groups) * cells;
  return {
    steps:
      cells > 0
        ? [
            ["run", groups],
            ["finish", 1],
          ]
        : [["run", groups]],
    partials: groups,
    span: recordCells,
    workspaceBytes: recordCells * CELL_BYTES + groups * scratch,
  };
}
