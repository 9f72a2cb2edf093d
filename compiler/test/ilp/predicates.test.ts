import { describe, expect, test } from "vitest";
import { ALWAYS, NEVER } from "../../analysis/predication/bdd.ts";
import { Liveness } from "../../analysis/predication/liveness.ts";
import { PredicateRelations } from "../../analysis/predication/relations.ts";
import { compare } from "../../ir/evaluate.ts";
import { makeInstr } from "../../ir/instr.ts";
import { CONDITIONS } from "../../ir/ir.ts";
import { dataflow } from "../../passes/ilp/dataflow.ts";
import { demotion } from "../../passes/ilp/demotion.ts";
import { exitSinking } from "../../passes/ilp/exit-sinking.ts";
import { parallelCompares } from "../../passes/ilp/parallel-compares.ts";
import { promotion } from "../../passes/ilp/promotion.ts";
import { regionCleanup } from "../../passes/ilp/region-cleanup.ts";
import { transformed, upTo } from "./region-support.ts";

const general = { "speculation.model": "general" };

describe("relations", () => {
  test("compares of one value are disjoint exactly when no value passes both", () => {
    const [least, most] = [-(2n ** 31n), 2n ** 31n - 1n];
    const bounds = [least, -1n, 0n, 5n, 6n, most];
    const values = [least, least + 1n, -2n, -1n, 0n, 1n, 4n, 5n, 6n, 7n, most - 1n, most];
    const tests = CONDITIONS.flatMap((condition) => bounds.map((bound) => ({ condition, bound })));
    const relations = new PredicateRelations(
      tests.map(({ condition, bound }) => makeInstr("cmp", "i32", [1], [0, bound], { condition })),
      { exits: true },
    );
    const pairs = tests.flatMap((_, a) => tests.map((__, b) => [a, b]));
    const passes = (i, value) => compare(tests[i].condition, "i32", value, tests[i].bound);
    expect(
      pairs.map(([a, b]) => relations.bdd.disjoint(relations.result(a, 0), relations.result(b, 0))),
    ).toEqual(pairs.map(([a, b]) => !values.some((value) => passes(a, value) && passes(b, value))));
  });

  test("a value's only test is settled exactly when every value passes it, or none", () => {
    const edges = [-(2n ** 31n), -1n, 0n, 1n, 2n ** 31n - 2n, 2n ** 31n - 1n];
    for (const condition of CONDITIONS) {
      for (const bound of edges) {
        const instr = makeInstr("cmp", "i32", [1], [0, bound], { condition });
        const result = new PredicateRelations([instr], { exits: true }).result(0, 0);
        const passes = edges.map((value) => compare(condition, "i32", value, bound));
        const settled = [!passes.includes(true), !passes.includes(false)];
        expect([result === NEVER, result === ALWAYS]).toEqual(settled);
      }
    }
  });

  test("two values are ordered one way at a time, until one of them changes", () => {
    const cmp = (condition, args) => makeInstr("cmp", "i64", [9], args, { condition });
    const relations = new PredicateRelations(
      [
        ...[cmp("lt", [0, 1]), cmp("lt", [1, 0]), cmp("eq", [0, 1]), cmp("ltu", [1, 0])],
        ...[makeInstr("add", "i64", [1], [1, 1n]), cmp("gt", [0, 1])],
      ],
      { exits: true },
    );
    const { bdd } = relations;
    const [less, more, same, below, later] = [0, 1, 2, 3, 5].map((i) => relations.result(i, 0));
    expect([bdd.and(less, more), bdd.or(same, bdd.or(less, more))]).toEqual([NEVER, ALWAYS]);
    expect([bdd.disjoint(less, below), bdd.disjoint(less, later)]).toEqual([false, false]);
  });

  test.for([true, false])("with predicateAware %s, two guarded writes", (aware) => {
    const body = `%1, %2 = cmp.eq.i64 %0, 0 / (%1) %3 = mov.i64 1 / (%2) %3 = mov.i64 2
      (%1) %4 = mov.i64 3 / (%1) store.i64 %9, %4 / ret.i64 %3`;
    const { fn } = transformed(body, [0], [dataflow], { "dataflow.predicateAware": aware });
    expect(new Liveness(fn).liveIn(fn.blocks[0])).toEqual(aware ? [0, 9] : [0, 3, 9]);
  });
});

describe("promotion", () => {
  const body = `%5 = mov.i64 0 / %1 = cmp.gt.i64 %0, 1 / (%1) %2 = add.ptr %9, 8
    (%1) %3 = load.i64 %2 / (%1) %5 = add.i64 %3, %0 / ret.i64 %5`;

  test.for([
    ["off", 3],
    ["safe", 2],
    ["all", 1],
  ])("mode %s leaves %i guards", ([mode, guards]) => {
    const early = body.replace("%1 = cmp.gt.i64 %0", "%6 = xor.i64 %0, 1 / %1 = cmp.gt.i64 %6");
    const { text } = transformed(early, upTo(4), [promotion], {
      ...general,
      "promotion.mode": mode,
    });
    expect(text.match(/\(%1\)/g)).toHaveLength(guards);
  });

  test("an operation rises only to the guard under which its operand is defined", () => {
    const nested = `%5 = mov.i64 0 / %1 = cmp.gt.i64 %0, 0 / (%1) %2 = load.i64 %9
      (%1) %3 = cmp.gt.unc.i64 %2, %0 / (%3) %4 = xor.i64 %2, 1 / (%3) %5 = add.i64 %4, %0
      ret.i64 %5`;
    expect(transformed(nested, upTo(4), [promotion]).text).toContain("(%1) %4 = xor");
  });

  test.for([
    ["(%1) store.i64 %9, %0 / ", "%5 = mov.i64 %0", 2],
    ["", "%5 = mov.i64 %0", 0],
    ["(%1) store.i64 %9, %0 / ", "%5 = mov.i64 %3", 0],
  ] as const)("demotion %#", ([earlier, otherUse, demoted]) => {
    const scheduled = `%1 = cmp.gt.i64 %0, 1 / ${earlier}%2 = add.ptr %9, 8
      %3 = load.spec.i64 %2 / ${otherUse} / (%1) %5 = add.i64 %3, 1 / ret.i64 %5`;
    expect(transformed(scheduled, upTo(4), [demotion]).counters.demotion.demoted).toBe(demoted);
  });
});

