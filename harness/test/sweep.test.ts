import { describe, expect } from "vitest";
import { cellId } from "../../report/key.ts";
import { baselineKey } from "../../report/statistics/speedup.ts";
import { InputError } from "../errors.ts";
import { makePlan } from "../study/plan.ts";
import { planOf, repeatedBy } from "./planning.ts";
import { test } from "./support.ts";

const L2 = "machine.l2.sizeKiB";
const WIDTH = { cases: { narrow: { "machine.issue.bundles": 1, "unroll.maxOps": 16 }, wide: {} } };

describe("a sweep", () => {
  test("runs every combination, each against the baseline at its own point", () => {
    const { cells, study } = planOf({
      sweep: { "unroll.enabled": [true], machine: { l2: { sizeKiB: [256, 128] } } },
      baseline: { config: "I-CS", set: { unroll: { enabled: false } } },
    });
    expect(
      cells.map(({ key, settings, machine }) => [
        key.point,
        settings["unroll.enabled"],
        machine.l2.sizeKiB,
      ]),
    ).toEqual([
      [{ [L2]: 128, "unroll.enabled": false }, false, 128],
      [{ [L2]: 128, "unroll.enabled": true }, true, 128],
      [{ [L2]: 256, "unroll.enabled": false }, false, 256],
      [{ [L2]: 256, "unroll.enabled": true }, true, 256],
    ]);
    expect(study.sweep).toEqual([
      { name: "unroll.enabled", values: [true] },
      { name: L2, values: [256, 128] },
    ]);
    expect(cells[0].machine).toBe(cells[1].machine);
    expect(cells[0].workload).toBe(cells[3].workload);
  });

  test("has cases, which a baseline may name", () => {
    const { cells, study } = planOf({
      sweep: { width: WIDTH },
      baseline: { config: "O0", set: { Width: "NARROW" } },
    });
    expect(
      cells.map(({ key, settings, machine }) => [
        key.config,
        key.point.width,
        machine.issue.bundles,
        settings["unroll.maxOps"],
      ]),
    ).toEqual([
      ["I-CS", "narrow", 1, 16],
      ["I-CS", "wide", 2, undefined],
      ["O0", "narrow", 1, 16],
    ]);
    expect(study.sweep[0].cases[0]).toEqual({ name: "narrow", set: WIDTH.cases.narrow });
  });

  test("takes a knob whose values are lists", () => {
    const { cells } = planOf({ sweep: { "machine.memory.storeToLoad": [[1], [3, 2]] } });
    expect(cells.map(({ machine }) => machine.memory.storeToLoad)).toEqual([[1], [3, 2]]);
  });

  test("ranks above set, and below ablation and --set", () => {
    const knobs = (value: number, ...names: string[]) =>
      Object.fromEntries(names.map((name) => [name, value]));
    const [a, b, c, d, e] = [
      "inline.maxSelfDepth",
      "unroll.maxOps",
      "thread.maxOps",
      "rotate.maxOps",
      "slots.maxPieces",
    ];
    const { cells } = planOf(
      {
        configs: [{ name: "c", extends: "I-CS", ...knobs(11, a, b, c, d, e) }],
        set: knobs(12, b, c, d, e),
        sweep: { all: { cases: { only: knobs(13, c, d, e) } } },
        ablate: { from: "c", factors: { f: knobs(14, d, e) } },
      },
      { set: knobs(15, e) },
    );
    expect([a, b, c, d, e].map((knob) => cells[1].settings[knob])).toEqual([11, 12, 13, 14, 15]);
  });

  test("is narrowed by --set, so that keys stay true", () => {
    const { cells, study } = planOf({ sweep: { [L2]: [128, 256] } }, { set: { [L2]: 64 } });
    expect(cells.map(({ key, machine }) => [key.point[L2], machine.l2.sizeKiB])).toEqual([
      [64, 64],
    ]);
    expect(study.warnings).toEqual([`--set narrows the sweep of ${L2} to 64`]);
  });

  test.for([
    { config: "O0" },
    { config: "I-CS", set: { [L2]: 128 } },
    { config: "I-CS", set: { [L2]: 64, width: "wide" } },
    { config: "S-CS", set: { "gvn.enabled": false } },
  ])("gives each cell one baseline, %j, whatever else the study crosses", (baseline) => {
    const { cells, study } = planOf({
      configs: ["S-CS"],
      include: ["gemm", "atax/S-CS"],
      ablate: { from: "I-CS", factors: ["inline"] },
      machine: ["itanium2", { name: "slow", "memory.latency": 400 }],
      input: ["test", "ref"],
      sweep: { [L2]: [128, 256], width: WIDTH },
      layouts: 2,
      baseline,
    });
    const ids = cells.map(({ key }) => cellId(key));
    const wanted = new Set(cells.map(({ key }) => cellId(baselineKey(key, study.baseline))));
    expect(new Set(ids).size).toBe(ids.length);
    expect(ids).toEqual(expect.arrayContaining([...wanted]));
    const isOwn = ({ benchmark, config, point }) =>
      (benchmark === "gemm" ? config !== "O0" : config === "S-CS") &&
      point[L2] !== 64 &&
      !("gvn.enabled" in point);
    const added = cells.filter(({ key }) => !isOwn(key));
    expect(ids.length - added.length).toBe((3 + 1) * 2 * 2 * 4 * 2);
    expect(added.filter(({ key }) => !wanted.has(cellId(key)))).toEqual([]);
  });

  test("gives each cell a command that plans it alone", () => {
    const more = {
      sweep: { "defines.NI": ["2*4", 6], "it's": { cases: { "*": {}, 1: {} } } },
      ablate: { from: "I-CS", factors: { "no: inlining": { "inline.enabled": false } } },
      layouts: 2,
    };
    const { cells } = planOf(more, { set: { "gvn.enabled": false } });
    expect(cells).toHaveLength(16);
    for (const cell of cells) expect(planOf(more, repeatedBy(cell)).cells).toEqual([cell]);
  });

  test.for([
    [
      { configs: ["O-NS", "S-CS", "I-CS"], sweep: { "hyperblock.maxOps": [8, 16] } },
      "sweeping hyperblock.maxOps does nothing in O-NS and S-CS, where its pass is off (hyperblock.enabled is false)",
    ],
    [
      { configs: ["O-NS"], sweep: { x: { cases: { a: { "rename.enabled": false } } } } },
      "sweeping rename.enabled does nothing in O-NS, where its pass is off (postRegion.enabled is false)",
    ],
    [
      { sweep: { "defines.ni": [1, 2] } },
      "defines.ni is swept, but the sources of gemm never mention ni",
    ],
    [
      { sweep: { "unroll.enabled": [false, true] }, ablate: { from: "I-CS", factors: ["unroll"] } },
      "sweeping unroll.enabled does nothing where unroll is off, since that factor sets it",
    ],
    [
      { configs: [{ name: "u", "unroll.maxOps": 128 }] },
      'u extends no built-in config, so all else is off; add "extends": "O-NS", or "O0" if that is meant',
    ],
    [{ configs: [{ name: "u", extends: "O0", "inline.enabled": true }] }],
    [{ sweep: { "unroll.enabled": [false, true], "unroll.maxOps": [8, 16] }, baseline: "O0" }],
  ])("%j warns: %s", ([more, warning]) => {
    expect(planOf(more).study.warnings).toEqual(warning && [warning]);
  });

  test.for([
    [{ "unroll.maxOp": [1] }, 'did you mean "unroll.maxOps"?'],
    [{ "unroll.maxOp": { from: 2, to: 4, step: 1 } }, 'did you mean "unroll.maxOps"?'],
    [{ "define.N": [1] }, 'did you mean "defines.N"?'],
    [{ N: [1] }, 'did you mean "defines.N"?'],
    [{ unroll: [true] }, "is a group of knobs"],
    [{ "unroll.maxOps": [] }, "needs at least one value"],
    [{ "unroll.maxOps": [4, 1] }, "unroll.maxOps must be from 2 to 10000, not 1"],
    [{ "defines.N": [4, "4"] }, "defines.N has 4 twice"],
    [{ "defines.N": [true] }, "must be a string or a number"],
    [{ "defines.a b": [1] }, "must end in the name of a macro"],
    [{ "unroll.maxOps": [4], Unroll: { maxOps: [8] } }, "unroll.maxOps is swept twice"],
    [{ "unroll.maxOps": [4], width: WIDTH }, 'by "unroll.maxOps" and by "width"'],
    [{ "unroll.maxOps": { from: 2, to: 8 } }, 'needs a "step" or a "factor"'],
    [{ "unroll.maxOps": { from: 2, to: 8, stpe: 2 } }, 'did you mean "step"?'],
    [{ "unroll.maxOps": { from: 2, to: 8, step: 2, factor: 2 } }, "not both"],
    [{ "unroll.maxOps": { from: 8, to: 2, step: 2 } }, "a step of 2 does not lead from 8 to 2"],
    [{ "unroll.maxOps": { from: 0, to: 8, factor: 2 } }, "a factor of 2 does not lead from 0 to 8"],
    [{ "unroll.maxOps": { from: 2, to: 8, factor: 1.5 } }, "must be a whole number, not 4.5"],
    [{ "defines.N": { from: 1, to: 1e12, step: 1 } }, "more values than a study's 100,000 cells"],
    [{ "unroll.maxOps": { cases: { a: {} } } }, "give cases a label of your own"],
    [{ width: WIDTH.cases }, 'write { "cases": { ... } }'],
    [{ width: { cases: {} } }, "must not be empty"],
    [{ width: { cases: { "a/b": {} } } }, "without slashes"],
    [{ "machine.l2.lineBytes": [128, 200] }, "power of two"],
  ])("%j is refused", ([sweep, message]) => {
    expect(() => planOf({ sweep })).toThrow(InputError);
    expect(() => planOf({ sweep })).toThrow(message);
  });

  test("is blamed at the line of its fault", ({ project }) => {
    project.write({
      "s.json":
        '{ "suites": ["spec-like"], "configs": ["O0"],\n"Sweep": { "alias.level": ["none",\n  "locl"] } }',
    });
    expect(() => makePlan(project.path("s.json"), {})).toThrow(
      's.json:3:3: error: alias.level cannot be "locl"; did you mean "local"?',
    );
  });

  test("of too many cells is refused without building them", () => {
    const axis = { from: 1, to: 1000, step: 1 };
    const sweep = { "defines.A": axis, "defines.B": axis, "defines.C": axis };
    expect(() => planOf({ sweep, layouts: 3, baseline: "O0" })).toThrow(
      "has 6,000,000,000 cells (2 configs, 1,000,000,000 sweep points, 3 layouts), and the limit is 100,000",
    );
  });
});
