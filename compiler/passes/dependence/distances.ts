/**
 * Runs the dependence test on the accesses of each innermost loop, and writes the distances onto
 * them for the schedulers. It follows the middle end, so no loop is reordered afterwards; `marks.ts`
 * keeps the answers true while the back end copies code.
 */
import type { Site } from "../../analysis/definitions.ts";
import { Dependences } from "../../analysis/dependence/dependences.ts";
import { Effort } from "../../analysis/dependence/omega.ts";
import type { Loop } from "../../analysis/loops.ts";
import type { Reach } from "../../ir/distances.ts";
import { forEachInstr } from "../../ir/function.ts";
import { changeAccess, mayAlias, throughoutLoop, withoutCheck } from "../../ir/memory.ts";
import { at } from "../../ir/support.ts";
import { integer } from "../../knobs.ts";
import { definePass, type FunctionContext } from "../../pass.ts";
import { loopPosition } from "../loops/preheader.ts";
import { alias } from "../memory/alias.ts";
import { accessesOf, memoryOf, storingLoops } from "./loops.ts";
import { markLoops } from "./marks.ts";

const knobs = {
  maxAccesses: integer(64, 1, 1000, "Most loads and stores in a loop that is tested."),
  maxEffort: integer(200_000, 1, 1e9, "Most inequalities that the solver handles for one loop."),
};

const counters = {
  loops: "Loops whose accesses were given distances.",
  independent: "Pairs of accesses that never overlap in one run of their loop.",
  bounded: "Pairs that overlap only at some distances.",
  unknown: "Pairs that may overlap at any distance.",
};

type Context = FunctionContext<typeof knobs, keyof typeof counters>;

const NEVER = { least: Infinity, most: Infinity };

export const distances = definePass({
  name: "distances",
  description:
    "With alias.arrayDependence, finds how many iterations apart a loop's accesses meet.",
  knobs,
  counters,
  run(fn, context) {
    const { analyses, count } = context;
    const candidates = context.knobsOf(alias).arrayDependence ? storingLoops(analyses) : [];
    if (candidates.length > 0) {
      const dependences = new Dependences(fn, analyses);
      const annotated = candidates.filter((loop) => annotate(loop, dependences, context));
      markLoops(fn, annotated, analyses);
      count("loops", annotated.length);
    }
    // A check speaks of one run of its loop, and from here on only distances keep runs apart.
    forEachInstr(fn, (instr) => {
      if (instr.memory?.checked) instr.memory = withoutCheck(instr.memory);
    });
  },
});

/** Returns whether there was anything to tell. */
function annotate(loop: Loop, dependences: Dependences, context: Context): boolean {
  const sites = accessesOf(loop);
  if (sites.length > context.knobs.maxAccesses) {
    context.remark(loopPosition(loop), "the loop has more accesses than distances.maxAccesses");
    return false;
  }
  const effort = new Effort(context.knobs.maxEffort);
  const reaches = sites.map((): Reach[] => []);
  sites.forEach((first, i) => {
    const unchecked = withoutCheck(memoryOf(first));
    const throughout = throughoutLoop(memoryOf(first), loop.depth);
    for (let j = i; j < sites.length && !effort.exhausted; j++) {
      const second = at(sites, j);
      if (first.instr.op === "load" && second.instr.op === "load") continue;
      if (!mayAlias(unchecked, memoryOf(second))) continue;
      const [forward, backward] = mayAlias(throughout, memoryOf(second))
        ? bothWays(loop, [first, second], dependences, effort)
        : [NEVER, NEVER];
      if (forward) at(reaches, i).push({ to: j, ...forward });
      if (backward && i !== j) at(reaches, j).push({ to: i, ...backward });
      if (forward === NEVER && backward === NEVER) context.count("independent");
      else context.count(forward || backward ? "bounded" : "unknown");
    }
  });
  if (effort.exhausted) context.remark(loopPosition(loop), "the test reached distances.maxEffort");
  if (reaches.every((list) => list.length === 0)) return false;
  const scope = -1 - loop.header.id;
  sites.forEach((site, access) => {
    const found = { scope, iteration: 0, period: 0, access, reaches: at(reaches, access) };
    site.instr.memory = changeAccess(memoryOf(site), { distances: found });
  });
  return true;
}

/** How much later the second may touch the first's bytes, and the reverse, where that is bounded. */
function bothWays(
  loop: Loop,
  [first, second]: readonly [Site, Site],
  dependences: Dependences,
  effort: Effort,
): (Omit<Reach, "to"> | undefined)[] {
  const pair = dependences.pair(first, second, loop.parent, effort);
  if (!pair) return [];
  if (!pair.overlap.isPossible()) return [NEVER, NEVER];
  const forward = pair.distance(loop);
  return [forward, forward.scaled(-1n)].map((distance) => {
    const { least, most } = pair.overlap.where(distance).intervalOf(distance) ?? NEVER;
    if (least === Infinity) return NEVER;
    return least <= 0 && most === Infinity ? undefined : { least: Math.max(0, least), most };
  });
}
