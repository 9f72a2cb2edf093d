/** The reference engine: a plain interpreter, against which the fast engine is checked. */
import { at } from "../../compiler/ir/support.ts";
import type { EngineResult, Job } from "../engine.ts";
import { reportUse } from "../loader/reservation.ts";
import { outcomeOf } from "../stops.ts";
import { runThreads } from "../tasks/run.ts";
import { Chip } from "./core.ts";
import { Interpreter } from "./interpreter.ts";

export function runReference(job: Job): EngineResult {
  const chip = new Chip(job);
  const core = at(chip.cores, 0);
  const outcome = outcomeOf(
    () => runThreads(job, new Interpreter(chip, core, { routine: job.image.entry, args: [] })),
    () => chip.running?.callStack() ?? [],
  );
  reportUse(chip.memory.buffer, chip.memory.dataBytes);
  if (outcome.kind === "exited" && core.pipeline) job.timing?.meter.exit(core.pipeline.clock);
  const profile = chip.profiler?.profileOf(job.image.program) ?? [];
  return { outcome, output: chip.host.output(), profile };
}
