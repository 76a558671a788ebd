/** Every routine's suite runs from this file, so that they share their compiled kernels. */
import { ArgumentError, heapUsage, serial, threads, type View } from "@sitos/core";
import { deviceCounts } from "@sitos/core/internal";
import { describe, expect, it } from "vitest";
import { potrf, potrs } from "./cholesky.ts";
import { gels } from "./gels.ts";
import { gesv, getrf, getrs } from "./lu/lu.ts";
import { geqrf, ungqr, unmqr } from "./qr/qr.ts";
import { gesvd } from "./spectral/gesvd.ts";
import { heev, syev } from "./spectral/heev.ts";
import { Dense } from "./testing/dense.ts";
import { Fixture, fixtures } from "./testing/fixture.ts";
import { trtri } from "./trtri.ts";
import "./lu/lu.suite.ts";
import "./cholesky.suite.ts";
import "./trtri.suite.ts";
import "./qr/qr.suite.ts";
import "./gels.suite.ts";
import "./spectral/heev.suite.ts";
import "./spectral/gesvd.suite.ts";

/** Every routine that factors A, each with outputs of its own that are made beforehand. */
function callsOn(f: Fixture, A: Dense) {
  const n = A.m;
  return [
    (M = f.view(A), pivots = f.vector(n, "i32")) => ({ M, call: () => getrf(M, pivots) }),
    (M = f.view(A)) => ({ M, call: () => potrf(M) }),
    (M = f.view(A)) => ({ M, call: () => trtri(M) }),
    (M = f.view(A), tau = f.vector(n)) => ({ M, call: async () => geqrf(M, tau) }),
    (M = f.view(A), given = f.view(A)) => ({ M, call: () => gels(given, M, M) }),
    (M = f.view(A), w = f.vector(n, f.real)) => ({ M, call: () => heev(M, w, { vectors: M }) }),
    (M = f.view(A), s = f.vector(n, f.real)) => ({ M, call: () => gesvd(M, s, { U: M }) }),
  ].map((make) => make());
}

describe("LAPACK", () => {
  const f = new Fixture(serial(), "f64");

  it("gives the same bits on serial and on threads", async () => {
    const A = f.withEigenvalues(f.graded(140, 0.01));
    const parallel = callsOn(new Fixture(threads({ count: 3 }), "f64"), A);
    for (const [k, { M, call }] of callsOn(f, A).entries()) {
      await call();
      await parallel[k].call();
      expect((await M.read()).join()).toBe((await parallel[k].M.read()).join());
    }
  });

  it("frees its workspace, on errors too", async () => {
    for (const A of [
      f.withEigenvalues(f.graded(70, 0.1)),
      new Dense(70, 70),
      new Dense(70, 70, () => Number.NaN),
    ]) {
      for (const { call } of callsOn(f, A)) {
        const before = heapUsage();
        await call().catch((error) => expect(error.code).toBe("numerical"));
        expect(heapUsage().usedBytes).toBe(before.usedBytes);
      }
    }
  });

  for (const device of fixtures("c64").filter(({ onDevice }) => onDevice)) {
    const dispatches = () => deviceCounts(device.space)?.dispatches ?? 0;
    it.skipIf(!device.available)(`dispatches its work on ${device.name}`, async () => {
      for (const { call } of callsOn(device, device.withEigenvalues([1, 2, 3]))) {
        const before = dispatches();
        await call();
        await device.space.fence();
        expect(dispatches()).toBeGreaterThan(before);
      }
    });
  }

  it("refuses operands that do not fit, and changes nothing", async () => {
    const given = f.random(3, 3);
    const [A, tall, x] = [f.view(given), f.output(4, 3), f.vector(3)];
    const [pivots, complex] = [f.vector(3, "i32"), new Fixture(serial(), "c64").output(3, 3)];
    const refusals: [() => unknown, string][] = [
      [() => getrf(A, f.vector(2, "i32")), "getrf: pivots must have shape [3]"],
      [() => getrf(A, x as View as View<"i32">), "getrf: pivots must hold i32"],
      [() => getrf(A.unmanaged().readOnly(), pivots), "getrf: A is read-only"],
      [() => gesv(tall, x), "gesv: A must be square"],
      [() => gesv(A, A), "gesv: B overlaps A"],
      [() => gesv(A, complex), "gesv: B holds c64"],
      [() => getrs(A, pivots, tall), "getrs: B must have shape [3, 3]"],
      [() => getrs(A, pivots, x, { mode: "X" as "N" }), "getrs: mode must be"],
      [() => potrf(A, { triangle: "L" as "lower" }), "potrf: triangle must be"],
      [() => potrs(A, f.vector(4)), "potrs: B must have shape [3]"],
      [() => trtri(tall), "trtri: A must be square"],
      [() => geqrf(A, A.unmanaged().subview(0, "all")), "geqrf: tau overlaps A"],
      [() => ungqr(A, x, f.output(3, 4)), "ungqr: Q is 3×4"],
      [() => unmqr(tall, x, A, { side: "right" }), "unmqr: C must have shape [3, 4]"],
      [() => gels(tall, f.vector(4), A), "gels: X must have shape [3]"],
      [() => gels(A, x, x, { rcond: Number.NaN }), "gels: rcond must be"],
      [() => heev(A, f.vector(3, "f32")), "heev: w must hold f64"],
      [() => syev(complex as View<"f32">, new Float32Array(3)), "use heev"],
      [() => gesvd(tall, x as View<"f64">, { U: A }), "gesvd: U must be 4×3 or 4×4"],
      [() => gesvd(A, x as View<"f64">, { U: A, Vh: A }), "gesvd: Vh overlaps U"],
    ];
    for (const [call, message] of refusals) {
      const outcome = (async () => call())();
      await expect(outcome).rejects.toThrow(ArgumentError);
      await expect(outcome).rejects.toThrow(message);
    }
    expect(await f.read(A)).toEqual(given);
  });
});
