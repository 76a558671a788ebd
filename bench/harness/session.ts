import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { buildPeer, missingPackages } from "./build-peer.ts";
import type { Contender } from "./contender.ts";
import type { HostMatrix } from "./host-matrix.ts";
import { PeerProcess } from "./peer-process.ts";
import { type PeerName, peers } from "./peer-table.ts";
import { type Check, race, type Times, warmThoroughly } from "./race.ts";
import type { Races } from "./scorecard.ts";

const DEFAULT_ROUNDS = 9;

/** A group of comparisons. It prints its own tables. */
export type Family = (session: Session) => Promise<void>;

/** The command line's filters. An absent one lets everything through. */
export interface SessionOptions {
  input?: string[];
  peer?: string[];
  rounds?: number;
}

/** One run of the benchmarks: its filters, its running peers and the files that they read. */
export class Session {
  readonly #options: SessionOptions;
  readonly #folder = mkdtempSync(join(tmpdir(), "sitos-bench-"));
  readonly #processes = new Map<string, PeerProcess>();
  readonly #installed = new Map<PeerName, boolean>();
  /** The contenders that have raced in the present family. */
  readonly #warm = new Set<string>();
  readonly #published: Races[] = [];

  constructor(options: SessionOptions) {
    this.#options = options;
  }

  /** Runs one family, and ends its peers. Gives the races that it has published. */
  async run(family: Family): Promise<Races[]> {
    await family(this);
    this.#endPeers();
    this.#warm.clear();
    return this.#published.splice(0);
  }

  /** Whether no input and no peer has been left out so far. */
  get isComplete(): boolean {
    const { input, peer } = this.#options;
    const hasPeers = [...this.#installed.values()].every(Boolean);
    return !input && !peer && hasPeers && Boolean(process.env.SITOS_DATA);
  }

  /** Enters a kernel's races for the performance page. */
  publish(races: Races): void {
    if (races.rows.length > 0) this.#published.push(races);
  }

  /** Whether `--input` lets this input through. */
  wantsInput(name: string): boolean {
    return this.#options.input?.some((text) => name.includes(text)) ?? true;
  }

  /** Whether `--peer` lets this peer through. */
  wantsPeer(name: string): boolean {
    return this.#options.peer?.includes(name) ?? true;
  }

  /** Where peers look for the operand file of this name. */
  path(name: string): string {
    return join(this.#folder, name);
  }

  /** Leaves operands where peers will find them, as raw arrays. */
  share(operands: Record<string, HostMatrix | Int32Array | Float64Array>): void {
    for (const [name, operand] of Object.entries(operands)) {
      if (ArrayBuffer.isView(operand)) {
        writeFileSync(this.path(name), operand);
        continue;
      }
      this.share({
        [`${name}.shape`]: Int32Array.of(operand.rows, operand.cols),
        [`${name}.rowOffsets`]: operand.rowOffsets,
        [`${name}.columns`]: operand.columns,
        [`${name}.values`]: operand.values,
      });
    }
  }

  /** Those of the named peers that are wanted and installed, loaded with the shared operands. */
  async peers(names: PeerName[], operation: string, threads = 1): Promise<Contender[]> {
    const contenders = [];
    for (const name of names) {
      const title = onThreads(peers[name].title, threads);
      contenders.push(...(await this.peer(name, operation, title, threads)));
    }
    return contenders;
  }

  /** One peer, if wanted and installed. Each title has its own process, so several can race. */
  async peer(name: PeerName, operation: string, title: string, threads = 1): Promise<Contender[]> {
    if (!this.wantsPeer(name) || !this.#isInstalled(name)) return [];
    const key = `${name}: ${title}`;
    const driver =
      this.#processes.get(key) ?? new PeerProcess(title, buildPeer(peers[name]), threads);
    this.#processes.set(key, driver);
    return [await driver.prepare(title, { operation, threads, folder: this.#folder })];
  }

  /** Times contenders in turns and checks their results. `--rounds` overrides `rounds`. */
  async race(contenders: Contender[], check: Check, rounds = DEFAULT_ROUNDS): Promise<Times> {
    for (const contender of contenders) {
      if (contender.isLocal && !this.#warm.has(contender.name)) await warmThoroughly(contender);
      this.#warm.add(contender.name);
    }
    return await race(contenders, check, this.#options.rounds ?? rounds);
  }

  /** Ends the peers and removes their files. */
  close(): void {
    this.#endPeers();
    rmSync(this.#folder, { recursive: true, force: true });
  }

  #endPeers(): void {
    for (const driver of this.#processes.values()) driver.close();
    this.#processes.clear();
  }

  #isInstalled(name: PeerName): boolean {
    if (!this.#installed.has(name)) {
      const missing = missingPackages(peers[name]);
      this.#installed.set(name, missing.length === 0);
      if (missing.length > 0) {
        console.log(`Skipped ${peers[name].title}: install Debian's ${missing.join(" and ")}.\n`);
      }
    }
    return this.#installed.get(name) === true;
  }
}

/** A contender's name in reports, when it runs on this many threads. */
export function onThreads(title: string, threads: number): string {
  return threads === 1 ? title : `${title}, ${threads} threads`;
}
