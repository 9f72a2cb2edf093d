import { expect } from "vitest";
import { initProject } from "../init.ts";
import { blessSuite } from "../native/bless.ts";
import { test } from "./support.ts";

test("the scaffolded benchmark's expected outputs are the native compiler's", async ({
  project,
}) => {
  await initProject(project.folder);
  const files = await blessSuite(project.path("benchmarks"));
  expect(files.map(({ changed }) => changed)).toEqual([false, false, false]);
});

test("bless edits a suite whose keys are in another letter case", async ({ project }) => {
  await initProject(project.folder);
  const benchmark = { Name: "r", Sources: ["benchmarks/rainfall.c"] };
  const suite = (input: object) => ({ Benchmarks: [{ ...benchmark, Inputs: { REF: input } }] });
  project.write({ "suite.json": suite({ Args: ["5", "1"] }) });
  await blessSuite(project.path("suite.json"));
  expect(project.json("suite.json")).toEqual(
    suite({ Args: ["5", "1"], expected: "expected/r.ref.out" }),
  );
});
