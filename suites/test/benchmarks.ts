import { readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

/** Every bundled benchmark as its manifest gives it, with its suite's name and folder. */
export const benchmarks = ["loops", "polybench-like", "spec-like", "tasks"].flatMap((suite) => {
  const folder = fileURLToPath(new URL(`../${suite}`, import.meta.url));
  const manifest = JSON.parse(readFileSync(join(folder, "suite.json"), "utf8"));
  return manifest.benchmarks.map((benchmark) => ({ ...benchmark, suite, folder }));
});
