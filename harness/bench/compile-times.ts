/** A thread's task: times compilations from source text to bundles, less their training runs. */
import { compile, type Program } from "../../compiler/index.ts";
import { profile } from "../../simulator/index.ts";
import type { CellJob } from "../jobs.ts";
import { library, linkSources } from "../toolchain/front-end.ts";
import { benchmarkInput } from "../toolchain/guest.ts";

/** The seconds of each, in order. They share nothing but the thread, whose code grows warm. */
export default function compileTimes(cells: readonly CellJob[]): number[] {
  return cells.map(({ workload, settings, machine }) => {
    let training = 0;
    const profiler = (program: Program) => {
      const start = performance.now();
      const input = benchmarkInput(workload, workload.train ?? workload.input);
      const run = profile(program, { input });
      training += performance.now() - start;
      return run.profile;
    };
    const start = performance.now();
    compile(linkSources(workload.sources).program, { settings, machine, profiler, library });
    return (performance.now() - start - training) / 1000;
  });
}
