/** A study's `figures`. A user's own spec is read here, so that the results hold all of it. */
import { basename, resolve } from "node:path";
import type { FigureRequest } from "../../report/figures/format.ts";
import { FIGURE_KINDS } from "../../report/figures/names.ts";
import { sortedEntries } from "../../report/key.ts";
import { isFile } from "../disk.ts";
import { spellingOf, suggestion } from "../wording.ts";
import { Item, isObject } from "./item.ts";
import { MAX_ID_LENGTH } from "./limits.ts";
import { fileOf, nameAmong, nearbyFile } from "./reference.ts";
import type { FigureEntry } from "./schemas/study.ts";

/** Under these keys a spec holds data, in which any field may be called `url`. */
const DATA_KEYS = ["values", "datasets", "usermeta"];

export interface Figure {
  readonly request: FigureRequest;
  /** Its spec's file, if it has one. */
  readonly files: readonly string[];
}

export function readFigures(
  entries: readonly Item<string | FigureEntry>[],
  suites: readonly string[],
): Figure[] {
  const ids = new Set<string>();
  return entries.map((entry) => {
    const figure = readFigure(expanded(entry), suites);
    const { id } = figure.request;
    // Ids name files, and some disks ignore case.
    if (ids.has(id.toLowerCase())) {
      throw entry.error(`two figures have the id "${id}"; give one an "id" of its own`);
    }
    ids.add(id.toLowerCase());
    return figure;
  });
}

/** A bare string is a kind's name, or else a path. */
function expanded(entry: Item<string | FigureEntry>): Item<FigureEntry> {
  const { value, origin } = entry;
  if (typeof value !== "string") return entry.holding(value);
  const kind = FIGURE_KINDS.find((one) => one === spellingOf(value, FIGURE_KINDS));
  if (kind) return entry.holding({ kind });
  if (/[/\\.]/.test(value) || isFile(resolve(origin.folder, value))) {
    return entry.holding({ spec: value });
  }
  throw entry.error(`unknown kind of figure "${value}"${suggestion(value, FIGURE_KINDS)}`);
}

function readFigure(entry: Item<FigureEntry>, known: readonly string[]): Figure {
  const { kind, width, caption } = entry.value;
  if ((kind === undefined) === (entry.value.spec === undefined)) {
    throw entry.error('a figure needs either a "kind" or a "spec"');
  }
  const spec = kind ? undefined : readSpec(entry.field("spec"));
  const files = spec ? fileOf(spec) : [];
  const id = entry.value.id ?? kind ?? files.map(idOfFile)[0];
  if (!id) throw entry.error('this figure needs an "id", which names its files');
  const suites = entry
    .field("suites")
    .list<string>()
    .map((suite) => nameAmong("suite", suite, known));
  const request = {
    id,
    ...(kind && { kind }),
    ...(spec && { spec: withSortedKeys(spec.value) }),
    ...(suites.length > 0 && { suites: [...new Set(suites)] }),
    ...(width && { width }),
    ...(caption !== undefined && { caption }),
  };
  return { request, files };
}

function readSpec(reference: Item): Item<Readonly<Record<string, unknown>>> {
  const { value, origin } = reference;
  if (typeof value === "string" && !isFile(resolve(origin.folder, value))) {
    throw reference.error(`there is no file "${value}"${nearbyFile(reference.holding(value))}`);
  }
  const spec = typeof value === "string" ? Item.read(resolve(origin.folder, value)) : reference;
  if (!isObject(spec.value)) throw spec.error("a Vega-Lite spec must be an object");
  refuseUrls(spec);
  return spec.holding(spec.value);
}

function refuseUrls(item: Item): void {
  const { value } = item;
  if (Array.isArray(value)) item.list().forEach(refuseUrls);
  if (!isObject(value)) return;
  for (const [key, member] of item.holding(value).entries()) {
    if (key === "url") {
      throw member.error(
        'a figure cannot have a "url", since nothing is fetched; ' +
          'without "data", it is given the rows of results.csv',
      );
    }
    if (!DATA_KEYS.includes(key)) refuseUrls(member);
  }
}

/** `my plot.vl.json` gives `my-plot`. */
function idOfFile(path: string): string {
  const stem = basename(path).replace(/(\.vl)?\.\w+$/i, "");
  const words =
    stem
      .normalize("NFD")
      .replace(/\p{M}/gu, "")
      .match(/[a-z\d]+/gi) ?? [];
  return words.join("-").slice(0, MAX_ID_LENGTH);
}

/** As results.json holds it, so that `eval` and `report` draw the same bytes. */
function withSortedKeys(spec: object): Record<string, unknown> {
  const sorted = (_: string, value: unknown) =>
    isObject(value) ? Object.fromEntries(sortedEntries(value)) : value;
  return JSON.parse(JSON.stringify(spec, sorted));
}
