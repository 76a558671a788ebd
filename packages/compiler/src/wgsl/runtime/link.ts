import { deriveConstants } from "./constants.ts";
import { F32_BITS } from "./f32-bits.ts";
import { F32_EXPONENTIAL } from "./f32-exponential.ts";
import { F32_TRIGONOMETRY } from "./f32-trigonometry.ts";
import { F64_ARITHMETIC } from "./f64-arithmetic.ts";
import { F64_BITS } from "./f64-bits.ts";
import { F64_MATH } from "./f64-math.ts";
import { U64 } from "./u64.ts";
import { WIDE } from "./wide.ts";
import { WIDE_MATH } from "./wide-math.ts";

const SOURCES = [
  U64,
  WIDE,
  WIDE_MATH,
  F64_BITS,
  F64_ARITHMETIC,
  F64_MATH,
  F32_BITS,
  F32_EXPONENTIAL,
  F32_TRIGONOMETRY,
];

/** The WGSL text of every function, constant and structure, by name. Built on first use. */
let declarations: ReadonlyMap<string, string> | undefined;

/** Splits the sources where a line starts a declaration, and drops their comments. */
function indexDeclarations(): ReadonlyMap<string, string> {
  const code = [deriveConstants(), ...SOURCES].join("").replace(/^ *\/\/.*\n/gm, "");
  const matches = code.matchAll(/^(?:fn|const|struct) (\w+).*(?:\n+[ })].*)*/gm);
  return new Map(Array.from(matches, ([text, name]) => [name, text]));
}

/**
 * Returns WGSL that declares the named runtime functions and all they depend on, each once and
 * after its dependencies. The text depends on the set of names alone, not on their order.
 *
 * An f64 is a `vec2<u32>` with the low word first. Every declared name starts with `f32_`, `f64_`,
 * `u64_` or `wide_`, in lower or upper case.
 *
 * @throws Error if the runtime has no function of one of the names.
 */
export function linkRuntime(names: Iterable<string>): string {
  declarations ??= indexDeclarations();
  const known = declarations;
  const visited = new Set<string>();
  const linked: string[] = [];

  function visit(name: string): void {
    if (visited.has(name)) return;
    visited.add(name);
    const text = known.get(name);
    if (text === undefined) throw new Error(`The WGSL runtime has no function "${name}".`);
    for (const [word] of text.matchAll(/\w+/g)) {
      if (known.has(word)) visit(word);
    }
    linked.push(`${text}\n`);
  }

  for (const name of [...names].sort()) visit(name);
  return linked.join("\n");
}
