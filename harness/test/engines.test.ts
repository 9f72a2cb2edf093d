/** Both engines give the same output and counters on every bundled benchmark, and the sums are exact. */
import { describe, expect, test } from "vitest";
import { compile } from "../../compiler/index.ts";
import { sum } from "../../compiler/ir/support.ts";
import { ENGINES, simulate } from "../../simulator/index.ts";
import { builtInFiles } from "../assets.ts";
import { makePlan } from "../study/plan.ts";
import { behaviourOf, firstDifference } from "../toolchain/equivalence.ts";
import { benchmarkInput } from "../toolchain/guest.ts";
import { SharedStages } from "../toolchain/stages.ts";

const suites = [...builtInFiles("suite").keys()];
const { cells } = makePlan(
  { name: "engines", suites, configs: ["O-NS", "I-CS"], input: "test" },
  {},
);

describe.for([...new Set(cells.map((cell) => cell.workload))])("$benchmark", (workload) => {
  const stages = new SharedStages(workload);
  test.for(cells.filter((cell) => cell.workload === workload))(
    "$key.config",
    ({ settings, machine }) => {
      const profiler = stages.training(workload.train).profiler(expect.fail);
      const { program } = compile(stages.linked(), { settings, machine, profiler });
      const input = benchmarkInput(workload, workload.input);
      const [fast, reference] = ENGINES.map((engine) =>
        simulate(program, { input, machine, engine }),
      );
      expect(fast).toEqual(reference);
      expect(firstDifference(behaviourOf(fast), stages.wanted(behaviourOf(fast)))).toBeUndefined();
      const { cycles, accounting, functions } = fast.statistics;
      expect(cycles).toBeGreaterThan(0);
      expect(sum(Object.values(accounting))).toBe(cycles);
      expect(sum(functions.map((fn) => fn.cycles))).toBe(cycles);
    },
  );
});
