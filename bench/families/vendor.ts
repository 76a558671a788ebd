import * as sitos from "sitos";
import { local } from "../harness/contender.ts";
import { peers } from "../harness/peer-table.ts";
import { expectNumbers } from "../harness/race.ts";
import { printComparison, type Row, speedUp } from "../harness/report.ts";
import type { Family } from "../harness/session.ts";
import { wholeNumbers } from "./level1.ts";

const ORDERS = [256, 1_024];
const OURS = "Sitos through OpenBLAS";

function multiply(A: Float64Array, B: Float64Array, n: number): Float64Array {
  const C = new Float64Array(n * n);
  for (let i = 0; i < n; i++) {
    for (let k = 0; k < n; k++) {
      const factor = A[i * n + k];
      for (let j = 0; j < n; j++) C[i * n + j] += factor * B[k * n + j];
    }
  }
  return C;
}

/** What the vendor route costs: gemm through it, and the same library called from C. */
export const vendor: Family = async (session) => {
  using openBlas = await sitos.useOpenBlas().catch((error: Error) => {
    if (!(error instanceof sitos.UnavailableError)) throw error;
    console.log(`Skipped the vendor route. ${error.message}\n`);
    return undefined;
  });
  if (!openBlas) return;
  const rows: Row[] = [];
  for (const n of ORDERS.filter((n) => session.wantsInput(`gemm, n = ${n}`))) {
    const [left, right] = [wholeNumbers(n * n, 101), wholeNumbers(n * n, 37)];
    session.share({ A: left, B: right });
    const options = { shape: [n, n], space: sitos.serial() };
    using A = sitos.View.from(left, options);
    using B = sitos.View.from(right, options);
    using C = sitos.View.zeros([n, n], { space: options.space });
    const ours = local(OURS, { call: () => sitos.gemm(A, B, C), result: () => C.read() });
    const contenders = [ours, ...(await session.peers(["openblas"], "gemm"))];
    const times = await session.race(contenders, expectNumbers(multiply(left, right, n)));
    rows.push({ input: `gemm, n = ${n}`, times });
  }
  if (openBlas.routes("gemm").portable > 0) throw new Error("gemm did not take the vendor route.");
  const { title } = peers.openblas;
  printComparison({
    title: "The vendor route, f64, one thread",
    note: `Both call ${openBlas.description}.`,
    rows,
    times: [OURS, title],
    ratios: { "Called from C": speedUp(OURS, title) },
  });
};
