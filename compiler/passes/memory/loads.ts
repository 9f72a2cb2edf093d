/**
 * Redundant load elimination and store-to-load forwarding (Cheng 2000, ch. 5). A load is redundant
 * if, on every path to it, the same bytes were loaded or stored and nothing may have written them
 * since. If that fails only on rare ways into its block, the load moves onto those edges.
 */
import type { Definitions } from "../../analysis/definitions.ts";
import { Builder } from "../../ir/builder.ts";
import { edgeWeight, splitEdge, terminator } from "../../ir/cfg.ts";
import type { Block, Fn, Instr, Operand } from "../../ir/ir.ts";
import { at, must, sum } from "../../ir/support.ts";
import { flag, ratio } from "../../knobs.ts";
import { defineProgramPass } from "../../pass.ts";
import { insertBeforeExit } from "../ssa/edit.ts";
import { repairSsa } from "../ssa/repair.ts";
import { analyseFunctions } from "./alias.ts";
import { Availability, type TrackedLoad } from "./availability.ts";
import { Cell } from "./cell.ts";

export const loads = defineProgramPass({
  name: "loads",
  description: "Reuses the value of an earlier load or store.",
  knobs: {
    enabled: flag(true, "Eliminate redundant loads."),
    maxMissingShare: ratio(0.7, "Most of a block's entries on which a load may have to be added."),
  },
  counters: {
    removed: "Loads replaced by a value in a register.",
    added: "Loads added on rare edges to make a later one redundant.",
  },
  runProgram(program, context) {
    for (const [fn, aliases] of analyseFunctions(program, context)) {
      const analyses = context.analysesOf(fn);
      const available = new Availability(fn, analyses, aliases);
      const { redundant, completions } = findRedundancies(available, context.knobs.maxMissingShare);
      if (redundant.size === 0) continue;
      replaceLoads(fn, available, redundant, completions);
      repairSsa(fn, analyses);
      context.count("removed", redundant.size);
      context.count("added", completions.length);
    }
  },
});

/** A copy of `load` that is needed on the edge into its block. */
interface Completion {
  readonly load: Instr;
  readonly from: Block;
  readonly to: Block;
}

function findRedundancies(available: Availability, maxMissingShare: number) {
  const redundant = new Set<Instr>();
  const completions: Completion[] = [];
  for (const tracked of available.loads) {
    const { load, block, group, source } = tracked;
    if (source === "block" || (source === "top" && available.entering(block) & group.bit)) {
      redundant.add(load);
      continue;
    }
    const missing = edgesToComplete(available, load, group.bit, block, maxMissingShare);
    if (missing.length === 0 || !mayRiseToTop(tracked, available)) continue;
    redundant.add(load);
    for (const from of missing) completions.push({ load, from, to: block });
  }
  return { redundant, completions };
}

function mayRiseToTop({ load, block, group }: TrackedLoad, { aliases }: Availability): boolean {
  for (const instr of block.instrs) {
    if (instr === load) break;
    if (aliases.mayExit(instr) || aliases.mayWrite(instr, group.place)) return false;
  }
  return true;
}

/** The predecessors that lack the load's value, if it pays to load it there instead. */
function edgesToComplete(
  available: Availability,
  load: Instr,
  bit: bigint,
  block: Block,
  maxMissingShare: number,
): Block[] {
  const sources = at(available.analyses.predecessors(), block.id);
  if (sources.length < 2 || !addressSteps(available.aliases.defs, at(load.args, 0), block))
    return [];
  const missing = sources.filter((from) => !(available.leaving(from) & bit));
  const cost = sum(missing.map((from) => edgeWeight(from, block)));
  // A block on an edge that runs would cost the jump that the load saves.
  const needsBlock = (from: Block) => terminator(from).op !== "jump" && edgeWeight(from, block) > 0;
  const limit = (missing.some(needsBlock) ? maxMissingShare / 2 : maxMissingShare) * block.weight;
  return missing.length < sources.length && cost < limit ? missing : [];
}

/** The sums in `block` that give an address, if all that they start from is known before it. */
function addressSteps(defs: Definitions, address: Operand, block: Block): Instr[] | undefined {
  const steps: Instr[] = [];
  for (let pointer = address; defs.blockOf(pointer) === block; ) {
    const step = defs.of(pointer);
    const isSum = step?.op === "add" && step.type === "ptr" && defs.blockOf(step.args[1]) !== block;
    if (!step || !(isSum || step.op === "frame")) return undefined;
    steps.unshift(step);
    pointer = at(step.args, 0);
  }
  return steps;
}

/** Computes a load's address ahead of its block. */
function addressAhead(builder: Builder, defs: Definitions, { load, to }: Completion): Operand {
  const address = at(load.args, 0);
  const steps = must(addressSteps(defs, address, to), "address");
  return steps.reduce(
    (pointer: Operand, { op, args, slot }) =>
      builder.value(op, "ptr", [pointer, ...args.slice(1)], { slot }),
    steps[0]?.args[0] ?? address,
  );
}

function replaceLoads(
  fn: Fn,
  { tracked, aliases }: Availability,
  redundant: ReadonlySet<Instr>,
  completions: readonly Completion[],
): void {
  const cells = new Map<Instr, Cell>();
  for (const load of redundant) {
    const group = tracked.get(load);
    if (!group || cells.has(load)) continue;
    const cell = new Cell(fn, group.accesses, group.place);
    for (const access of group.accesses) cells.set(access, cell);
  }
  const hasCell = (instr: Instr): boolean => instr.memory !== undefined && cells.has(instr);
  for (const block of fn.blocks) {
    if (!block.instrs.some(hasCell)) continue;
    const builder = new Builder(fn);
    for (const instr of block.instrs) {
      builder.position = instr.position;
      if (redundant.has(instr)) cells.get(instr)?.supply(builder, instr);
      else {
        builder.instrs.push(instr);
        cells.get(instr)?.capture(builder, instr);
      }
    }
    block.instrs = builder.instrs;
  }
  const landings = new Map<string, Block>();
  for (const completion of completions) {
    const { load, from, to } = completion;
    const edge = `${from.id} ${to.id}`;
    const landing =
      terminator(from).op === "jump" ? from : (landings.get(edge) ?? splitEdge(fn, from, to));
    landings.set(edge, landing);
    const builder = new Builder(fn);
    builder.position = load.position;
    cells.get(load)?.load(builder, addressAhead(builder, aliases.defs, completion));
    insertBeforeExit(landing, builder.instrs);
  }
}
