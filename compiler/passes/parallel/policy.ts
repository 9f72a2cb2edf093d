/** What the granularity policy asks of equal tasks, such as the parts of a loop. */
import type { PassContext } from "../../pass.ts";
import { granularity } from "./knobs.ts";

/** The least cycles of work in a task that is forked. It is infinite where no task can pay. */
export function leastTaskCycles({
  knobsOf,
  machine,
}: Pick<PassContext, "knobsOf" | "machine">): number {
  const { policy, minTaskCycles } = knobsOf(granularity);
  if (policy === "all") return 0;
  return machine.cores > 1 ? minTaskCycles : Infinity;
}
