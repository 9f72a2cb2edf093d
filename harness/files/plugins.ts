/** A config's `plugins`: the user's own passes. */
import { resolve } from "node:path";
import { isFile } from "../disk.ts";
import { describePlugin, type Plugin } from "../plugins/describe.ts";
import type { Item } from "./item.ts";
import type { Knobs } from "./knob-table.ts";
import { loadDistinct, nearbyFile } from "./reference.ts";

/** By path. Describing a plugin starts a process, so a study's configs share the answers. */
export type KnownPlugins = Map<string, Plugin>;

export function readPlugins(paths: readonly Item<string>[], known: KnownPlugins): Plugin[] {
  return loadDistinct("plugins", paths, (item) => {
    const path = resolve(item.origin.folder, item.value);
    if (!isFile(path)) throw item.error(`there is no plugin "${item.value}"${nearbyFile(item)}`);
    const plugin = known.get(path) ?? describePlugin(path);
    known.set(path, plugin);
    return { name: plugin.group.name, plugin };
  }).map(({ plugin }) => plugin);
}

/** Drops the knobs that belong to one of `all` but to none of `loaded`. */
export function knobsFor(loaded: readonly Plugin[], all: readonly Plugin[], knobs: Knobs): Knobs {
  const namesOf = ({ group }: Plugin) => Object.keys(group.knobs).map((k) => `${group.name}.${k}`);
  const own = loaded.flatMap(namesOf);
  const foreign = all.flatMap(namesOf).filter((name) => !own.includes(name));
  return Object.fromEntries(Object.entries(knobs).filter(([name]) => !foreign.includes(name)));
}
