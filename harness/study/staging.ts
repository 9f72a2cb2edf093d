/** Files that are written in full beside their places before any of them takes its place. */
import {
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  writeFileSync,
} from "node:fs";
import { hostname } from "node:os";
import { dirname, join } from "node:path";
import { digestOf } from "../cache/digest.ts";
import { ageSeconds, makeFolder, writeAtomically, writing } from "../disk.ts";

export type Files = ReadonlyMap<string, string | Uint8Array>;

const STAGING = /^\.staging-([0-9a-f]{8})-(\d+)-\w{6}$/;
const LOCK = ".staging-lock";
/** Far longer than writing any files takes, and than moving them does. */
const STAGING_SECONDS = 3600;
const LOCK_SECONDS = 10;
const RETRY_MILLISECONDS = 20;

/**
 * Writes `files`, and only then calls `commit` with a function that moves one into `folder`. A full
 * disk therefore leaves the folder as it was. Runs that share the folder commit one at a time.
 */
export function staged(
  folder: string,
  files: Files,
  commit: (place: (name: string) => void) => void,
): void {
  const staging = writing(folder, () =>
    mkdtempSync(join(folder, `.staging-${hostTag()}-${process.pid}-`)),
  );
  const copies = new Map([...files.keys()].map((name, index) => [name, join(staging, `${index}`)]));
  const copyOf = (name: string) => copies.get(name) ?? name;
  try {
    for (const [name, contents] of files) {
      writing(join(folder, name), () => writeFileSync(copyOf(name), contents));
    }
    locked(folder, () => {
      for (const name of files.keys()) makeFolder(dirname(join(folder, name)));
      commit((name) => move(copyOf(name), join(folder, name)));
    });
  } finally {
    rmSync(staging, { recursive: true, force: true });
  }
}

/** Removes what killed runs left behind. */
export function sweepStaging(folder: string): void {
  for (const name of readdirSync(folder)) {
    const [, host, pid] = STAGING.exec(name) ?? [];
    if (host === undefined) continue;
    const path = join(folder, name);
    const abandoned =
      (host === hostTag() && !isRunning(Number(pid))) || ageSeconds(path) > STAGING_SECONDS;
    if (abandoned) rmSync(path, { recursive: true, force: true });
  }
}

function move(from: string, to: string): void {
  try {
    renameSync(from, to);
  } catch {
    // A subfolder may be a link to another disk. Any other fault shows again, with its cause.
    writeAtomically(to, readFileSync(from));
  }
}

function locked(folder: string, action: () => void): void {
  const lock = join(folder, LOCK);
  const release = () => rmSync(lock, { recursive: true, force: true });
  // Timed by this host's clock alone, since a file server's may differ.
  const deadline = performance.now() + LOCK_SECONDS * 1000;
  while (!writing(folder, () => claim(lock))) {
    if (ageSeconds(lock) > LOCK_SECONDS || performance.now() > deadline) release();
    else Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, RETRY_MILLISECONDS);
  }
  try {
    action();
  } finally {
    release();
  }
}

function claim(lock: string): boolean {
  try {
    mkdirSync(lock);
    return true;
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === "EEXIST") return false;
    throw error;
  }
}

function hostTag(): string {
  return digestOf(hostname()).slice(0, 8);
}

function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code !== "ESRCH";
  }
}
