/** Says where a key or a file belongs, when it is a real one in the wrong place. */
import type { FileKind } from "../assets.ts";
import { spellingOf } from "../wording.ts";

const HOMES: readonly (readonly [keys: string[], home: string])[] = [
  [["extends", "plugins"], 'a config, which a study lists under "configs"'],
  [["args", "stdin", "files", "expected", "maxCycles"], `one of a benchmark's "inputs"`],
  [["sources", "includeDirs"], `one of a suite's "benchmarks"`],
  [["benchmarks"], 'a suite, which a study lists under "suites"'],
  [["suites", "configs", "sweep", "ablate", "baseline"], 'a study, which "epicbench eval" runs'],
];

/** The end of a message about an unknown key, or nothing if no kind of file has that key. */
export function homeOfKey(key: string): string {
  const [, home] = HOMES.find(([keys]) => spellingOf(key, keys)) ?? [];
  return home === undefined ? "" : `; "${key}" belongs in ${home}`;
}

type Kind = FileKind | "C file" | "plugin";

const USES: Readonly<Record<Kind, string>> = {
  config: 'a study lists it under "configs", and "epicbench run" takes it as --config',
  machine: 'a study names it as its "machine", and "epicbench run" takes it as --machine',
  suite: 'a study lists it under "suites"',
  study: '"epicbench eval" runs it',
  "C file": 'a suite lists it under "sources", and "epicbench run" takes it by itself',
  plugin: 'a config lists it under "plugins"',
};

export function kindOfCode(path: string): Kind | undefined {
  if (/\.[ch]$/i.test(path)) return "C file";
  return /\.[cm]?js$/i.test(path) ? "plugin" : undefined;
}

export function wrongKind(name: string, found: Kind, wanted: FileKind): string {
  return `"${name}" is a ${found}, not a ${wanted}; ${USES[found]}`;
}
