/** A result folder. Its manifest lists what was written, so that only our own files are removed. */
import { accessSync, constants, rmSync } from "node:fs";
import { join } from "node:path";
import { isFile, isInside, makeFolder, readText, shownPath, writeAtomically } from "../disk.ts";
import { InputError, systemCause } from "../errors.ts";
import { isObject } from "../files/item.ts";

const MANIFEST_FILE = "manifest.json";

type Files = ReadonlyMap<string, string | Uint8Array>;

export class ResultFolder {
  constructor(readonly path: string) {}

  /** Finds out before the work, and not after it, whether its results can be kept. */
  prepare(): void {
    makeFolder(this.path);
    try {
      accessSync(this.path, constants.W_OK);
    } catch (error) {
      throw new InputError(
        `${shownPath(this.path)}: error: cannot write there: ${systemCause(error)}`,
      );
    }
  }

  /** Writes new results, and removes what was drawn from the old ones. */
  replace(files: Files, manifest: object): void {
    const stale = this.manifest()?.files.filter((name) => !files.has(name)) ?? [];
    this.write(files);
    for (const name of stale) {
      const path = join(this.path, name);
      if (isInside(this.path, path) && isFile(path)) rmSync(path);
    }
    this.writeManifest(manifest, [...files.keys()]);
  }

  add(files: Files): void {
    this.write(files);
    const manifest = this.manifest();
    if (manifest) this.writeManifest(manifest, [...manifest.files, ...files.keys()]);
  }

  private write(files: Files): void {
    for (const [name, contents] of files) writeAtomically(join(this.path, name), contents);
  }

  private writeManifest(manifest: object, names: readonly string[]): void {
    const text = JSON.stringify({ ...manifest, files: [...new Set(names)].sort() }, null, 2);
    writeAtomically(join(this.path, MANIFEST_FILE), `${text}\n`);
  }

  private manifest(): { readonly files: readonly string[] } | undefined {
    try {
      const stored: unknown = JSON.parse(readText(join(this.path, MANIFEST_FILE)));
      if (!isObject(stored) || !Array.isArray(stored.files)) return undefined;
      return { ...stored, files: stored.files.map(String) };
    } catch {
      return undefined;
    }
  }
}
