/** What ties a delivered record to a cell: the cell, the build and the contents of its files. */
import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { resolve } from "node:path";
import type { CellJob } from "../jobs.ts";
import type { OrderedCell } from "./batch.ts";

export function orderCells(jobs: readonly CellJob[], toolchain: string): OrderedCell[] {
  const fingerprints = new Fingerprints(toolchain);
  return jobs.map((job) => {
    const { sources } = job.workload;
    const files = sources.files.map((file) => resolve(sources.folder, file));
    return { fingerprint: fingerprints.of(job, files), job, files };
  });
}

/** Reads each file once. */
export class Fingerprints {
  private readonly digests = new Map<string, string>();

  constructor(private readonly toolchain: string) {}

  of(job: CellJob, files: readonly string[]): string {
    const contents = files.map((path) => [path, this.digest(path)]);
    return sha256(JSON.stringify([this.toolchain, { ...job, cacheDir: undefined }, contents]));
  }

  private digest(path: string): string {
    const digest = this.digests.get(path) ?? digestOf(path);
    this.digests.set(path, digest);
    return digest;
  }
}

function digestOf(path: string): string {
  try {
    return sha256(readFileSync(path));
  } catch {
    return "unreadable";
  }
}

function sha256(data: string | Uint8Array): string {
  return createHash("sha256").update(data).digest("hex");
}
