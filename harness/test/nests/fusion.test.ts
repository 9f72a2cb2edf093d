import { describe, expect, test } from "vitest";
import { Analyses } from "../../../compiler/analysis/analyses.ts";
import { printFunction } from "../../../compiler/index.ts";
import { compileCases } from "./support.ts";

const GREEDY = { "fusion.enabled": true, "fusion.policy": "greedy" };

function fuse(file, knobs = {}, options = {}) {
  const set = Object.entries(knobs).map(([knob, value]) => [`fusion.${knob}`, value]);
  const result = compileCases(file, { ...GREEDY, ...Object.fromEntries(set) }, options);
  const said = (name) => result.remarks("fusion", name);
  return { ...result, said, fused: (name) => said(name).match(/^fused/gm)?.length ?? 0 };
}

describe("Blainey's variants", () => {
  const CASES = [
    "plain",
    "statement_between",
    "unequal_counts",
    "both_enablers",
    "one_sinks_one_rises",
  ];
  test.for([
    ["original", [1, 0, 0, 0, 0]],
    ["mic", [1, 1, 0, 0, 0]],
    ["mpic", [1, 1, 0, 0, 0]],
    ["guard", [1, 0, 1, 0, 0]],
    ["micGuard", [1, 1, 1, 1, 0]],
    ["full", [1, 1, 1, 1, 1]],
  ])("%s fuses what its enablers allow", ([preset, expected]) => {
    expect(CASES.map(fuse("enablers.c", { preset }).fused)).toEqual(expected);
  });

  test("as published, a reverse pass follows only a forward pass that fused something", () => {
    const { fused, said } = fuse("enablers.c", { preset: "full", alwaysTryReverse: false });
    expect([fused("one_sinks_one_rises"), fused("beside_a_fusable_pair")]).toEqual([0, 2]);
    expect(said("one_sinks_one_rises")).toContain("needs fusion.alwaysTryReverse");
  });
});

test("without shifting, each illegal pair is refused for its own reason", () => {
  const { said, fused } = fuse("enablers.c", { shift: false });
  const reasons = {
    reads_ahead: /a flow dependence on x from the store at line \d+ to the load .* distance -1/,
    overwrites_behind: /an anti dependence on x from the load .* distance -1/,
    writes_ahead: /an output dependence on x .* distance -2/,
    reads_reversed: /a flow dependence on x .* negative distance/,
    print_between: /the call of \w+ at .*, between them, has a side effect/,
    chained_between: /between them, needs the first loop and is needed by the second/,
    unrelated_bounds: /trip counts do not differ by a constant/,
    breaks: /can be left from within its body/,
    conditional: /not control equivalent/,
  };
  for (const [name, reason] of Object.entries(reasons)) {
    expect(said(name)).toMatch(/^not fused with the loop at line \d+: /);
    expect(said(name)).toMatch(reason);
  }
  expect(fused("reads_behind")).toBe(1);
});

test.for([true, false])("constant negative distances fuse by shifting, with split %s", (split) => {
  const { said, fused } = fuse("enablers.c", { split, maxShift: 1 });
  expect(said("reads_ahead")).toContain("1 iteration behind");
  expect(said("overwrites_behind")).toContain("1 iteration behind");
  expect(said("writes_ahead")).toContain("needs a shift of 2, which exceeds fusion.maxShift");
  expect(fused("reads_reversed")).toBe(0);
});

test("Bent's mode fuses equal constant ranges and nothing else, and deletes loops that only count", () => {
  const { said, fused, remarks, counters, program } = fuse("constant.c", {
    mode: "constantBounds",
  });
  expect(["two_sums", "second_index_lives_on"].map(fused)).toEqual([1, 1]);
  expect(counters.fusion.fused).toBe(2);
  expect(said("finished_sum")).toMatch(/the store .* needs a scalar as the first loop leaves it/);
  expect(said("next_element")).toMatch(/flow dependence on x .* distance -1/);
  expect(said("overwritten_scalar")).toMatch(/the second overwrites a scalar that .* reads/);
  expect(said("both_print")).toContain("has a side effect: the call of");
  expect(said("limit_at_run_time")).toContain("a trip count is not constant");
  expect(said("unequal_limits")).toContain("differ by 10");
  expect(said("own_inner_loop")).toBe("");

  const hasLoop = (name) => {
    const fn = program.functions.find((each) => each.name === name);
    return new Analyses(fn).loops().all.length > 0;
  };
  expect(["emptied", "empty_nest", "never_runs"].filter(hasLoop)).toEqual([]);
  expect(["step_of_zero", "steps_over_its_bound", "volatile_access"].map(hasLoop)).not.toContain(
    false,
  );
  expect(remarks("deadLoops", "step_of_zero")).toBe("not deleted: the loop never ends");
});

test("the loops of real programs fuse, and their temporaries contract", () => {
  const { said, fused, counters } = fuse("shapes.c", {}, { config: "I-CS", whole: true });
  const expected = {
    while_loops: 1,
    between_pointers: 1,
    do_while_loops: 1,
    unsigned_counters: 2,
    global_index: 1,
    in_a_struct: 1,
    after_inlining: 1,
    loop_between: 1,
    nests: 2,
    stencil_nests: 2,
    transposed_nests: 0,
    stencil_chain: 2,
    allocation_between: 3,
    check_of_a_result: 0,
    narrow_temporary: 1,
  };
  expect(Object.fromEntries(Object.keys(expected).map((name) => [name, fused(name)]))).toEqual(
    expected,
  );
  for (const name of ["stencil_chain", "narrow_temporary"]) {
    expect(said(name)).not.toContain("not contracted");
  }
  expect(counters.fusion.contracted).toBe(6);
  expect(said("read_afterwards")).toContain("not contracted");
  expect(said("border_of_an_earlier_call")).toContain("not contracted");
});

test("guards give the same results, and pointers that may overlap are not taken on trust", () => {
  const { said } = fuse("shapes.c", { split: false, version: false });
  expect(said("through_pointers")).toMatch(/dependence from .* may exist, at any distance/);
});

test("the model keeps bodies apart past its thresholds", () => {
  const model = (knobs) => fuse("enablers.c", { policy: "model", ...knobs }).said("plain");
  expect(model({})).toMatch(/^fused/);
  expect(model({ maxBodyOps: 1 })).toContain("more than fusion.maxBodyOps");
  expect(model({ maxLiveRegisters: 1 })).toContain("more than fusion.maxLiveRegisters");
});

test("a function with nothing to fuse is left exactly as it was", () => {
  const text = ({ program }) =>
    printFunction(program.functions.find(({ name }) => name === "breaks"));
  expect(text(fuse("enablers.c"))).toBe(text(compileCases("enablers.c")));
});
