/** Runs one routine on every system of a batch, in one launch. */
import {
  ArgumentError,
  constant,
  findIf,
  type Helper,
  helper,
  type Indexed,
  NumericalError,
  parallelFor,
  range,
  type Team,
  teams,
  type Vector,
  View,
} from "@sitos/core";
import {
  isHost,
  libraryKernel,
  requireChoice,
  requireMemory,
  requireOutput,
} from "@sitos/core/internal";
import { type RoutineName, serial, team, teamVector } from "../forms.ts";
import { type Operand, requireOperands, viewsOf } from "./operands.ts";
import { compiledOptions, type RoutineOptions, requireRoutineOptions } from "./routine-options.ts";

/** Options of every whole-batch call. */
export interface BatchOptions {
  /** The form that runs each system. `"auto"` gives teams only to large systems on a GPU. */
  algorithm?: "auto" | "serial" | "team" | "teamVector";
}

/** Options of the whole-batch calls that can fail on values. */
export interface StatusOptions extends BatchOptions {
  /**
   * Receives each system's status, 0 for success, and then the call does not reject for them. It
   * has an element per system, not per pack.
   */
  status?: View<"i32">;
}

/** From this many elements on, one system keeps a GPU team busy. */
const MIN_TEAM_ELEMENTS = 256;

/** Small systems have few rows to share, so teams are small: two warps at most. */
const GPU_TEAMS = { team: { teamSize: 32 }, teamVector: { teamSize: 8, vectorLength: 8 } };

const ALGORITHMS = ["auto", "serial", "team", "teamVector"];

interface BatchArguments {
  routine: (...parameters: unknown[]) => number;
  /** The routine's parameters: views with a part for each system, and what all of them share. */
  parameters: readonly { batch?: Indexed<unknown>; shared?: unknown }[];
  results?: Vector;
  statuses?: Vector;
}

const parametersOf = helper("parametersOf", (system: number, { parameters }: BatchArguments) =>
  parameters.map(({ batch, shared }) => (batch === undefined ? shared : batch[system])),
);

const record = helper(
  "record",
  {},
  ({ lanesOf }, system: number, { results, statuses }: BatchArguments, outcome: number) => {
    if (results !== undefined) results[system] = outcome;
    if (statuses === undefined) return;
    const lanes = lanesOf(outcome);
    lanes.forEach((status, lane) => {
      const index = system * lanes.length + lane;
      if (index < statuses.length) statuses[index] = status;
    });
  },
);

const kernelsFor = (name: string) => ({
  byThread: libraryKernel(
    `batched.${name}`,
    { parametersOf, record },
    (system, args: BatchArguments, { parametersOf, record }) => {
      const [a, b, c, d] = parametersOf(system, args);
      record(system, args, args.routine(a, b, c, d));
    },
  ),
  byTeam: libraryKernel(
    `batched.${name}.team`,
    { parametersOf, record },
    (team: Team, args: BatchArguments, { parametersOf, record }) => {
      const [a, b, c, d] = parametersOf(team.leagueRank, args);
      const outcome = args.routine(team, a, b, c, d);
      team.single(() => record(team.leagueRank, args, outcome));
    },
  ),
});

/** Each routine has kernels of its own, so that profiles name it. */
const kernels = new Map<RoutineName, ReturnType<typeof kernelsFor>>();

function chooseForm(A: View, algorithm: BatchOptions["algorithm"] = "auto") {
  if (algorithm !== "auto") return algorithm;
  const isLarge = A.size >= MIN_TEAM_ELEMENTS * A.shape[0];
  return isLarge && !isHost(A.space) ? "teamVector" : "serial";
}

/** Checks a call, and gives its lane count and the means to launch it. */
function prepare(
  routine: RoutineName,
  operands: readonly Operand[],
  options: BatchOptions & RoutineOptions,
) {
  const caller = `batched.${routine}`;
  requireRoutineOptions(caller, options);
  const { first, lanes } = requireOperands(caller, operands);
  const result = operands.find(({ isResult }) => isResult);
  requireChoice(caller, "algorithm", options.algorithm ?? "auto", ALGORITHMS);
  const parameters = [
    ...operands
      .filter((operand) => operand !== result)
      .map(({ view }) => ({ batch: view && constant(view, { batched: true }) })),
    { shared: compiledOptions(caller, options, first.dtype) },
  ];
  const form = chooseForm(first, options.algorithm);
  const { space, shape } = first;
  const { byThread, byTeam } = kernels.get(routine) ?? kernelsFor(routine);
  kernels.set(routine, { byThread, byTeam });

  const launch = (statuses?: View<"i32">): void => {
    const chosen = { serial, team, teamVector }[form][routine] as Helper<BatchArguments["routine"]>;
    const args = { routine: chosen, parameters, results: result?.view, statuses };
    if (form === "serial") {
      parallelFor(range(shape[0], { space }), byThread, args);
    } else {
      const policy = teams(shape[0], { space, ...(isHost(space) ? {} : GPU_TEAMS[form]) });
      parallelFor(policy, byTeam, args);
    }
  };
  return { caller, first, lanes, launch };
}

/** Runs a routine that cannot fail on values. */
export function run(
  routine: RoutineName,
  operands: readonly Operand[],
  options: BatchOptions & RoutineOptions,
): void {
  prepare(routine, operands, options).launch();
}

const isFailure = helper("isFailure", (status: number) => status !== 0);

/** Runs a routine that gives statuses. Unless the caller takes them, a failure rejects. */
export async function runWithStatus(
  routine: RoutineName,
  operands: readonly Operand[],
  options: StatusOptions & RoutineOptions,
  describe: (status: number) => string,
): Promise<void> {
  const { caller, first, lanes, launch } = prepare(routine, operands, options);
  const { status } = options;
  const [packs] = first.shape;
  if (status !== undefined) {
    requireMemory(caller, "status", status, operands[0].name, first.space);
    if (status.dtype !== "i32" || status.rank !== 1 || Math.ceil(status.size / lanes) !== packs) {
      throw new ArgumentError(
        `${caller}: status must be an i32 vector with an element for each of up to ` +
          `${packs * lanes} systems, but is ${status.dtype}[${status.shape.join(", ")}].`,
      );
    }
    requireOutput(caller, "status", status, viewsOf(operands));
    return launch(status);
  }
  const statuses = View.uninitialized([packs * lanes], { dtype: "i32", space: first.space });
  try {
    launch(statuses);
    const index = await findIf(statuses, isFailure);
    if (index < 0) return;
    const reason = describe((await statuses.read())[index]);
    throw new NumericalError(
      `${caller}: system ${index} ${reason}. Pass a status view to learn of every failure.`,
      { index },
    );
  } finally {
    statuses.dispose();
  }
}
