/** What the granularity policy asks of equal tasks, such as the parts of a loop. */
import type { PassContext } from "../../pass.ts";
import { leastPayingCycles } from "../../target/overheads.ts";
import { granularity } from "./knobs.ts";

/** The least cycles of work in a task that is forked. It is infinite where no task can pay. */
export function leastTaskCycles({
  knobsOf,
  machine,
  overheads,
}: Pick<PassContext, "knobsOf" | "machine" | "overheads">): number {
  const { policy, minTaskCycles, rho } = knobsOf(granularity);
  if (policy === "all") return 0;
  if (machine.cores < 2) return Infinity;
  return policy === "cluster" ? leastPayingCycles(overheads(), rho) : minTaskCycles;
}

/** `cluster` forks at the very break-even point, where the error of a count would turn into a loss. */
export function isTimed({ knobsOf }: Pick<PassContext, "knobsOf">): boolean {
  const { policy, workEstimate } = knobsOf(granularity);
  return workEstimate === "auto" ? policy === "cluster" : workEstimate === "timed";
}
