/** Compiles a cell once, for benchmarks that run it themselves. */

import { compile } from "../../compiler/index.ts";
import { must } from "../../compiler/ir/support.ts";
import { type Statistics, simulate } from "../../simulator/index.ts";
import type { CellJob } from "../jobs.ts";
import { calibrator } from "../toolchain/calibration.ts";
import { behaviourOf, firstDifference } from "../toolchain/equivalence.ts";
import { benchmarkInput } from "../toolchain/guest.ts";
import { SharedStages } from "../toolchain/stages.ts";

/** The function that it returns simulates the whole program, and throws if the output is wrong. */
export function prepareRun({ workload, settings, machine }: CellJob): () => Statistics {
  const stages = new SharedStages(workload);
  const profiler = stages.training(workload.train ?? workload.input).profiler(console.error);
  const { program } = compile(stages.linked(), {
    settings,
    machine,
    profiler,
    calibrator: calibrator(),
  });
  const input = benchmarkInput(workload, workload.input);
  let maxCycles = workload.input.maxCycles;
  return () => {
    // The budget is part of the module. Given the same one again, V8 would reuse its machine code.
    maxCycles++;
    const simulation = simulate(program, { input, machine, maxCycles, measure: "program" });
    const behaviour = behaviourOf(simulation);
    const difference = firstDifference(behaviour, stages.wanted(behaviour), workload.tolerance);
    if (difference !== undefined) throw new Error(`${workload.benchmark}: ${difference}`);
    return must(simulation.statistics, "statistics");
  };
}
