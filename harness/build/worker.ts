/** Bundles a worker's code, since Node takes longer to find its 600 modules than to run them. */
import { buildSync } from "esbuild";
import { assetPath, WORKER_FILE } from "../assets.ts";

export function workerSource(): string {
  const { outputFiles } = buildSync({
    absWorkingDir: assetPath(),
    entryPoints: [WORKER_FILE],
    bundle: true,
    packages: "external",
    platform: "node",
    format: "esm",
    write: false,
  });
  return outputFiles.map(({ text }) => text).join("");
}
