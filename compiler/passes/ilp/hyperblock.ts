/**
 * Hyperblock formation (Sias, ch. 5). From each hot branch it follows the paths that meet again and
 * if-converts them into one block. A block is taken in when the branch that this saves is worth more
 * than running the block on the paths that do not need it. Blocks with other entrances are copied.
 */
import { Liveness } from "../../analysis/predication/liveness.ts";
import { finalTest } from "../../backend/complement.ts";
import { successors, terminator } from "../../ir/cfg.ts";
import { instrCount } from "../../ir/function.ts";
import { forEachUse } from "../../ir/instr.ts";
import type { Block, Fn, Reg } from "../../ir/ir.ts";
import { isExit, OPS } from "../../ir/ops.ts";
import { factor, flag, integer, real } from "../../knobs.ts";
import { definePass, type FunctionContext } from "../../pass.ts";
import { resultLatency } from "../../target/latency.ts";
import type { Machine } from "../../target/machine.ts";
import { opClass } from "../../target/op-class.ts";
import { BUNDLE_SLOTS } from "../../target/ports.ts";
import { GrowthBudget } from "./append.ts";
import { Entrances } from "./entrances.ts";
import { ifConvert } from "./if-convert.ts";
import { type Region, type RegionPolicy, selectRegion } from "./region.ts";

const knobs = {
  enabled: flag(false, "Form hyperblocks by if-conversion."),
  minWeight: integer(10, 1, 1e9, "Fewest executions of the branch that starts a hyperblock."),
  branchCycles: real(
    8,
    0,
    1000,
    "Cycles taken to be saved each time a path stays in the hyperblock.",
  ),
  harmlessOps: integer(2, 0, 100, "A block this small is taken in however rarely it runs."),
  maxOps: integer(160, 2, 10_000, "Most operations that a hyperblock adds to its first block."),
  maxBlocks: integer(32, 2, 256, "Most blocks in a hyperblock."),
  maxGrowth: factor(1.5, "Limit on a function's size after tail duplication."),
};
const counters = {
  formed: "Hyperblocks formed.",
  blocks: "Blocks taken into them.",
  duplicated: "Operations copied by tail duplication.",
};
type Context = FunctionContext<typeof knobs, keyof typeof counters>;

export const hyperblock = definePass({
  name: "hyperblock",
  description: "If-converts branches whose paths meet again.",
  knobs,
  counters,
  run(fn, context) {
    const { knobs, analyses, count, remark } = context;
    const liveness = new Liveness(fn);
    const entrances = new Entrances(fn);
    const budget = new GrowthBudget(fn.blocks, knobs.maxGrowth);
    for (const seed of analyses.dominators().order) {
      if (seed.weight < knobs.minWeight || entrances.of(seed) === 0 || !finalTest(seed)) continue;
      const region = selectRegion(seed, policyFor(fn, seed, liveness, context));
      if (!region) continue;
      const duplicated = duplicatedOps(region, entrances);
      if (!budget.spend(duplicated)) {
        remark(terminator(seed).position, "tail duplication would exceed hyperblock.maxGrowth");
        continue;
      }
      const before = seed.instrs;
      seed.instrs = ifConvert(fn, region);
      entrances.add(seed.instrs);
      entrances.remove(before);
      count("formed");
      count("blocks", region.blocks.length);
      count("duplicated", duplicated);
    }
    entrances.sweep();
  },
});

function policyFor(fn: Fn, seed: Block, liveness: Liveness, context: Context): RegionPolicy {
  const { knobs, analyses, machine, remark } = context;
  const dominators = analyses.dominators();
  const loops = analyses.loops();
  const place = (block: Block): number => dominators.place(block);
  const isAhead = (block: Block): boolean => place(block) > place(seed);
  return {
    rank: (block) => (isAhead(block) ? place(block) : fn.blockIds + place(block)),
    accepts(block, share, members) {
      if (!isAhead(block) || loops.loopOf(block) !== loops.loopOf(seed)) return false;
      const size = block.instrs.length - 1;
      if (members.length >= knobs.maxBlocks || instrCount(members.slice(1)) + size > knobs.maxOps)
        return false;
      const harmless = share > 0 && size <= knobs.harmlessOps;
      const pays =
        harmless || share * knobs.branchCycles >= (1 - share) * idleCost(fn, block, machine);
      const reason = pays ? hazard(block, liveness) : "it is too long for how seldom it runs";
      if (reason && share > 0 && share < 1)
        remark(block.instrs[0]?.position, `not predicated: ${reason}`);
      return reason === undefined;
    },
  };
}

/** Why the block cannot run under a predicate. */
function hazard(block: Block, liveness: Liveness): string | undefined {
  const { instrs } = block;
  if (instrs.some(({ op }) => op === "call")) return "it makes a call";
  if (terminator(block).op !== "jump" || instrs.some(({ op }) => OPS[op].kind === "state")) {
    return "it returns, jumps through a table or changes the stack";
  }
  const defined = new Set(instrs.flatMap(({ op, dests }) => (op === "cmp" ? dests : [])));
  const exported = (reg: Reg) => successors(block).some((next) => liveness.isLiveIn(next, reg));
  const sharesPredicates =
    instrs.some(
      ({ guard, type }) => type === "pred" || (guard !== undefined && !defined.has(guard)),
    ) || [...defined].some(exported);
  return sharesPredicates ? "it shares a predicate with another block" : undefined;
}

/** The cycles that a block may add to paths that skip it: its slots, and half its longest chain. */
function idleCost(fn: Fn, { instrs }: Block, machine: Machine): number {
  const ready = new Map<Reg, number>();
  let height = 0;
  for (const instr of instrs.filter((other) => !isExit(other))) {
    let start = 0;
    forEachUse(instr, (reg) => {
      start = Math.max(start, ready.get(reg) ?? 0);
    });
    const done = start + resultLatency(machine, instr, opClass(instr, fn.regTypes));
    for (const dest of instr.dests) ready.set(dest, done);
    height = Math.max(height, done);
  }
  return (instrs.length - 1) / (machine.issue.bundles * BUNDLE_SLOTS) + height / 2;
}

/** The size of the members that stay behind, because other code still leads to them. */
function duplicatedOps({ blocks }: Region, entrances: Entrances): number {
  const absorbed = blocks.slice(0, 1);
  const staying: Block[] = [];
  for (const block of blocks.slice(1)) {
    const inner = absorbed.filter((from) => successors(from).includes(block)).length;
    (inner === entrances.of(block) ? absorbed : staying).push(block);
  }
  return instrCount(staying);
}
