/**
 * Loads the plugin that its argument names, and writes a `Probe` to descriptor 3. Being a process of
 * its own lets a study be planned synchronously, whatever the plugin does as it loads.
 */
import { writeSync } from "node:fs";
import { Session } from "node:inspector";
import { fileURLToPath, pathToFileURL } from "node:url";
import type { KnobGroup } from "../../compiler/index.ts";
import { knobGroupOf } from "../../compiler/plugin/pass.ts";
import { messageOf } from "../errors.ts";
import { checkPlugin } from "./check.ts";

export type Probe =
  { readonly group: KnobGroup; readonly modules: readonly string[] } | { readonly fault: string };

async function probe(path: string): Promise<Probe> {
  const modules = new Set<string>();
  const session = new Session();
  session.connect();
  // Enabling reports every script so far, at once, so only later ones are heard.
  session.post("Debugger.enable");
  session.on("Debugger.scriptParsed", ({ params: { url } }) => {
    if (url.startsWith("file:")) modules.add(fileURLToPath(url));
  });
  try {
    const module: { default?: unknown } = await import(pathToFileURL(path).href);
    session.disconnect();
    return { group: knobGroupOf(checkPlugin(module.default)), modules: [...modules] };
  } catch (error) {
    return { fault: messageOf(error) };
  }
}

writeSync(3, JSON.stringify(await probe(process.argv[2] ?? "")));
process.exit();
