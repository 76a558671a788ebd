import { linkRuntime } from "../link.ts";
import type { Format } from "./formats.ts";

/** A runtime function and its signature. */
export interface Signature {
  readonly name: string;
  readonly operand: Format;
  readonly result: Format;
  readonly arity: number;
}

/** Operands as bit patterns. A function of one operand ignores the second. */
export type Operands = readonly [bigint, bigint];

const WORKGROUP_SIZE = 64;

// The values of GPUBufferUsage and GPUMapMode, which are not globals in Node.
const MAP_READ = 0x1;
const COPY_SRC = 0x4;
const COPY_DST = 0x8;
const STORAGE = 0x80;

function shaderFor({ name, operand, result, arity }: Signature): string {
  const operands = ["slots[id.x].xy", "slots[id.x].zw"].slice(0, arity).map(operand.load);
  return `${linkRuntime([name])}
    @group(0) @binding(0) var<storage, read_write> slots: array<vec4u>;

    @compute @workgroup_size(${WORKGROUP_SIZE})
    fn main(@builtin(global_invocation_id) id: vec3u) {
      if (id.x < arrayLength(&slots)) {
        slots[id.x] = vec4u(${result.store(`${name}(${operands.join(", ")})`)}, 0u, 0u);
      }
    }`;
}

/** Runs runtime functions on Dawn, without the rest of the compiler. */
export class TestDevice {
  readonly #device: GPUDevice;

  /** @param gpu Held because Dawn crashes if it is collected while its device is in use. */
  private constructor(
    readonly gpu: GPU,
    device: GPUDevice,
  ) {
    this.#device = device;
  }

  /** Resolves to undefined if Dawn is not installed or finds no adapter. */
  static async open(): Promise<TestDevice | undefined> {
    const dawn = await import("webgpu").catch(() => undefined);
    const gpu = dawn?.create([]);
    const adapter = await gpu?.requestAdapter();
    return gpu && adapter ? new TestDevice(gpu, await adapter.requestDevice()) : undefined;
  }

  /** Applies a function to each of the cases, and resolves to the bits of the results. */
  async evaluate(signature: Signature, cases: readonly Operands[]): Promise<bigint[]> {
    const device = this.#device;
    const pipeline = await this.#compile(shaderFor(signature));
    const input = new BigUint64Array(2 * cases.length);
    for (const [index, operands] of cases.entries()) input.set(operands, 2 * index);
    const size = input.byteLength;
    const slots = device.createBuffer({ size, usage: STORAGE | COPY_SRC | COPY_DST });
    const staging = device.createBuffer({ size, usage: MAP_READ | COPY_DST });
    device.queue.writeBuffer(slots, 0, input);

    const encoder = device.createCommandEncoder();
    const pass = encoder.beginComputePass();
    const layout = pipeline.getBindGroupLayout(0);
    const entries = [{ binding: 0, resource: { buffer: slots } }];
    pass.setPipeline(pipeline);
    pass.setBindGroup(0, device.createBindGroup({ layout, entries }));
    pass.dispatchWorkgroups(Math.ceil(cases.length / WORKGROUP_SIZE));
    pass.end();
    encoder.copyBufferToBuffer(slots, 0, staging, 0, size);
    device.queue.submit([encoder.finish()]);

    await staging.mapAsync(MAP_READ);
    const output = new BigUint64Array(staging.getMappedRange());
    const results = cases.map((_, index) => output[2 * index]);
    slots.destroy();
    staging.destroy();
    return results;
  }

  /** Releases the device. */
  close(): void {
    this.#device.destroy();
  }

  async #compile(code: string): Promise<GPUComputePipeline> {
    const module = this.#device.createShaderModule({ code });
    const { messages } = await module.getCompilationInfo();
    if (messages.length > 0) {
      const lines = code.split("\n");
      throw new Error(messages.map((m) => `${m.message}\n${lines[m.lineNum - 1]}`).join("\n"));
    }
    return this.#device.createComputePipelineAsync({ layout: "auto", compute: { module } });
  }
}
