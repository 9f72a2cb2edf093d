import fc from "fast-check";
import { expect, test } from "vitest";
import { Packer, rankOf } from "../../backend/schedule/pack.ts";
import { portsSuffice } from "../../target/ports.ts";
import { machine } from "../support.ts";

test("ports are matched exactly when some assignment exists", () => {
  const tryAll = ([mask, ...rest], busy = 0) =>
    mask === undefined ||
    [1, 2, 4, 8, 16, 32].some((port) => mask & port & ~busy && tryAll(rest, busy | port));
  const masks = fc.array(fc.integer({ min: 0, max: 63 }), { maxLength: 7 });
  fc.assert(
    fc.property(masks, (list) => portsSuffice(list) === tryAll(list)),
    { seed: 1, numRuns: 500 },
  );
});

test("a machine of four bundles packs twelve operations, and no fifth floating one", () => {
  const ports = { loadPorts: 4, storePorts: 4, integerPorts: 4, floatPorts: 4, branchPorts: 6 };
  const packer = new Packer({ ...machine, issue: { bundles: 4, ...ports } });
  const group = (counts) =>
    Object.entries(counts).flatMap(([kind, n]) => Array(n).fill({ kind, after: 0 }));
  expect(packer.pack(group({ alu: 4, load: 4, float: 4 }))).toHaveLength(12);
  expect(packer.pack(group({ alu: 7, float: 5 }))).toBeUndefined();
  expect(packer.pack(group({ alu: 8, float: 3, branch: 2 }))).toBeUndefined();
});

test("a group without dependences has one shape, in whatever order its members come", () => {
  const { empty } = new Packer(machine);
  const shapeOf = (...kinds) => kinds.reduce((all, kind) => all.inserting(rankOf(kind)), empty);
  const shape = shapeOf("branch", "store", "alu", "load");
  expect(shape).toBe(shapeOf("load", "alu", "branch", "store"));
  expect(shape.members.map(({ kind }) => kind)).toEqual(["alu", "load", "store", "branch"]);
  expect(shape.fits).toBe(true);
  expect(shapeOf("load", "load", "load").fits).toBe(false);
});
