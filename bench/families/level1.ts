import * as sitos from "sitos";
import { local } from "../harness/contender.ts";
import { peers } from "../harness/peer-table.ts";
import { expectNumbers } from "../harness/race.ts";
import { printComparison, type Row, speedUp } from "../harness/report.ts";
import type { Family, Session } from "../harness/session.ts";

/** 96 MB per vector and 200 MB per matrix: beyond any core's share of a cache. */
const LENGTH = 12_000_000;
const ORDER = 5_000;

const OURS = "Sitos";

type Vector = sitos.View<"f64">;

/** Calls that leave y bounded however often they are repeated, and what each makes of y[i]. */
const UPDATES: Record<string, [(x: Vector, y: Vector) => void, (x: number, y: number) => number]> =
  {
    axpy: [(x, y) => sitos.axpy(x, y, { alpha: 3 }), (x, y) => 3 * x + y],
    axpby: [(x, y) => sitos.axpby(x, y, { alpha: 3, beta: -1 }), (x, y) => 3 * x - y],
    scal: [(_, y) => sitos.scal(y, { alpha: -1 }), (_, y) => -y],
    swap: [(x, y) => sitos.swap(x, y), (x) => x],
    rot: [(x, y) => sitos.rot(x, y, { c: 0.6, s: 0.8 }), (x, y) => 0.6 * y - 0.8 * x],
  };

/** How many vectors a call reads or writes, if not just one. */
const STREAMS: Record<string, number> = { axpy: 3, axpby: 3, scal: 2, swap: 4, rot: 4, dot: 2 };

type Reference = (x: Float64Array, y: Float64Array) => number;

const REDUCTIONS: Record<string, [(x: Vector, y: Vector) => Promise<number>, Reference]> = {
  dot: [(x, y) => sitos.dot(x, y), (x, y) => x.reduce((sum, value, i) => sum + value * y[i], 0)],
  sum: [(x) => sitos.sum(x), (x) => x.reduce((sum, value) => sum + value, 0)],
  nrm1: [(x) => sitos.nrm1(x), (x) => x.reduce((sum, value) => sum + Math.abs(value), 0)],
  nrm2: [(x) => sitos.nrm2(x), (x) => Math.sqrt(x.reduce((sum, value) => sum + value ** 2, 0))],
  iamax: [
    (x) => sitos.iamax(x),
    (x) => x.reduce((best, value, i) => (Math.abs(value) > Math.abs(x[best]) ? i : best), 0),
  ],
};

/** Small whole numbers, whose sums are exact in any order. */
export function wholeNumbers(length: number, period: number): Float64Array {
  return new Float64Array(length).map((_, i) => (i % period) - (period >> 1));
}

async function raceVectors(session: Session): Promise<Row[]> {
  const names = [...Object.keys(UPDATES), ...Object.keys(REDUCTIONS)];
  const wanted = names.filter((name) => session.wantsInput(name));
  if (wanted.length === 0) return [];
  const [xs, ys] = [wholeNumbers(LENGTH, 101), wholeNumbers(LENGTH, 37)];
  xs[LENGTH >> 1] = -64;
  session.share({ x: xs, y: ys });
  const rows = [];
  for (const name of wanted) {
    using x = sitos.View.from(xs, { space: sitos.serial() });
    using y = sitos.View.from(ys, { space: sitos.serial() });
    const isReduction = name in REDUCTIONS;
    const [update, updated] = UPDATES[name] ?? [];
    const [reduce, reduced] = REDUCTIONS[name] ?? [];
    const ours = local(OURS, {
      call: () => (update ?? reduce)(x, y),
      async result() {
        if (isReduction) return [await reduce(x, y)];
        x.write(xs);
        y.write(ys);
        update(x, y);
        return y.read();
      },
    });
    const expected = isReduction ? [reduced(xs, ys)] : ys.map((value, i) => updated(xs[i], value));
    const tolerances = new Float64Array(expected.length).fill(
      isReduction ? 1e-13 * Math.abs(expected[0]) : 1e-13,
    );
    const contenders = [ours, ...(await session.peers(["openblas"], name))];
    rows.push({
      input: name,
      work: { bytes: (STREAMS[name] ?? 1) * xs.byteLength },
      times: await session.race(contenders, expectNumbers(expected, tolerances)),
    });
  }
  return rows;
}

async function raceGemv(session: Session, layout: "right" | "left"): Promise<Row[]> {
  const input = `gemv, ${layout === "right" ? "row" : "column"}-major`;
  if (!session.wantsInput(input)) return [];
  const [stored, xs] = [wholeNumbers(ORDER * ORDER, 101), wholeNumbers(ORDER, 37)];
  session.share({ A: stored, x: xs });
  const space = sitos.serial();
  using rowMajor = sitos.View.from(stored, { shape: [ORDER, ORDER], space });
  using A = layout === "right" ? rowMajor.subview() : rowMajor.transposed();
  using x = sitos.View.from(xs, { space });
  using y = sitos.View.zeros([ORDER], { space });
  const [down, across] = A.strides;
  const expected = xs.map((_, i) =>
    xs.reduce((sum, value, j) => sum + stored[i * down + j * across] * value, 0),
  );
  const ours = local(OURS, { call: () => sitos.gemv(A, x, y), result: () => y.read() });
  const contenders = [ours, ...(await session.peers(["openblas"], `gemv-${layout}`))];
  const work = { bytes: stored.byteLength };
  return [{ input, work, times: await session.race(contenders, expectNumbers(expected)) }];
}

/** Level 1 and gemv in f64 on one thread, on operands too large for the caches. */
export const level1: Family = async (session) => {
  const vectors = await raceVectors(session);
  const matrices = [...(await raceGemv(session, "right")), ...(await raceGemv(session, "left"))];
  const rows = [...vectors, ...matrices];
  const { title } = peers.openblas;
  session.publish({ kernel: "Level-1 BLAS", rows: vectors, ours: OURS, native: [title] });
  session.publish({ kernel: "gemv", rows: matrices, ours: OURS, native: [title] });
  printComparison({
    title: "Level 1 and gemv, f64, one thread",
    note: `Vectors of ${LENGTH / 1e6} million elements, and matrices of order ${ORDER}.`,
    rows,
    times: [OURS, title],
    ratios: { [title]: speedUp(OURS, title) },
  });
};
