import * as sitos from "sitos";
import { checkAggregates, checkMis2 } from "../../packages/cli/src/reference/coarsening.ts";
import { type Contender, local } from "../harness/contender.ts";
import { peers } from "../harness/peer-table.ts";
import { printComparison, printTable, type Row, speedUp } from "../harness/report.ts";
import { type Family, onThreads, type Session } from "../harness/session.ts";
import { suite } from "../harness/suite.ts";

const ONE = "Sitos";
const TWO = onThreads(ONE, 2);
const KOKKOS = peers["mis2-kokkos"].title;

/** Kokkos Kernels takes up to a second a call on the large graphs. */
const ROUNDS = 5;

const VOUCHED = { symmetric: true };

interface Operation {
  title: string;
  compute(graph: sitos.CrsGraph): Promise<sitos.View<"i32">>;
  check: typeof checkMis2;
}

const OPERATIONS: Record<"mis2" | "aggregate", Operation> = {
  mis2: { title: "MIS-2", compute: (graph) => sitos.mis2(graph, VOUCHED), check: checkMis2 },
  aggregate: {
    title: "Aggregation",
    async compute(graph) {
      using aggregates = await sitos.aggregate(graph, VOUCHED);
      return aggregates.labels.subview("all");
    },
    check: checkAggregates,
  },
};

interface GraphRow extends Row {
  operation: string;
  /** The length of each contender's result. */
  sizes: Record<string, number>;
}

/** A + Aᵀ without its diagonal: the coarse graph in which every vertex is a part of its own. */
async function undirectedPattern(matrix: sitos.CrsPattern) {
  using graph = sitos.CrsGraph.fromArrays(matrix);
  const alone = new Int32Array(graph.rows).map((_, v) => v);
  using simple = await sitos.coarseGraph(graph, alone);
  return await simple.read();
}

function ours(name: string, graph: sitos.CrsGraph, { compute }: Operation, scope: sitos.Scope) {
  let last = sitos.View.zeros([0], { dtype: "i32" });
  scope.use({ dispose: () => last.dispose() });
  return local(name, {
    async call() {
      last.dispose();
      last = await compute(graph);
    },
    result: () => last.read(),
  });
}

async function compare(
  session: Session,
  operation: keyof typeof OPERATIONS,
  pattern: sitos.CrsPattern,
  large: boolean,
) {
  using scope = new sitos.Scope();
  const on = (name: string, space: sitos.Space) =>
    ours(
      name,
      scope.use(sitos.CrsGraph.fromArrays(pattern, { space })),
      OPERATIONS[operation],
      scope,
    );
  const contenders: Contender[] = [on(ONE, sitos.serial())];
  if (large) contenders.push(on(TWO, sitos.threads({ count: 2 })));
  contenders.push(...(await session.peers(["mis2-kokkos"], operation)));
  const sizes: GraphRow["sizes"] = {};
  const check = (result: ArrayLike<number>, contender: string) => {
    sizes[contender] = result.length;
    return OPERATIONS[operation].check(pattern, result);
  };
  const work = { bytes: 4 * (pattern.rows + pattern.columns.length) };
  return { operation, large, sizes, work, times: await session.race(contenders, check, ROUNDS) };
}

/** MIS-2 and aggregation of A + Aᵀ for each square matrix, on one thread and on two. */
export const mis2: Family = async (session) => {
  const rows: GraphRow[] = [];
  for await (const { name: input, large, matrix } of suite(session)) {
    if (matrix.rows !== matrix.cols) continue;
    const pattern = await undirectedPattern(matrix);
    session.share({ rowOffsets: pattern.rowOffsets, columns: pattern.columns });
    for (const operation of ["mis2", "aggregate"] as const) {
      rows.push({ input, ...(await compare(session, operation, pattern, large)) });
    }
  }

  for (const [operation, { title }] of Object.entries(OPERATIONS)) {
    const own = rows.filter((row) => row.operation === operation);
    const rivals = { kokkos: [KOKKOS], native: [KOKKOS] };
    session.publish({ kernel: title, rows: own, ours: ONE, two: TWO, ...rivals });
    printComparison({
      title: `${title}, one thread`,
      note: "Both get A + Aᵀ ready made, and allocate their workspace and result in each call.",
      rows: own,
      times: [ONE, KOKKOS],
      ratios: { "Against Kokkos Kernels": speedUp(ONE, KOKKOS) },
    });
    printComparison({
      title: `${title}, two threads, large graphs`,
      note: "The result is the same on both.",
      rows: own.filter((row) => row.large),
      times: [ONE, TWO],
      ratios: { "One thread": speedUp(TWO, ONE) },
    });
  }
  printTable("MIS-2, set sizes", "Each set is checked to be independent and maximal.", [
    ["Input", ONE, KOKKOS],
    ...rows
      .filter((row) => row.operation === "mis2")
      .map(({ input, sizes }) => [input, `${sizes[ONE]}`, `${sizes[KOKKOS] ?? ""}`]),
  ]);
};
