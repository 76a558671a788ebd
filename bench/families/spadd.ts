import * as sitos from "sitos";
import { type Contender, local } from "../harness/contender.ts";
import type { HostMatrix } from "../harness/host-matrix.ts";
import { MATHJS, transposeFromMathjs, transposeInMathjs } from "../harness/mathjs.ts";
import { printComparison, type Row, speedUp } from "../harness/report.ts";
import { type Family, onThreads } from "../harness/session.ts";
import { suite } from "../harness/suite.ts";
import {
  ALLOCATION_NOTE,
  allocating,
  applyInTurn,
  digestOf,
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
import { transpose } from "./spgemm-inputs.ts";

const WHOLE = "Sitos";
const NUMERIC = "Numeric phase";
const TWO = onThreads(WHOLE, 2);

function expectSum(terms: HostMatrix[], x: Float64Array) {
  const [Ax, Bx] = terms.map((term) => applyInTurn([term], x));
  return expectDigest({
    values: Ax.values.map((value, row) => value + Bx.values[row]),
    magnitudes: Ax.magnitudes.map((magnitude, row) => magnitude + Bx.magnitudes[row]),
    roundings: Ax.roundings + Bx.roundings,
  });
}

async function mathjsSum(terms: HostMatrix[]): Promise<Contender> {
  const math = await import("mathjs");
  const [A, B] = await Promise.all(terms.map(transposeInMathjs));
  let sum = A;
  return local(MATHJS, {
    call() {
      sum = math.add(A, B);
    },
    result: () => hostDigest(transposeFromMathjs(sum)),
  });
}

/** C = A + Aᵀ in f64, on one thread and on two. */
export const spadd: Family = async (session) => {
  const rows: Row[] = [];
  for await (const { name, large, matrix } of suite(session)) {
    if (matrix.rows !== matrix.cols) continue;
    const terms = [matrix, await transpose(matrix)];
    const x = probeVector(matrix.cols);
    session.share({ A: terms[0], B: terms[1], x });

    using scope = new sitos.Scope();
    const [A, B] = load(scope, sitos.serial(), terms);
    const onTwo = load(scope, sitos.threads({ count: 2 }), terms);
    const plan = scope.use(await sitos.planSpadd(A, B));
    const C = scope.use(plan.createResult());
    const always = [
      allocating(scope, WHOLE, () => sitos.spadd(A, B)),
      local(NUMERIC, { call: () => plan.add(A, B, C), result: () => digestOf(C) }),
    ];
    if (large) {
      always.push(allocating(scope, TWO, () => sitos.spadd(onTwo[0], onTwo[1])));
      always.push(...(await nativePeer(session, "spgemm-graphblas", "spadd", { threads: 2 })));
    }
    const rivals = await nativePeers(session, "spadd");
    if (!large && session.wantsPeer("mathjs")) rivals.push(await mathjsSum(terms));
    const check = expectSum(terms, x);
    const times = await raceSparingly(session, { always, rivals }, check, large ? 3 : 5);
    rows.push({ input: name, large, times, work: { bytes: trafficOf(terms, check) } });
  }

  const rivals = { kokkos: [NATIVE[0]], native: NATIVE, npm: [MATHJS] };
  session.publish({ kernel: "SpAdd", rows, ours: WHOLE, two: TWO, ...rivals });
  printComparison({
    title: "SpAdd, f64, one thread",
    note:
      "A + Aᵀ of the square matrices, transposed beforehand: both phases and allocation. " +
      "CXSparse and CHOLMOD leave their rows unsorted. Our graphs remember that their rows are " +
      "sorted, as Kokkos Kernels is told. Where A's pattern is symmetric, each call finds that " +
      "out and shares it with the sum. The numeric phase is set against the fastest peer's " +
      `whole call. ${ALLOCATION_NOTE}`,
    rows,
    times: [WHOLE, NUMERIC],
    ratios: {
      "Fastest native": speedUp(WHOLE, ...NATIVE),
      "Numeric, fastest native": speedUp(NUMERIC, ...NATIVE),
      ...Object.fromEntries([...NATIVE, MATHJS].map((peer) => [peer, speedUp(WHOLE, peer)])),
    },
  });
  printComparison({
    title: "SpAdd, f64, two threads, large matrices",
    note: "Both phases and allocation.",
    rows: rows.filter((row) => row.large),
    times: [WHOLE, TWO],
    ratios: {
      "One thread": speedUp(TWO, WHOLE),
      GraphBLAS: speedUp(TWO, onThreads("GraphBLAS", 2)),
    },
  });
};
