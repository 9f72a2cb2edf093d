/** A hash of the built code that a result depends on. The build works it out, so that no run has to. */
import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { assetPath, LIBRARY_FILE, WORKER_FILE } from "../assets.ts";
import { readText, writeAtomically } from "../disk.ts";

const HASH_FILE = assetPath("dist", "toolchain.sha256");
const PLANNER_FILE = assetPath("dist", "harness", "study", "plan.js");
const RELATIVE_IMPORT = /(?:^import |^(?:import|export) .* from |await import\()"(\..*?\.js)"/gm;

export function toolchainHash(): string {
  return readText(HASH_FILE).trim();
}

/** Covers the C library and every module that the planner or a worker loads, and so no figure. */
export function writeToolchainHash(): void {
  const hash = createHash("sha256").update(readFileSync(LIBRARY_FILE));
  const modules = new Set([WORKER_FILE, PLANNER_FILE]);
  for (const path of modules) {
    const text = readFileSync(path, "utf8").replaceAll("\r\n", "\n");
    hash.update(`${text}\0`);
    for (const [, name = ""] of text.matchAll(RELATIVE_IMPORT)) {
      modules.add(join(dirname(path), name));
    }
  }
  writeAtomically(HASH_FILE, `${hash.digest("hex")}\n`);
}
