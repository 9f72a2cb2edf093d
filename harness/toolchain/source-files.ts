/** The files that a program's sources and inputs name. The compiler sees no path of this installation. */
import { join, resolve } from "node:path";
import type { PreprocessOptions } from "../../compiler/c/preprocess/preprocess.ts";
import { LIBC_FOLDER } from "../assets.ts";
import { digestOf } from "../cache/digest.ts";
import { isFile, readBytes } from "../disk.ts";
import { InputError } from "../errors.ts";
import type { Sources } from "../jobs.ts";

/** The library's headers read as `<libc>/include/stdio.h`, and its sources as `<libc>/string.c`. */
export const LIBC = "<libc>/";
const LIBC_HEADERS = `${LIBC}include`;

export function isInLibc(file: string): boolean {
  return file.startsWith(LIBC);
}

export interface FileContents {
  readonly path: string;
  readonly bytes: Buffer;
  readonly digest: string;
}

/** Reads each file once, so that a key describes the very bytes that were used, whatever is edited. */
export class SourceFiles {
  constructor(
    readonly sources: Sources,
    /** By host path. Several programs may share it. */
    private readonly seen = new Map<string, FileContents | undefined>(),
  ) {}

  find(name: string): FileContents | undefined {
    const path = this.hostPath(name);
    if (path === undefined) return undefined;
    if (!this.seen.has(path)) {
      const bytes = isFile(path) ? readBytes(path, name) : undefined;
      this.seen.set(path, bytes && { path, bytes, digest: digestOf(bytes) });
    }
    return this.seen.get(path);
  }

  read(name: string): Buffer {
    const file = this.find(name);
    if (!file) throw new InputError(`${name}: error: cannot read it: no such file`);
    return file.bytes;
  }

  /** Null if there is no such file. */
  digest(name: string): string | null {
    return this.find(name)?.digest ?? null;
  }

  preprocessOptions(): PreprocessOptions {
    const { includeDirs, defines, undefines } = this.sources;
    const readFile = (name: string) => this.find(name)?.bytes;
    return { includeDirs, systemIncludeDirs: [LIBC_HEADERS], defines, undefines, readFile };
  }

  private hostPath(name: string): string | undefined {
    const { folder, copies } = this.sources;
    if (isInLibc(name)) {
      const part = name.startsWith(`${LIBC_HEADERS}/`) ? "" : "src";
      return join(LIBC_FOLDER, part, name.slice(LIBC.length));
    }
    if (!copies) return resolve(folder, name);
    return Object.hasOwn(copies, name) ? resolve(folder, copies[name] ?? name) : undefined;
  }
}
