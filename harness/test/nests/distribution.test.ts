import { expect, test } from "vitest";
import { compileCases } from "./support.ts";

function distribute(set) {
  const { remarks } = compileCases("distribution.c", { "distribution.enabled": true, ...set });
  const said = (name) => remarks("distribution", name);
  return { said, loops: (name) => Number(said(name).match(/into (\d+) loops/)?.[1] ?? 1) };
}

test("each component gets a loop, and a cycle is named", () => {
  const { said, loops } = distribute({ "distribution.policy": "maximal" });
  const cases = ["independent", "second_goes_first", "values_live_on", "recurrence", "scratch_row"];
  expect(cases.map(loops)).toEqual([2, 2, 3, 3, 2]);
  expect(said("cycle")).toMatch(/a flow dependence on w from the store at line \d+ to the load/);
  expect(said("swaps")).toMatch(/^not distributed: an anti dependence/);
  expect(said("running_sum")).toMatch(/the scalar assigned at line \d+ ties its statements/);
  expect(said("prints")).toContain("has a side effect");
});

test("by memory, shared scratch space keeps statements together", () => {
  const { said, loops } = distribute({
    "distribution.policy": "maximal",
    "dependence.model": "memory",
  });
  expect(said("scratch_row")).toMatch(/^not distributed: an anti dependence on row/);
  expect(loops("values_live_on")).toBe(2);
});

test("the model splits only for a reason", () => {
  const { said } = distribute({ "distribution.isolateRecurrences": true });
  expect(said("independent")).toContain("one loop is within the model's limits");
  expect(said("recurrence")).toBe("distributed into 2 loops, to keep recurrences apart");
  expect(said("calls")).toBe("distributed into 2 loops, to keep calls apart");
});

test.for([
  ["maxStreams", 3],
  ["maxBodyOps", 7],
])("under a low %s, the statements that share an array stay together", ([knob, limit]) => {
  const { said } = distribute({
    "distribution.isolateRecurrences": false,
    [`distribution.${knob}`]: limit,
  });
  expect(said("recurrence")).toBe(`distributed into 2 loops, for distribution.${knob}`);
});
