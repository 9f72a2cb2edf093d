/** Joins translation units, and the parts of the library that they need, into one program. */
import type { CompileError } from "./errors.ts";
import { sourceError } from "./errors.ts";
import { ENTRY_FUNCTION, HOST_PREFIX, type Position, type Program } from "./ir/ir.ts";
import { at } from "./ir/support.ts";
import { type Definition, forEachReference, isFunction, renameSymbols } from "./ir/symbols.ts";
import { parseProgram } from "./ir/text/parse.ts";
import { printFunction, printGlobal } from "./ir/text/print.ts";
import { addLandings, expandSetjmps, isSetjmp } from "./link/jumps.ts";
import { FULL_ENTRY, startupTables } from "./link/startup.ts";
import type { ObjectUnit } from "./link/unit.ts";
import { reconcileVariadicCalls } from "./link/variadic.ts";

/** Each definition's IR text, by name. It is plain JSON, and only what a program uses is parsed. */
export type Library = Readonly<Record<string, string>>;

/** Consumes `units`. The program holds only what its entry can reach. */
export function link(units: readonly ObjectUnit[], library: Library): Program {
  const own = mergeUnits(units, (name) => Object.hasOwn(library, name));
  const aliases = aliasTargets(units, own);
  const tables = startupTables(units, own.get(aliases.get("main") ?? "main"));
  for (const table of tables) own.set(table.name, table);
  const catchers = [...own.values()]
    .filter(isFunction)
    .flatMap((fn) => expandSetjmps(fn, own) ?? []);
  const reached = new Map<string, Definition>();
  const reach = (name: string, user: string, position: Position | undefined): void => {
    if (reached.has(name) || name.startsWith(HOST_PREFIX)) return;
    const source = name === ENTRY_FUNCTION && tables.length > 0 ? FULL_ENTRY : name;
    const definition = own.get(name) ?? libraryDefinition(library, source);
    if (!definition) throw undefinedSymbol(name, user, position);
    if (aliases.size > 0) renameSymbols(definition, aliases);
    definition.name = name;
    reached.set(name, definition);
  };
  reach(ENTRY_FUNCTION, "the loader", undefined);
  for (const definition of reached.values()) {
    forEachReference(definition, (name, position) => reach(name, definition.name, position));
  }
  // The user's definitions keep their source order, and the library's follow.
  const ordered = [...new Set([...own.keys(), ...reached.keys()])].flatMap(
    (name) => reached.get(name) ?? [],
  );
  const program = {
    functions: ordered.filter(isFunction),
    globals: ordered.flatMap((definition) => (isFunction(definition) ? [] : [definition])),
  };
  const calls = new Map(units.flatMap((unit) => [...(unit.externalCalls ?? [])]));
  reconcileVariadicCalls(program.functions, calls);
  addLandings(program, catchers);
  return program;
}

/** Consumes the library's translation units. */
export function buildLibrary(units: readonly Program[]): Library {
  // Private names get a suffix that no C name has, so that a user's names never meet them.
  const entries = [...mergeUnits(units, () => true, ".libc").values()].map((definition) => {
    if (!isFunction(definition)) return [definition.name, printGlobal(definition)];
    definition.attributes.push("library");
    return [definition.name, printFunction(definition)];
  });
  return Object.fromEntries(entries);
}

export function libraryDefinition(library: Library, name: string): Definition | undefined {
  const text = Object.hasOwn(library, name) ? library[name] : undefined;
  return text === undefined ? undefined : at(definitionsOf(parseProgram(text, "<libc>")), 0);
}

function definitionsOf(unit: Program): Definition[] {
  return [...unit.globals, ...unit.functions];
}

/** What each alias stands for. It takes the place of a weak definition in `own`. */
function aliasTargets(
  units: readonly ObjectUnit[],
  own: Map<string, Definition>,
): Map<string, string> {
  const targets = new Map<string, string>();
  const strong = new Set<string>();
  for (const { name, weak, target } of units.flatMap((unit) => unit.aliases ?? [])) {
    if (weak && (own.has(name) || targets.has(name))) continue;
    if (strong.has(name) || own.get(name)?.linkage === "external") {
      throw sourceError(undefined, `'${name}' is defined twice, once as an alias`);
    }
    if (!weak) strong.add(name);
    own.delete(name);
    targets.set(name, target.name);
  }
  return targets;
}

/** Private definitions are renamed where their name is `reserved` or means something else too. */
function mergeUnits(
  units: readonly ObjectUnit[],
  reserved: (name: string) => boolean,
  suffix = "",
): Map<string, Definition> {
  const taken = publicNames(units);
  const merged = new Map<string, Definition>();
  for (const unit of units) {
    const names = new Map<string, string>();
    for (const { name, linkage } of definitionsOf(unit)) {
      if (linkage !== "internal") continue;
      let unique = name;
      for (let n = 1; taken.has(unique) || (unique === name && reserved(name)); n++) {
        unique = `${name}${suffix}.${n}`;
      }
      taken.add(unique);
      if (unique !== name) names.set(name, unique);
    }
    for (const definition of definitionsOf(unit)) {
      if (names.size > 0) renameSymbols(definition, names);
      const earlier = merged.get(definition.name);
      merged.set(definition.name, earlier ? prevailing(earlier, definition) : definition);
    }
  }
  return merged;
}

/** Every name that some unit exports or imports. */
function publicNames(units: readonly ObjectUnit[]): Set<string> {
  const names = new Set(units.flatMap(({ aliases = [] }) => aliases.map(({ name }) => name)));
  for (const definitions of units.map(definitionsOf)) {
    const internal = new Set(
      definitions.filter((d) => d.linkage === "internal").map((d) => d.name),
    );
    const add = (name: string): void => {
      if (!internal.has(name)) names.add(name);
    };
    for (const definition of definitions) {
      add(definition.name);
      forEachReference(definition, add);
    }
  }
  return names;
}

function prevailing(earlier: Definition, later: Definition): Definition {
  if (earlier.linkage === "weak" && later.linkage === "weak") {
    return !isFunction(earlier) && !isFunction(later) && later.size > earlier.size
      ? later
      : earlier;
  }
  if (earlier.linkage === "weak") return later;
  if (later.linkage === "weak") return earlier;
  const [first, second] = [earlier, later].map((d) => (isFunction(d) ? d.position : undefined));
  const note = first ? ` (first at ${first.file}:${first.line})` : "";
  throw sourceError(second, `'${later.name}' is defined twice${note}`);
}

function undefinedSymbol(name: string, user: string, position: Position | undefined): CompileError {
  if (name === "main") return sourceError(undefined, "the program has no function 'main'");
  if (isSetjmp(name)) return sourceError(position, `'${name}' can only be called directly`);
  return sourceError(position, `undefined reference to '${name}' in ${user}`);
}
