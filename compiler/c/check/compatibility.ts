/** When two types are the same (C11 6.2.7), and how types are written in messages. */
import { at } from "../../ir/support.ts";
import { CONST, type CType, type FunctionType, RESTRICT, unqualified, VOLATILE } from "./types.ts";

export function compatible(a: CType, b: CType): boolean {
  if (a === b) return true;
  if (a.qualifiers !== b.qualifiers) return false;
  switch (a.kind) {
    case "void":
      return b.kind === "void";
    case "integer":
      if (b.kind !== "integer" || a.name !== b.name) return false;
      return !a.enumeration || !b.enumeration || a.enumeration === b.enumeration;
    case "floating":
      return b.kind === "floating" && a.name === b.name;
    case "pointer":
      return b.kind === "pointer" && compatible(a.target, b.target);
    case "array":
      if (b.kind !== "array" || !compatible(a.element, b.element)) return false;
      return typeof a.length !== "number" || typeof b.length !== "number" || a.length === b.length;
    case "function":
      return b.kind === "function" && compatibleFunctions(a, b);
    case "record":
      return b.kind === "record" && a.record === b.record;
  }
}

export function compatibleUnqualified(a: CType, b: CType): boolean {
  return compatible(unqualified(a), unqualified(b));
}

function compatibleFunctions(a: FunctionType, b: FunctionType): boolean {
  if (!compatibleUnqualified(a.result, b.result)) return false;
  const others = b.parameters;
  if (!a.parameters || !others) return true;
  return (
    a.variadic === b.variadic &&
    a.parameters.length === others.length &&
    a.parameters.every((parameter, i) => compatibleUnqualified(parameter, at(others, i)))
  );
}

/** What two compatible types say together. */
export function composite(a: CType, b: CType): CType {
  if (a.kind === "pointer" && b.kind === "pointer") {
    return { ...a, target: composite(a.target, b.target) };
  }
  if (a.kind === "array" && b.kind === "array") {
    const length = typeof b.length === "number" ? b.length : (a.length ?? b.length);
    return { ...a, element: composite(a.element, b.element), length };
  }
  return a.kind === "function" && !a.parameters ? b : a;
}

/** The type as C writes it, in quotes. */
export function quoteType(type: CType): string {
  return `'${spellType(type, "")}'`;
}

const QUALIFIER_NAMES = [
  [CONST, "const"],
  [VOLATILE, "volatile"],
  [RESTRICT, "restrict"],
] as const;

function spellType(type: CType, declarator: string): string {
  const qualifiers = QUALIFIER_NAMES.filter(([bit]) => type.qualifiers & bit).map(
    ([, name]) => name,
  );
  const words = (...rest: string[]) => [...qualifiers, ...rest].join(" ").trim();
  const grouped = declarator.startsWith("*") ? `(${declarator})` : declarator;
  switch (type.kind) {
    case "pointer":
      return spellType(type.target, `*${words(declarator)}`);
    case "array": {
      const length = typeof type.length === "object" ? "*" : (type.length ?? "");
      return spellType(type.element, `${grouped}[${length}]`);
    }
    case "function": {
      const list = type.parameters?.map((parameter) => spellType(parameter, "")).join(", ");
      const parameters = list === "" ? "void" : (list ?? "");
      return spellType(type.result, `${grouped}(${parameters}${type.variadic ? ", ..." : ""})`);
    }
    case "record":
      return words(type.record.keyword, type.record.tag ?? "<anonymous>", declarator);
    case "void":
      return words("void", declarator);
    default: {
      const tag = type.kind === "integer" && type.enumeration?.tag;
      return words(tag ? `enum ${tag}` : type.name, declarator);
    }
  }
}
