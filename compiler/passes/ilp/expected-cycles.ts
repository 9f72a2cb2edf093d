/** What a region would cost as one hyperblock: its schedule, its side exits and their mispredictions. */
import type { Block } from "../../ir/ir.ts";
import { at } from "../../ir/support.ts";
import {
  innerTargets,
  isDetour,
  isOnePath,
  placesOf,
  type Region,
  type Selector,
  waysOn,
} from "./region.ts";
import { ScheduleSketch } from "./schedule-sketch.ts";

/** Not every loop is pipelined perfectly: this share of an iteration is taken to overlap nothing. */
const SERIAL_SHARE = 0.33;
/** A superblock does not grow past an exit this likely, so nothing below it starts early. */
const TRACE_ENDS = 0.3;
/** However rare, a detour left out needs a copy of the tail, and may be common on another input. */
const DETOUR_CYCLES = 0.25;

/**
 * Cycles for each entry, up to the end of the sink, or of one iteration if the region is a loop's
 * body. `afterExit` gives those that are left to run where a side exit leads, if it rejoins.
 */
export function expectedCycles(
  region: Region,
  selector: Selector,
  afterExit: (from: Block, to: Block) => number | undefined,
): number {
  const { blocks, sink } = region;
  const { machine, knobs } = selector;
  const sketch = new ScheduleSketch(selector);
  let inside = 1;
  let cycles = 0;
  sketchRegion(region, sketch, (from, to, chance) => {
    const misses = inside > 0 ? inside * missRate(Math.min(1, chance / inside)) : 0;
    cycles += misses * machine.branch.mispredictPenalty;
    const rest = afterExit(from, to);
    cycles += chance * (sketch.length() + knobs.exitCycles + (rest ?? 0));
    if (rest !== undefined && isDetour(from, to)) cycles += DETOUR_CYCLES;
    if (chance > TRACE_ENDS * inside && isOnePath(region)) sketch.endBlock();
    inside -= chance;
  });
  if (sink !== blocks[0]) {
    // The code after the meeting point shows whether the predicated results are wanted soon.
    sketch.addSequel(sink);
    return cycles + inside * sketch.length();
  }
  const [length, height, busy] = [sketch.length(), sketch.height(), sketch.busy()];
  sketchRegion(region, sketch, () => undefined);
  const interval = Math.max(busy, sketch.height() - height);
  return cycles + inside * (SERIAL_SHARE * length + (1 - SERIAL_SHARE) * interval);
}

function sketchRegion(
  region: Region,
  sketch: ScheduleSketch,
  atExit: (from: Block, to: Block, chance: number) => void,
): void {
  if (region.blocks.length === 0) return;
  const places = placesOf(region);
  const chances = new Map<Block, number>().set(at(region.blocks, 0), 1);
  sketch.startRegion();
  region.blocks.forEach((block, place) => {
    const chance = chances.get(block) ?? 0;
    sketch.add(block, at(places, place), chance);
    for (const { to, share } of waysOn(block)) {
      if (innerTargets(region, block).includes(to))
        chances.set(to, (chances.get(to) ?? 0) + chance * share);
      else {
        sketch.addExit(share);
        atExit(block, to, chance * share);
      }
    }
  });
}

/** How often a two-bit counter mispredicts a branch that is taken at random with this chance. */
function missRate(taken: number): number {
  const spread = taken * (1 - taken);
  return spread / (1 - 2 * spread);
}
