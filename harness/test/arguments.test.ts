import fc from "fast-check";
import { expect, test } from "vitest";
import { setting, words } from "../cli/arguments.ts";
import { Item } from "../files/item.ts";
import { exactGlob, matching } from "../study/filter.ts";
import { shellCommand } from "../wording.ts";

test("words splits as a shell does", () => {
  expect(words(` 1  "a \\"b" 'c  d'e f\\ g '' `)).toEqual(["1", 'a "b', "c  de", "f g", ""]);
  expect(() => words("it's")).toThrow("unclosed quote");
});

test("words undoes shellCommand", () => {
  fc.assert(
    fc.property(fc.array(fc.string()), (list) => {
      expect(words(shellCommand(list))).toEqual(list);
    }),
    { seed: 1 },
  );
});

test("a setting is JSON or else text, and the last one wins", () => {
  expect(setting("a=none", setting("b=[1,2]", setting("a=true")))).toEqual({
    a: "none",
    b: [1, 2],
  });
  expect(() => setting("a")).toThrow("knob=value");
});

test("a cell's own glob matches it and not its neighbour", () => {
  const name = fc.stringMatching(/^[ -.0-[\]-~]{1,8}$/).filter((text) => !/^\.\.?$/.test(text));
  fc.assert(
    fc.property(name, name, name, (suite, benchmark, config) => {
      const own = { key: { suite, benchmark, config } };
      const neighbour = { key: { suite, benchmark: `${benchmark}x`, config } };
      const glob = Item.option("--filter", exactGlob(own.key));
      expect(matching([own, neighbour], [glob])).toEqual([own]);
    }),
    { seed: 1, numRuns: 2000 },
  );
});
