/** Where the package keeps what it ships. Tests load this file as source, everyone else as built. */
import { readdirSync, readFileSync } from "node:fs";
import { basename, join } from "node:path";
import { fileURLToPath } from "node:url";
import { isFile } from "./disk.ts";

const ROOT = fileURLToPath(
  new URL(import.meta.url.endsWith(".ts") ? ".." : "../..", import.meta.url),
);

export function assetPath(...parts: string[]): string {
  return join(ROOT, ...parts);
}

export const LIBC_FOLDER = assetPath("compiler", "libc");
/** The build writes these three. */
export const LIBRARY_FILE = assetPath("dist", "libc.json");
export const VALIDATORS_FILE = assetPath("dist", "validators.cjs");
export const WORKER_FILE = assetPath("dist", "harness", "workers", "worker.js");

export function toolVersion(): string {
  return JSON.parse(readFileSync(assetPath("package.json"), "utf8")).version;
}

export type FileKind = "config" | "machine" | "suite" | "study";

const FOLDERS: Readonly<Record<FileKind, string>> = {
  config: "configs",
  machine: "configs/machines",
  suite: "suites",
  study: "configs/studies",
};

/** The path of each built-in file of a kind, by name, in order of name. */
export function builtInFiles(kind: FileKind): Map<string, string> {
  const folder = assetPath(FOLDERS[kind]);
  const files = readdirSync(folder)
    .sort()
    .map((entry): [string, string] =>
      kind === "suite"
        ? [entry, join(folder, entry, "suite.json")]
        : [basename(entry, ".json"), join(folder, entry)],
    );
  return new Map(files.filter(([, path]) => path.endsWith(".json") && isFile(path)));
}
