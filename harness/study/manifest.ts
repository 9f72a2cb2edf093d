/** `manifest.json`: the facts about a run that may differ between hosts while its results do not. */
import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { availableParallelism, cpus, totalmem } from "node:os";
import { sep } from "node:path";
import { cellId } from "../../report/key.ts";
import { assetPath, LIBRARY_FILE, toolVersion } from "../assets.ts";
import type { Plan } from "./plan.ts";

export interface Timing {
  readonly started: Date;
  readonly jobs: number;
  /** Each cell's host time, by id. */
  readonly cellSeconds: ReadonlyMap<string, number>;
}

export function manifestOf(plan: Plan, { started, jobs, cellSeconds }: Timing): object {
  const milliseconds = (seconds = 0) => Number(seconds.toFixed(3));
  const ids = plan.cells.map(({ key }) => cellId(key));
  return {
    formatVersion: 1,
    tool: { name: "epicbench", version: toolVersion(), commit: commit(), codeHash: codeHash() },
    host: {
      node: process.version,
      platform: process.platform,
      arch: process.arch,
      cpu: cpus()[0]?.model ?? null,
      cores: availableParallelism(),
      memoryMiB: Math.round(totalmem() / 2 ** 20),
    },
    started: started.toISOString(),
    seconds: (Date.now() - started.getTime()) / 1000,
    jobs,
    cellSeconds: Object.fromEntries(ids.map((id) => [id, milliseconds(cellSeconds.get(id))])),
  };
}

/** Known only in a checkout of epicbench itself. Uncommitted changes add `-dirty`. */
function commit(): string | null {
  if (!existsSync(assetPath(".git"))) return null;
  try {
    const args = ["describe", "--always", "--dirty", "--abbrev=40", "--exclude=*"];
    return execFileSync("git", args, { cwd: assetPath(), encoding: "utf8", stdio: "pipe" }).trim();
  } catch {
    return null;
  }
}

/** Covers the built compiler, simulator, harness and C library. */
function codeHash(): string {
  const hash = createHash("sha256").update(readFileSync(LIBRARY_FILE));
  const files = readdirSync(assetPath("dist"), { recursive: true, encoding: "utf8" })
    .map((file) => file.replaceAll(sep, "/"))
    .filter((file) => /^(compiler|simulator|harness)\/.*\.js$/.test(file))
    .sort();
  for (const file of files) hash.update(`${file}\0`).update(readFileSync(assetPath("dist", file)));
  return hash.digest("hex");
}
