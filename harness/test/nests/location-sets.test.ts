/** The cases of Sui, Fan, Zhou and Xue's analysis. alias.test.ts holds them against real addresses. */
import { expect, test } from "vitest";
import { footprintsMeet } from "../../../compiler/ir/footprint.ts";
import { compileCases } from "./support.ts";

const PLAIN = ["distinct_arrays", "even_and_odd"];
const ONLY_WITH_SETS = [
  "halves",
  "computed_half",
  "stepped_halves",
  "falling_halves",
  "array_fields",
  "column_blocks",
  "global_pointer",
];
const MAY_ALIAS = [
  "shifted_by_one",
  "halves_that_touch",
  "halves_of_unknown_length",
  "tested_at_the_bottom",
  "blocks_that_wrap",
  "union_members",
  "across_the_field_limit",
  "indirect",
  "pointer_set_in_a_call",
];

function analyse(set) {
  const { program } = compileCases("location-sets.c", { "versioning.enabled": true, ...set });
  const isApart = (name) => {
    const instrs = program.functions.find((fn) => fn.name === name).blocks.flatMap((b) => b.instrs);
    const [loads, stores] = ["load", "store"].map((op) =>
      instrs.filter((instr) => instr.op === op).map(({ memory }) => memory.tag.footprint),
    );
    return !loads.some((load) => stores.some((store) => footprintsMeet(load, store)));
  };
  const isChecked = (name) =>
    program.functions
      .find((fn) => fn.name === name)
      .blocks.some(({ instrs }) => instrs.some(({ memory }) => memory?.checked));
  const all = [...PLAIN, ...ONLY_WITH_SETS, ...MAY_ALIAS];
  return { apart: all.filter(isApart), isChecked };
}

test("location sets part what one stride cannot, and nothing that may overlap", () => {
  const { apart, isChecked } = analyse({ "alias.locationSets": true });
  expect(apart).toEqual([...PLAIN, ...ONLY_WITH_SETS]);
  expect(apart.filter(isChecked)).toEqual([]);
  expect(isChecked("halves_of_unknown_length")).toBe(true);
});

test("a coarser analysis leaves more to run-time checks", () => {
  const { apart, isChecked } = analyse({});
  expect(apart).toEqual(PLAIN);
  expect(["distinct_arrays", "halves"].map(isChecked)).toEqual([false, true]);
  expect(analyse({ "alias.level": "local" }).isChecked("distinct_arrays")).toBe(true);
});
