import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { run } from "../../../simulator/index.ts";
import { compileCases, FOLDER, guest } from "../nests/support.ts";

const FILE = "../tasks/graphs.c";
const ALL = { "parallel.tasks": true, "granularity.policy": "all" };

describe("whatever is safe", () => {
  const { remarks, program } = compileCases(FILE, { ...ALL, "parallel.loops": true });
  const said = (name) => remarks("parallelTasks", name);

  test.for([
    ["pair", 2],
    ["unused_value", 2],
    ["readers_share", 2],
    ["zigzag", 4],
    ["halves", 2],
    ["typed_values", 3],
    ["callbacks", 2],
    ["private_rings", 2],
    ["fresh_lists", 2],
    ["fresh_counters", 2],
  ])("%s forks %d tasks", ([name, count]) => {
    expect(said(name)).toContain(`forked as ${count} tasks`);
  });

  test("an inlined call is one task again, and a task may fork", () => {
    expect(said("chains").match(/forked.*/g)).toEqual(["forked as 2 tasks"]);
    expect(said("nested").match(/forked as 2 tasks/g)).toHaveLength(2);
  });

  test.for([
    ["set_then_get", "a flow dependence on k from the call of set_k"],
    ["get_then_set", "an anti dependence on k from the call of get_k"],
    ["two_setters", "an output dependence on k"],
    ["buried_write", "a flow dependence on k from the call of deep1"],
    ["tail_write", "a flow dependence on k from the call of tail"],
    ["aliased_writes", "an output dependence on x"],
    ["passed_value", "a flow dependence through the scalar"],
    ["two_prints", "not a task: the call of say"],
    ["volatile_reads", "not a task: the call of poll"],
    ["leaping", "not a task: the call of leap"],
    ["exits", "not a task: the call of insist"],
    ["guarded_division", "waits for the call of mix"],
    ["guarded_load", "waits for the call of find"],
    ["shared_counter", "a flow dependence on heap memory from the call of count_into"],
    ["shared_tail", "a flow dependence on heap memory from the call of scale"],
    ["cyclic_list", "a flow dependence on heap memory from the call of go_round"],
    ["relinks", "a flow dependence on heap memory from the call of drop_second"],
    ["failed_allocation", "a dependence on errno"],
    ["hidden_pointers", "on heap memory from the call of through_integer"],
    ["freed_under_reader", "an anti dependence on heap memory from the call of total"],
    ["library_state", "waits for the call of first_word"],
    ["bit_fields", "dependence on nibbles"],
  ])("%s is refused for %s", ([name, reason]) => {
    expect(said(name)).toContain(reason);
    expect(said(name)).not.toContain("forked");
  });

  test("a write waits for the readers, and opposite arms never meet", () => {
    expect(said("write_after_readers")).toMatch(/forked as 2 tasks/);
    expect(said("write_after_readers")).toMatch(/an anti dependence on x .* to the call of fill/);
    expect(said("opposite_arms")).toBe("");
  });

  test("a loop's calls may keep private data, but carry nothing", () => {
    const loop = (name) => remarks("parallelLoops", name);
    expect(loop("loop_of_fresh_counters")).toMatch(/^parallel/);
    expect(loop("scratch_blocks")).toMatch(/^parallel/);
    expect(loop("handed_on_blocks")).toMatch(/^not parallel: it carries a flow dependence/);
    expect(loop("searches")).toContain("can be left from within its body");
    expect(loop("relinking_loop")).toMatch(/^not parallel/);
    expect(loop("carried")).toContain("a flow dependence on x");
    expect(loop("float_sum")).toContain("floating-point sums are never reordered");
  });

  test("the output holds with the tasks reversed", () => {
    const { stdout } = run(program, { ...guest, taskOrder: "reverse" }).output;
    expect(Buffer.from(stdout).toString()).toBe(
      readFileSync(`${FOLDER}/../tasks/graphs.out`, "utf8"),
    );
  });
});

test("private data needs the lifetime filter, and callbacks need contexts", () => {
  const set = { ...ALL, "parallel.lifetimeFilter": false, "alias.contextSensitive": false };
  const { remarks } = compileCases(FILE, set);
  for (const name of ["private_rings", "fresh_lists", "fresh_counters", "callbacks"])
    expect(remarks("parallelTasks", name)).toMatch(/^waits for the call[^\n]*$/);
  expect(remarks("parallelTasks", "pair")).toBe("forked as 2 tasks");
});
