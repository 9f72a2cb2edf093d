/** Where a recursion stops forking, as the granularity policy has it. */
import type { System } from "../../../analysis/dependence/system.ts";
import { minus } from "../../../analysis/evolution/algebra.ts";
import type { PassContext } from "../../../pass.ts";
import { granularity } from "../knobs.ts";
import { leastTaskCycles } from "../policy.ts";
import type { Size } from "./size.ts";

/** A call with less work than this would feel even the test of its size. */
const LEAST_TESTED_CYCLES = 1000;

/** What the training run saw of a recursive function. */
export interface Workload {
  /** In a call from outside, on average. */
  readonly cycles: number;
  /** How often such a call came to a group of calls. */
  readonly groups: number;
  /** The calls in a group. */
  readonly width: number;
  size(): Size | undefined;
}

export interface Cutoff {
  readonly tasks: number | undefined;
  readonly requires: System;
  readonly wording: string;
}

/** Or why no task pays. */
export function cutoffFor(workload: Workload, context: PassContext): Cutoff | string {
  const { cycles, groups, width } = workload;
  const { policy, loadFactor, maxDepth } = context.knobsOf(granularity);
  if (maxDepth === 0) return "granularity.maxDepth is 0";
  if (policy === "all") return { tasks: undefined, requires: [], wording: "at every level" };
  const least = leastTaskCycles(context);
  if (least === Infinity) return "no task can pay on this machine";
  const most = Math.max(2, loadFactor * context.machine.cores);
  const size = cycles >= Math.min(least, LEAST_TESTED_CYCLES) && groups > 0 && workload.size();
  if (size) {
    const limit = size.reaching((width * least * groups) / cycles);
    const wording = `in about ${most} tasks, while its size is ${limit} or more`;
    return { tasks: most, requires: [minus(size.measure, limit)], wording };
  }
  let tasks = 1;
  while (tasks < most && tasks * width * least <= cycles) tasks *= width;
  if (tasks === 1)
    return `in training a call held about ${Math.round(cycles)} cycles, too few for ${width} tasks of ${Math.ceil(least)}`;
  tasks = Math.min(tasks, most);
  return { tasks, requires: [], wording: `in about ${tasks} tasks` };
}
