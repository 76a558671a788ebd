/**
 * Balanced compressed sparse fibres, after Nisa, Li, Sukumaran-Rajam, Vuduc and Sadayappan. Each
 * slice is a tree with a level for each other mode, so a fibre's sum meets that fibre's rows once.
 * The hybrid form drops the levels that a slice gains nothing from.
 */
import { naturalOrder } from "@sitos/core/internal";
import type { Nonzeros } from "../../tensors/sparse-tensor.ts";
import { compiledRows } from "../columns.ts";
import type { Method, Product } from "../method.ts";
import { imbalanceOf } from "./imbalance.ts";
import { coordinatesIn, orderByModes, otherModes, valuesIn } from "./order.ts";
import { distantAmong } from "./prefetch.ts";
import { type Launch, routeRuns, summing } from "./runs.ts";
import type { Store } from "./store.ts";

/** The most nonzeros in a fibre's segment and in a slice's run, as in the paper. */
const LIMITS = { fibre: 128, run: 512 };

/** Each level nests a loop with sums of its own. Deeper modes all go into the leaves. */
const MAX_LEVELS = 8;

/** Trees with every level, with none, or with those that each slice gains from. */
type TreeFormat = "b-csf" | "csl" | "hb-csf";

/** A mode's nonzeros, sorted into slices and fibres. */
export interface Slices {
  /** The product's mode, and then the others from the root to the leaves. */
  readonly modes: readonly number[];
  /** For each of those modes, the sorted nonzeros' indices. */
  readonly indices: readonly Int32Array[];
  readonly values: Nonzeros["values"];
  /** The first of the modes in which each nonzero differs from the one before, up to `leaf`. */
  readonly depths: Uint8Array;
  /** The depth of the leaves. Neighbours that differ only there share a fibre. */
  readonly leaf: number;
  readonly fibres: number;
  /** The length of the product's mode. */
  readonly rows: number;
}

/** Slices of one class: a lone nonzero, only lone nonzeros in fibres, or anything. */
export interface Trees {
  readonly kind: "coo" | "csl" | "csf";
  /** Each run's row. */
  readonly rows: Int32Array;
  /** Where each run's children start. A COO run has one, and needs none. */
  readonly offsets?: Int32Array;
  readonly levels: readonly { mode: number; indices: Int32Array; offsets: Int32Array }[];
  readonly leaves: readonly { mode: number; indices: Int32Array }[];
  readonly values: Nonzeros["values"];
  /** The nonzeros in the largest run. */
  readonly largest: number;
}

/** Sorts a tensor for one mode. */
export function sortSlices(nonzeros: Nonzeros, mode: number): Slices {
  const modes = [mode, ...otherModes(nonzeros.shape, mode)];
  const order = orderByModes(nonzeros, modes);
  const indices = coordinatesIn(nonzeros, modes, order);
  const leaf = Math.min(Math.max(modes.length - 1, 1), MAX_LEVELS + 1);
  const depths = new Uint8Array(order.length);
  let fibres = Math.min(order.length, 1);
  for (let k = 1; k < order.length; k++) {
    let depth = 0;
    while (depth < leaf && indices[depth][k] === indices[depth][k - 1]) depth++;
    depths[k] = depth;
    if (depth < leaf) fibres++;
  }
  return {
    modes,
    indices,
    values: valuesIn(nonzeros, order),
    depths,
    leaf,
    fibres,
    rows: nonzeros.shape[mode],
  };
}

/** The positions of the nonzeros of each class of slices. */
function classify({ depths, leaf }: Slices): Record<Trees["kind"], Int32Array> {
  const kinds = new Uint8Array(depths.length);
  const counts = [0, 0, 0];
  for (let begin = 0, end = 1; begin < depths.length; begin = end++) {
    let hasFibre = false;
    for (; end < depths.length && depths[end] > 0; end++) {
      hasFibre ||= leaf > 1 && depths[end] === leaf;
    }
    const kind = hasFibre ? 2 : Math.min(end - begin - 1, 1);
    kinds.fill(kind, begin, end);
    counts[kind] += end - begin;
  }
  const lists = counts.map((count) => new Int32Array(count));
  for (let k = kinds.length - 1; k >= 0; k--) lists[kinds[k]][--counts[kinds[k]]] = k;
  return { coo: lists[0], csl: lists[1], csf: lists[2] };
}

