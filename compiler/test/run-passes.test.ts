import { expect, test } from "vitest";
import { compile, printProgram } from "../index.ts";
import { cloneProgram } from "../ir/clone.ts";
import { defineProgramPass } from "../pass.ts";
import { classical } from "../passes/classical.ts";
import { dce } from "../passes/scalar/dce.ts";
import { ssa } from "../passes/ssa/construct.ts";
import { runPasses } from "../run-passes.ts";
import { callingF, machine } from "./support.ts";

// Its slot has to become a register before its test is decided, which takes several rounds.
const linked = callingF(
  `function @f(%0:i64) -> i64 noinline {
  slot s0 size(8) align(8)
  b0:\n%1 = frame.ptr 0 slot(s0)\nstore.i64 %1, 3\n%2 = load.i64 %1
      %3 = cmp.gt.i64 %2, 0\nbranch %3 -> b1, b2
  b1:\n%4 = mul.i64 %0, %2\nret.i64 %4
  b2:\nret.i64 %0\n}`,
  [[5]],
);
const options = { settings: { "classical.enabled": true }, machine };

test.each([1, 2, 4])("watching the passes changes no result, with %i rounds", (rounds) => {
  const settings = { ...options.settings, "classical.maxRounds": rounds };
  const compiled = (watchers) => {
    const { program, ...report } = compile(cloneProgram(linked), {
      settings,
      machine,
      ...watchers,
    });
    return { code: printProgram(program), ...report };
  };
  const unwatched = compiled({});
  expect(unwatched.code).not.toContain("cmp.gt");
  expect(compiled({ afterPass() {} })).toEqual(unwatched);
  expect(compiled({ afterVisit() {} })).toEqual(unwatched);
});

test("a pass over the whole program runs even in a group that goes function by function", () => {
  const census = defineProgramPass({
    name: "census",
    description: "Counts the functions.",
    knobs: {},
    counters: { functions: "Functions seen." },
    runProgram: ({ functions }, { count }) => count("functions", functions.length),
  });
  const group = { gate: classical, local: true, steps: [dce, census] };
  const { counters } = runPasses(cloneProgram(linked), [ssa, group], options);
  expect(counters.census).toEqual({ functions: linked.functions.length });
});
