/**
 * `worker.ts` as one script with its bytecode, since finding and parsing its 600 modules would take most of
 * a short run. V8 refuses bytecode of another version or other flags, and then parses the script instead.
 */
import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { pathToFileURL } from "node:url";
import { Script } from "node:vm";
import { assetPath } from "../assets.ts";
import { isFile } from "../disk.ts";
import type * as worker from "./worker.ts";

/** It lies as deep as `assets.ts`, whose copy in it thus finds the same root. */
export const BUNDLE_FILE = assetPath("dist", "harness", "worker.bundle");
export const BYTECODE_FILE = assetPath("dist", "harness", "worker.bytecode");
/** The script is a function of these, which stand in for what a module would have. */
export const PARAMETERS = "module, require, moduleUrl, importModule";

export interface Bundle {
  readonly tasks: typeof worker;
  /** For `BYTECODE_FILE`. It covers the functions that have run so far. */
  bytecode(): Buffer;
}

export function loadBundle(): Bundle {
  const source = readFileSync(BUNDLE_FILE);
  // V8 itself compares only the length of the source.
  const digest = createHash("sha256").update(source).digest();
  const stored = isFile(BYTECODE_FILE) ? readFileSync(BYTECODE_FILE) : undefined;
  const fits = stored?.subarray(0, digest.length).equals(digest);
  const cachedData = fits ? stored?.subarray(digest.length) : undefined;
  const script = new Script(source.toString(), { filename: BUNDLE_FILE, cachedData });
  const module = { exports: {} };
  const url = pathToFileURL(BUNDLE_FILE).href;
  script.runInThisContext()(module, createRequire(url), url, (name: string) => import(name));
  return {
    tasks: module.exports as typeof worker,
    bytecode: () => Buffer.concat([digest, script.createCachedData()]),
  };
}
