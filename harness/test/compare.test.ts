import { expect } from "vitest";
import { passed, resultsOf } from "../../report/test/samples.ts";
import { compareResults } from "../study/compare.ts";
import { test } from "./support.ts";

const taking = (cycles) => resultsOf([passed("a", "I-CS", cycles)]);
const FILES = { "old/results.json": taking(1000), "kept.json": taking(1010) };

test("compare exits with 1 on a difference, unless it is within --fail-over", async ({
  project,
}) => {
  project.write(FILES);
  const [plain, limited] = await Promise.all([
    project.epicbench("compare old kept.json"),
    project.epicbench("compare old kept.json --fail-over 1.5% --json"),
  ]);
  expect(plain).toMatchObject({
    exitCode: 1,
    stdout: expect.stringContaining("1,000 -> 1,010 cycles, +1.00%"),
  });
  expect(limited.exitCode).toBe(0);
  expect(JSON.parse(limited.stdout)).toMatchObject({
    ok: true,
    failOver: 1.5,
    changed: [{ percent: 1 }],
  });
});

test("compareResults refuses what it cannot read, and a negative limit", async ({ project }) => {
  const old = project.write({ ...FILES, "cut.json": '{ "formatVersion": 1' }).path("old");
  await expect(compareResults(old, project.path("absent"))).rejects.toThrow(
    /absent: error: there is no results.json/,
  );
  await expect(compareResults(project.path("cut.json"), old)).rejects.toThrow(
    /cut.json is damaged/,
  );
  await expect(compareResults(old, old, { failOver: -1 })).rejects.toThrow("0 or more");
  expect(await compareResults(old, taking(1000))).toMatchObject({ ok: true, matched: 1 });
});
