import { describe, expect } from "vitest";
import { builtInFiles } from "../assets.ts";
import { loadConfig, loadMachine, setUp } from "../files/config.ts";
import { Item } from "../files/item.ts";
import { InputError, planStudy } from "../index.ts";
import { makePlan } from "../study/plan.ts";
import { test } from "./support.ts";

const config = (reference: unknown) => loadConfig(Item.option("--config", reference));
const machine = (reference: unknown) => loadMachine(Item.option("--machine", reference));

describe("a config", () => {
  test("overrides what it extends, by a path relative to its own file", ({ project }) => {
    project.write({
      "common/base.json": { inline: { enabled: false, growthRatio: 2 } },
      "mine/top.json": { extends: "../common/base.json", "inline.growthRatio": 3, alias: {} },
    });
    expect(config(project.path("mine/top.json"))).toEqual({
      name: "top",
      description: "",
      knobs: { "inline.enabled": false, "inline.growthRatio": 3 },
      plugins: [],
      files: [project.path("mine/top.json"), project.path("common/base.json")],
    });
  });

  test("may be inline, or a built-in name in any case", () => {
    expect(config({ name: "same", extends: "i-cs" }).knobs).toEqual(config("I-CS").knobs);
  });

  test.for([
    [
      '{\n "inline": {\n  "enabeld": true } }',
      ':3:3: error: unknown knob "inline.enabeld"; did you mean "inline.enabled"?',
    ],
    ['{ "extend": "O0" }', ':1:3: error: unknown knob "extend"; did you mean "extends"?'],
    ['{ "inline.enabled": "yes" }', 'inline.enabled must be true or false, not "yes"'],
    ['{ "inline.growthRatio": 0 }', "inline.growthRatio must be from 1 to"],
    ['{ "profile.input": "trian" }', 'profile.input cannot be "trian"; did you mean "train"?'],
    [
      '{ "inline": false }',
      '"inline" is a group of knobs; set one of them, such as inline.enabled',
    ],
    [
      '{ "inline.enabled": true,\n"inline": { "enabled": false } }',
      ":2:13: error: inline.enabled is set twice",
    ],
    ['{ "name": "a",\n"name": "b" }', ':2:1: error: "name" is given twice'],
    ['{ "name": "../up" }', "name must be 1 to 100 printable characters without slashes"],
    ['{ "formatVersion": 2 }', "formatVersion is 2, and this epicbench reads only 1"],
    ['{ "extends": "c.json" }', '"extends" goes round in a cycle: c -> c'],
    ['{ "extends": "gone.json" }', ':1:3: error: there is no config file "gone.json"'],
    ['{ "extends": { "inline.enabled": true } }', 'an inline config needs a "name"'],
    ['{ "extends": "O2" }', 'unknown config "O2"; choose from I-CS,'],
    ['{ "extends": "itanium2" }', '"itanium2" is a machine, not a config'],
    ['{ "set": { "inline.enabled": true } }', 'did you mean "inline.enabled"?'],
    ['{ "l2.sizeKiB": 64 }', 'did you mean "machine.l2.sizeKiB"?'],
    ['{ "sweep": { "inline.enabled": [true] } }', '"sweep" belongs in a study'],
    ['{ "unroll.maxOps": [16, 32] }', `list them in a study's "sweep"`],
    ['{ "unroll.maxOps": {} }', "unroll.maxOps must be a whole number, not an object"],
    ['{ "__proto__": { "x": 1 } }', 'unknown knob "__proto__.x"'],
    ['{\r\n"name": "a"\r\n"extends": "O0" }', ":3:1: error: not valid JSON: comma expected"],
    ["[]", "the top level must be an object, not a list"],
    ["", "the file is empty"],
  ])("%j is refused", ([text, message], { project }) => {
    project.write({ "c.json": text });
    expect(() => config(project.path("c.json"))).toThrow(message);
  });
});

describe("a machine", () => {
  test("extends itanium2, replaces lists, and gives way to a config's knobs", () => {
    const small = machine({
      name: "small",
      "l2.sizeKiB": 64,
      memory: { latency: 50, storeToLoad: [1] },
    });
    const setup = setUp(small, { "machine.memory.latency": 70, "inline.enabled": false });
    expect(setup.settings).toEqual({ "inline.enabled": false });
    expect(setup.machine).toMatchObject({
      name: "small",
      l2: { sizeKiB: 64, ways: 8 },
      memory: { latency: 70, storeToLoad: [1], cyclesPerLine: 20 },
    });
  });

  test("holds no compiler knob", () => {
    expect(() => machine({ name: "m", "inline.enabled": true })).toThrow("unknown knob");
  });
});

