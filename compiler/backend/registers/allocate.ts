/**
 * Register allocation. Live ranges are coloured in program order, which takes few stacked registers.
 * If that fails they are coloured by priority (Chow and Hennessy, "The Priority-Based Coloring
 * Approach to Register Allocation"), and those left over are spilled.
 */
import { CONTROL_FLOW } from "../../analysis/analyses.ts";
import { entryBlock } from "../../ir/function.ts";
import type { Fn, Instr, Reg } from "../../ir/ir.ts";
import { at, must } from "../../ir/support.ts";
import { flag } from "../../knobs.ts";
import { definePass, type PassContext } from "../../pass.ts";
import { physicalTypes } from "../../target/registers.ts";
import { reserveForKernels } from "../modulo/reserve.ts";
import { applyConvention } from "./calls.ts";
import { renameRegisters } from "./coalesce.ts";
import { colour, type Limits } from "./colour.ts";
import { buildFrame } from "./frame.ts";
import { countConflicts, findLiveRanges, type LiveRange, surveyRanges } from "./live-ranges.ts";
import { findRecipes, rematerialize } from "./rematerialize.ts";
import { spill } from "./spill.ts";

const knobs = {
  predicateAware: flag(true, "Let values under disjoint predicates share a register."),
  rematerialize: flag(
    false,
    "Make constants and frame addresses again where they are read, rather than spill them or hold seldom-read ones over calls.",
  ),
};

type Context = PassContext<typeof knobs, "spilled" | "rematerialized">;

export const regalloc = definePass({
  name: "regalloc",
  description: "Assigns physical registers, applies the calling convention and builds the frame.",
  knobs,
  counters: {
    spilled: "Live ranges kept in memory.",
    rematerialized: "Live ranges made again at each use.",
    stacked: "Stacked registers, summed over functions.",
  },
  keeps: CONTROL_FLOW,
  run(fn, context) {
    const { count } = context;
    const convention = applyConvention(fn);
    const kernels = reserveForKernels(fn, context);
    const limits = { pinned: convention.pinned, barred: kernels?.barred ?? new Map() };
    const ranges = colourOrSpill(fn, limits, context);
    const colours = new Array<Reg | undefined>(fn.regTypes.length);
    for (const range of ranges) colours[range.reg] = range.colour;
    renameRegisters(fn, (reg) => must(colours[reg], "physical register"));
    fn.regTypes = physicalTypes();
    fn.form = "allocated";
    count("stacked", buildFrame(fn, convention, kernels?.rotatingIntegers));
  },
});

/** Making a value again costs about this share of a fill: one operation for two, and no latency. */
const REMAKE_COST = 0.25;

function colourOrSpill(fn: Fn, limits: Limits, { knobs, count }: Context): LiveRange[] {
  // The registers that spilling brings in live for an instruction or two, and always get a colour.
  const firstTemporary = fn.regTypes.length;
  const recipes = knobs.rematerialize ? findRecipes(fn) : new Map<Reg, Instr>();
  const priority = ({ reg, references }: LiveRange, conflicts: Int32Array): number =>
    reg >= firstTemporary
      ? Number.MAX_VALUE
      : (references * (recipes.has(reg) ? REMAKE_COST : 1)) / (at(conflicts, reg) + 1);
  const remake = (ranges: readonly LiveRange[]): void => {
    rematerialize(fn, new Map(ranges.map(({ reg }) => [reg, must(recipes.get(reg), "recipe")])));
    count("rematerialized", ranges.length);
  };
  for (;;) {
    const survey = surveyRanges(fn);
    const idle = survey.ranges.filter(
      (range) => isCheaperRemade(fn, range) && recipes.has(range.reg),
    );
    if (idle.length > 0) {
      remake(idle);
      continue;
    }
    const ranges = findLiveRanges(fn, knobs.predicateAware, survey);
    if (colour(ranges, limits).length === 0) return ranges;
    const conflicts = countConflicts(fn, ranges);
    const left = colour(
      ranges.toSorted((a, b) => priority(b, conflicts) - priority(a, conflicts)),
      limits,
    );
    if (left.length === 0) return ranges;
    if (left.some(({ reg }) => reg >= firstTemporary))
      throw new Error("spill code found no register");
    remake(left.filter(({ reg }) => recipes.has(reg)));
    const spilled = left.map(({ reg }) => reg).filter((reg) => !recipes.has(reg));
    spill(fn, spilled);
    count("spilled", spilled.length);
  }
}

/**
 * A value that lives over a call takes a stacked register, which each activation may have to spill
 * and fill. A constant that is read less often than it is made, and the frame entered, is not worth it.
 */
function isCheaperRemade(fn: Fn, { crossesCall, references, writes }: LiveRange): boolean {
  return crossesCall && references - writes <= writes + entryBlock(fn).weight;
}
