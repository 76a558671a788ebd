import * as sitos from "sitos";
import { type Contender, local } from "../harness/contender.ts";
import type { HostMatrix } from "../harness/host-matrix.ts";
import { type Check, warmThoroughly } from "../harness/race.ts";
import { printComparison, printTable, type Row, speedUp } from "../harness/report.ts";
import { type Family, onThreads, type Session } from "../harness/session.ts";
import { suite } from "../harness/suite.ts";

const ONE = "Sitos";
const TWO = onThreads(ONE, 2);
const [KOKKOS, KOKKOS_BITS, COLPACK] = ["Kokkos Kernels", "Kokkos Kernels, bits", "ColPack"];
const PEERS = [KOKKOS, KOKKOS_BITS, COLPACK];
const ROUNDS = 3;

/** The distance-1 algorithms that are never a CPU's default, and their like in Kokkos Kernels. */
const VARIANTS = { deterministic: "VBDBIT", "edge-based": "EB" } as const;
type Variant = keyof typeof VARIANTS;

/** Beyond this many entries, those take seconds a call on either side, and are left out. */
const MAX_VARIANT_ENTRIES = 3e6;

/**
 * Beyond this many pairs within nets, a contender would take most of the run's time and is left
 * out. Kokkos Kernels' serial algorithm, the fastest peer, lasts longest.
 */
const MAX_PAIRS = { kokkos: 2e9, others: 4e7 };

/** A graph has hubs if its longest row is this many times the mean. */
const HUB_SKEW = 20;

const COLORINGS = {
  distance1: { title: "Distance-1 colouring", color: sitos.colorDistance1 },
  distance2: { title: "Distance-2 colouring", color: sitos.colorDistance2 },
  rows: { title: "Colouring rows", color: sitos.colorRows },
  columns: { title: "Colouring columns", color: sitos.colorColumns },
};

type Kind = keyof typeof COLORINGS;
type Pattern = Omit<HostMatrix, "values">;

interface ColoringRow extends Row {
  /** Colours used, by contender. */
  counts: Record<string, number>;
}

const rowOf = ({ rowOffsets, columns }: Pattern, i: number) =>
  columns.subarray(rowOffsets[i], rowOffsets[i + 1]);

const degreesOf = ({ rowOffsets }: Pattern) =>
  rowOffsets.subarray(1).map((end, row) => end - rowOffsets[row]);

/** A + Aᵀ without its diagonal, from the sorted rows of both. */
function symmetrized(A: Pattern, At: Pattern): Pattern {
  const rowOffsets = new Int32Array(A.rows + 1);
  const columns = new Int32Array(2 * A.columns.length);
  let nnz = 0;
  for (let v = 0; v < A.rows; v++) {
    const [a, b] = [rowOf(A, v), rowOf(At, v)];
    for (let i = 0, j = 0; i < a.length || j < b.length; ) {
      const w = Math.min(a[i] ?? A.rows, b[j] ?? A.rows);
      if (a[i] === w) i++;
      if (b[j] === w) j++;
      if (w !== v) columns[nnz++] = w;
    }
    rowOffsets[v + 1] = nnz;
  }
  return { ...A, rowOffsets, columns: columns.slice(0, nnz) };
}

/** Checks that the members of each net differ, and notes how many colours there are. */
function validity(kind: Kind, members: Pattern, counts: Record<string, number>): Check {
  return (result, contender) => {
    const colors = Int32Array.from(result);
    if (colors.length !== members.cols || colors.some((c) => c < 0)) return "a missing colour";
    counts[contender] = colors.reduce((most, c) => Math.max(most, c + 1), 0);
    const lastNet = new Int32Array(counts[contender]).fill(-1);
    for (let net = 0; net < members.rows; net++) {
      if (kind === "distance1" || kind === "distance2") lastNet[colors[net]] = net;
      for (let k = members.rowOffsets[net]; k < members.rowOffsets[net + 1]; k++) {
        const color = colors[members.columns[k]];
        if (lastNet[color] === net) return `a clash at ${members.columns[k]}`;
        if (kind !== "distance1") lastNet[color] = net;
      }
    }
    return undefined;
  };
}