describe("a study", () => {
  const study = (more: object) => ({
    name: "s",
    suites: ["polybench-like"],
    configs: ["I-CS"],
    ...more,
  });
  const plan = (more: object, options = {}) =>
    makePlan(study(more), { filters: ["gemm"], ...options });

  test.for([...builtInFiles("study").keys()])("%s has cells", async (name) => {
    expect((await planStudy(name)).length).toBeGreaterThan(0);
  });

  test("crosses configs, machines and inputs, and adds its baseline", () => {
    const { cells, study } = plan({
      machine: ["itanium2", { name: "small", "l2.sizeKiB": 64 }],
      input: ["Test", "ref"],
      baseline: "O0",
    });
    expect(cells).toHaveLength(8);
    expect(study.configs.map(({ name }) => name)).toEqual(["O0", "I-CS"]);
  });

  test("raises precedence through config, set, baseline and --set", () => {
    const { cells, study } = plan(
      {
        configs: [{ name: "c", inline: { enabled: true, growthRatio: 2 }, "machine.l2.ways": 2 }],
        set: { inline: { growthRatio: 3 }, "machine.l2.ways": 4 },
        baseline: { config: "c", set: { "inline.enabled": false } },
      },
      { set: { "inline.growthRatio": 4 } },
    );
    expect(
      cells.map(({ key, settings, machine }) => [key.point, settings, machine.l2.ways]),
    ).toEqual([
      [{}, { "inline.enabled": true, "inline.growthRatio": 4 }, 4],
      [{ "inline.enabled": false }, { "inline.enabled": false, "inline.growthRatio": 4 }, 4],
    ]);
    expect(study).toMatchObject({ set: { "inline.growthRatio": 4, "machine.l2.ways": 4 } });
  });

  test("keeps what include matches and exclude does not, with baselines", async () => {
    const keys = await planStudy(
      study({
        configs: ["O0", "S-CS", "I-CS"],
        include: ["*/{gemm,atax}/*-CS"],
        exclude: "atax/S-CS",
      }),
    );
    expect(keys.map(({ benchmark, config }) => `${benchmark} ${config}`)).toEqual([
      ...["atax I-CS", "atax O0"],
      ...["gemm I-CS", "gemm O0", "gemm S-CS"],
    ]);
  });

  const suite = (benchmark: object) => ({
    suites: [
      {
        name: "own",
        benchmarks: [
          { name: "gemm", sources: ["package.json"], inputs: { ref: {} }, ...benchmark },
        ],
      },
    ],
  });
  test.for([
    [{ confgs: [] }, 'unknown key "confgs"; did you mean "configs"?'],
    [{ configs: undefined, config: ["O0"] }, 'unknown key "config"; did you mean "configs"?'],
    [{ "unroll.maxOps": [16] }, 'unknown key "unroll.maxOps"; a knob goes under "set"'],
    [{ plugins: ["p.mjs"] }, '"plugins" belongs in a config'],
    [{ colour: "red" }, 'unknown key "colour"; choose from $schema,'],
    [{ suites: ["suites/tasks/fib.c"] }, '"suites/tasks/fib.c" is a C file, not a suite'],
    [{ configs: ["examples/plugin/balance.mjs"] }, "is a plugin, not a config"],
    [suite({ args: ["5"] }), `"args" belongs in one of a benchmark's "inputs"`],
    [{ configs: [] }, "configs must not be empty"],
    [{ configs: ["O0", "o0"] }, 'two configs are named "O0"'],
    [
      { configs: [{ name: "O0" }], baseline: { config: { name: "O0", "inline.enabled": true } } },
      "two configs",
    ],
    [{ configs: [{ name: "eager" }], baseline: "eagre" }, 'did you mean "eager"?'],
    [{ input: "rev" }, 'gemm has no input "rev"; did you mean "ref"?'],
    [
      { include: ["gem"] },
      '"gem" matches no suite/benchmark/config of the study; did you mean "gemm"?',
    ],
    [{ exclude: ["**"] }, "leaves s no cells"],
    [{ set: { "machine.l2.lineBytes": 100 } }, "power of two"],
    [suite({ sources: ["*.c"] }), 'there is no file "*.c"; globs are not expanded'],
    [suite({ inputs: { ref: { args: [5] } } }), "inputs.ref.args[0] must be a string, not 5"],
    [
      suite({ inputs: { ref: { expected: "none.out" } } }),
      '"epicbench bless" writes expected outputs',
    ],
    [suite({ inputs: { ref: { expected: { status: 1 } } } }), 'unknown key "status"'],
  ])("with %j is refused", ([more, message]) => {
    expect(() => plan(more)).toThrow(InputError);
    expect(() => plan(more)).toThrow(message);
  });
});
