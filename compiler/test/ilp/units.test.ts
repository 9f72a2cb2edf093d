import { expect, test } from "vitest";
import { profile } from "../../../simulator/index.ts";
import { Analyses } from "../../analysis/analyses.ts";
import { successors } from "../../ir/cfg.ts";
import { printFunction } from "../../ir/text/print.ts";
import { byRegion } from "../../passes/units/by-region.ts";
import { callingF, compiled, guest, wordsFrom } from "../support.ts";

const profiler = (program) => profile(program, guest).profile;

/**
 * Sums %0 down to 1. Every sixteenth turn goes through b3, which doubles the step in %5 and comes back
 * in the middle of the loop.
 */
const source = () =>
  callingF(
    `function @f(%0:i64) -> i64 noinline {
    b0:\n%1 = mov.i64 0\n%5 = mov.i64 1\njump -> b1
    b1:\n%2 = and.i64 %0, 15\n%3 = cmp.eq.i64 %2, 0\nbranch %3 -> b3, b2
    b2:\n%1 = add.i64 %1, %5\njump -> b4
    b3:\n%5 = add.i64 %5, %5\njump -> b4
    b4:\n%0 = add.i64 %0, -1\n%4 = cmp.gt.i64 %0, 0\nbranch %4 -> b1, b5
    b5:\nret.i64 %1\n}`,
    [[128]],
  );

/** Fifteen additions of each power of two from 2 to 256. */
const SUM = 15n * 510n;

const build = (settings, after = "") =>
  compiled(source(), { "region.enabled": true, ...settings }, { profiler, after });

const regionWeights = ({ blocks }) =>
  [...new Set(blocks.map(({ region }) => region))]
    .sort((a, b) => a - b)
    .map((one) => blocks.filter(({ region }) => region === one).map(({ weight }) => weight));

test("a region holds the blocks that run together, and leaves out a rare one", () => {
  const [hottest, next] = regionWeights(build({}, "region").fn);
  expect(hottest.toSorted()).toEqual([120, 128, 128]);
  expect(next).toContain(8);
});

test("lower thresholds take the rare block in", () => {
  const limits = { "region.edgeThreshold": 0.05, "region.weightThreshold": 0.05 };
  expect(regionWeights(build(limits, "region").fn)[0]).toContain(8);
});

test("a region stops at its size limit, and says so", () => {
  const { fn, remarks } = build({ "region.maxOps": 1 }, "region");
  expect(regionWeights(fn).every((weights) => weights.length === 1)).toBe(true);
  expect(remarks.map(({ reason }) => reason)).toContain("the region stops short, at region.maxOps");
});

/** Runs `run` by regions, on the function as the `region` pass leaves it. */
function overRegions(run) {
  const { fn } = build({}, "region");
  const graph = () =>
    Object.fromEntries(fn.blocks.map((block) => [block.id, successors(block).map(({ id }) => id)]));
  const before = graph();
  byRegion({ run })[0].run(fn, { analyses: new Analyses(fn) });
  return { before, after: graph() };
}

test("a pass that changes nothing leaves the graph as it was", () => {
  const { before, after } = overRegions(() => undefined);
  expect(after).toEqual(before);
});

test("stubs read only what is live at the region's exits", () => {
  const texts = [];
  overRegions((part) => {
    expect(part.blockIds).toBe(part.blocks.length);
    if (part.blocks.some(({ weight }) => weight === 120)) texts.push(printFunction(part));
  });
  expect(texts).toHaveLength(1);
  // The counter, the sum and the step at the rare block, and the sum at the return.
  expect(texts[0].match(/tospecial/g)).toHaveLength(4);
});

test("a pass that copies a stub into its region is caught", () => {
  const absorbStubs = ({ blocks }) => {
    const stub = blocks.findLast(({ instrs }) => instrs.at(-1).op === "switch");
    blocks.find(({ weight }) => weight > 0).instrs.push(...stub.instrs);
  };
  expect(() => overRegions(absorbStubs)).toThrow("across the boundary");
});

test("a hyperblock takes in nothing from another region", () => {
  const formed = (settings) =>
    build({ "hyperblock.enabled": true, ...settings }).counters.hyperblock.formed;
  expect(formed({ "region.enabled": false })).toBe(1);
  expect(formed({})).toBe(0);
});

test.each([2000, 6, 1])("values cross the boundaries of regions of %i operations", (maxOps) => {
  const passes = ["peel", "hyperblock", "superblock", "expand", "unroll", "postRegion"];
  const on = Object.fromEntries(passes.map((name) => [`${name}.enabled`, true]));
  const { program, counters } = build({ ...on, "region.maxOps": maxOps });
  expect(wordsFrom(program)).toEqual([SUM]);
  if (maxOps === 2000) expect(counters.superblock.formed).toBeGreaterThan(0);
});

test("an entry goes when the only exit that leads to it turns out never to be taken", () => {
  // The second test of %0 repeats the first, so b3 cannot be reached.
  const text = `function @f(%0:i64) -> i64 noinline {
    b0:\n%1 = mov.i64 0\n%5 = mov.i64 64\njump -> b1
    b1:\n%2 = cmp.eq.i64 %0, 0\nbranch %2 -> b5, b2
    b2:\n%3 = cmp.eq.i64 %0, 0\nbranch %3 -> b3, b4
    b3:\n%1 = add.i64 %1, 1000\njump -> b4
    b4:\n%1 = add.i64 %1, %0\n%5 = add.i64 %5, -1\n%4 = cmp.gt.i64 %5, 0\nbranch %4 -> b1, b5
    b5:\nret.i64 %1\n}`;
  const on = { "region.enabled": true, "superblock.enabled": true, "postRegion.enabled": true };
  const { program, fn } = compiled(callingF(text, [[2], [0]]), on, { profiler });
  expect(wordsFrom(program)).toEqual([128n, 0n]);
  expect(fn.blocks.flatMap(({ instrs }) => instrs).some(({ args }) => args.includes(1000n))).toBe(
    false,
  );
});