/** Our colouring as a contender. Each call frees the last one's result. */
function ours(name: string, scope: sitos.Scope, color: () => Promise<sitos.Coloring>): Contender {
  let last: sitos.Coloring | undefined;
  scope.use({ dispose: () => last?.dispose() });
  return local(name, {
    async call() {
      last?.dispose();
      last = await color();
    },
    result: () => last?.colors.read() ?? [],
  });
}

/** One input's patterns, shared with the peers and loaded on one thread and on two. */
async function load(session: Session, scope: sitos.Scope, A: Pattern) {
  using graph = sitos.CrsGraph.fromArrays(A);
  using transposed = await graph.transpose();
  const At = await transposed.read();
  const G = A.rows === A.cols ? symmetrized(A, At) : undefined;
  const values = new Float64Array(0);
  session.share({ A: { ...A, values }, At: { ...At, values }, ...(G && { G: { ...G, values } }) });
  const onSpaces = (pattern: Pattern) =>
    [sitos.serial(), sitos.threads({ count: 2 })].map((space) =>
      scope.use(sitos.CrsGraph.fromArrays(pattern, { space })),
    );
  const undirected = G && { members: G, graphs: onSpaces(G) };
  const graphs = onSpaces(A);
  return {
    distance1: undirected,
    distance2: undirected,
    rows: { members: At, graphs },
    columns: { members: A, graphs },
  };
}

function printColoring(title: string, rows: ColoringRow[]): void {
  const fastest = ({ times }: Row) =>
    PEERS.filter((peer) => peer in times).sort((a, b) => times[a] - times[b])[0];
  printComparison({
    title: `${title}, one thread`,
    note:
      "Natural order, with the result allocated; the graph and any transpose are built " +
      "beforehand, and Sitos knows whether its rows are sorted. Kokkos Kernels runs its serial " +
      "and its bit-mask algorithm; beyond 40 million pairs of rivals, only the serial one races. " +
      "Colours is the fastest peer's number over ours.",
    rows: rows.filter(fastest),
    times: [ONE],
    ratios: {
      "Fastest native": speedUp(ONE, ...PEERS),
      [KOKKOS]: speedUp(ONE, KOKKOS, KOKKOS_BITS),
      [COLPACK]: speedUp(ONE, COLPACK),
      Colours: (row) => row.counts[fastest(row)] / row.counts[ONE],
    },
  });
  printComparison({
    title: `${title}, two threads`,
    note: "Colours is one thread's number over two threads'.",
    rows: rows.filter((row) => row.large),
    times: [ONE, TWO],
    ratios: {
      "One thread": speedUp(TWO, ONE),
      Colours: ({ counts }) => counts[ONE] / counts[TWO],
    },
  });
}

/** One of `VARIANTS` beside its like. */
async function raceVariant(session: Session, algorithm: Variant, pattern: Pattern) {
  using scope = new sitos.Scope();
  const graph = scope.use(sitos.CrsGraph.fromArrays(pattern, { space: sitos.serial() }));
  const contenders = [
    ours(ONE, scope, () => sitos.colorDistance1(graph, { symmetric: true, algorithm })),
    ...(await session.peer("coloring-kokkos", `distance1-${algorithm}`, KOKKOS)),
  ];
  const counts = {};
  const times = await session.race(contenders, validity("distance1", pattern, counts), ROUNDS);
  return { times, counts };
}

function printVariant(algorithm: Variant, rows: ColoringRow[]): void {
  printComparison({
    title: `Distance-1 colouring, ${algorithm}`,
    note:
      `On one thread, beside Kokkos Kernels' ${VARIANTS[algorithm]}, on graphs of up to ` +
      `${MAX_VARIANT_ENTRIES / 1e6} million entries. Colours is its number over ours.`,
    rows: rows.filter(({ times }) => KOKKOS in times),
    times: [ONE, KOKKOS],
    ratios: {
      Speed: speedUp(ONE, KOKKOS),
      Colours: ({ counts }) => counts[KOKKOS] / counts[ONE],
    },
  });
}

