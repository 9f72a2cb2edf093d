import { expect, test } from "vitest";
import { colour } from "../../backend/registers/colour.ts";
import { findInterference } from "../../backend/registers/interference.ts";
import {
  countConflicts,
  findLiveRanges,
  surveyRanges,
} from "../../backend/registers/live-ranges.ts";
import { parseProgram } from "../../index.ts";
import { callingF, compiled, wordsFrom } from "../support.ts";
import { randomProgram, randomSettings } from "./random-program.ts";

test("values under disjoint predicates do not conflict", () => {
  const [fn] = parseProgram(`function @f(%0:i64, %1:ptr) {
    b0:
      %2, %3 = cmp.eq.i64 %0, 0
      (%2) %4 = mov.i64 1
      (%3) %5 = mov.i64 2
      (%2) %6 = mov.i64 3
      (%2) store.i64 %1, %4
      (%3) store.i64 %1, %5
      (%2) store.i64 %1, %6
      ret
    }`).functions;
  const conflicts = (predicateAware: boolean) => {
    const found: string[] = [];
    const conflict = (a, b) => found.push([a, b].sort().join());
    findInterference(fn, { predicateAware, tracks: (reg) => reg >= 4, conflict });
    return found.sort();
  };
  expect(conflicts(false)).toEqual(["4,5", "4,6", "5,6"]);
  expect(conflicts(true)).toEqual(["4,6"]);
});

test("spans give the same conflicts and colours as lists", () => {
  const allocate = (fn, maxListed: number) => {
    const ranges = findLiveRanges(fn, true, surveyRanges(fn), maxListed);
    const inSpans = ranges.some(({ presence }) => presence);
    colour(ranges.toReversed(), { pinned: new Map(), barred: new Map() });
    return { inSpans, counts: countConflicts(fn, ranges), colours: ranges.map((r) => r.colour) };
  };
  for (let seed = 0; seed < 4; seed++) {
    const { program } = compiled(randomProgram(seed), randomSettings(seed), { after: "prepass" });
    const fn = program.functions.reduce((a, b) => (b.regTypes.length > a.regTypes.length ? b : a));
    const listed = allocate(fn, Infinity);
    expect(listed.inSpans).toBe(false);
    for (const maxListed of [0, 3])
      expect(allocate(fn, maxListed), `seed ${seed}`).toEqual({ ...listed, inSpans: true });
  }
});

test("a block with 7,000 values live at once stays within the limit on conflicts", () => {
  const regs = Array.from({ length: 7000 }, (_, i) => `%${i + 1}`);
  const [fn] = parseProgram(`function @f(%0:ptr) {
    b0:
      ${regs.map((reg) => `${reg} = mov.i64 1`).join("\n")}
      ${regs.map((reg) => `store.i64 %0, ${reg}`).join("\n")}
      ret
    }`).functions;
  const counts = countConflicts(fn, findLiveRanges(fn, true));
  expect(new Set(counts)).toEqual(new Set([regs.length]));
});

/** Holds `count` constants over a call, and then adds each in a loop of `%0` turns. */
function holdingConstants(count: number) {
  const regs = Array.from({ length: count }, (_, i) => `%${10 + i}`);
  const text = `function @g() noinline {\nb0:\nret\n}
    function @f(%0:i64) -> i64 noinline {
    b0:\n${regs.map((reg, i) => `${reg} = mov.i64 ${1e6 + i * i}`).join("\n")}
      %1 = mov.i64 0\ncall @g()\njump -> b1
    b1:\n${regs.map((reg) => `%1 = xor.i64 %1, ${reg}\n%1 = add.i64 %1, %0`).join("\n")}
      %0 = add.i64 %0, -1\n%2 = cmp.gt.i64 %0, 0\nbranch %2 -> b1, b2
    b2:\nret.i64 %1\n}`;
  return callingF(text, [[9]]);
}

test("constants are made again rather than spilled, and only then", () => {
  const allocate = (count: number, rematerialize: boolean) => {
    const source = holdingConstants(count);
    const settings = { "classical.enabled": true, "regalloc.rematerialize": rematerialize };
    const { program, counters } = compiled(source, { ...settings, "regroup.enabled": false });
    expect(wordsFrom(program)).toEqual(wordsFrom(source));
    return counters.regalloc;
  };
  const { spilled } = allocate(130, false);
  expect(spilled).toBeGreaterThan(0);
  expect(allocate(130, true)).toMatchObject({ spilled: 0, rematerialized: spilled });
  expect(allocate(5, true).rematerialized).toBe(0);
});
