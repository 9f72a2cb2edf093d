import { expect, test } from "vitest";
import { Effort, isSatisfiable } from "../../analysis/dependence/omega.ts";
import { dice } from "./support.ts";

const decide = (rows: number[][], effort = new Effort(1e6)) =>
  isSatisfiable(
    rows.map((row) => row.map(BigInt)),
    effort,
  );

const opposite = (row: number[]) => row.map((entry) => -entry);

/** Pugh's example: it has real solutions, and an empty dark shadow. */
const nightmare = [
  [-27, 11, 13],
  [45, -11, -13],
  [10, 7, -9],
  [4, -7, 9],
];

test("real solutions are not enough", () => {
  expect(decide(nightmare)).toBe(false);
  expect(decide([[-1, 6, 9], opposite([-1, 6, 9])])).toBe(false);
  expect(decide([[-1, 6, 10, 15], opposite([-1, 6, 10, 15])])).toBe(true);
});

test("rows that differ only in their high bits are not taken for parallel", () => {
  // x + y >= 10 and (2^32 + 1) x + y <= 0, which x = -1 and y = 11 satisfy.
  expect(decide([[-10, 1, 1], opposite([0, 2 ** 32 + 1, 1])])).toBe(true);
  // Nor does such a row hide that x + y >= 10 contradicts x + y <= 9.
  expect(decide([[-20, 2 ** 32 + 1, 1], [-10, 1, 1], opposite([-9, 1, 1])])).toBe(false);
});

test("out of effort, it allows that there may be a solution", () => {
  const effort = new Effort(8);
  expect(decide(nightmare, effort)).toBe(true);
  expect(effort.exhausted).toBe(true);
});

test("it agrees with a search of every point in a box", () => {
  const roll = dice(1);
  const side = [-3, -2, -1, 0, 1, 2, 3];
  const points = side.flatMap((x) => side.flatMap((y) => side.map((z) => [1, x, y, z])));
  const box = [1, 2, 3].flatMap((axis) => [1, -1].map((sign) => [3, 0, 0, 0].with(axis, sign)));
  const verdicts = Array.from({ length: 400 }, () => {
    const bands = Array.from({ length: roll(1, 3) }, () => {
      const row = [roll(-20, 20), roll(-9, 9), roll(-9, 9), roll(-9, 9)];
      return [row, opposite(row).with(0, roll(0, 6) - row[0])];
    });
    const rows = [...box, ...bands.flat()];
    const holds = (point) => rows.every((row) => row.reduce((t, c, i) => t + c * point[i], 0) >= 0);
    expect(decide(rows), JSON.stringify(bands)).toBe(points.some(holds));
    return decide(rows);
  });
  expect(verdicts.filter(Boolean).length).toBeGreaterThan(100);
  expect(verdicts.filter((verdict) => !verdict).length).toBeGreaterThan(100);
});
