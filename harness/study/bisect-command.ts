/** The command that bisects a study's cell. It holds a host path, so it is shown and never stored. */
import { isDeepStrictEqual } from "node:util";
import { knobGroups } from "../../compiler/index.ts";
import { builtInFiles } from "../assets.ts";
import { shownPath } from "../disk.ts";
import {
  DEFAULT_MACHINE,
  type Knobs,
  loadConfig,
  loadKnobs,
  loadMachine,
  setUp,
} from "../files/config.ts";
import { Item } from "../files/item.ts";
import { type CellJob, DEFAULT_MAX_CYCLES } from "../jobs.ts";
import { programCommand } from "../program.ts";
import { shellCommand } from "../wording.ts";

const EMPTY = "/dev/null";

export function bisectCommandOf(cell: CellJob): string {
  const { sources, input, train } = cell.workload;
  const { files, folder, ...preprocessor } = sources;
  const { config, set } = nearestBuiltIn(cell.settings);
  const own = train?.name === input.name ? undefined : train;
  const command = programCommand("bisect", files, {
    ...preprocessor,
    config,
    set: { ...set, ...machineChanges(cell) },
    args: input.args,
    checkRaces: cell.checkRaces,
    trainArgs: own?.args,
    trainStdinFile: own && own.stdin !== input.stdin ? (own.stdin ?? EMPTY) : undefined,
    maxCycles: input.maxCycles === DEFAULT_MAX_CYCLES ? undefined : input.maxCycles,
  });
  const fed = `${command} < ${shellCommand([input.stdin ?? EMPTY])}`;
  // The sources and the files that the program opens are both named from the suite's folder.
  return folder === process.cwd()
    ? fed
    : `(${shellCommand(["cd", "--", shownPath(folder)])} && ${fed})`;
}

/** A study's config may be inline, so it is spelled as a built-in one and the knobs that differ. */
function nearestBuiltIn(settings: Knobs): { config: string; set: Knobs } {
  const defaults = knobGroups.flatMap(({ name, knobs }) =>
    Object.entries(knobs).map(([key, knob]) => [`${name}.${key}`, knob.default] as const),
  );
  const resolved = (knobs: Knobs) => ({ ...Object.fromEntries(defaults), ...knobs });
  return [...builtInFiles("config").keys()]
    .map((config) => {
      const { knobs } = loadConfig(Item.option("--config", config));
      return { config, set: changes(resolved(knobs), resolved(settings)) };
    })
    .reduce((a, b) => (Object.keys(b.set).length < Object.keys(a.set).length ? b : a));
}

function machineChanges({ machine }: CellJob): Knobs {
  const flat = ({ name: _, ...sections }: CellJob["machine"]) =>
    loadKnobs(Item.option("--set", { machine: sections }));
  const standard = setUp(loadMachine(Item.option("--machine", DEFAULT_MACHINE)), {}).machine;
  return changes(flat(standard), flat(machine));
}

function changes(from: Knobs, to: Knobs): Knobs {
  return Object.fromEntries(
    Object.entries(to).filter(([name, value]) => !isDeepStrictEqual(from[name], value)),
  );
}
