/** Reading and writing the host's files, with errors fit to show. */
import { randomUUID } from "node:crypto";
import {
  mkdirSync,
  readdirSync,
  readFileSync,
  realpathSync,
  renameSync,
  rmSync,
  type Stats,
  statSync,
  writeFileSync,
} from "node:fs";
import { basename, dirname, isAbsolute, join, parse, relative, resolve, sep } from "node:path";
import { InputError, systemCause } from "./errors.ts";

export function isFile(path: string): boolean {
  return statusOf(path)?.isFile() ?? false;
}

export function isFolder(path: string): boolean {
  return statusOf(path)?.isDirectory() ?? false;
}

/** The time since it was last changed; 0 if it is gone. */
export function ageSeconds(path: string): number {
  return (Date.now() - (statusOf(path)?.mtimeMs ?? Date.now())) / 1000;
}

function statusOf(path: string): Stats | undefined {
  try {
    return statSync(path, { throwIfNoEntry: false });
  } catch {
    return undefined;
  }
}

/** Whether `path` is below `folder`, going by their names alone. */
export function isInside(folder: string, path: string): boolean {
  const route = relative(folder, resolve(folder, path));
  return route !== "" && route.split(sep)[0] !== ".." && !isAbsolute(route);
}

/** A path as the user would type it: relative if it is below the current folder. */
export function shownPath(path: string): string {
  return isInside(".", path) ? relative(".", path) : path;
}

/** A file's name without its folder and extension. */
export function stemOf(path: string): string {
  return parse(path).name;
}

export function readBytes(path: string, shownAs = shownPath(path)): Buffer {
  try {
    return readFileSync(path);
  } catch (error) {
    throw new InputError(`${shownAs}: error: cannot read it: ${systemCause(error)}`);
  }
}

/** Reads UTF-8, or UTF-16 with a byte order mark. */
export function readText(path: string): string {
  const bytes = readBytes(path);
  const mark = bytes.subarray(0, 2).toString("hex");
  return new TextDecoder({ fffe: "utf-16le", feff: "utf-16be" }[mark] ?? "utf-8").decode(bytes);
}

export function makeFolder(path: string): void {
  writing(path, () => mkdirSync(path, { recursive: true }));
}

/** A reader sees the old file or the new one, never a part. Missing folders are made. */
export function writeAtomically(path: string, contents: string | Uint8Array): void {
  makeFolder(dirname(path));
  writing(path, () => {
    const existing = statusOf(path);
    // A pipe or a device cannot be replaced, nor can the file that /dev/stdout leads to.
    const isStream = existing && (!existing.isFile() || /^\/dev\/(std|fd\/)/.test(path));
    if (isStream) return writeFileSync(path, contents, { flag: "a" });
    const target = existing ? realpathSync(path) : path;
    const temporary = join(
      dirname(target),
      `.${basename(target).slice(0, 40)}.${randomUUID()}.tmp`,
    );
    try {
      writeFileSync(temporary, contents, { mode: existing?.mode });
      renameSync(temporary, target);
    } finally {
      rmSync(temporary, { force: true });
    }
  });
}

/** Puts a failure of `action` into words that name `path`. */
export function writing<T>(path: string, action: () => T): T {
  try {
    return action();
  } catch (error) {
    throw new InputError(`${shownPath(path)}: error: cannot write it: ${systemCause(error)}`);
  }
}

/** In order of name; none if it is no folder, or cannot be read. */
export function entriesOf(folder: string): string[] {
  try {
    return readdirSync(folder).sort();
  } catch {
    return [];
  }
}
