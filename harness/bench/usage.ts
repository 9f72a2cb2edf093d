/** Preloaded into a measured process: ends its stderr with what it has used, threads included. */
import { writeSync } from "node:fs";
import { isMainThread } from "node:worker_threads";

if (isMainThread) {
  process.on("exit", () => writeSync(2, `\n${JSON.stringify(process.resourceUsage())}`));
}
