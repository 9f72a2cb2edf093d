/** Finds and opens the files that `#include` names. */
import { CompileError } from "../../errors.ts";
import { fail } from "../diagnostics.ts";
import { LIMITS } from "../limits.ts";
import { byteString, decodeUtf8, type Location, SourceFile } from "../source.ts";
import { spell, type Token } from "./token.ts";

export interface IncludeOptions {
  readFile(path: string): Uint8Array | undefined;
  readonly includeDirs: readonly string[];
  readonly systemIncludeDirs: readonly string[];
}

export interface HeaderName {
  readonly name: string;
  readonly quoted: boolean;
}

export interface Header {
  readonly path: string;
  readonly bytes: Uint8Array;
  /** Where `#include_next` goes on in the list of folders. */
  readonly nextDir: number;
}

export function headerName(place: Token, tokens: readonly Token[]): HeaderName {
  const [, quoted, angled] = /^(?:"([^"]+)"|<([^>]+)>)/.exec(spell(tokens)) ?? [];
  const name = quoted ?? angled ?? fail(place, 'expected "FILENAME" or <FILENAME>');
  return { name: decodeUtf8(name), quoted: quoted !== undefined };
}

const UNSUPPORTED: ReadonlyMap<string, string> = new Map([
  ["threads.h", "threads"],
  ["pthread.h", "threads"],
  ["semaphore.h", "threads"],
  ["omp.h", "threads"],
  ["stdatomic.h", "atomics"],
  ["complex.h", "complex numbers"],
]);

export function missingHeader(name: string): string {
  const feature = UNSUPPORTED.get(name);
  if (feature) return `${feature} are not supported, so there is no header '${name}'`;
  return `cannot find the header '${name}'`;
}

export class Includes {
  private readonly dirs: readonly string[];
  private readonly contents = new Map<string, Uint8Array | undefined>();
  private bytesRead = 0;
  private linesRead = 0;
  private filesOpened = 0;

  constructor(private readonly options: IncludeOptions) {
    this.dirs = [...options.includeDirs, ...options.systemIncludeDirs];
  }

  openMain(path: string): SourceFile {
    const bytes = this.read(path);
    if (!bytes) throw new CompileError(`${path}: error: no such file`);
    const excess = this.count(bytes);
    if (excess) throw new CompileError(`${path}: error: ${excess}`);
    return new SourceFile(path, byteString(bytes));
  }

  find({ name, quoted }: HeaderName, includer: SourceFile, firstDir = 0): Header | undefined {
    const candidate = (path: string, nextDir: number) => {
      const bytes = this.read(path);
      return bytes && { path, bytes, nextDir };
    };
    if (/^(?:[A-Za-z]:)?\//.test(name)) return candidate(name, 0);
    const folder = includer.path.slice(0, includer.path.lastIndexOf("/") + 1);
    let header = quoted ? candidate(folder + name, 0) : undefined;
    for (let i = firstDir; !header && i < this.dirs.length; i++) {
      header = candidate(`${this.dirs[i]?.replace(/\/$/, "")}/${name}`, i + 1);
    }
    return header;
  }

  open({ path, bytes }: Header, from: Location): SourceFile {
    const excess = this.count(bytes);
    if (excess) fail(from, excess);
    if (++this.filesOpened > LIMITS.includes) {
      fail(from, `more #includes than the limit of ${LIMITS.includes}`);
    }
    return new SourceFile(path, byteString(bytes), from);
  }

  /** Counts a file as read, and names any limit that it passes. */
  private count(bytes: Uint8Array): string | undefined {
    this.bytesRead += bytes.length;
    if (this.bytesRead > LIMITS.sourceBytes) return TOO_LARGE;
    for (let i = 0; i < bytes.length; i++) {
      if (bytes[i] === LF || (bytes[i] === CR && bytes[i + 1] !== LF)) this.linesRead++;
    }
    return this.linesRead > LIMITS.sourceLines ? TOO_LONG : undefined;
  }

  private read(path: string): Uint8Array | undefined {
    if (!this.contents.has(path)) this.contents.set(path, this.options.readFile(path));
    return this.contents.get(path);
  }
}

const TOO_LARGE = `the source is larger than the limit of ${LIMITS.sourceBytes / 2 ** 20} MiB`;
const TOO_LONG = `the source is longer than the limit of ${LIMITS.sourceLines} lines`;
const [LF, CR] = [10, 13];

/** A spelling that two paths to one file share, for `#pragma once`. */
export function canonicalPath(path: string): string {
  const parts: string[] = [];
  for (const part of path.split("/")) {
    if (part === ".." && parts.length > 0 && parts.at(-1) !== "..") parts.pop();
    else if (part !== "." && (part !== "" || parts.length === 0)) parts.push(part);
  }
  return parts.join("/");
}
