/** A program with undefined behaviour would make the fuzzer cry wolf, so gcc vouches for ours. */
import { execa } from "execa";
import { expect } from "vitest";
import { loops } from "../fuzz/loops/program.ts";
import { own } from "../fuzz/own/program.ts";
import { test } from "./support.ts";

const SANITIZED = [
  ...["-O0", "-fsanitize=address,undefined,float-cast-overflow"],
  "-fno-sanitize-recover=all",
];

test.for([1, 2, 3, 4, 5, 6])(
  "program %i passes the sanitizers, and prints the same at -O2",
  async (seed, { project }) => {
    const { source, args, trainArgs } = await own.generate(seed, project.folder);
    const inFolder = execa({ cwd: project.write({ "a.c": source }).folder });
    const outputs = async (flags) => {
      await inFolder("gcc", [...flags, "-w", "-ffp-contract=off", "a.c", "-lm"]);
      const runs = await Promise.all([args, trainArgs].map((words) => inFolder("./a.out", words)));
      return runs.map(({ stdout }) => stdout);
    };
    const [measured, trained] = await outputs(SANITIZED);
    expect(await outputs(["-O2"])).toEqual([measured, trained]);
    expect(measured).not.toBe(trained);
  },
);

test.for([1, 2, 3, 4, 5, 6])("loop program %i passes the sanitizers", async (seed, { project }) => {
  const { source } = await loops.generate(seed, project.folder);
  const env = { ASAN_OPTIONS: "detect_leaks=0" };
  const inFolder = execa({ cwd: project.write({ "a.c": source }).folder, env });
  await inFolder("gcc", [...SANITIZED, "-w", "a.c"]);
  const lines = (await inFolder("./a.out")).stdout.split("\n");
  expect(new Set(lines).size).toBeGreaterThan(20);
});
