/** One benchmark's character: its record, and the sizes that a record does not hold. */
import type { Profile, Program } from "../../compiler/index.ts";
import { at, must, sum } from "../../compiler/ir/support.ts";
import { BUNDLE_BYTES } from "../../compiler/target/ports.ts";
import { profile, type Statistics, simulate } from "../../simulator/index.ts";
import type { CellJob } from "../jobs.ts";
import { behaviourOf, firstDifference } from "../toolchain/equivalence.ts";
import { benchmarkInput } from "../toolchain/guest.ts";
import { SharedStages } from "../toolchain/stages.ts";

const WARM_SHARE = 0.99;
/** Holds every benchmark whole, so that each line misses once. */
const ENDLESS_L3_KIB = 192 * 1024;

export interface Character {
  readonly statistics: Statistics;
  readonly touchedCodeBytes: number;
  readonly warmCodeBytes: number;
  readonly dataBytes: number;
}

export function measure({ workload, settings, machine }: CellJob): Character {
  const stages = new SharedStages(workload);
  const compiler = stages.compiler(stages.training(workload.train ?? workload.input));
  const { program } = compiler.compile({ settings, machine }, console.warn);
  const input = benchmarkInput(workload, workload.input);
  const timed = simulate(program, { input, machine, measure: workload.measure });
  const behaviour = behaviourOf(timed);
  const difference = firstDifference(behaviour, stages.wanted(behaviour), workload.tolerance);
  if (difference !== undefined) throw new Error(`${workload.benchmark}: ${difference}`);

  const code = codeSizes(program, profile(program, { input }).profile);
  const roomy = { ...machine, l3: { ...machine.l3, sizeKiB: ENDLESS_L3_KIB } };
  const { statistics } = simulate(program, { input, machine: roomy, measure: "program" });
  const touchedBytes = must(statistics, "statistics").counters.l3Misses * machine.l3.lineBytes;
  return {
    statistics: must(timed.statistics, "statistics"),
    ...code,
    dataBytes: touchedBytes - code.touchedCodeBytes,
  };
}

/** Warm code is the hottest blocks that together make up `WARM_SHARE` of the bundles run. */
export function codeSizes(
  { functions }: Program,
  counts: Profile,
): Pick<Character, "touchedCodeBytes" | "warmCodeBytes"> {
  const byName = new Map(counts.map(({ name, blocks }) => [name, blocks]));
  const blocks = functions
    .flatMap(({ name, blocks }) =>
      blocks.map(({ instrs }, index) => ({
        bytes: BUNDLE_BYTES * instrs.filter(({ bundle }) => bundle).length,
        runs: byName.get(name)?.[index] ?? 0,
      })),
    )
    .filter(({ runs }) => runs > 0)
    .sort((a, b) => b.runs - a.runs);
  let uncovered = WARM_SHARE * sum(blocks.map(({ bytes, runs }) => bytes * runs));
  let warmCodeBytes = 0;
  for (let index = 0; uncovered > 0; index++) {
    const { bytes, runs } = at(blocks, index);
    uncovered -= bytes * runs;
    warmCodeBytes += bytes;
  }
  return { touchedCodeBytes: sum(blocks.map(({ bytes }) => bytes)), warmCodeBytes };
}
