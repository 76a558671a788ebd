/** The symbolic phase, up to the point where C's rows are counted and can be written. */
import { int, parallelFor, type Scope, View } from "@sitos/core";
import { flag } from "@sitos/core/internal";
import {
  chooseAlgorithm,
  chooseTeams,
  draftEntries,
  mayCompress,
  minSaving,
  type TeamShape,
  withinMemory,
} from "./choose.ts";
import { type Compressed, compress, compressedOffsets } from "./compress.ts";
import { type Counted, draftRows, type SymbolicArguments } from "./draft.ts";
import { countMultiplications, type Tally, tally } from "./estimate.ts";
import { countMasked } from "./masked.ts";
import { type Written, writeInOnePass } from "./one-pass.ts";
import type { SpgemmAlgorithm } from "./options.ts";
import { type Pass, passesFor, type Sharing } from "./passes.ts";
import type { Product } from "./product.ts";
import { countsToOffsets } from "./result.ts";
import { countKernel, fillKernel } from "./row-pattern.ts";
import { sampleProduct } from "./sample.ts";
import { cutByEntries, cutByMultiplications, isWorthSharing } from "./schedule.ts";

/** The factors' values, for a call that wants C's at once and only once. */
export type Factors = NonNullable<SymbolicArguments["factors"]>;

/** What the symbolic phase chose and found. */
export interface Symbolic {
  readonly algorithm: SpgemmAlgorithm;
  readonly compressed: boolean;
  /** If they were looked for: which rows of B are twins of the row before. */
  readonly twins: View<"i32"> | undefined;
  /** Whether the columns are written in ascending order. */
  readonly ascending: boolean;
  /** Whether the values are written along with them. */
  readonly fused: boolean;
  readonly rows: Counted;
}

/** All that is known of a product before C is allocated. */
export interface Analysis {
  readonly sharing: Sharing;
  /** Exact, unless the factors' values were given. */
  readonly multiplications: number;
  /** The accumulator of the numeric phase. */
  readonly algorithm: SpgemmAlgorithm;
  readonly symbolic: Symbolic;
}

/** The rows of B that the symbolic phase reads, and its terms. */
interface Reading {
  readonly compressed: Compressed | undefined;
  readonly terms: Tally;
}

/** `lasting` gets what the numeric phase needs too, and `passing` the rest. */
type Scopes = Record<"lasting" | "passing", Scope>;

/** B's compressed rows, unless they save too little. */
async function tryCompression(
  { lasting, passing }: Scopes,
  product: Product,
  plain: Tally,
  { shape, saving }: { shape: TeamShape; saving: number },
): Promise<Reading | undefined> {
  const B = product.right.graph;
  const offsets = compressedOffsets(passing, B);
  const terms = await countMultiplications(product.left.graph, offsets);
  const pays = plain.total - terms.total > saving * plain.total;
  if (!pays && product.compression !== true) return undefined;
  return { compressed: compress(passing, B, offsets, shape.inLanes ? undefined : lasting), terms };
}

/** Counts the rows in one traversal, and writes them in another. */
async function countInLanes(
  passes: readonly Pass[],
  argumentsOf: (pass: Pass) => SymbolicArguments,
  counts: View<"i32">,
): Promise<Counted> {
  counts.fill(0);
  for (const pass of passes) parallelFor(pass.policy, countKernel, argumentsOf(pass));
  const write = (pattern: View<"i32">) => {
    countsToOffsets(counts, pattern, counts.size);
    for (const pass of passes) {
      parallelFor(pass.policy, fillKernel, { ...argumentsOf(pass), pattern });
    }
  };
  return { lengths: await tally(counts), write };
}

