import { expect } from "vitest";
import { programJob } from "../program.ts";
import { compileJob } from "../toolchain/listing.ts";
import { test } from "./support.ts";

const SOURCE =
  "int a[64];\nint main(void) { for (int i = 0; i < 64; i++) a[i] = i * i; return a[0]; }";
const set = { "parallel.loops": true, "machine.cores": 4, "granularity.policy": "all" };

test("--function shows a function that a pass makes, in every form", async ({ project }) => {
  project.write({ "a.c": SOURCE });
  const job = programJob([project.path("a.c")], { config: "O-NS", set });
  const listed = async (emit, name = "main.task1", after?: string) =>
    (await compileJob({ ...job, emit, after, functions: [name] })).text;
  for (const emit of ["ir", "asm"]) {
    expect((await listed(emit)).match(/^function @[\w.]+/gm)).toEqual(["function @main.task1"]);
  }
  expect(await listed("dot")).toContain("main.task1");
  expect(await listed("html")).toContain('"functions":[{"name":"main.task1"');
  await expect(listed("remarks")).resolves.toBeTypeOf("string");
  await expect(listed("ir", "main.task2")).rejects.toThrow('did you mean "main.task1"?');
  await expect(listed("ir", "main.task1", "link")).rejects.toThrow("those that ran made none");
});
