/** The timed training run that weighs the nodes of task graphs. */
import type { PassOptions, Program } from "../../compiler/index.ts";
import type { Position } from "../../compiler/ir/ir.ts";
import type { Timing } from "../../compiler/ir/profile.ts";
import { parallelLoops } from "../../compiler/passes/parallel/loops.ts";
import { pipeline } from "../../compiler/pipeline.ts";
import { type RunOptions, type Scope, type Statistics, simulate } from "../../simulator/index.ts";
import { chargedInstrs } from "./annotate/origins.ts";
import { compilerOf } from "./halves.ts";

const compileTheRest = compilerOf(pipeline.slice(pipeline.indexOf(parallelLoops) + 1));

export function timeOnOneCore(
  given: Program,
  options: PassOptions,
  training: RunOptions,
): Timing | undefined {
  const { program } = compileTheRest(given, options);
  const machine = { ...options.machine, cores: 1 };
  const time = (measure: Scope) => simulate(program, { ...training, machine, measure }).statistics;
  const measured = time("region");
  const whole = measured?.scope === "region" ? time("program") : measured;
  if (!measured || !whole) return undefined;
  return { program: byPosition(program, whole), measured: byPosition(program, measured) };
}

function byPosition(program: Program, { sites }: Statistics): Map<Position, number> {
  const spent = new Map<Position, number>();
  for (const { position, cycles } of chargedInstrs(program, sites)) {
    if (position) spent.set(position, cycles + (spent.get(position) ?? 0));
  }
  return spent;
}
