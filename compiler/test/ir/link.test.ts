import { expect, test } from "vitest";
import { buildLibrary, link, parseProgram, printProgram } from "../../index.ts";

const fn = (name: string, calls: string[] = [], linkage = "") =>
  `function @${name}() ${linkage} {\nb0:\n${calls.map((to) => `call @${to}() !3:4\n`).join("")}ret\n}\n`;
const library = buildLibrary([
  parseProgram(
    fn("_start", ["main"]) + fn("puts", ["helper", "strlen"]) + fn("helper", [], "internal"),
  ),
  parseProgram(fn("strlen") + fn("unused")),
]);
const linked = (...units: string[]) =>
  link(
    units.map((text) => parseProgram(text, "a.c")),
    library,
  );
const names = (program) => program.functions.map(({ name }) => name);

test("takes from the library only what is reached", () => {
  expect(names(linked(fn("main", ["puts"]) + fn("dead", ["missing"])))).toEqual([
    "main",
    "_start",
    "puts",
    "helper.libc.1",
    "strlen",
  ]);
});

test("a user's definition replaces the library's, and a private one does not", () => {
  const own = linked(fn("main", ["puts"]) + fn("strlen"));
  expect(own.functions.find(({ name }) => name === "strlen").attributes).toEqual([]);
  const hidden = linked(fn("main", ["puts", "strlen"]) + fn("strlen", [], "internal"));
  expect(names(hidden)).toEqual(expect.arrayContaining(["strlen.1", "strlen"]));
});

test("private names of different units stay apart", () => {
  const program = linked(
    fn("main", ["step", "other"]) + fn("step", [], "internal"),
    fn("other", ["step"]) + fn("step", [], "internal"),
  );
  expect(printProgram(program)).toMatch(/@main.*@step\(.*@other\(.*@step\.1\(/s);
});

test("a weak definition gives way, and the largest of several wins", () => {
  const uses = "function @main() {\nb0:\nstore.i64 @x, 0\nret\n}\nglobal @x size(8) align(8) weak";
  const size = (other: string) => linked(uses, other).globals[0].size;
  expect(size("global @x size(4) align(4)")).toBe(4);
  expect(size("global @x size(16) align(8) weak")).toBe(16);
});

test("errors name the symbol and the place", () => {
  expect(() => linked(fn("main", ["toString"]))).toThrow(
    "a.c:3:4: error: undefined reference to 'toString'",
  );
  expect(() => linked(fn("main"), fn("main"))).toThrow("'main' is defined twice");
  expect(() => linked(fn("mian"))).toThrow("no function 'main'");
});
