import { setting, words } from "../cli/arguments.ts";
import type { CellJob } from "../jobs.ts";
import { makePlan, type Plan, type PlanOptions } from "../study/plan.ts";

/** Plans one benchmark under I-CS, with whatever `more` adds or replaces. */
export function planOf(more: object, options: PlanOptions = {}): Plan {
  const study = { name: "s", suites: ["polybench-like"], include: "gemm", configs: ["I-CS"] };
  return makePlan({ ...study, ...more }, options);
}

/** The options in a cell's repeat command. */
export function repeatedBy({ repeat }: CellJob): PlanOptions {
  const all = words(repeat);
  const after = (option: string) => all.filter((_, index) => all[index - 1] === option);
  const set = after("--set").reduce((earlier, text) => setting(text, earlier), {});
  return { filters: after("--filter"), input: after("--input")[0], set };
}
