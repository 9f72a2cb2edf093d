/** When two types are the same (C11 6.2.7), and how types are written in messages. */
import { at } from "../../ir/support.ts";
import { CONST, type CType, type FunctionType, RESTRICT, VOLATILE } from "./types.ts";

/** Function types already found compatible. Typedefs can share one exponentially often. */
type Matches = Map<FunctionType, Set<FunctionType>>;

export function compatible(a: CType, b: CType, matches?: Matches): boolean {
  return a.qualifiers === b.qualifiers && compatibleUnqualified(a, b, matches);
}

export function compatibleUnqualified(a: CType, b: CType, matches?: Matches): boolean {
  if (a === b) return true;
  switch (a.kind) {
    case "void":
      return b.kind === "void";
    case "integer":
      if (b.kind !== "integer" || a.name !== b.name) return false;
      return !a.enumeration || !b.enumeration || a.enumeration === b.enumeration;
    case "floating":
      return b.kind === "floating" && a.name === b.name;
    case "pointer":
      return b.kind === "pointer" && compatible(a.target, b.target, matches);
    case "array":
      if (b.kind !== "array" || !compatible(a.element, b.element, matches)) return false;
      return typeof a.length !== "number" || typeof b.length !== "number" || a.length === b.length;
    case "function":
      return b.kind === "function" && compatibleFunctions(a, b, matches ?? new Map());
    case "record":
      return b.kind === "record" && a.record === b.record;
  }
}

function compatibleFunctions(a: FunctionType, b: FunctionType, matches: Matches): boolean {
  const known = matches.get(a) ?? new Set();
  if (known.has(b)) return true;
  // A mismatch ends the whole comparison, so the pair can be recorded before it is proved.
  matches.set(a, known.add(b));
  if (!compatible(a.result, b.result, matches)) return false;
  const others = b.parameters;
  if (!a.parameters || !others) return true;
  return (
    a.variadic === b.variadic &&
    a.parameters.length === others.length &&
    a.parameters.every((parameter, i) => compatible(parameter, at(others, i), matches))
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

/** A parameter's own parameters are left out, which keeps the text short. */
function spellType(type: CType, declarator: string, isParameter = false): string {
  const qualifiers = QUALIFIER_NAMES.filter(([bit]) => type.qualifiers & bit).map(
    ([, name]) => name,
  );
  const words = (...rest: string[]) => [...qualifiers, ...rest].join(" ").trim();
  const grouped = declarator.startsWith("*") ? `(${declarator})` : declarator;
  switch (type.kind) {
    case "pointer":
      return spellType(type.target, `*${words(declarator)}`, isParameter);
    case "array": {
      const length = typeof type.length === "object" ? "*" : (type.length ?? "");
      return spellType(type.element, `${grouped}[${length}]`, isParameter);
    }
    case "function": {
      if (isParameter) return spellType(type.result, `${grouped}()`, true);
      const list = type.parameters?.map((parameter) => spellType(parameter, "", true)).join(", ");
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
