/** Follows a reference, which is a built-in name, a path or an inline object. */
import { basename, dirname, join, resolve } from "node:path";
import { at } from "../../compiler/ir/support.ts";
import { listed } from "../../report/wording.ts";
import { builtInFiles, type FileKind } from "../assets.ts";
import { entriesOf, isFile, isFolder, stemOf } from "../disk.ts";
import { spellingOf, suggestion } from "../wording.ts";
import { Item } from "./item.ts";
import { kindOfCode, wrongKind } from "./misplaced.ts";

const KINDS: readonly FileKind[] = ["study", "suite", "config", "machine"];

/** A built-in name, a path, or an object with a `name` that holds what the file would. */
export type Reference = string | { readonly name: string; readonly [key: string]: unknown };

export interface Described {
  readonly name: string;
  readonly description: string;
}

/** `alsoKnown` are other names that the reference could have had, for a "did you mean". */
export function follow(kind: FileKind, reference: Item, alsoKnown: readonly string[] = []): Item {
  const { value } = reference;
  if (typeof value !== "string") return reference;
  const file = locate(kind, reference);
  const other = file ? kindOfCode(file) : KINDS.find((other) => locate(other, reference));
  if (other) throw reference.error(wrongKind(value, other, kind));
  if (file !== undefined) return Item.read(file);
  const known = [...new Set([...alsoKnown, ...builtInFiles(kind).keys()])];
  throw reference.error(
    /[/\\]|\.json/.test(value)
      ? `there is no ${kind} file "${value}"${nearbyFile(reference.holding(value))}`
      : `unknown ${kind} "${value}"${nameHint(value, known)}`,
  );
}

function nameHint(name: string, known: readonly string[]): string {
  const hint = suggestion(name, known) || '; choose one that "epicbench list" shows';
  return hint.endsWith("?") ? hint : `${hint}, or give the path of your own`;
}

/** The study's own spelling of a name that must be one of its `known` ones. */
export function nameAmong(what: string, item: Item<string>, known: readonly string[]): string {
  const name = spellingOf(item.value, known);
  if (name !== undefined) return name;
  throw item.error(`the study has no ${what} "${item.value}"${suggestion(item.value, known)}`);
}

/** The same, for a name that may be left out if the study has only one. */
export function soleName(
  what: string,
  item: Item<string | undefined>,
  known: readonly string[],
): string {
  if (item.value !== undefined) return nameAmong(what, item.holding(item.value), known);
  if (known.length === 1) return at(known, 0);
  throw item.error(`the study has more than one ${what}, so name one of ${listed(known)}`);
}

/** The file that a built-in name or a path stands for. */
export function locate(kind: FileKind, { value, origin }: Item): string | undefined {
  const path = resolve(origin.folder, String(value));
  const candidates = isFolder(path) ? [join(path, `${kind}.json`)] : [path, `${path}.json`];
  return builtInNamed(kind, String(value)) ?? candidates.find(isFile);
}

/** The path of the item's file if it is the whole of one, as a list of one or none. */
export function fileOf({ origin, path }: Item): string[] {
  return origin.file && path.length === 0 ? [origin.file.path] : [];
}

/** A "did you mean" for a path whose last part is close to the name of a file that exists. */
export function nearbyFile({ value, origin }: Item<string>): string {
  const folder = dirname(resolve(origin.folder, value));
  const hint = suggestion(
    basename(value),
    entriesOf(folder).filter((name) => name !== basename(value)),
  );
  return hint.endsWith("?") ? hint : "";
}

/** The path of a built-in file, whose name may be in any letter case. */
export function builtInNamed(kind: FileKind, name: string): string | undefined {
  const files = builtInFiles(kind);
  return files.get(spellingOf(name, [...files.keys()]) ?? name);
}

/** A file without a name takes its own, or its folder's if it is a plain `suite.json`. */
export function describe(kind: FileKind, item: Item<Partial<Described>>): Described {
  const { name, description = "" } = item.value;
  if (name !== undefined) return { name, description };
  const [file] = fileOf(item);
  if (file === undefined) throw item.error(`an inline ${kind} needs a "name"`);
  const stem = stemOf(file);
  return {
    name: kind === "suite" && stem === kind ? basename(dirname(file)) : stem,
    description,
  };
}

/** Loads each reference, and refuses two that share a name, since names identify cells. */
export function loadDistinct<R, T extends { readonly name: string }>(
  what: string,
  references: readonly Item<R>[],
  load: (reference: Item<R>) => T,
): T[] {
  const names = new Set<string>();
  return references.map((reference) => {
    const loaded = load(reference);
    if (names.has(loaded.name)) throw reference.error(`two ${what} are named "${loaded.name}"`);
    names.add(loaded.name);
    return loaded;
  });
}
