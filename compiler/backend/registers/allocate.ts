/**
 * Register allocation. Live ranges are coloured in program order, which takes few stacked registers.
 * If that fails they are coloured by priority (Chow and Hennessy, "The Priority-Based Coloring
 * Approach to Register Allocation"), and those left over are spilled.
 */
import { CONTROL_FLOW } from "../../analysis/analyses.ts";
import type { Fn, Reg } from "../../ir/ir.ts";
import { must } from "../../ir/support.ts";
import { definePass } from "../../pass.ts";
import { physicalTypes } from "../../target/registers.ts";
import { applyConvention } from "./calls.ts";
import { renameRegisters } from "./coalesce.ts";
import { colour, findLiveRanges, type LiveRange } from "./colour.ts";
import { buildFrame } from "./frame.ts";
import { spill } from "./spill.ts";

export const regalloc = definePass({
  name: "regalloc",
  description: "Assigns physical registers, applies the calling convention and builds the frame.",
  knobs: {},
  counters: {
    spilled: "Live ranges kept in memory.",
    stacked: "Stacked registers, summed over functions.",
  },
  keeps: CONTROL_FLOW,
  run(fn, { count }) {
    const convention = applyConvention(fn);
    const ranges = colourOrSpill(fn, convention.pinned, (spilled) => count("spilled", spilled));
    const colours = new Map(ranges.map((range) => [range.reg, range.colour]));
    renameRegisters(fn, (reg) => must(colours.get(reg), `register for %${reg}`));
    fn.regTypes = physicalTypes();
    fn.form = "allocated";
    count("stacked", buildFrame(fn, convention));
  },
});

function colourOrSpill(
  fn: Fn,
  pinned: ReadonlyMap<Reg, Reg>,
  onSpill: (ranges: number) => void,
): LiveRange[] {
  // The registers that spilling brings in live for an instruction or two, and always get a colour.
  const firstTemporary = fn.regTypes.length;
  const priority = ({ reg, references, conflicts }: LiveRange): number =>
    reg >= firstTemporary ? Number.MAX_VALUE : references / (conflicts.length + 1);
  for (;;) {
    const ranges = findLiveRanges(fn);
    if (colour(ranges, pinned).length === 0) return ranges;
    const left = colour(
      ranges.toSorted((a, b) => priority(b) - priority(a)),
      pinned,
    );
    if (left.length === 0) return ranges;
    if (left.some(({ reg }) => reg >= firstTemporary))
      throw new Error("spill code found no register");
    spill(
      fn,
      left.map(({ reg }) => reg),
    );
    onSpill(left.length);
  }
}
