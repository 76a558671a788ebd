/** The order in which types widen, and the least type that holds two others. */
import { fail } from "../diagnostics.ts";
import {
  type ElementType,
  type NumberKind,
  type NumberType,
  numberType,
  type ScalarDefinition,
} from "../signature.ts";

/** What a variable can hold: a scalar, or a fixed arrangement of scalars. */
export type VariableType =
  | ElementType
  | { readonly kind: "struct"; readonly fields: Readonly<Record<string, VariableType>> }
  | { readonly kind: "tuple"; readonly items: readonly VariableType[] };

const ORDER: readonly NumberKind[] = [
  "bool",
  "whole",
  "unsigned",
  "i32",
  "u32",
  "real",
  "f32",
  "f64",
];

/** Whether a number has so far been fed only by whole literals. */
export function isUndecided(kind: NumberKind): boolean {
  return kind === "whole" || kind === "unsigned";
}

/** What a kind becomes when it is used as an integer. */
export function asInteger(kind: NumberKind): NumberKind {
  return kind === "whole" ? "i32" : kind === "unsigned" ? "u32" : kind;
}

export function isInteger(kind: NumberKind): boolean {
  return kind === "i32" || kind === "u32";
}

export function isFloating(kind: NumberKind): boolean {
  return kind === "real" || kind === "f32" || kind === "f64";
}

/** The kind of a literal, which depends on its value and never on its spelling. */
export function kindOfLiteral(value: number): NumberKind {
  if (Object.is(value | 0, value)) return "whole";
  return Object.is(value >>> 0, value) ? "unsigned" : "real";
}

function joinKinds(a: NumberKind, b: NumberKind): NumberKind {
  if (ORDER.indexOf(a) > ORDER.indexOf(b)) return joinKinds(b, a);
  return a === "unsigned" && b === "i32" ? "u32" : b;
}

export function joinNumbers(a: NumberType, b: NumberType): NumberType {
  if (a === b) return a;
  if (a.lanes > 1 && b.lanes > 1 && a.lanes !== b.lanes) {
    fail(`Packs of ${a.lanes} and ${b.lanes} lanes cannot be combined. Give them one length.`);
  }
  return numberType(joinKinds(a.base, b.base), Math.max(a.lanes, b.lanes));
}

/** Whether `type` is, or has fields that are, of the given definition. */
export function involves(type: ElementType, definition: ScalarDefinition): boolean {
  if (type.kind === "number") return false;
  return type.definition === definition || involves(type.component, definition);
}

export function joinElements(a: ElementType, b: ElementType): ElementType {
  if (a.kind === "number") return b.kind === "number" ? joinNumbers(a, b) : joinElements(b, a);
  if (b.kind === "record" && b.definition === a.definition) {
    return { ...a, component: joinElements(a.component, b.component) };
  }
  if (b.kind === "number" || involves(a.component, b.definition)) {
    return { ...a, component: joinElements(a.component, b) };
  }
  return involves(b.component, a.definition) ? joinElements(b, a) : mismatch(a, b);
}

function mismatch(a: VariableType, b: VariableType): never {
  return fail(`${describeType(a)} and ${describeType(b)} have no common type. Convert one first.`);
}

/** The least type that holds both. */
export function join(a: VariableType, b: VariableType): VariableType {
  if (a.kind === "struct" || b.kind === "struct") {
    if (a.kind !== "struct" || b.kind !== "struct") return mismatch(a, b);
    const keys = Object.keys(a.fields);
    if (String(keys.toSorted()) !== String(Object.keys(b.fields).sort())) return mismatch(a, b);
    const fields = keys.map((key) => [key, join(a.fields[key], b.fields[key])]);
    return { kind: "struct", fields: Object.fromEntries(fields) };
  }
  if (a.kind === "tuple" || b.kind === "tuple") {
    if (a.kind !== "tuple" || b.kind !== "tuple") return mismatch(a, b);
    if (a.items.length !== b.items.length) return mismatch(a, b);
    return { kind: "tuple", items: a.items.map((item, k) => join(item, b.items[k])) };
  }
  return joinElements(a, b);
}

/** The same type with every number's kind passed through `change`. */
export function mapKinds<T extends VariableType>(
  type: T,
  change: (kind: NumberKind) => NumberKind,
): T;
export function mapKinds(
  type: VariableType,
  change: (kind: NumberKind) => NumberKind,
): VariableType {
  switch (type.kind) {
    case "number":
      return numberType(change(type.base), type.lanes);
    case "record":
      return { ...type, component: mapKinds(type.component, change) };
    case "tuple":
      return { ...type, items: type.items.map((item) => mapKinds(item, change)) };
    case "struct": {
      const fields = Object.entries(type.fields).map(([key, f]) => [key, mapKinds(f, change)]);
      return { ...type, fields: Object.fromEntries(fields) };
    }
  }
}

/** A type as messages show it. Different types of one variable never read the same. */
export function describeType(type: VariableType): string {
  switch (type.kind) {
    case "number":
      return type.lanes > 1 ? `pack<${type.base}, ${type.lanes}>` : type.base;
    case "record":
      return `${type.definition.name}<${describeType(type.component)}>`;
    case "tuple":
      return `[${type.items.map(describeType).join(", ")}]`;
    case "struct": {
      const fields = Object.entries(type.fields).map(([key, f]) => `${key}: ${describeType(f)}`);
      return `{ ${fields.join(", ")} }`;
    }
  }
}
