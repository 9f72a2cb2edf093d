/** Hashes of the built code that a result or a drawing depends on. The build works them out, so that no run has to. */
import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { assetPath, LIBRARY_FILE, WORKER_FILE } from "../assets.ts";
import { readText, writeAtomically } from "../disk.ts";

const HASH_FILE = assetPath("dist", "toolchain.sha256");
const DRAWING_HASH_FILE = assetPath("dist", "drawing.sha256");
const DRAWING_FILE = assetPath("dist", "report", "index.js");
const PLANNER_FILE = assetPath("dist", "harness", "study", "plan.js");
const RELATIVE_IMPORT = /(?:^import |^(?:import|export) .* from |\bimport\()"(\..*?\.js)"/gm;

export function toolchainHash(): string {
  return readText(HASH_FILE).trim();
}

export function drawingHash(): string {
  return readText(DRAWING_HASH_FILE).trim();
}

/** Covers the C library and every module that the planner or a worker loads, and so no figure. */
export function writeToolchainHash(): void {
  writeHash(HASH_FILE, readFileSync(LIBRARY_FILE), [WORKER_FILE, PLANNER_FILE]);
}

/** Covers the code that draws, the report's script, and the versions that `package.json` asks for. */
export function writeDrawingHash(script: string): void {
  writeHash(DRAWING_HASH_FILE, script + readText(assetPath("package.json")), [DRAWING_FILE]);
}

function writeHash(file: string, data: string | Uint8Array, entries: readonly string[]): void {
  const hash = createHash("sha256").update(data);
  const modules = new Set(entries);
  for (const path of modules) {
    const text = readFileSync(path, "utf8").replaceAll("\r\n", "\n");
    hash.update(`${text}\0`);
    for (const [, name = ""] of text.matchAll(RELATIVE_IMPORT)) {
      modules.add(join(dirname(path), name));
    }
  }
  writeAtomically(file, `${hash.digest("hex")}\n`);
}
