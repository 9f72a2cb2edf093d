import { expect, test } from "vitest";
import { changesBetween } from "../changes/changes.ts";
import { changesText } from "../changes/text.ts";
import { failed, passed, resultsOf, smallStudy } from "./samples.ts";

const functions = (cycles) => Object.entries(cycles).map(([name, cycles]) => ({ name, cycles }));

test("changes are given by status, cell, category and function, with geomeans and unmatched cells", () => {
  const before = resultsOf([
    passed(
      "a",
      "I-CS",
      { unstalled: 600, loadBubble: 400 },
      { codeHash: "1", functions: functions({ main: 700, swap: 300 }) },
    ),
    passed("b", "I-CS", 8000, { codeHash: "2" }),
    passed("c", "I-CS", 100),
    passed("gone", "I-CS", 100),
  ]);
  const after = resultsOf([
    passed(
      "a",
      "I-CS",
      { unstalled: 500, loadBubble: 1500 },
      { codeHash: "3", functions: functions({ main: 2000 }) },
    ),
    passed("b", "I-CS", 1000, { codeHash: "2" }),
    failed("c", "I-CS"),
    passed("fresh", "I-CS", 100),
  ]);
  // The geomean is the root of 2 x 1/8.
  expect(changesText(changesBetween(before, after, 5))).toMatchInlineSnapshot(`
    "Changed status: 1 cell
      mine/c/ref/I-CS/itanium2: ok -> mismatch
        stdout differs at line 3

    Slower: 1 cell
      mine/a/ref/I-CS/itanium2: 1,000 -> 2,000 cycles, +100.00%, code changed
        by category: load bubble +1,100; unstalled -100
        by function: main +1,300; swap -300

    Faster: 1 cell
      mine/b/ref/I-CS/itanium2: 8,000 -> 1,000 cycles, -87.50%, same code
        by category: unstalled -7,000
        by function: main -7,000

    Only in OLD: 1 cell
      mine/gone/ref/I-CS/itanium2

    Only in NEW: 1 cell
      mine/fresh/ref/I-CS/itanium2

    Geomean cycles, over the cells that passed both times
      suite  input  config  machine    cells    old    new   change
      -----  -----  ------  --------  ------  -----  -----  -------
      mine   ref    I-CS    itanium2  2 of 3  2,828  1,414  -50.00%

    3 of 3 cells changed; 2 more had no match.
    Newly failed, not comparable or slower by more than 5%: mine/c/ref/I-CS/itanium2 and mine/a/ref/I-CS/itanium2.
    "
  `);
});

test("equal results have no changes, whatever their order", () => {
  const changes = changesBetween(smallStudy(), {
    ...smallStudy(),
    cells: smallStudy().cells.toReversed(),
  });
  expect(changes.ok).toBe(true);
  expect(changesText(changes)).toBe("Nothing changed in 9 cells; 1 failed both times.\n");
});

const a = (cycles, fields = {}) => passed("a", "I-CS", cycles, { codeHash: "old", ...fields });
const other = passed("b", "I-CS", 1);

test.each([
  ["slower by just the limit", [a(1000)], [a(1020)], true],
  ["slower by more", [a(1000)], [a(1021)], false],
  ["faster", [a(1000)], [a(500)], true],
  ["other code in the same time", [a(1000)], [a(1000, { codeHash: "new" })], true],
  ["another scope", [a(1000)], [a(500, { scope: "region" })], false],
  ["a new failure", [a(1000)], [failed("a", "I-CS")], false],
  ["a new cell that fails", [other], [other, failed("a", "I-CS")], false],
  ["a failure mended", [failed("a", "I-CS")], [a(1000)], true],
  ["a cell left out", [a(1000), other], [other], true],
  ["no cell in common", [a(1000)], [other], false],
])("%s is a difference, and is judged against a limit of 2%%", (_, before, after, isWithin) => {
  const ok = (limit) => changesBetween(resultsOf(before), resultsOf(after), limit).ok;
  expect([ok(undefined), ok(2)]).toEqual([false, isWithin]);
});

test("one cycle in a billion breaks a limit of 0, and is shown", () => {
  const changes = changesBetween(resultsOf([a(1e9)]), resultsOf([a(1e9 + 1)]), 0);
  expect(changes.ok).toBe(false);
  expect(changesText(changes)).toContain("+1e-7%");
});
