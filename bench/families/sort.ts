import * as sitos from "sitos";
import { type Contender, local } from "../harness/contender.ts";
import { peers } from "../harness/peer-table.ts";
import { expectNumbers } from "../harness/race.ts";
import { printComparison, type Row, speedUp } from "../harness/report.ts";
import { type Family, onThreads } from "../harness/session.ts";

const LENGTH = 10_000_000;
/** Each turn of a comparison sort takes most of a second. */
const ROUNDS = 3;

const ONE = "Sitos";
const TWO = onThreads(ONE, 2);
const BUILT_IN = "Typed array";

type Keys = Uint32Array | Float32Array | Float64Array;

const signed = () => 2 * Math.random() - 1;
const INPUTS: Record<string, () => Keys> = {
  u32: () => new Uint32Array(LENGTH).map(() => 2 ** 32 * Math.random()),
  f32: () => new Float32Array(LENGTH).map(signed),
  f64: () => new Float64Array(LENGTH).map(signed),
};

function sitosSort(name: string, space: sitos.Space, given: Keys): Contender & Disposable {
  const [keys, sorted] = [sitos.View.from(given, { space }), sitos.View.from(given, { space })];
  const call = () => sitos.deepCopy(keys, sorted).then(() => sitos.sort(sorted));
  return {
    ...local(name, { call, result: () => sorted.read() }),
    [Symbol.dispose]() {
      keys.dispose();
      sorted.dispose();
    },
  };
}

function builtInSort(keys: Keys): Contender {
  const sorted = keys.slice();
  const call = () => {
    sorted.set(keys);
    sorted.sort();
  };
  return local(BUILT_IN, { call, result: () => sorted });
}

/** Sorting ten million random keys, on one thread and on two. */
export const sort: Family = async (session) => {
  const rows: Row[] = [];
  for (const [dtype, draw] of Object.entries(INPUTS)) {
    if (!session.wantsInput(dtype)) continue;
    console.error(`Sorting ${dtype} keys`);
    const keys = draw();
    session.share({ keys: new Float64Array(keys) });
    using one = sitosSort(ONE, sitos.serial(), keys);
    using two = sitosSort(TWO, sitos.threads({ count: 2 }), keys);
    const contenders = [
      one,
      two,
      ...(await session.peers(["std-sort", "kokkos-sort"], `sort-${dtype}`)),
    ];
    if (session.wantsPeer("javascript")) contenders.push(builtInSort(keys));
    const times = await session.race(contenders, expectNumbers(keys.toSorted()), ROUNDS);
    rows.push({ input: dtype, times, work: { bytes: 2 * keys.byteLength } });
  }

  const native = [peers["kokkos-sort"].title, peers["std-sort"].title];
  const rivals = [...native, BUILT_IN];
  session.publish({
    kernel: "Sorting",
    rows,
    ours: ONE,
    two: TWO,
    kokkos: [native[0]],
    native,
    loop: [BUILT_IN],
  });
  printComparison({
    title: `Sorting ${LENGTH / 1e6} million random keys`,
    note: "Integers span their type; floats are uniform in (−1, 1). A call first copies the keys.",
    rows,
    times: [ONE, TWO],
    ratios: {
      ...Object.fromEntries(rivals.map((rival) => [rival, speedUp(ONE, rival)])),
      "Two threads over one": speedUp(TWO, ONE),
    },
  });
};
