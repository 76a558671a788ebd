/** Each kernel's ratios, boiled down to one line of the performance page. */
import type { Limits } from "./limits.ts";
import { formatRatio, formatTime, type Ratio, type Row, speedUp } from "./report.ts";
import { geometricMean } from "./statistics.ts";

/** The public matrix that stands for small inputs. */
export const SMALL_MATRIX = "1138_bus";

/** A warm call on it may take twice a native peer's time, and this much more. */
const SMALL_ALLOWANCE_MS = 0.003;

/** The contenders of which the fastest counts, or the ratio itself. */
type Rivals = readonly string[] | Ratio<Row>;

/** One kernel's races, and who is who in them. */
export interface Races {
  kernel: string;
  rows: Row[];
  /** Our contender on one thread. */
  ours: string;
  /** The same on two. */
  two?: string;
  kokkos?: Rivals;
  native?: Rivals;
  npm?: Rivals;
  /** What a user would write with typed arrays. */
  loop?: Rivals;
}

/** The headings of the page's two tables. */
export const HEADINGS = {
  ratios: [
    "Kernel",
    "Kokkos Kernels",
    "Fastest native",
    "Best of npm",
    "Typed arrays",
    "Machine's limit",
    "Two threads",
  ],
  small: [`On ${SMALL_MATRIX}`, "Sitos", "Fastest native", "Within 2× + 3 µs"],
};

/** A kernel's line in each table that it belongs in. */
export type Score = { ratios: string[]; small?: string[] };

const formatShare = (share: number): string => `${(100 * share).toFixed(0)}%`;

/** The geometric mean, and the worst in brackets. */
function summary(rows: Row[], ratioOf: Ratio<Row>, format = formatRatio): string {
  const ratios = rows.flatMap((row) => ratioOf(row) ?? []);
  if (ratios.length < 2) return ratios.map(format).join("");
  return `${format(geometricMean(ratios))} (${format(Math.min(...ratios))})`;
}

/** `limits` are needed if some row says what work it does. */
export function scoreOf(races: Races, limits?: Limits): Score {
  const { kernel, rows, ours, two } = races;
  const [kokkos, native, npm, loop] = [races.kokkos, races.native, races.npm, races.loop].map(
    (rivals = []) => (typeof rivals === "function" ? rivals : speedUp(ours, ...rivals)),
  );
  const large = rows.filter((row) => row.large !== false);
  const shareOfLimit: Ratio<Row> = ({ work, times }) => {
    if (!work || !limits) return undefined;
    const { bytes = 0, flops = 0 } = work;
    return Math.max(bytes / limits.bytesPerMs, flops / limits.flopsPerMs) / times[ours];
  };
  const onTwo: Ratio<Row> = ({ times }) =>
    two !== undefined && two in times ? times[ours] / times[two] : undefined;
  const ratios = [
    kernel,
    ...[kokkos, native, npm, loop].map((ratioOf) => summary(rows, ratioOf)),
    summary(large, shareOfLimit, formatShare),
    summary(large, onTwo),
  ];

  const row = rows.find(({ input }) => input === SMALL_MATRIX);
  const lead = row && native(row);
  if (!row || !lead) return { ratios };
  const [ms, peerMs] = [row.times[ours], lead * row.times[ours]];
  const verdict = ms <= 2 * peerMs + SMALL_ALLOWANCE_MS ? "yes" : "no";
  return { ratios, small: [kernel, formatTime(ms), formatTime(peerMs), verdict] };
}
