/**
 * Kernels that were compiled when the package was built. A short script would otherwise spend most
 * of its time in a cold compiler. Each lies in a file that is named after its whole signature, so a
 * kernel that differs in any way is simply not found. Browsers get precompiled.browser.ts instead.
 */
import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { compileForHost, type HostProgram, type Signature } from "@sitos/compiler";

type HostSignature = Omit<Signature, "target">;

/** The hash of each function's definition, which includes those of its helpers. */
const hashes = new WeakMap<object, string>();

/** Two multiplicative hashes side by side, for 64 bits in all. */
function hashOfText(text: string): string {
  let low = 0x811c9dc5;
  let high = text.length;
  for (let k = 0; k < text.length; k++) {
    const code = text.charCodeAt(k);
    low = Math.imul(low ^ code, 0x01000193);
    high = Math.imul((high ^ (high >>> 15)) + code, 0x2c1b3c6d);
  }
  return [low, high].map((half) => (half >>> 0).toString(16).padStart(8, "0")).join("");
}

/** Unlike JSON, this tells NaN, the infinities, the two zeros and undefined apart. */
function describe(value: unknown): string {
  if (typeof value === "string") return `${value.length}"${value}`;
  if (typeof value !== "object" || value === null) return Object.is(value, -0) ? "-0" : `${value}`;
  const known = hashes.get(value);
  if (known) return known;
  const parts = Object.entries(value).map(([key, each]) => describe(key) + describe(each));
  const text = `{${parts}}`;
  if (!("source" in value)) return text;
  const hash = hashOfText(text);
  hashes.set(value, hash);
  return hash;
}

/** A bounds check points into its source, and a scalar type has functions: JSON keeps neither. */
const isStorable = ({ checks, total }: HostProgram): boolean =>
  checks.length === 0 && !JSON.stringify(total ?? {}).includes('"definition"');

/** A folder of compiled kernels. It need not exist. */
export class Shelf {
  readonly #folder: URL;
  readonly #isFilling: boolean;
  #files: string[] | undefined;

  /** While it is filling, it keeps whatever it has had to compile. */
  constructor(folder: URL, isFilling = false) {
    this.#folder = folder;
    this.#isFilling = isFilling;
  }

  /** What `compileForHost` gives. */
  programFor(signature: HostSignature): HostProgram {
    this.#files ??= existsSync(this.#folder) ? readdirSync(this.#folder) : [];
    const prefix = `${signature.kernel.name}-`;
    const namesakes = this.#files.filter((file) => file.startsWith(prefix));
    if (namesakes.length === 0 && !this.#isFilling) return compileForHost(signature);
    const file = `${prefix}${hashOfText(describe(signature))}.json`;
    const path = new URL(file, this.#folder);
    if (namesakes.includes(file)) {
      const stored = JSON.parse(readFileSync(path, "utf8"));
      const bytes = new Uint8Array(Buffer.from(stored.bytes, "base64"));
      return { ...stored, bytes, print: () => compileForHost(signature).print() };
    }
    const program = compileForHost(signature);
    if (this.#isFilling && isStorable(program)) {
      const bytes = Buffer.from(program.bytes).toString("base64");
      writeFileSync(path, JSON.stringify({ ...program, bytes }));
    }
    return program;
  }
}

let shelf: Shelf | undefined;

/** A kernel's program for CPUs, from the shelf that the build has filled if it is there. */
export function hostProgramFor(signature: HostSignature): HostProgram {
  // A bundler that makes CommonJS leaves no address to start from.
  if (!import.meta.url) return compileForHost(signature);
  shelf ??= new Shelf(new URL("kernels/", import.meta.url), process.env.SITOS_PRECOMPILE === "1");
  return shelf.programFor(signature);
}
