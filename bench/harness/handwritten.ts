import { readFileSync } from "node:fs";
import type { Contender } from "./contender.ts";
import { local } from "./contender.ts";

const SOURCE = new URL("../peers/handwritten.wgsl", import.meta.url);
const [MAP_READ, COPY_SOURCE, COPY_TARGET, UNIFORM, STORAGE] = [0x1, 0x4, 0x8, 0x40, 0x80];

/** The shader's bindings, in order. */
const BINDINGS = ["parameters", "x", "y", "values", "rowOffsets", "columns"] as const;

type Binding = (typeof BINDINGS)[number];

/** One dispatch of an entry point, with the bindings that it uses. */
export interface Step {
  entryPoint: string;
  groups: number;
  uses: readonly Binding[];
  constants?: Record<string, number>;
}

/** Work for the handwritten shaders. A call dispatches `steps`, `repeats` times, and waits. */
export interface HandwrittenWork {
  name: string;
  data: Partial<Record<Binding, ArrayBufferView<ArrayBuffer>>>;
  steps: readonly Step[];
  repeats: number;
  /** How many leading numbers of y are the result. */
  length: number;
}

/** A contender that drives the device directly. */
export function handwritten(device: GPUDevice, work: HandwrittenWork): Contender {
  const module = device.createShaderModule({ code: readFileSync(SOURCE, "utf8") });
  const buffers = BINDINGS.map((name) => {
    const data = work.data[name] ?? new Uint32Array(1);
    const usage = (name === "parameters" ? UNIFORM : STORAGE) | COPY_SOURCE | COPY_TARGET;
    const buffer = device.createBuffer({ size: data.byteLength, usage });
    device.queue.writeBuffer(buffer, 0, data);
    return buffer;
  });
  const steps = work.steps.map(({ entryPoint, groups, uses, constants }) => {
    const pipeline = device.createComputePipeline({
      layout: "auto",
      compute: { module, entryPoint, constants },
    });
    const entries = uses
      .map((name) => BINDINGS.indexOf(name))
      .map((binding) => ({ binding, resource: { buffer: buffers[binding] } }));
    return {
      pipeline,
      groups,
      group: device.createBindGroup({ layout: pipeline.getBindGroupLayout(0), entries }),
    };
  });
  return local(work.name, {
    call() {
      const encoder = device.createCommandEncoder();
      const pass = encoder.beginComputePass();
      for (const { pipeline, group, groups } of Array(work.repeats).fill(steps).flat()) {
        pass.setPipeline(pipeline);
        pass.setBindGroup(0, group);
        pass.dispatchWorkgroups(groups);
      }
      pass.end();
      device.queue.submit([encoder.finish()]);
      return device.queue.onSubmittedWorkDone();
    },
    async result() {
      const size = 4 * work.length;
      const staging = device.createBuffer({ size, usage: MAP_READ | COPY_TARGET });
      const encoder = device.createCommandEncoder();
      encoder.copyBufferToBuffer(buffers[BINDINGS.indexOf("y")], 0, staging, 0, size);
      device.queue.submit([encoder.finish()]);
      await staging.mapAsync(MAP_READ);
      return new Float32Array(staging.getMappedRange().slice(0));
    },
  });
}
