import { expect, test } from "vitest";
import { mayAlias, throughoutLoop } from "../../../compiler/ir/memory.ts";
import { parseProgram } from "../../../compiler/ir/text/parse.ts";
import { printFunction } from "../../../compiler/ir/text/print.ts";
import { compileCases } from "./support.ts";

const GREEDY = { "fusion.enabled": true, "fusion.policy": "greedy" };
const VERSIONING = { "versioning.enabled": true, "versioning.minTrips": 1 };
const WHOLE = { config: "I-CS", whole: true };
const CHECKED = /^fused .* if a run-time check finds their arrays apart/;

test("loops over pointers fuse behind a check, and are right at every overlap", () => {
  const { remarks, counters } = compileCases("overlaps.c", GREEDY, WHOLE);
  const said = (name) => remarks("fusion", name);
  const checked = ["pipeline", "stencil", "downwards", "by_threes", "signed_stride", "triangles"];
  for (const name of [...checked, "sweeps", "temporary"]) expect(said(name), name).toMatch(CHECKED);
  expect(said("indirect")).toMatch(/^not fused .* may exist, at any distance/);

  const [outer, inner] = said("nests").split("\n");
  expect(outer).toMatch(CHECKED);
  expect(inner).toMatch(/^fused with the loop at line \d+$/);

  // The other stores no longer keep an element from being passed on, but a may be b.
  expect(said("pipeline")).toContain("not contracted");
  expect(counters.fusion.contracted).toBe(1);
});

test("neither pass makes more checks than it may", () => {
  const limits = { "fusion.maxChecks": 2, "versioning.maxChecks": 2, "fusion.split": false };
  const { remarks } = compileCases("overlaps.c", { ...GREEDY, ...VERSIONING, ...limits });
  expect(remarks("fusion", "pipeline")).toContain("3 checks are more than fusion.maxChecks");
  expect(remarks("fusion", "temporary")).toMatch(CHECKED);
  expect(remarks("versioning", "recurrence")).toContain("3 checks, more than versioning.maxChecks");
});

test("a versioned loop keeps values in registers, and is right at every overlap", () => {
  const { remarks, counters } = compileCases("overlaps.c", VERSIONING, WHOLE);
  expect(remarks("versioning", "accumulate")).toBe("versioned behind a check of 2 pairs of arrays");
  expect(remarks("versioning", "indirect")).toContain("no check before the loop rules out");
  expect(counters.distances.independent).toBeGreaterThan(10);

  // These loops are too short for the default minTrips, and the papers' fusion makes no checks.
  const set = { ...GREEDY, "fusion.preset": "full", "versioning.enabled": true };
  const plain = compileCases("overlaps.c", set).counters;
  expect([plain.versioning.versioned ?? 0, plain.fusion.versioned ?? 0]).toEqual([0, 0]);
  expect(counters.promote.promoted).toBeGreaterThan(plain.promote.promoted ?? 0);
  expect(counters.carry.carried).toBeGreaterThan(plain.carry.carried ?? 0);
});

test("a check's promise holds only within the loops that it comes before", () => {
  const text = `function @f(%0:ptr, %1:ptr) {
b0:
  store.i64 %0, 1 checked(7, 0, 2)
  store.i64 %1, 1 checked(7, 1, 2)
  store.i64 %1, 1 checked(8, 1, 2)
  ret
}`;
  const [fn] = parseProgram(text).functions;
  expect(printFunction(fn)).toContain("checked(7, 1, 2)");
  const [a, b, ofAnotherCheck] = fn.blocks[0].instrs.map(({ memory }) => memory);
  expect([1, 2, 3].map((depth) => mayAlias(throughoutLoop(a, depth), b))).toEqual([
    true,
    false,
    false,
  ]);
  expect(mayAlias(a, ofAnotherCheck)).toBe(true);
});
