/** What a guest can read: in `run`, a folder and our own stdin; in a study, what its input names. */
import { readFileSync, readSync } from "node:fs";
import { normalize, resolve } from "node:path";
import type { GuestInput } from "../../simulator/index.ts";
import { isFile, isInside } from "../disk.ts";
import { InputError, systemCause } from "../errors.ts";
import type { Input, Workload } from "../jobs.ts";
import { SourceFiles } from "./source-files.ts";

const MAX_STDIN_MIB = 256;
const CHUNK_BYTES = 1 << 16;
const RETRY_MILLISECONDS = 5;

export function benchmarkInput(
  { benchmark, sources }: Workload,
  input: Input,
  files = new SourceFiles(sources),
): GuestInput {
  const visible = new Map(input.files.map((name) => [normalize(name), name]));
  return {
    args: [benchmark, ...input.args],
    stdin: input.stdin === undefined ? new Uint8Array() : files.read(input.stdin),
    readFile(name) {
      const listed = visible.get(normalize(name));
      return listed === undefined ? undefined : files.read(listed);
    },
  };
}

export function folderReader(
  folder: string,
  warn: (warning: string) => void,
): GuestInput["readFile"] {
  return (name) => {
    const path = resolve(folder, name);
    if (!isFile(path)) return undefined;
    if (!isInside(folder, path)) {
      warn(`the program cannot see ${name}, which is outside the current folder`);
      return undefined;
    }
    try {
      return readFileSync(path);
    } catch (error) {
      warn(`the program cannot read ${name}: ${systemCause(error)}`);
      return undefined;
    }
  };
}

/** Reads our stdin to its end when first asked, and gives every later run the same bytes. */
export function inheritedStdin(): () => Uint8Array {
  let bytes: Uint8Array | undefined;
  return () => {
    bytes ??= readStdin();
    return bytes;
  };
}

function readStdin(): Uint8Array {
  const buffer = Buffer.alloc(CHUNK_BYTES);
  const chunks: Buffer[] = [];
  let total = 0;
  for (let length = readSome(buffer); length > 0; length = readSome(buffer)) {
    chunks.push(Buffer.from(buffer.subarray(0, length)));
    total += length;
    if (total > MAX_STDIN_MIB * 2 ** 20) {
      throw new InputError(`error: stdin is longer than the limit of ${MAX_STDIN_MIB} MiB`);
    }
  }
  return Buffer.concat(chunks);
}

function readSome(buffer: Buffer): number {
  for (;;) {
    try {
      return readSync(0, buffer);
    } catch (error) {
      const { code } = error as NodeJS.ErrnoException;
      if (code === "EOF") return 0;
      if (code !== "EAGAIN")
        throw new InputError(`error: cannot read stdin: ${systemCause(error)}`);
      // A terminal or pipe in non-blocking mode has nothing yet.
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, RETRY_MILLISECONDS);
    }
  }
}
