/** Runs a linked program in any form of the IR, and counts the cycles of a bundled one. */
import type { Program } from "../compiler/ir/ir.ts";
import type { Engine, EngineResult, Job, Timing } from "./engine.ts";
import { runFast } from "./fast/engine.ts";
import { Image } from "./loader/image.ts";
import { Placement } from "./loader/placement.ts";
import type { Observer } from "./observer.ts";
import { type Race, RaceChecker } from "./races/checker.ts";
import { runReference } from "./reference/engine.ts";
import { checkMachine } from "./timing/geometry.ts";
import { Meter } from "./timing/meter.ts";
import { Timetable } from "./timing/timetable.ts";
import { type CycleRange, type TraceEvent, Tracer } from "./timing/tracer.ts";
import type {
  EngineName,
  ProfiledRun,
  Run,
  RunOptions,
  Simulation,
  SimulationOptions,
} from "./types.ts";

export type { GuestInput, GuestOutput } from "./host/index.ts";
export { MAX_RACES, type Race, type RacedObject, type RacingAccess } from "./races/checker.ts";
export type { Cause, CycleRange, Issued, TraceEvent } from "./timing/tracer.ts";
export * from "./types.ts";
export { checkMachine, type Observer };

const ENGINE_BY_NAME: Readonly<Record<EngineName, Engine>> = {
  fast: runFast,
  reference: runReference,
};

/** Runs a bundled program with full timing, and any other without. */
export function simulate(program: Program, options: SimulationOptions): Simulation {
  checkMachine(options.machine);
  if (program.functions.some((fn) => fn.form !== "bundled")) {
    return { ...run(program, options), statistics: undefined };
  }
  const timing = timingOf(program, options);
  const { outcome, output } = start(program, options, { timing });
  const { statistics, regionStart } = timing.meter;
  return { outcome, output, statistics, regionStart };
}

/** What the first core does in each of these cycles. The reference engine runs just that far. */
export function trace(
  program: Program,
  options: SimulationOptions,
  range: CycleRange,
): TraceEvent[] {
  checkMachine(options.machine);
  const tracer = new Tracer(range);
  const maxCycles = Math.min(range.to, options.maxCycles ?? range.to);
  const timing = { ...timingOf(program, options), tracer };
  start(program, { ...options, engine: "reference", maxCycles }, { timing });
  return tracer.events;
}

function timingOf(program: Program, options: SimulationOptions): Timing {
  const timetable = new Timetable(options.machine, program, new Placement(options.layout));
  return { timetable, meter: new Meter(program, timetable, options.measure ?? "region") };
}

/** Runs a program in any form, without timing. */
export function run(program: Program, options: RunOptions): Run {
  const { outcome, output } = start(program, options, {});
  return { outcome, output };
}

/** The same, counting blocks and edges. */
export function profile(program: Program, options: RunOptions): ProfiledRun {
  return start(program, options, { profiling: true });
}

/** The same, on the reference engine, telling `observer` of each step. */
export function observe(program: Program, options: RunOptions, observer: Observer): Run {
  const { outcome, output } = start(program, { ...options, engine: "reference" }, { observer });
  return { outcome, output };
}

/** The same, looking for races between tasks. It stops listing them at `MAX_RACES`. */
export function findRaces(program: Program, options: RunOptions): Run & { races: Race[] } {
  const checker = new RaceChecker();
  const result = observe(program, { ...options, taskOrder: "forward" }, checker);
  return { ...result, races: [...checker.races.values()] };
}

function start(
  program: Program,
  {
    engine = "fast",
    input,
    layout,
    taskOrder = "forward",
    maxCycles = Number.POSITIVE_INFINITY,
  }: RunOptions,
  { timing, profiling = false, observer }: Partial<Pick<Job, "timing" | "profiling" | "observer">>,
): EngineResult {
  const budget = Math.floor(Math.min(maxCycles, Number.MAX_SAFE_INTEGER));
  const image = new Image(program, new Placement(layout), timing?.timetable.machine.cores);
  return ENGINE_BY_NAME[engine]({ image, input, budget, timing, profiling, taskOrder, observer });
}
