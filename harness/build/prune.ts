/** tsc never removes what it made of a source that is gone, and `npm pack` would ship that. */
import { readdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { isFile } from "../disk.ts";

/** Emptying `dist/` instead would pull the code from under a study that is running. */
export function pruneBuild(root: string): void {
  const built = join(root, "dist");
  for (const name of readdirSync(built, { recursive: true, encoding: "utf8" })) {
    const source = name.replace(/\.(js|d\.ts)$/, ".ts");
    if (source !== name && !isFile(join(root, source))) rmSync(join(built, name), { force: true });
  }
}
