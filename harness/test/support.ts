import { mkdirSync, mkdtempSync, readFileSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { execa, type Options } from "execa";
import { test as base, type TestContext } from "vitest";
import { assetPath } from "../assets.ts";

/** A scratch folder, with a space in its name, and the built command line run inside it. */
export class Project {
  readonly folder = realpathSync(mkdtempSync(join(tmpdir(), "epicbench test ")));

  path(name: string): string {
    return join(this.folder, name);
  }

  /** Objects are written as JSON, a key to a line. */
  write(files: Record<string, string | Uint8Array | object>): this {
    for (const [name, contents] of Object.entries(files)) {
      const raw = typeof contents === "string" || contents instanceof Uint8Array;
      mkdirSync(dirname(this.path(name)), { recursive: true });
      writeFileSync(this.path(name), raw ? contents : JSON.stringify(contents, null, 2));
    }
    return this;
  }

  read(name: string): string {
    return readFileSync(this.path(name), "utf8");
  }

  json(name: string) {
    return JSON.parse(this.read(name));
  }

  epicbench(args: string | string[], options: Options = {}) {
    const words = typeof args === "string" ? args.split(" ") : args;
    return execa(process.execPath, [assetPath("dist/harness/bin.js"), ...words], {
      cwd: this.folder,
      reject: false,
      stripFinalNewline: false,
      ...options,
    });
  }

  /** Runs a command that epicbench printed. */
  shell(command: string) {
    const env = { NODE: process.execPath, BIN: assetPath("dist/harness/bin.js") };
    const script = `epicbench() { "$NODE" "$BIN" "$@"; }; ${command}`;
    return execa("sh", ["-c", script], { cwd: this.folder, env, reject: false });
  }
}

export const test = base.extend<{ project: Project }>({
  project: async ({ onTestFinished }: TestContext, use) => {
    const project = new Project();
    onTestFinished(() => rmSync(project.folder, { recursive: true, force: true }));
    await use(project);
  },
});

/** A program whose `main` has this body, starting on line 4. */
export function program(body: string): string {
  return `#include <stdio.h>\n#include <stdlib.h>\nint main(int argc, char **argv) {\n${body}\n}\n`;
}

/** Prints the sum of the squares below its argument. */
export const SQUARES = program(`long total = 0;
for (int i = 0; i < atoi(argv[1]); i++) total += i * i;
printf("%ld\\n", total);`);
