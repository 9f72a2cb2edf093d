import { expect, test } from "vitest";
import { knobGroups } from "../../compiler/index.ts";
import { configsFor } from "../fuzz/configs.ts";
import { own } from "../fuzz/own/program.ts";
import { Random } from "../fuzz/random.ts";
import { programJob } from "../program.ts";

test("random configs are valid, and between them change every knob of the pass table", () => {
  const seeds = Array.from({ length: 40 }, (_, seed) => `${seed}`);
  const configs = seeds.flatMap((seed) => configsFor("random", new Random(seed)));
  for (const config of configs.slice(0, 20)) programJob(["a.c"], { config });
  const changed = new Set(configs.flatMap(Object.keys));
  const knobs = knobGroups.flatMap(({ name, knobs }) =>
    Object.keys(knobs).map((key) => `${name}.${key}`),
  );
  expect(knobs.filter((knob) => !changed.has(knob))).toEqual([]);
});

test("the everything configs are valid, and between them leave no switch off", () => {
  const jobs = configsFor("everything", new Random("")).map((config) =>
    programJob(["a.c"], { config }),
  );
  const off = knobGroups.flatMap(({ name, knobs }) =>
    Object.keys(knobs).filter((key) =>
      jobs.every(({ settings }) => (settings[`${name}.${key}`] ?? knobs[key].default) === false),
    ),
  );
  expect(off).toEqual([]);
  const models = new Set(jobs.map(({ settings }) => settings["speculation.model"]));
  expect([...models]).toEqual(["general", "sentinel"]);
});

test("a seed always gives the same program, and another seed gives another", async () => {
  const [first, again, other] = await Promise.all([1, 1, 2].map((seed) => own.generate(seed, ".")));
  expect(again).toEqual(first);
  expect(other.source).not.toBe(first.source);
});
