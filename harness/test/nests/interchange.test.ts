import { expect, test } from "vitest";
import { compileCases } from "./support.ts";

function interchange(set, options = {}) {
  const result = compileCases("interchange.c", { "interchange.enabled": true, ...set }, options);
  const said = (name) => result.remarks("interchange", name);
  return { ...result, said, swaps: (name) => said(name).match(/^interchanged/gm)?.length ?? 0 };
}

test("by live ranges, every legal nest is interchanged and the others say why not", () => {
  const { said, swaps } = interchange({ "interchange.policy": "always" });
  expect(["scalar_sum", "sum_in_place"].map(swaps)).toEqual([2, 2]);
  const legal = ["diagonal", "scaled_sum", "counters_live_on", "moving_pointer", "scratch_row"];
  expect(legal.filter((name) => swaps(name) !== 1)).toEqual([]);
  const reasons = {
    sum_never_reset: /a flow dependence on the scalar assigned at line \d+/,
    skewed: /a flow dependence on p from the store at line \d+ to the load .* \(<, >\)/,
    indirect: /on tally .* cannot be analysed, as a subscript is not affine/,
    prints: /has a side effect: the call of printf/,
    triangular: /the bounds of the loop at line \d+ change/,
    sum_without_a_home: /would need an array of its own/,
    needs_the_last_column: /a flow dependence on p .* keeps the code around the inner loop/,
    scratch_with_a_stale_end: /dependence on row .* \(<, >\)/,
    scratch_written_sometimes: /an output dependence on row/,
  };
  for (const [name, reason] of Object.entries(reasons)) {
    expect([name, swaps(name)]).toEqual([name, 0]);
    expect(said(name)).toMatch(reason);
  }
});

test("by memory, a scalar that every iteration reuses blocks interchange", () => {
  const { said, swaps } = interchange({
    "interchange.policy": "always",
    "dependence.model": "memory",
  });
  expect(["scalar_sum", "scratch_row", "diagonal"].map(swaps)).toEqual([0, 0, 1]);
  expect(said("scalar_sum")).toMatch(/an output dependence on the scalar assigned at line \d+/);
});

test("the model turns a column walk into a row walk, and not the reverse", () => {
  const { said, swaps } = interchange({}, { config: "I-CS" });
  expect(["column_walk", "row_walk"].map(swaps)).toEqual([1, 0]);
  expect(said("row_walk")).toContain("1.06 new cache lines, against 0.13");
  expect(said("sums_its_own_column")).toContain("would wait for the last one's store");
});

test("without pipelining, a sum over a small matrix stays in its register", () => {
  const { said, swaps } = interchange({});
  expect(said("column_walk")).toContain("without pipelining");
  expect(swaps("column_update")).toBe(1);
});
