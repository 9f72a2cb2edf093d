import { expect } from "vitest";
import { knobGroups } from "../../compiler/index.ts";
import { configsFor } from "../fuzz/configs.ts";
import { own } from "../fuzz/own/program.ts";
import { Random } from "../fuzz/random.ts";
import { programJob, runProgram } from "../program.ts";
import { test } from "./support.ts";

test("random configs are valid, and between them change every knob of the pass table", () => {
  const seeds = Array.from({ length: 40 }, (_, seed) => `${seed}`);
  const configs = seeds.flatMap((seed) => configsFor("random", new Random(seed)));
  const changed = new Set(
    configs.flatMap((config) => Object.keys(programJob(["a.c"], { config }).settings)),
  );
  const knobs = knobGroups.flatMap(({ name, knobs }) =>
    Object.keys(knobs).map((key) => `${name}.${key}`),
  );
  expect([...changed].sort()).toEqual(knobs.sort());
});

test("a seed always gives the same program, and another seed gives another", async () => {
  const [first, again, other] = await Promise.all([1, 1, 2].map((seed) => own.generate(seed, ".")));
  expect(again).toEqual(first);
  expect(other.source).not.toBe(first.source);
});

test("a generated program gives work to the loop, memory and region passes", async ({
  project,
}) => {
  const { source, args } = await own.generate(1, project.folder);
  const { record, warnings } = await runProgram([project.write({ "a.c": source }).path("a.c")], {
    args,
  });
  expect(warnings).toEqual([]);
  const wanted = [
    ...["inline", "licm", "induction", "loads", "promote"],
    ...["superblock", "hyperblock", "unroll"],
  ];
  const idle = wanted.filter((pass) => Object.values(record.passes[pass]).every((n) => n === 0));
  expect(idle).toEqual([]);
  expect(record.counters.speculative).toBeGreaterThan(0);
  expect(record.accounting.fpScoreboard).toBeGreaterThan(0);
});
