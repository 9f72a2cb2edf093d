/** A guess at how long a cell takes beside others, for their order and for the time that is left. */
import { statSync } from "node:fs";
import { resolve } from "node:path";
import { sum } from "../../compiler/ir/support.ts";
import type { Workload } from "../jobs.ts";

/** The library and a typical simulation take as long as compiling this much source. */
const BASE_BYTES = 12_000;

export function effortOf({ sources: { folder, files, copies } }: Workload): number {
  try {
    const sizes = files.map((name) => statSync(resolve(folder, copies?.[name] ?? name)).size);
    return BASE_BYTES + sum(sizes);
  } catch {
    // The cell itself will report the file.
    return BASE_BYTES;
  }
}
