import * as sitos from "sitos";
import { type Contender, local } from "../harness/contender.ts";
import type { HostMatrix } from "../harness/host-matrix.ts";
import { MATHJS, transposeFromMathjs, transposeInMathjs } from "../harness/mathjs.ts";
import { printComparison, type Ratio, type Row, speedUp } from "../harness/report.ts";
import { type Family, onThreads, type Session } from "../harness/session.ts";
import { spgemmLoop, TYPED_ARRAYS } from "../peers/typed-arrays.ts";
import {
  ALLOCATION_NOTE,
  allocating,
  applyInTurn,
  expectDigest,
  hostDigest,
  load,
  NATIVE,
  nativePeer,
  nativePeers,
  probeVector,
  raceSparingly,
  trafficOf,
} from "./spgemm-contenders.ts";
import { type Product, products, SIZES_NOTE } from "./spgemm-inputs.ts";

/** Beyond this many entries in all factors, mathjs would take most of the run's time. */
const MATHJS_MAX_ENTRIES = 1_000_000;

const UNSORTED = "Sitos";
const SORTED = "Sitos, sorted";
const TWO = onThreads(UNSORTED, 2);
const KOKKOS_META = "Kokkos, KK";

/** Our A·B, or R·A·P, with both phases and allocation. */
export function sitosProduct(
  scope: sitos.Scope,
  name: string,
  [first, second, third]: sitos.CrsMatrix[],
  options: Pick<sitos.SpgemmOptions, "algorithm" | "sorted">,
): Contender {
  return allocating(scope, name, () =>
    third ? sitos.galerkin(first, second, third, options) : sitos.spgemm(first, second, options),
  );
}

/** With the transposes, mathjs computes Cᵀ. */
async function mathjsProduct(factors: HostMatrix[]): Promise<Contender> {
  const math = await import("mathjs");
  const transposes = await Promise.all(factors.map(transposeInMathjs));
  let product = transposes[0];
  return local(MATHJS, {
    call() {
      product = transposes.reduceRight((right, left) => math.multiply(right, left));
    },
    result: () => hostDigest(transposeFromMathjs(product)),
  });
}

function typedArrayProduct(factors: HostMatrix[]): Contender {
  let product = factors[0];
  return local(TYPED_ARRAYS, {
    call() {
      product = factors.reduceRight((right, left) => spgemmLoop(left, right));
    },
    result: () => hostDigest(product),
  });
}

async function raceProduct(session: Session, { name, large, factors }: Product): Promise<Row> {
  const x = probeVector(factors[factors.length - 1].cols);
  const [operation, letters] = factors.length === 2 ? ["spgemm", "AB"] : ["galerkin", "RAP"];
  session.share({ ...Object.fromEntries(factors.map((factor, k) => [letters[k], factor])), x });

  using scope = new sitos.Scope();
  const onOne = load(scope, sitos.serial(), factors);
  const onTwo = load(scope, sitos.threads({ count: 2 }), factors);
  const always = [
    sitosProduct(scope, UNSORTED, onOne, { sorted: false }),
    sitosProduct(scope, SORTED, onOne, { sorted: true }),
    sitosProduct(scope, TWO, onTwo, { sorted: false }),
    ...(await nativePeer(session, "spgemm-graphblas", operation, { threads: 2 })),
  ];
  const rivals = [
    ...(await nativePeers(session, operation)),
    ...(await nativePeer(session, "spgemm-kokkos", `${operation}-kk`, { name: KOKKOS_META })),
  ];
  if (session.wantsPeer("javascript")) always.push(typedArrayProduct(factors));
  const entries = factors.reduce((sum, factor) => sum + factor.values.length, 0);
  if (session.wantsPeer("mathjs") && entries <= MATHJS_MAX_ENTRIES) {
    rivals.push(await mathjsProduct(factors));
  }
  const check = expectDigest(applyInTurn(factors, x));
  const times = await raceSparingly(session, { always, rivals }, check, large ? 3 : 5);
  return { input: name, large, times, work: { bytes: trafficOf(factors, check) } };
}

/** Only Eigen sorts the rows of a product. */
const against = (peer: string) => speedUp(peer === "Eigen" ? SORTED : UNSORTED, peer);

/** C = A·B and R·A·P in f64, on one thread and on two. */
export const spgemm: Family = async (session) => {
  const rows: Row[] = [];
  for await (const product of products(session)) rows.push(await raceProduct(session, product));

  const native = [KOKKOS_META, ...NATIVE];
  const fastestNative: Ratio<Row> = (row) => {
    const ratios = native.flatMap((peer) => against(peer)(row) ?? []);
    return ratios.length > 0 ? Math.min(...ratios) : undefined;
  };
  session.publish({
    kernel: "SpGEMM",
    rows,
    ours: UNSORTED,
    two: TWO,
    kokkos: [KOKKOS_META, NATIVE[0]],
    native: fastestNative,
    npm: [MATHJS],
    loop: [TYPED_ARRAYS],
  });
  printComparison({
    title: "SpGEMM, f64, one thread",
    note:
      "A·A, or A·Aᵀ transposed beforehand, and R·A·P of smoothed aggregation: both phases and " +
      "allocation. Eigen sorts its rows and meets our sorted product; the others do not. Kokkos " +
      "Kernels runs its default algorithm and its meta-algorithm, KK. A peer that takes over " +
      `100 ms and 1.5 times the quickest is timed by one call. ${ALLOCATION_NOTE} ` +
      SIZES_NOTE,
    rows,
    times: [UNSORTED, SORTED],
    ratios: {
      "Fastest native": fastestNative,
      ...Object.fromEntries([...native, TYPED_ARRAYS, MATHJS].map((peer) => [peer, against(peer)])),
    },
  });
  printComparison({
    title: "SpGEMM, f64, two threads",
    note: "The same products, unsorted.",
    rows,
    times: [UNSORTED, TWO],
    ratios: {
      "One thread": speedUp(TWO, UNSORTED),
      GraphBLAS: speedUp(TWO, onThreads("GraphBLAS", 2)),
    },
  });
};
