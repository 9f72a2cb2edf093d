/** Runs a pass over each region by itself, where the `region` pass has formed any. */
import { Analyses } from "../../analysis/analyses.ts";
import { removeUnreachableBlocks, reversePostorder } from "../../ir/cfg.ts";
import { entryBlock } from "../../ir/function.ts";
import type { Fn } from "../../ir/ir.ts";
import type { FunctionPass } from "../../pass.ts";
import { Boundaries } from "./boundaries.ts";
import { Capsule } from "./capsule.ts";

/** The same passes, each made one over a function's regions. */
export function byRegion(...passes: readonly FunctionPass[]): FunctionPass[] {
  return passes.map(regional);
}

function regional(pass: FunctionPass): FunctionPass {
  return {
    ...pass,
    run(fn, context) {
      const { region: first } = entryBlock(fn);
      if (first === undefined || fn.blocks.every(({ region }) => region === first)) {
        pass.run(fn, context);
        if (first !== undefined) for (const block of fn.blocks) block.region = first;
        return;
      }
      removeUnreachableBlocks(fn);
      // A block that a pass over the whole function has added joins the entry's region.
      for (const block of fn.blocks) block.region ??= first;
      const boundaries = new Boundaries(fn);
      const capsules = boundaries.regions.map((region) => new Capsule(fn, region, boundaries));
      for (const { fn: part } of capsules) {
        pass.run(part, { ...context, analyses: new Analyses(part) });
      }
      reassemble(fn, capsules);
      context.analyses.invalidate();
    },
  };
}

function reassemble(fn: Fn, capsules: readonly Capsule[]): void {
  const waysIn = new Map(capsules.flatMap((capsule) => capsule.waysIn()));
  fn.blocks = capsules.flatMap((capsule) => capsule.release(waysIn));
  // Empty landings go here, and so does an entry whose every way in turned out never to be taken.
  const reachable = new Set(reversePostorder(fn));
  fn.blocks = fn.blocks.filter((block) => reachable.has(block));
  if (fn.blocks.length < reachable.size) throw new Error("the pass removed an entry of its region");
}
