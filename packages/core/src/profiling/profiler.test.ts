import {
  kernel,
  Profiler,
  parallelFor,
  parallelReduce,
  range,
  region,
  serial,
  type Vector,
  View,
} from "@sitos/core";
import { describe, expect, it, onTestFinished, vi } from "vitest";
import { spaces } from "../../../../test/spaces.ts";

const ramp = kernel("ramp", (i, { x }: { x: Vector }) => {
  x[i] = i;
});
const total = kernel("total", (i, { x }: { x: Vector }) => x[i]);

/** Replaces the clock by one that moves only when told to. */
function fakeClock(): (milliseconds: number) => void {
  let now = 1_000;
  const clock = vi.spyOn(performance, "now").mockImplementation(() => now);
  onTestFinished(() => clock.mockRestore());
  return (milliseconds) => {
    now += milliseconds;
  };
}

interface TraceEvent {
  name: string;
  ph: "X" | "i" | "C" | "M";
  ts: number;
  dur: number;
  tid: number;
  args: Record<string, unknown>;
}

/** A trace's events, once they are seen to have what the Trace Event format asks of each phase. */
function parseTrace(json: string): TraceEvent[] {
  const events: TraceEvent[] = JSON.parse(json).traceEvents;
  const [number, string] = [expect.any(Number), expect.any(String)];
  const byPhase = {
    X: { cat: string, dur: number },
    i: { cat: string, s: expect.stringMatching(/^[gpt]$/) },
    C: { args: { bytes: number } },
    M: { name: "process_name", args: { name: string } },
  };
  for (const event of events) {
    expect(Object.keys(byPhase)).toContain(event.ph);
    const common = { name: string, ts: number, pid: number, tid: number };
    expect(event).toMatchObject({ ...common, ...byPhase[event.ph] });
  }
  const slices = events.filter(({ ph }) => ph === "X");
  const straddles = (a: TraceEvent, b: TraceEvent): boolean =>
    a.tid === b.tid && a.ts < b.ts && b.ts < a.ts + a.dur && a.ts + a.dur < b.ts + b.dur;
  expect(slices.filter((a) => slices.some((b) => straddles(a, b)))).toEqual([]);
  return events;
}

describe.for(spaces)("a profile on $name", ({ name, space, available }) => {
  it.skipIf(!available)("counts each label, and marks work that was only queued", async () => {
    const profiler = new Profiler();
    const x = View.zeros([100], { dtype: "i32", space, label: "x" });
    await region("all", async () => {
      for (let k = 0; k < 3; k++) parallelFor(range(100), ramp, { x });
      await parallelReduce(range(100), total, { x });
      await x.read();
    });
    x.dispose();
    const profile = profiler.stop();
    View.zeros([1]).dispose();

    const onGpu = name === "webgpu";
    const memory = onGpu ? "device" : "host";
    const key = ({ type, label }: { type: string; label: string }) => `${label} ${type}`;
    expect(profile.rows.toSorted((a, b) => key(a).localeCompare(key(b)))).toMatchObject([
      { type: "region", label: "all", calls: 1 },
      { type: "launch", label: "ramp", where: name, calls: 3, queued: onGpu },
      { type: "launch", label: "total", where: name, calls: 1, queued: false },
      { type: "allocation", label: "x", where: memory, calls: 1, bytes: 400 },
      { type: "copy", label: "x", where: `${memory} to host`, bytes: 400, queued: false },
    ]);
    expect(profile.peakBytes).toEqual({ host: 0, device: 0, [memory]: 400 });
    expect(profile.table().includes("Time to queue the work, not to run it")).toBe(onGpu);
    const events = parseTrace(profile.trace());
    const counter = events.filter(({ ph }) => ph === "C").map(({ args }) => args.bytes);
    expect([events.filter(({ ph }) => ph === "X").length, counter]).toEqual([6, [400, 0]]);
  });
});

describe("a profile", () => {
  it("adds up each label's time in a table, longest first", () => {
    const advance = fakeClock();
    const profiler = new Profiler();
    region("solve", () => {
      for (const time of [1, 2]) region("step", () => advance(time));
      advance(10);
      View.zeros([256], { label: "work" }).dispose();
    });
    expect(profiler.stop().table().split("\n")).toEqual([
      "Type        Label  Where  Calls  Total ms  Mean ms  Bytes",
      "region      solve             1    13.000   13.000",
      "region      step              2     3.000    1.500",
      "allocation  work   host       1                     2 KiB",
      "",
      "Peak in views: 2 KiB on the host, 0 bytes on devices.",
    ]);
  });

  it("traces in microseconds, with straddling regions on tracks of their own", async () => {
    const advance = fakeClock();
    const profiler = new Profiler();
    const first = region("first", async () => advance(1));
    region("unfinished", () => new Promise(() => advance(2)));
    region("inner", () => advance(1));
    await first;
    advance(4);
    const slices = parseTrace(profiler.stop().trace()).filter(({ ph }) => ph === "X");
    expect(slices.map(({ name, ts, dur, tid }) => [name, ts, dur, tid])).toEqual([
      ["first", 0, 4_000, 1],
      ["unfinished", 1_000, 7_000, 2],
      ["inner", 3_000, 1_000, 1],
    ]);
  });

  it("limits the trace, but not the rows", () => {
    using x = View.zeros([4], { space: serial() });
    const profiler = new Profiler({ traceLimit: 2 });
    for (let k = 0; k < 5; k++) parallelFor(range(4), ramp, { x });
    region("late", () => {});
    const { rows, trace } = profiler.stop();
    expect(rows.map(({ calls }) => calls)).toEqual([1, 5]);
    expect(parseTrace(trace()).map(({ name }) => name)).toEqual([
      "process_name",
      "ramp",
      "ramp",
      "late",
    ]);
    expect(JSON.parse(trace()).otherData.omittedEvents).toBe(3);
  });

  it("leaves out what began before it", () => {
    expect(region("early", () => new Profiler()).stop().rows).toEqual([]);
  });
});