/** Builds the trees of whole slices, which are given as their nonzeros' positions. */
function growTrees(
  slices: Slices,
  kind: Trees["kind"],
  members: Int32Array,
  limits: typeof LIMITS,
): Trees {
  const { modes, indices, depths } = slices;
  const levelCount = kind === "csf" ? slices.leaf - 1 : 0;
  // Nodes from this depth down start at each member. Runs are at depth 0.
  const opens = new Uint8Array(members.length);
  const counts = new Array<number>(levelCount + 1).fill(0);
  let largest = 0;
  for (let j = 0, run = 0, fibre = 0; j < members.length; j++) {
    let depth = depths[members[j]];
    if (j - fibre === limits.fibre && levelCount > 0) depth = Math.min(depth, levelCount);
    if (depth === 0 || j - run === limits.run) [depth, run] = [0, j];
    if (depth <= levelCount) fibre = j;
    opens[j] = depth;
    for (let d = depth; d <= levelCount; d++) counts[d]++;
    largest = Math.max(largest, j - run + 1);
  }

  const nodes = counts.map((count, d) => ({
    mode: modes[d],
    indices: new Int32Array(count),
    offsets: new Int32Array(count + 1).fill(counts[d + 1] ?? members.length, count),
  }));
  counts.fill(0);
  for (let j = 0; j < members.length; j++) {
    for (let d = opens[j]; d <= levelCount; d++) {
      nodes[d].indices[counts[d]] = indices[d][members[j]];
      nodes[d].offsets[counts[d]++] = d < levelCount ? counts[d + 1] : j;
    }
  }
  const [runs, ...levels] = nodes;
  const isWhole = members.length === depths.length;
  const leaves = modes.slice(levelCount + 1).map((mode, d) => {
    const all = indices[levelCount + 1 + d];
    return { mode, indices: isWhole ? all : members.map((k) => all[k]) };
  });
  const values = isWhole ? slices.values : valuesIn(slices, members);
  const offsets = kind === "coo" ? undefined : runs.offsets;
  return { kind, rows: runs.indices, offsets, levels, leaves, values, largest };
}

/** The slices as trees: all of one kind, or in the hybrid each of the kind that suits it. */
export function buildTrees(slices: Slices, format: TreeFormat, limits = LIMITS): Trees[] {
  if (format !== "hb-csf") {
    const all = naturalOrder(slices.depths.length);
    return [growTrees(slices, format === "csl" ? "csl" : "csf", all, limits)];
  }
  const classes = classify(slices);
  const kinds = (["coo", "csl", "csf"] as const).filter((kind) => classes[kind].length > 0);
  return kinds.map((kind) => growTrees(slices, kind, classes[kind], limits));
}

/** One mode's product, with a launch for each kind of tree. */
export function csfMethod(format: TreeFormat, slices: Slices, store: Store): Method {
  const forests = buildTrees(slices, format);
  const runRows = new Int32Array(forests.reduce((runs, trees) => runs + trees.rows.length, 0));
  let runs = 0;
  const firstRuns = forests.map((trees) => {
    runRows.set(trees.rows, runs);
    runs += trees.rows.length;
    return runs - trees.rows.length;
  });
  const routes = routeRuns(runRows, slices.rows);
  const launches = forests.map((trees, k) =>
    placeTrees(trees, routes.targets.subarray(firstRuns[k], firstRuns[k + 1]), store),
  );
  const sum = summing(routes, store);
  const nnz = slices.values.length;
  const imbalance = imbalanceOf(Math.max(...forests.map(({ largest }) => largest)), nnz, runs);
  return {
    choice: { format, reproducible: true, imbalance },
    multiply: ({ factors, M, workspace }) =>
      sum(
        launches.map((launch) => launch(factors)),
        M,
        workspace,
      ),
  };
}

/** Copies trees to the space, and gives their launch for any factors. */
function placeTrees(trees: Trees, runTargets: Int32Array, store: Store) {
  const [targets, offsets, ...lists] = store.indices([
    runTargets,
    trees.offsets ?? [],
    ...trees.leaves.map(({ indices }) => indices),
    ...trees.levels.flatMap(({ indices, offsets }) => [indices, offsets]),
  ]);
  const leaves = trees.leaves.map(({ mode }, d) => ({ mode, indices: lists[d] }));
  const levels = trees.levels.map(({ mode }, d) => {
    const [indices, offsets] = lists.slice(leaves.length + 2 * d);
    return { mode, indices, offsets };
  });
  const values = store.values(trees.values);
  const runs = { targets, offsets: trees.offsets && offsets };
  return ({ matrices }: Product["factors"]): Launch => {
    const modes = leaves.map(({ mode, indices }) => ({
      coordinate: { indices },
      factor: compiledRows(matrices[mode]),
    }));
    const inner = levels.map(({ mode, ...level }) => ({
      ...level,
      factor: compiledRows(matrices[mode]),
    }));
    const distant = distantAmong(
      leaves.map(({ mode, indices }) => ({ indices, matrix: matrices[mode] })),
    );
    return [targets.size, { ...runs, levels: inner, terms: { values, modes }, distant }];
  };
}
