/** What alias analysis claims holds for the addresses that runs really touch. */
import { mkdtempSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, describe, expect, test } from "vitest";
import { assetPath } from "../assets.ts";
import { own } from "../fuzz/own/program.ts";
import { makePlan } from "../study/plan.ts";
import { Thread } from "../workers/thread.ts";

const GENERATED_PROGRAMS = 12;
const LOCATION_SETS = { "alias.locationSets": true };
const suites = ["spec-like", "polybench-like"];
const { cells } = makePlan({ name: "alias", suites, configs: ["O-NS"], input: "test" }, {});
const [{ settings, machine }] = cells;

const thread = new Thread(assetPath("harness/test/alias-oracle.js"));
afterAll(() => thread.close());

function check(job, set = {}) {
  const all = { ...settings, ...set };
  return thread.call("check", { settings: all, machine, after: "pointsTo", ...job });
}

async function expectSound(job, set = {}) {
  const result = await check(job, set);
  expect(result).toMatchObject({ gaveUp: false, violations: [] });
  expect(result.outcome.kind).not.toBe("trapped");
  return result.pairs;
}

function program(folder, file) {
  return { sources: { folder, files: [file], includeDirs: [], defines: {}, undefines: [] } };
}

const provenance = program(assetPath("compiler/test/programs"), "provenance.c");

test.for([
  ["as O-NS has it", "pointsTo", {}],
  ["without inlining", "pointsTo", { "inline.enabled": false, "builtins.enabled": false }],
  [
    "at its coarsest",
    "pointsTo",
    { "alias.fieldSensitive": false, "alias.contextSensitive": false },
  ],
  ["in the scheduler's tags", "alias", {}],
  ["with location sets", "pointsTo", LOCATION_SETS],
])("pointers that travel in disguise are followed %s", async ([, after, set]) => {
  expect(await expectSound({ ...provenance, after }, set)).toBeGreaterThan(100);
});

test("location sets hold every address that their cases touch", async () => {
  const cases = program(assetPath("harness/test/nests"), "location-sets.c");
  expect(await expectSound(cases, LOCATION_SETS)).toBeGreaterThan(30);
});

test("a false tag is caught, between accesses and against a call", async () => {
  const { violations } = await check({ ...provenance, plantIn: "collide" });
  expect(violations).toContainEqual(expect.stringMatching(/^collide: store .* and load /));
  expect(violations).toContainEqual(expect.stringMatching(/^collide: store .* and call /));
});

describe.runIf(process.env.ALL_ALIASES)("widely", () => {
  const set = process.env.ALL_ALIASES === "locationSets" ? LOCATION_SETS : {};
  const corpus = ["compiler/test/programs", "compiler/test/libc"].flatMap((folder) =>
    readdirSync(assetPath(folder))
      .filter((file) => file.endsWith(".c"))
      .map((file) => ({ folder, file })),
  );

  test.for(corpus)("$folder/$file", ({ folder, file }) =>
    expectSound(program(assetPath(folder), file), set),
  );

  test.for(cells)("$key.suite/$key.benchmark", async ({ workload }) => {
    expect(await expectSound({ workload }, set)).toBeGreaterThan(0);
  });

  test.for([...Array(GENERATED_PROGRAMS).keys()])("generated program %i", async (seed) => {
    const folder = mkdtempSync(join(tmpdir(), "epicbench-alias-"));
    try {
      const { source, args } = await own.generate(seed, folder);
      writeFileSync(join(folder, "program.c"), source);
      const after = seed % 2 ? "alias" : "pointsTo";
      const job = { ...program(folder, "program.c"), args, after };
      expect(await expectSound(job, set)).toBeGreaterThan(0);
    } finally {
      rmSync(folder, { recursive: true });
    }
  });
});