describe("parallel compares", () => {
  const bits = "%5 = mov.i64 0 / %1 = and.i64 %0, 1 / %2 = and.i64 %0, 2 / %3 = and.i64 %0, 4";
  const all = (second: string) => `${bits} / %10 = cmp.ne.i64 %1, 0 / (%10) ${second}
    (%11) %13, %12 = cmp.eq.unc.i64 %3, 0 / (%12) %5 = mov.i64 1 / ret.i64 %5`;

  test("a && b && c is tested at once", () => {
    const passes = [parallelCompares, regionCleanup];
    const { text } = transformed(all("%11 = cmp.ne.unc.i64 %2, 0"), upTo(8), passes);
    expect(text.match(/cmp\S+/g)).toEqual(Array(3).fill("cmp.ne.and.i64"));
  });

  test("a long chain whose every link guards something is flattened only at its end", () => {
    const links = upTo(8).map(
      (i) => `(%${10 + i}) %${11 + i} = cmp.ne.unc.i64 %0, ${i} / (%${11 + i}) store.i64 %9, %0`,
    );
    const body = `%10 = cmp.ne.i64 %0, 9 / ${links.join(" / ")} / %5 = load.i64 %9 / ret.i64 %5`;
    const { text } = transformed(body, upTo(12), [parallelCompares]);
    expect(text.match(/cmp.ne.and/g)).toHaveLength(3);
  });

  test("not through a test that has no parallel form", () => {
    const { counters } = transformed(all("%11 = cmp.gt.unc.i64 %2, 1"), upTo(8), [
      parallelCompares,
    ]);
    expect(counters.parallelCompares.conjunctions).toBe(0);
  });

  test.for([
    ["eq", 1],
    ["ne", 0],
  ])("after an OR of %s, %i tests lose their guard", ([first, freed]) => {
    const either = `${bits} / %12 = mov.pred 0 / %12 = cmp.${first}.or.i64 %1, 0
      %10 = cmp.ne.i64 %1, 0 / (%10) %12 = cmp.eq.or.i64 %2, 0 / (%12) %5 = mov.i64 1 / ret.i64 %5`;
    const { counters } = transformed(either, upTo(8), [parallelCompares]);
    expect(counters.parallelCompares.disjuncts).toBe(freed);
  });
});

describe("clean-up in regions", () => {
  const belowExit = (code: string) =>
    `%1 = cmp.gt.i64 %0, 300 / (%1) jump -> b1 / ${code} / ret.i64 %5 / b1: / ret.i64 -1`;
  const cleaned = (code: string) =>
    transformed(belowExit(code), [0, 3, 260, 400], [regionCleanup]).text;

  test.for([
    ["%2 = mov.i64 6 / %3 = shl.i64 %2, 2 / %5 = add.i64 %0, %3", /shl/],
    ["%2 = cmp.gt.i64 %0, 350 / (%2) ret.i64 7 / %5 = mov.i64 1", /350/],
    ["%2 = cmp.le.i64 %0, 350 / (%2) ret.i64 7 / %5 = mov.i64 1", /mov/],
    ["store.u8.i64 %9, %0 / %2 = add.ptr %9, 1 / store.u8.i64 %2, 0 / %5 = load.u8.i64 %9", /load/],
    [
      `%2, %3 = cmp.eq.i64 %0, 3 / (%2) %4 = mov.i64 1 / (%3) %4 = mov.i64 0
      %6 = cmp.ne.i64 %4, 0 / %5 = mov.i64 8 / (%6) %5 = mov.i64 9`,
      /cmp.ne/,
    ],
  ] as const)("%s", ([code, gone]) => expect(cleaned(code)).not.toMatch(gone));

  test.for([
    "store.i64 %9, %0 / %2 = add.ptr %9, 1 / store.u8.i64 %2, 0 / %5 = load.i64 %9",
    "%2 = cmp.eq.i64 %0, 3 / (%2) store.i64 %9, %0 / %5 = load.i64 %9",
  ])("the load stays in %s", (code) => expect(cleaned(code)).toContain("load"));

  test.for([
    ["%5 = xor.i64 %0, 1", 2],
    ["%5 = xor.i64 %2, 1", 1],
    ["%0 = add.i64 %0, 1 / %5 = xor.i64 %0, 1", 1],
  ] as const)("what only a rare exit wants sinks into it: %s", ([code, sunk]) => {
    const body = `%2 = shl.i64 %0, 3 / %3 = add.i64 %2, 5 / ${code} / %1 = cmp.eq.i64 %0, 9
      (%1) jump -> b1 / %5 = add.i64 %5, 1 / ret.i64 %5 / b1: / ret.i64 %3`;
    expect(transformed(body, upTo(32), [exitSinking]).counters.exitSinking.sunk).toBe(sunk);
  });
});