/** The four colourings beside their peers and on two threads; net-based beside vertex-based. */
export const coloring: Family = async (session) => {
  const rows: Record<Kind, ColoringRow[]> = { distance1: [], distance2: [], rows: [], columns: [] };
  const variants: Record<Variant, ColoringRow[]> = { deterministic: [], "edge-based": [] };
  const onHubs: Row[] = [];
  const choices = [["Input", "Largest degree", "`auto`", "Colours"]];
  for await (const { name: input, large, matrix } of suite(session)) {
    using scope = new sitos.Scope();
    const problems = await load(session, scope, matrix);
    for (const kind of Object.keys(COLORINGS) as Kind[]) {
      if (!problems[kind]) continue;
      const { members, graphs } = problems[kind];
      const color = (graph: sitos.CrsGraph) => COLORINGS[kind].color(graph, { symmetric: true });
      const contenders = [ours(ONE, scope, () => color(graphs[0]))];
      if (large) contenders.push(ours(TWO, scope, () => color(graphs[1])));
      const degrees = degreesOf(members);
      const pairs = kind === "distance1" ? 0 : degrees.reduce((sum, d) => sum + d * d, 0);
      const affordable = pairs < MAX_PAIRS.others;
      if (pairs < MAX_PAIRS.kokkos) {
        contenders.push(...(await session.peer("coloring-kokkos", kind, KOKKOS)));
      }
      if (affordable) {
        contenders.push(...(await session.peer("coloring-kokkos", `${kind}-bits`, KOKKOS_BITS)));
        contenders.push(...(await session.peer("colpack", kind, COLPACK)));
      }
      const largest = degrees.reduce((a, b) => Math.max(a, b), 0);
      const hasHubs = largest * members.rows > HUB_SKEW * members.columns.length;
      const compared = kind === "distance2" && hasHubs && affordable;
      for (const algorithm of compared ? (["net-based", "vertex-based"] as const) : []) {
        const options = { symmetric: true, algorithm };
        contenders.push(ours(algorithm, scope, () => sitos.colorDistance2(graphs[0], options)));
      }

      // The four kinds race under one name, but each has JavaScript of its own.
      if (rows[kind].length === 0) await warmThoroughly(contenders[0]);
      const counts = {};
      const times = await session.race(contenders, validity(kind, members, counts), ROUNDS);
      const bytes = 4 * (members.rows + members.columns.length + members.cols);
      rows[kind].push({ input, large, times, counts, work: { bytes } });
      if (compared) onHubs.push({ input, times });
      if (kind !== "distance2") continue;
      using chosen = await color(graphs[0]);
      choices.push([input, `${largest}`, chosen.algorithm, `${chosen.count}`]);
    }
    const pattern = problems.distance1?.members;
    if (!pattern || pattern.columns.length > MAX_VARIANT_ENTRIES) continue;
    for (const algorithm of Object.keys(VARIANTS) as Variant[]) {
      const outcome = await raceVariant(session, algorithm, pattern);
      variants[algorithm].push({ input, large, ...outcome });
    }
  }

  for (const kind of Object.keys(COLORINGS) as Kind[]) {
    const kernel = COLORINGS[kind].title;
    const rivals = { kokkos: [KOKKOS, KOKKOS_BITS], native: PEERS };
    session.publish({ kernel, rows: rows[kind], ours: ONE, two: TWO, ...rivals });
    printColoring(kernel, rows[kind]);
  }
  for (const algorithm of Object.keys(VARIANTS) as Variant[]) {
    printVariant(algorithm, variants[algorithm]);
  }
  printComparison({
    title: "Distance-2 colouring of graphs with hubs",
    note: "Net-based against our own vertex-based algorithm, on one thread.",
    rows: onHubs,
    times: ["net-based", "vertex-based"],
    ratios: { "Net-based": speedUp("net-based", "vertex-based") },
  });
  printTable("Distance-2 colouring by default", "On one thread.", choices);
};