/** The rows of C counted, or with the factors' values perhaps all of C. */
async function countRows(
  scope: Scope,
  product: Product,
  { sharing, multiplications }: Pick<Analysis, "sharing" | "multiplications">,
  { compressed, terms }: Reading,
  given: Factors | undefined,
): Promise<Symbolic | Written> {
  const { space, left, right } = product;
  const { shape } = sharing;
  const keyCount = compressed ? Math.ceil(right.graph.cols / 32) : right.graph.cols;
  const preferred = chooseAlgorithm(product, shape, keyCount, terms.total);
  const algorithm = withinMemory(product, preferred, keyCount);
  const ascending = product.sorted && algorithm === "dense";
  const factors = compressed || shape.inLanes || product.blockSize ? undefined : given;
  // Unless it sorts, a dense accumulator sums in C's own row.
  const holdsSums = factors && (ascending || algorithm !== "dense");
  const mostKeys = Math.min(terms.largest, keyCount);
  const passes = passesFor(scope, product, sharing, {
    algorithm,
    keyCount,
    mostKeys,
    dtype: compressed ? "i32" : holdsSums ? product.dtype : undefined,
    join: compressed && "bitOr",
  });
  const [first] = passes;
  const sorted = flag(ascending);
  if (factors && algorithm === "dense" && !isWorthSharing(space, multiplications)) {
    const fused = { A: left.graph, B: right.graph, method: first.method, sorted, factors };
    const written = await writeInOnePass(scope, product, fused, multiplications);
    if (written) return written;
  }
  const counts = scope.use(
    View.uninitialized([left.graph.rows], { dtype: "i32", space, label: "spgemm's counts" }),
  );
  const argumentsOf = ({ method, schedule }: Pass): SymbolicArguments => ({
    A: left.graph,
    B: compressed ?? right.graph,
    method,
    schedule,
    mostKeys: int(mostKeys),
    sorted,
    counts,
    factors,
  });
  const room = draftEntries(product, multiplications, given !== undefined);
  const rows = await (shape.inLanes
    ? countInLanes(passes, argumentsOf, counts)
    : draftRows(scope, product, first.policy, argumentsOf(first), room));
  return {
    algorithm,
    compressed: !!compressed,
    twins: compressed?.twins,
    ascending,
    fused: !!factors,
    rows,
  };
}

/**
 * Makes the choices, and counts C's rows. Given the factors' values it may write all of C instead,
 * with its rows in the order that was asked for.
 */
export function analyse(scopes: Scopes, product: Product): Promise<Analysis>;
export function analyse(
  scopes: Scopes,
  product: Product,
  factors: Factors,
): Promise<Analysis | Written>;
export async function analyse(scopes: Scopes, product: Product, factors?: Factors) {
  const { space, left, right, mask } = product;
  const { lasting, passing } = scopes;
  const [A, B] = [left.graph, right.graph];
  const sample = sampleProduct(A, B);
  const chooseFor = (multiplications: number) => {
    const shape = chooseTeams(product, multiplications);
    const preferred = chooseAlgorithm(product, shape, B.cols, multiplications);
    const algorithm = withinMemory(product, preferred, B.cols);
    const saving = minSaving(product, preferred, sample, factors !== undefined);
    return { shape, preferred, algorithm, saving, measures: mayCompress(product, sample, saving) };
  };
  let choice = chooseFor(sample.multiplications);
  let terms: Tally = { total: sample.multiplications, largest: B.cols };
  let stretches = cutByEntries(A, terms.total);

  // Counting the multiplications takes a tenth of a product with short rows, so it needs a reason.
  const isUneven = !sample.even && isWorthSharing(space, terms.total);
  if (!factors || choice.algorithm !== "dense" || choice.measures || isUneven) {
    const costs = lasting.use(
      View.uninitialized([A.rows], { dtype: "i32", space, label: "spgemm's costs" }),
    );
    terms = await countMultiplications(A, B.rowOffsets, costs);
    stretches = cutByMultiplications(costs, terms.total);
    if (choice.preferred !== "dense") choice = chooseFor(terms.total);
  }
  const { shape, algorithm, measures } = choice;
  const known = { sharing: { shape, stretches }, multiplications: terms.total };
  const reading = measures ? await tryCompression(scopes, product, terms, choice) : undefined;
  const symbolic = await (mask
    ? countMasked(passing, product, mask, known.sharing, algorithm)
    : countRows(passing, product, known, reading ?? { compressed: undefined, terms }, factors));
  if ("pattern" in symbolic) return symbolic;
  return { sharing: known.sharing, multiplications: terms.total, algorithm, symbolic };
}
