/** The generated part of the performance page. Its tables are the only record of their figures. */
import { formatRatio, tableOf } from "./report.ts";
import { HEADINGS, type Score } from "./scorecard.ts";
import { geometricMean } from "./statistics.ts";

const BEGIN = "<!-- `npm run bench:peers` writes from here… -->";
const END = "<!-- …to here. -->";

/** The rows under the header of the table that starts with these headings. */
function rowsOf(text: string, headings: string[]): string[][] {
  const tables = text.split("\n\n").map((block) =>
    block.split("\n").map((line) =>
      line
        .split("|")
        .slice(1, -1)
        .map((cell) => cell.trim()),
    ),
  );
  return tables.find(([header]) => header.join() === headings.join())?.slice(2) ?? [];
}

/** The old rows in their order, each replaced by any new one for its kernel, and then the rest. */
function merged(old: string[][], fresh: string[][]): string[][] {
  return [...new Map([...old, ...fresh].map((row) => [row[0], row])).values()];
}

function overKokkos(rows: string[][]): string[] {
  const column = HEADINGS.ratios.indexOf("Kokkos Kernels");
  const means = rows.map((row) => Number.parseFloat(row[column])).filter(Number.isFinite);
  if (means.length === 0) return [];
  const mean = formatRatio(geometricMean(means));
  return [`Over the ${means.length} lines that have Kokkos Kernels, Sitos is **${mean}** as fast.`];
}

/**
 * The page with these scores in it. Other kernels keep their lines if they were measured on the
 * same kind of machine, and otherwise lose them, as one table never mixes machines.
 */
export function withScores(page: string, machine: string, scores: readonly Score[]): string {
  const [begin, end] = [page.indexOf(BEGIN), page.indexOf(END)];
  if (begin < 0 || end < begin) throw new Error(`The page lacks "${BEGIN}" or "${END}".`);
  const caption = `Measured on ${machine}.`;
  const block = page.slice(begin, end);
  const old = block.includes(caption) ? block : "";
  const [ratios, small] = (["ratios", "small"] as const).map((table) =>
    merged(
      rowsOf(old, HEADINGS[table]),
      scores.map((score) => score[table]).filter((row) => row !== undefined),
    ),
  );
  const parts = [
    caption,
    tableOf([HEADINGS.ratios, ...ratios]),
    ...overKokkos(ratios),
    ...(small.length > 0 ? [tableOf([HEADINGS.small, ...small])] : []),
  ];
  return page.slice(0, begin) + [BEGIN, ...parts, ""].join("\n\n") + page.slice(end);
}
