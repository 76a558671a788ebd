import { spawn } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { createInterface } from "node:readline";
import type { Contender } from "./contender.ts";

/** What a peer is asked to do. Its operands are the files in `folder`. */
export interface Problem {
  operation: string;
  threads: number;
  folder: string;
}

/** A running driver. It holds one problem at a time. */
export class PeerProcess {
  readonly #title: string;
  readonly #child;
  readonly #answers: AsyncIterator<string>;

  constructor(title: string, [program, ...args]: string[], threads: number) {
    const env = {
      ...process.env,
      OMP_NUM_THREADS: String(threads),
      OPENBLAS_NUM_THREADS: String(threads),
    };
    this.#title = title;
    this.#child = spawn(program, args, { env, stdio: ["pipe", "pipe", "inherit"] });
    this.#answers = createInterface(this.#child.stdout)[Symbol.asyncIterator]();
  }

  /** Loads a problem, in place of the last. */
  async prepare(name: string, { operation, threads, folder }: Problem): Promise<Contender> {
    await this.#ask("prepare", operation, threads, folder);
    return {
      name,
      time: async (calls, samples) => (await this.#ask("time", calls, samples)).map(Number),
      result: async () => {
        const path = join(folder, "result");
        await this.#ask("result", path);
        return new Float64Array(new Uint8Array(readFileSync(path)).buffer);
      },
    };
  }

  /** Ends the driver. */
  close(): void {
    this.#child.kill();
  }

  async #ask(...request: (string | number)[]): Promise<string[]> {
    this.#child.stdin.write(`${request.join("\t")}\n`);
    const answer = await this.#answers.next();
    const [status, ...fields] = answer.done ? ["ended"] : answer.value.split("\t");
    if (status === "ok") return fields;
    throw new Error(`${this.#title}, asked to ${request.join(" ")}: ${status} ${fields.join(" ")}`);
  }
}
