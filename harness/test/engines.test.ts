/** Both engines give the same output and the same value of every counter, on every bundled benchmark. */
import { afterAll, expect, test } from "vitest";
import { sum } from "../../compiler/ir/support.ts";
import { builtInFiles } from "../assets.ts";
import { makePlan } from "../study/plan.ts";
import { Thread } from "../workers/thread.ts";

const study = {
  name: "engines",
  suites: [...builtInFiles("suite").keys()],
  configs: ["O-NS", "I-CS"],
  input: "test",
};

const thread = new Thread();
afterAll(() => thread.close());

test.for(makePlan(study, {}).cells)("$key.benchmark under $key.config", async (cell) => {
  const fast = await thread.call("cell", { ...cell, engine: "fast" });
  const reference = await thread.call("cell", { ...cell, engine: "reference" });
  expect(fast.error).toBeUndefined();
  expect(fast).toEqual(reference);
  expect(fast.cycles).toBeGreaterThan(0);
  expect(sum(Object.values(fast.accounting))).toBe(fast.cycles);
  expect(sum(fast.functions.map(({ cycles }) => cycles))).toBe(fast.cycles);
});
