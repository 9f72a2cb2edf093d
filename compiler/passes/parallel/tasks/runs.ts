/** The control-equivalent code of a function, from its first statement to its last. */
import type { Analyses } from "../../../analysis/analyses.ts";
import { type Item, itemsFrom, sitesOf } from "../../../analysis/nests/sequences.ts";
import { makeJump, phis, renamePhiInputs, successors, terminator } from "../../../ir/cfg.ts";
import { newBlock } from "../../../ir/function.ts";
import type { Block, Fn } from "../../../ir/ir.ts";
import { at, last } from "../../../ir/support.ts";
import { type Flow, rewriteSequence } from "../../nests/flow.ts";

/** It starts after the phis of `first`. Its loops and conditionals hold further runs. */
export interface Run {
  readonly first: Block;
  readonly items: readonly Item[];
}

/** Each comes before the one that holds it. */
export function runsOf(analyses: Analyses): Run[] {
  const covered = new Set<Block>();
  const runs: Run[] = [];
  for (const first of analyses.dominators().order) {
    if (covered.has(first)) continue;
    const statements = sitesOf([first]).slice(phis(first).length, -1);
    const items = [
      ...statements.map((site): Item => ({ sites: [site] })),
      ...itemsFrom(first, analyses),
    ];
    if (!items[0] || covered.has(at(items[0].sites, 0).block)) continue;
    for (const item of items) covered.add(at(item.sites, 0).block).add(endOf(item));
    runs.push({ first, items });
  }
  return runs.reverse();
}

/** Takes the run out of its function, for `write` to put back by calling `place` once for each item. */
export function rewriteRun(
  fn: Fn,
  { first, items }: Run,
  write: (flow: Flow, place: (item: Item) => void) => void,
): void {
  const end = endOf(last(items));
  const rest = newBlock(fn, first.weight);
  fn.blocks.push(rest);
  rest.instrs.push(terminator(end));
  for (const next of successors(rest)) renamePhiInputs(next, end, rest);
  end.instrs = phis(end);
  first.instrs = [...phis(first), makeJump(rest, first.weight)];
  rewriteSequence(fn, { first, last: rest, items }, write);
}

function endOf({ span, sites }: Item): Block {
  return span?.join ?? at(sites, 0).block;
}
