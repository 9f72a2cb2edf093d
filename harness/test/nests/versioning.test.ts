import { expect, test } from "vitest";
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

test("fusion makes no more checks than it may, and none as published", () => {
  const limited = compileCases("overlaps.c", {
    ...GREEDY,
    "fusion.maxChecks": 2,
    "fusion.split": false,
  });
  expect(limited.remarks("fusion", "pipeline")).toContain(
    "3 checks are more than fusion.maxChecks",
  );
  expect(limited.remarks("fusion", "temporary")).toMatch(CHECKED);
  const { counters } = compileCases("overlaps.c", { ...GREEDY, "fusion.preset": "full" });
  expect(counters.fusion.versioned ?? 0).toBe(0);
});

test("a versioned loop keeps values in registers, and is right at every overlap", () => {
  const set = { ...VERSIONING, "versioning.maxChecks": 2 };
  const { remarks, counters } = compileCases("overlaps.c", set, WHOLE);
  expect(remarks("versioning", "accumulate")).toBe("versioned behind a check of 2 pairs of arrays");
  expect(remarks("versioning", "recurrence")).toContain("3 checks, more than versioning.maxChecks");
  expect(remarks("versioning", "indirect")).toContain("no check before the loop rules out");

  const plain = compileCases("overlaps.c").counters;
  expect(counters.promote.promoted).toBeGreaterThan(plain.promote.promoted ?? 0);
  expect(counters.distances.independent).toBeGreaterThan(10);
});

test("versioning lets `carry` pass a value round, and leaves short loops alone", () => {
  const carried = (set) => compileCases("overlaps.c", set).counters.carry.carried ?? 0;
  expect(carried(VERSIONING)).toBeGreaterThan(carried({ "versioning.enabled": true }));
});
