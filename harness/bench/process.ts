/** Measures whole Node processes. */
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { execa } from "execa";
import { assetPath } from "../assets.ts";

export const CLI = assetPath("dist", "harness", "bin.js");

export interface Cost {
  readonly seconds: number;
  readonly cpuSeconds: number;
  readonly megabytes: number;
}

/** Node's own variables are dropped. Extra certificates alone triple the time of `node -e 0`. */
export function runNode(cwd: string, args: readonly string[]) {
  const variables = Object.entries(process.env).filter(([name]) => !name.startsWith("NODE_"));
  return execa(process.execPath, args, {
    cwd,
    env: Object.fromEntries(variables),
    extendEnv: false,
    stdin: "ignore",
  });
}

export async function measure(cwd: string, args: readonly string[]): Promise<Cost> {
  const preload = new URL("./usage.js", import.meta.url).href;
  const { stderr, durationMs } = await runNode(cwd, ["--import", preload, ...args]);
  const usage: NodeJS.ResourceUsage = JSON.parse(stderr.slice(stderr.lastIndexOf("\n")));
  return {
    seconds: durationMs / 1000,
    cpuSeconds: (usage.userCPUTime + usage.systemCPUTime) / 1e6,
    megabytes: (usage.maxRSS * 1024) / 1e6,
  };
}

export async function inScratchFolder(task: (folder: string) => Promise<void>): Promise<void> {
  const folder = mkdtempSync(join(tmpdir(), "epicbench-bench-"));
  try {
    await task(folder);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
