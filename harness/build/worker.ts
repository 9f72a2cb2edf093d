/** Makes the script and the bytecode that `workers/bundle.ts` loads. */
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { buildSync } from "esbuild";
import { assetPath, WORKER_FILE } from "../assets.ts";
import { writeAtomically } from "../disk.ts";
import { BUNDLE_FILE, BYTECODE_FILE, loadBundle, PARAMETERS } from "../workers/bundle.ts";

/** V8 compiles a function when it is first called, so this is run to call the usual ones. */
const TYPICAL_PROGRAM = `#include <stdio.h>
int table[64];
int main(int argc, char **argv) {
    double sum = 0;
    for (int i = 0; i < 64 * argc; i++)
        sum += i % 3 ? table[i] : i / 2.0;
    printf("%g\\n", sum);
}`;

export async function buildWorker(): Promise<void> {
  writeAtomically(BUNDLE_FILE, bundleSource());
  const folder = mkdtempSync(join(tmpdir(), "epicbench-build-"));
  try {
    const file = join(folder, "typical.c");
    writeFileSync(file, TYPICAL_PROGRAM);
    const { tasks, bytecode } = loadBundle();
    await tasks.runFiles({ files: [file], options: {} });
    writeAtomically(BYTECODE_FILE, bytecode());
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

function bundleSource(): string {
  const { outputFiles } = buildSync({
    absWorkingDir: assetPath(),
    entryPoints: [WORKER_FILE],
    bundle: true,
    packages: "external",
    platform: "node",
    format: "cjs",
    define: { "import.meta.url": "moduleUrl" },
    write: false,
  });
  const body = outputFiles.map(({ text }) => text).join("");
  // A script that comes from bytecode cannot import.
  return `(function (${PARAMETERS}) {${body.replaceAll("await import(", "await importModule(")}})`;
}
