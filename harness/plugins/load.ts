/** Loads plugins into the thread that compiles. */
import { basename } from "node:path";
import { pathToFileURL } from "node:url";
import type { Plugin as Exported } from "../../compiler/plugin/api.ts";
import { type PluginPass, pluginPass } from "../../compiler/plugin/pass.ts";
import { messageOf } from "../errors.ts";
import type { Plugin } from "./describe.ts";

export function loadPlugins(plugins: readonly Plugin[] = []): Promise<PluginPass[]> {
  return Promise.all(
    plugins.map(async ({ path, files, hash }) => {
      const module: { default: Exported } = await import(pathToFileURL(path).href);
      return pluginPass(module.default, hash, (error) => explain(error, files));
    }),
  );
}

/** The message, and the plugin's own line that led to it. Results may hold no host path. */
function explain(error: unknown, files: readonly string[]): string {
  const names = files.map((file) => basename(file));
  const stack = error instanceof Error ? (error.stack ?? "") : "";
  const frames = [...stack.matchAll(/([^/\\]+):(\d+):\d+\)?$/gm)].map(([, file = "", line]) => ({
    file: file.replaceAll("%20", " "),
    line,
  }));
  const own = frames.find(({ file }) => names.includes(file));
  return messageOf(error) + (own ? ` (${own.file}:${own.line})` : "");
}
