import { pathToFileURL } from "node:url";
import { execa } from "execa";
import { expect } from "vitest";
import { assetPath } from "../assets.ts";
import * as library from "../index.ts";
import { program, test } from "./support.ts";

test("the library exports its documented names and no others", () => {
  expect(Object.keys(library).sort()).toEqual([
    ...[
      "InputError",
      "bisectProgram",
      "blessSuite",
      "checkResults",
      "compareResults",
      "compileProgram",
    ],
    ...[
      "drawReport",
      "initProject",
      "listBuiltIns",
      "planStudy",
      "profileDependences",
      "reproduceResults",
    ],
    ...["runAblation", "runProgram", "runStudies", "runStudy"],
  ]);
});

test("runProgram works from a one-line script, and returns written files", async ({ project }) => {
  project.write({ "a.c": program('fputc(getchar(), fopen("out.txt", "w")); return 5;') });
  const script = `import { runProgram } from "${pathToFileURL(assetPath("dist/harness/index.js"))}";
const config = { name: "own", extends: "O0" };
const { exitCode, files, record } = await runProgram(["a.c"], { config, stdin: Buffer.from("A") });
console.log(JSON.stringify([exitCode, files.get("out.txt")[0], record.config]));`;
  const { stdout } = await execa(process.execPath, ["--input-type=module", "--eval", script], {
    cwd: project.folder,
  });
  expect(JSON.parse(stdout)).toEqual([5, 65, "own"]);
  expect(() => project.read("out.txt")).toThrow("ENOENT");
});

test("bad input rejects with an InputError, from either thread", async () => {
  await expect(library.runProgram([])).rejects.toThrow(library.InputError);
  await expect(library.runProgram(["a.c"], { maxCycles: 0.5 })).rejects.toThrow(
    "maxCycles must be",
  );
  await expect(library.compileProgram(["absent.c"])).rejects.toThrow(library.InputError);
});
