/** What planning needs to know of a plugin: its knobs, and the code that it is made of. */
import { spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import { realpathSync } from "node:fs";
import { dirname, relative, resolve, sep } from "node:path";
import type { KnobGroup } from "../../compiler/index.ts";
import { assetPath } from "../assets.ts";
import { isFile, readBytes, shownPath } from "../disk.ts";
import { InputError } from "../errors.ts";
import type { Probe } from "./probe.ts";

const LOAD_SECONDS = 60;

export interface Plugin {
  readonly path: string;
  /** The module and those that it imports as it loads, apart from installed packages. */
  readonly files: readonly string[];
  /** Covers the contents of all that it imports, packages included, and no path. */
  readonly hash: string;
  readonly group: KnobGroup;
}

export function describePlugin(path: string): Plugin {
  const probe = isFile(path) ? runProbe(path) : { fault: "there is no such file" };
  if ("fault" in probe) {
    throw new InputError(`${shownPath(path)}: error: cannot load this plugin: ${probe.fault}`);
  }
  // Node reports modules with their links resolved.
  const routes = probe.modules.map((file) => relative(dirname(realpathSync(path)), file));
  const imported = routes
    .filter((route) => !route.split(sep).includes("node_modules"))
    .map((route) => resolve(dirname(path), route));
  const digests = [path, ...probe.modules].map((file) => sha256(readBytes(file)));
  return {
    path,
    files: [...new Set([path, ...imported.filter(isFile).sort()])],
    hash: sha256([digests[0], ...digests.toSorted()].join()),
    group: probe.group,
  };
}

function runProbe(path: string): Probe {
  const script = assetPath("dist", "harness", "plugins", "probe.js");
  const { output, error } = spawnSync(process.execPath, [script, path], {
    stdio: ["ignore", "ignore", "ignore", "pipe"],
    timeout: LOAD_SECONDS * 1000,
  });
  const reply = output?.[3]?.toString();
  if (reply) return JSON.parse(reply);
  return { fault: error ? `it did not load within ${LOAD_SECONDS} s` : "it exits as it loads" };
}

function sha256(contents: string | Uint8Array): string {
  return createHash("sha256").update(contents).digest("hex");
}
