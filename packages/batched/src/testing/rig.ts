/** Runs routines on host matrices through the public API, in any form, type and packing. */
import {
  type Arguments,
  constant,
  type FloatType,
  type Indexed,
  int,
  kernel,
  parallelFor,
  range,
  Scope,
  type Space,
  type Team,
  teams,
  type Vector,
  View,
} from "@sitos/core";
import { expect } from "vitest";
import type { RoutineName } from "../forms.ts";
import * as batched from "../index.ts";
import { Dense, type Z } from "./dense.ts";

/** One way to run the routines. */
export interface Setup {
  space: Space;
  dtype: FloatType;
  form: "serial" | "team" | "teamVector";
  lanes: number;
  /** A whole-batch call compiles sizes in. The rig's own, checked kernel reads them at run time. */
  through: "whole batch" | "own kernel";
}

/** One system's part of an operand: a matrix, or a column that stands for a vector or scalar. */
export type Part = Dense | { vector: Dense; holds?: "reals" | "indices" } | { scalar: Dense };

interface OwnArguments {
  routine: (...parameters: unknown[]) => number;
  parameters: { batch?: Indexed<unknown>; shared?: unknown }[];
  outcomes?: Vector;
}

const byThread = kernel("byThread", (b, { routine, parameters, outcomes }: OwnArguments) => {
  const [p, q, r, s] = parameters.map(({ batch, shared }) =>
    batch === undefined ? shared : batch[b],
  );
  const outcome = routine(p, q, r, s);
  if (outcomes !== undefined) outcomes[b] = outcome;
});

const byTeam = kernel("byTeam", (team: Team, { routine, parameters, outcomes }: OwnArguments) => {
  const b = team.leagueRank;
  const [p, q, r, s] = parameters.map(({ batch, shared }) =>
    batch === undefined ? shared : batch[b],
  );
  const outcome = routine(team, p, q, r, s);
  team.single(() => {
    if (outcomes !== undefined) outcomes[b] = outcome;
  });
});

/** The package as a table, to look routines up in by name. */
const library = { ...batched };

const CAN_FAIL = ["trtri", "getrf", "gesv", "inverse", "potrf", "svd", "gtsv", "gbsv"];

/** How many times n·ε, relative to the operands' norms, a backward error may be. */
const ERROR_MULTIPLE = 4;

const matrixOf = (part: Part): Dense =>
  part instanceof Dense ? part : "vector" in part ? part.vector : part.scalar;

/** A setup, with seeded random matrices and a record of all that it has computed. */
export class Rig {
  /** Every number read back so far, to compare setups by. */
  readonly record: number[] = [];
  readonly isComplex: boolean;
  readonly isSingle: boolean;
  #seed = 1;

  constructor(readonly setup: Setup) {
    this.isComplex = setup.dtype[0] === "c";
    this.isSingle = setup.dtype === "f32" || setup.dtype === "c64";
  }

  get epsilon(): number {
    return this.isSingle ? 2 ** -23 : 2 ** -52;
  }

  /** Entries in (−1, 1), which every element type holds exactly. */
  random(rows: number, columns: number): Dense {
    const next = () => {
      this.#seed = (this.#seed * 48_271) % 2_147_483_647;
      return Math.fround(this.#seed / 2 ** 30 - 1);
    };
    return new Dense(rows, columns, () => [next(), this.isComplex ? next() : 0]);
  }

  /** Asserts that two matrices differ by no more than a small multiple of n·ε·size. */
  expectClose(actual: Dense, expected: Dense, size: number, n: number): void {
    const bound = ERROR_MULTIPLE * Math.max(n, 1) * this.epsilon * size;
    expect(bound).toBeLessThan(Number.POSITIVE_INFINITY);
    expect(actual.distanceTo(expected), `the error at n = ${n}`).toBeLessThanOrEqual(bound);
  }

  /** Runs a routine on some systems. Gives their operands afterwards, and their statuses. */
  async call(name: RoutineName, systems: (Part | undefined)[][], options: object = {}) {
    const { space, lanes, through, form } = this.setup;
    const scope = new Scope();
    try {
      const plain = systems[0].map((part, k) => {
        const matrices = systems.flatMap((system) => (system[k] ? matrixOf(system[k]) : []));
        return part && scope.use(this.#upload(part, matrices));
      });
      const inLanes = (view: View) => (lanes > 1 ? scope.use(batched.pack(view, { lanes })) : view);
      const views = plain.map((view) => view && inLanes(view));
      const status = scope.use(View.full([systems.length], -1, { dtype: "i32", space }));
      if (through === "whole batch") {
        const all = { ...options, algorithm: form, status };
        await Reflect.apply(library[name], undefined, [...views, all]);
      } else {
        const statuses = CAN_FAIL.includes(name) ? inLanes(status) : undefined;
        this.#launch(name, views, options, statuses);
        if (statuses && lanes > 1) batched.unpack(statuses, status);
      }
      const after: Dense[][] = systems.map(() => []);
      for (const [k, view] of plain.entries()) {
        if (!view) continue;
        if (lanes > 1) batched.unpack(views[k] as View, view);
        for (const [b, matrix] of (await this.#download(view)).entries()) after[b][k] = matrix;
      }
      return { after, statuses: [...(await status.read())] };
    } finally {
      scope.dispose();
    }
  }

  #launch(name: RoutineName, views: (View | undefined)[], options: object, statuses?: View) {
    const { space, form } = this.setup;
    const count = views[0]?.shape[0] ?? 0;
    const outcomes = name === "dot" ? views[2] : statuses;
    const shared = Object.entries(options).map(([key, value]) => {
      if (key === "subdiagonals") return [key, int(value)];
      return [key, typeof value === "boolean" ? constant(value) : value];
    });
    const parameters = [
      ...views.map((batch) => ({ batch })),
      { shared: Object.fromEntries(shared) },
    ];
    const routine: unknown = library[form][name];
    const args = { routine, parameters, outcomes } as Arguments<OwnArguments>;
    // An odd team size, and several lanes in every form, expose faults in sharing.
    const shape = space.name === "webgpu" ? { teamSize: 3, vectorLength: 4 } : {};
    if (form === "serial") parallelFor(range(count, { space }), byThread, args);
    else parallelFor(teams(count, { space, ...shape }), byTeam, args);
  }

  #upload(part: Part, matrices: Dense[]): View {
    const { rows, columns } = matrixOf(part);
    const extents = part instanceof Dense ? [rows, columns] : "vector" in part ? [rows] : [];
    const holds = "holds" in part ? part.holds : undefined;
    const real = this.isSingle ? "f32" : "f64";
    const dtype = holds === "indices" ? "i32" : holds ? real : this.setup.dtype;
    const width = dtype[0] === "c" ? 2 : 1;
    const numbers = matrices.flatMap(({ entries }) => entries.flatMap((z) => z.slice(0, width)));
    return View.from(numbers, {
      dtype,
      shape: [matrices.length, ...extents],
      space: this.setup.space,
    });
  }

  async #download(view: View): Promise<Dense[]> {
    const numbers = await view.read();
    for (const x of numbers) this.record.push(x);
    const [count, rows = 1, columns = 1] = view.shape;
    const isComplex = view.dtype === "c64" || view.dtype === "c128";
    const at = (k: number): Z =>
      isComplex ? [numbers[2 * k], numbers[2 * k + 1]] : [numbers[k], 0];
    const matrix = (b: number) =>
      new Dense(rows, columns, (i, j) => at((b * rows + i) * columns + j));
    return Array.from({ length: count }, (_, b) => matrix(b));
  }
}
