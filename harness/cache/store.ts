/** Where the results of stages are kept. A store may lose any entry, but never gives a wrong one. */
import { createHash, randomUUID } from "node:crypto";
import {
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  writeFileSync,
} from "node:fs";
import { dirname, join } from "node:path";
import { deserialize, serialize } from "node:v8";
import { brotliCompressSync, brotliDecompressSync, constants } from "node:zlib";
import { ageSeconds } from "../disk.ts";
import { systemCause } from "../errors.ts";
import { toolchainHash } from "./toolchain-hash.ts";

/** Each has a folder in the cache. */
export type Kind =
  | "sources"
  | "front-end"
  | "profile"
  | "reference"
  | "compile"
  | "program"
  | "simulate"
  | "calibration"
  | "output"
  | "record"
  | "drawing"
  | "probe";

export interface Store {
  /** The caller knows the type, since a key covers the code that wrote the entry. */
  get<T>(kind: Kind, key: string): T | undefined;
  put(kind: Kind, key: string, value: unknown): void;
}

export function remembered<T>(store: Store, kind: Kind, key: string, compute: () => T): T {
  const known = store.get<T>(kind, key);
  if (known !== undefined) return known;
  const value = compute();
  store.put(kind, key, value);
  return value;
}

const MAX_IN_MEMORY = 32;

/** The latest entries of each kind, in front of another store if there is one. Values are shared. */
export class MemoryStore implements Store {
  private readonly kinds = new Map<Kind, Map<string, unknown>>();

  constructor(private readonly behind?: Store) {}

  get<T>(kind: Kind, key: string): T | undefined {
    const value = this.kinds.get(kind)?.get(key) ?? this.behind?.get(kind, key);
    if (value !== undefined) this.keep(kind, key, value);
    return value as T | undefined;
  }

  put(kind: Kind, key: string, value: unknown): void {
    this.keep(kind, key, value);
    this.behind?.put(kind, key, value);
  }

  private keep(kind: Kind, key: string, value: unknown): void {
    const entries = this.kinds.get(kind) ?? new Map<string, unknown>();
    entries.delete(key);
    this.kinds.set(kind, entries.set(key, value));
    const [oldest = key] = entries.keys();
    if (entries.size > MAX_IN_MEMORY) entries.delete(oldest);
  }
}

const CHECKSUM_BYTES = 32;
const COMPRESSION = { params: { [constants.BROTLI_PARAM_QUALITY]: 2 } };
/** No write takes this long, and one that did would only lose its entry. */
const ABANDONED_SECONDS = 600;

/** A file for each entry: a checksum, then the compressed value. Any number of writers may share it. */
export class DiskStore implements Store {
  /** Why the last write failed, if it did. */
  trouble: string | undefined;
  private readonly folder: string;
  private readonly temporaries: string;

  constructor(readonly cacheDir: string) {
    this.folder = join(cacheDir, toolchainHash().slice(0, 16));
    this.temporaries = join(this.folder, "tmp");
  }

  has(kind: Kind, key: string): boolean {
    return existsSync(this.path(kind, key));
  }

  get<T>(kind: Kind, key: string): T | undefined {
    try {
      const entry = readFileSync(this.path(kind, key));
      const body = entry.subarray(CHECKSUM_BYTES);
      if (!checksum(kind, key, body).equals(entry.subarray(0, CHECKSUM_BYTES))) return undefined;
      return deserialize(brotliDecompressSync(body));
    } catch {
      return undefined;
    }
  }

  put(kind: Kind, key: string, value: unknown): void {
    const body = brotliCompressSync(serialize(value), COMPRESSION);
    const [path, temporary] = [this.path(kind, key), join(this.temporaries, randomUUID())];
    try {
      this.makeFolders(path);
      writeFileSync(temporary, Buffer.concat([checksum(kind, key, body), body]));
      renameSync(temporary, path);
      this.trouble = undefined;
    } catch (error) {
      this.trouble = systemCause(error);
      discard(temporary);
    }
  }

  /** Removes what killed writers left behind. */
  sweep(): void {
    try {
      for (const name of readdirSync(this.temporaries)) {
        const path = join(this.temporaries, name);
        if (ageSeconds(path) > ABANDONED_SECONDS) discard(path);
      }
    } catch {
      // A cache that has never been written has nothing to sweep.
    }
  }

  /** Done at every write, since the user may clear the cache in the middle of a run. */
  private makeFolders(path: string): void {
    for (const folder of [dirname(path), this.temporaries]) mkdirSync(folder, { recursive: true });
    // It lies below the cache's own folder, which may be one that the user keeps other things in.
    const ignore = join(this.folder, ".gitignore");
    if (!existsSync(ignore)) writeFileSync(ignore, "*\n");
  }

  private path(kind: Kind, key: string): string {
    return join(this.folder, kind, key.slice(0, 2), key.slice(2));
  }
}

/** It covers the entry's name too, so that a file in the wrong place is not believed. */
function checksum(kind: Kind, key: string, body: Uint8Array): Buffer {
  return createHash("sha256").update(`${kind}/${key}`).update(body).digest();
}

function discard(path: string): void {
  try {
    rmSync(path, { force: true });
  } catch {
    // The next sweep tries again.
  }
}
