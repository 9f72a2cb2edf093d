/** A worker for engines.test.ts. It loads the build, since vitest's module runner slows the compiler. */
import { behaviourOf, firstDifference } from "../../dist/harness/toolchain/equivalence.js";
import { benchmarkInput } from "../../dist/harness/toolchain/guest.js";
import { SharedStages } from "../../dist/harness/toolchain/stages.js";
import { simulate } from "../../dist/simulator/index.js";

export function cell({ key, workload, settings, machine }) {
  const stages = new SharedStages(workload);
  const warnings = [];
  const { program } = stages
    .compiler(stages.training(workload.input))
    .compile({ settings, machine }, (warning) => warnings.push(warning));
  const input = benchmarkInput(workload, workload.input);
  const [fast, reference] = ["fast", "reference"].map((engine) =>
    simulate(program, { input, machine, engine, layout: key.layout }),
  );
  const difference = firstDifference(behaviourOf(fast), stages.wanted(behaviourOf(fast)));
  return { value: { fast, reference, difference, warnings } };
}
