/** The first task that allocates gives the whole program the allocator with arenas, which is slower. */
import { CallGraph } from "../../../analysis/call-graph.ts";
import { sitesIn } from "../../../analysis/nests/body.ts";
import { sitesOf } from "../../../analysis/nests/sequences.ts";
import { forkedTask } from "../../../ir/fork.ts";
import { isLibraryAllocator } from "../../../ir/function.ts";
import { directCallee } from "../../../ir/instr.ts";
import type { Instr, Program } from "../../../ir/ir.ts";
import { at } from "../../../ir/support.ts";
import type { Weights } from "../weights.ts";
import type { Group } from "./plan.ts";

/** Arenas add about a fifth to the allocator's time. That cost is sure and a saving is not, so it counts twice. */
const ARENAS_SHARE = 2 / 5;

/** Why the group does not pay for that, if it does not. */
export function arenasObjection(
  group: Group,
  program: Program,
  { work, measured }: Weights,
): string | undefined {
  const own = sitesIn(group.tasks.flatMap(({ items }) => items));
  if (!own.some(({ instr }) => allocates(instr))) return undefined;
  const sites = program.functions.flatMap(({ blocks }) => sitesOf(blocks));
  if (sites.some(({ instr }) => forkedTask(instr) && allocates(instr))) return undefined;
  const graph = new CallGraph(program);
  const calls = sites.filter(({ instr }) => {
    const callee = graph.named(directCallee(instr));
    return callee && isLibraryAllocator(callee);
  });
  const { serial, ideal, predicted = ideal } = group.cycles;
  // A fork outside the measured region cannot repay what arenas cost within it.
  const [saved, cost] = [
    at(own, 0).block.weight * (serial - predicted) * (measured?.shareOf(own) ?? 1),
    ARENAS_SHARE * work.total(calls) * (measured?.shareOf(calls) ?? 1),
  ];
  if (saved >= cost) return undefined;
  return `they allocate, and would save ${Math.round(saved)} cycles where arenas may cost ${Math.round(cost)}`;
}

function allocates({ footprints }: Instr): boolean {
  return footprints?.exposed?.allocates === true;
}
