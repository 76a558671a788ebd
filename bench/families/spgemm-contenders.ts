/**
 * What the families of sparse products and sums share. A contender's answer is a digest of its
 * matrix C: the number of entries, and then C·x. It does not depend on the order within a row.
 */
import * as sitos from "sitos";
import { type Contender, local } from "../harness/contender.ts";
import { bytesOf, type HostMatrix } from "../harness/host-matrix.ts";
import { peers } from "../harness/peer-table.ts";
import { type Check, expectNumbers, type Times } from "../harness/race.ts";
import { onThreads, type Session } from "../harness/session.ts";

const DRIVERS = [
  "spgemm-kokkos",
  "spgemm-scipy",
  "spgemm-graphblas",
  "spgemm-eigen",
  "spgemm-cxsparse",
  "spgemm-cholmod",
] as const;

/** The native peers' names in reports. */
export const NATIVE: string[] = DRIVERS.map((driver) => peers[driver].title);

/** What allocation means for each side, for the note under a table's title. */
export const ALLOCATION_NOTE =
  "Each side uses its own allocator as shipped: our heap keeps its pages, while malloc may " +
  "return a large block to the system and fault it in again.";

/** These leave out entries that come to exactly zero. */
const DROP_ZEROS = ["SciPy", "mathjs"];

/** A peer is timed by one call if that takes this long, and this many times the quickest's. */
const SLOW_CALL_MS = 100;
const FAR_BEHIND = 1.5;

/** One peer under a name of the caller's choice, if it is wanted and installed. */
export async function nativePeer(
  session: Session,
  driver: (typeof DRIVERS)[number],
  operation: string,
  { name = peers[driver].title, threads = 1 }: { name?: string; threads?: number } = {},
): Promise<Contender[]> {
  return await session.peer(driver, operation, onThreads(name, threads), threads);
}

/** Every native peer on one thread, loaded with the shared operands. */
export async function nativePeers(session: Session, operation: string): Promise<Contender[]> {
  const contenders = [];
  for (const driver of DRIVERS) contenders.push(...(await nativePeer(session, driver, operation)));
  return contenders;
}

/** The positive vector that a result of this many columns is applied to. */
export function probeVector(cols: number): Float64Array {
  return new Float64Array(cols).map((_, j) => 1 + (j % 101) / 101);
}

/** A vector, and beside each element the summed magnitudes of the terms that made it. */
export interface Bounded {
  values: Float64Array;
  magnitudes: Float64Array;
  /** The most roundings that any one term has been through. */
  roundings: number;
}

/** F₁·F₂·…·x by plain loops, from the right, so that no product of matrices is needed. */
export function applyInTurn(factors: HostMatrix[], x: Float64Array): Bounded {
  const apply = (input: Bounded, { rows, rowOffsets, columns, values }: HostMatrix): Bounded => {
    const output = { values: new Float64Array(rows), magnitudes: new Float64Array(rows) };
    let longest = 0;
    for (let row = 0; row < rows; row++) {
      longest = Math.max(longest, rowOffsets[row + 1] - rowOffsets[row]);
      for (let k = rowOffsets[row]; k < rowOffsets[row + 1]; k++) {
        output.values[row] += values[k] * input.values[columns[k]];
        output.magnitudes[row] += Math.abs(values[k]) * input.magnitudes[columns[k]];
      }
    }
    return { ...output, roundings: input.roundings + longest };
  };
  return factors.reduceRight(apply, { values: x, magnitudes: x, roundings: 0 });
}

/** A check that remembers how many entries the result has. */
type DigestCheck = Check & { entries?: number };

/** Checks digests: C·x to within rounding, and that all contenders store as many entries. */
export function expectDigest({ values, magnitudes, roundings }: Bounded): DigestCheck {
  const tolerances = magnitudes.map((magnitude) => 4 * Number.EPSILON * roundings * magnitude);
  const checkProduct = expectNumbers(values, tolerances);
  const check: DigestCheck = (digest, contender) => {
    if (!DROP_ZEROS.includes(contender)) {
      const entries = check.entries ?? digest[0];
      if (digest[0] !== entries) return `${digest[0]} entries where another has ${entries}`;
      check.entries = entries;
    }
    return checkProduct(Float64Array.from(digest).subarray(1), contender);
  };
  return check;
}

/** The bytes of the operands, each read once, and of the result that `check` has seen. */
export function trafficOf(operands: HostMatrix[], { entries = 0 }: DigestCheck): number {
  const read = [...new Set(operands)].reduce((sum, matrix) => sum + bytesOf(matrix), 0);
  return read + 4 * operands[0].rows + 12 * entries;
}

/** The digest of one of our matrices. */
export async function digestOf(C: sitos.CrsMatrix): Promise<Float64Array> {
  using x = sitos.View.from(probeVector(C.cols), { space: C.space });
  using y = sitos.View.zeros([C.rows], { space: C.space });
  sitos.spmv(C, x, y);
  const digest = new Float64Array(1 + C.rows).fill(C.nnz);
  digest.set(await y.read(), 1);
  return digest;
}

/** The digest of a matrix in plain arrays. */
export function hostDigest(C: HostMatrix): number[] {
  return [C.values.length, ...applyInTurn([C], probeVector(C.cols)).values];
}

/** Copies of the operands in `space`, which `scope` owns. */
export function load(scope: sitos.Scope, space: sitos.Space, operands: HostMatrix[]) {
  return operands.map((matrix) => scope.use(sitos.CrsMatrix.fromArrays(matrix, { space })));
}

/** A contender that makes a new matrix at each call, after freeing the last. */
export function allocating(
  scope: sitos.Scope,
  name: string,
  compute: () => Promise<sitos.CrsMatrix>,
): Contender {
  let C: sitos.CrsMatrix | undefined;
  scope.use({ dispose: () => C?.dispose() });
  return local(name, {
    async call() {
      C?.dispose();
      C = await compute();
    },
    result: () => (C ? digestOf(C) : []),
  });
}

/** Races `always` with `rivals`, except that a rival that is slow and far behind gets one call. */
export async function raceSparingly(
  session: Session,
  { always, rivals }: { always: Contender[]; rivals: Contender[] },
  check: Check,
  rounds: number,
): Promise<Times> {
  const firstCalls: Times = {};
  for (const rival of rivals) [firstCalls[rival.name]] = await rival.time(1, 1);
  const limitMs = Math.max(SLOW_CALL_MS, FAR_BEHIND * Math.min(...Object.values(firstCalls)));
  const isClose = ({ name }: Contender) => firstCalls[name] <= limitMs;
  const times = await session.race([...always, ...rivals.filter(isClose)], check, rounds);
  for (const rival of rivals.filter((rival) => !isClose(rival))) {
    const fault = check(await rival.result(), rival.name);
    if (fault) throw new Error(`${rival.name} gave a wrong result: ${fault}.`);
  }
  return { ...firstCalls, ...times };
}
