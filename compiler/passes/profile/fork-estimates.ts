/**
 * The training input may take only one side of a test of a fork's size, and another input the other.
 * So the side that was expected to run, and did not, keeps its estimates and is not taken for cold.
 */
import { successors, terminator } from "../../ir/cfg.ts";
import { cloneFunction } from "../../ir/clone.ts";
import { forkedTask } from "../../ir/fork.ts";
import type { Block, Fn, Position, Program } from "../../ir/ir.ts";
import { at, sum } from "../../ir/support.ts";

interface ForkSite {
  readonly block: Block;
  readonly task: string;
  /** The test of its size has the same. */
  readonly position: Position | undefined;
}

export function keepingForkEstimates({ functions }: Program, weigh: () => void): void {
  const tasks = new Set(functions.flatMap(forksIn).map(({ task }) => task));
  const estimates = functions
    .filter((fn) => tasks.has(fn.name) || (tasks.size > 0 && forksIn(fn).length > 0))
    .map((fn) => ({ fn, before: cloneFunction(fn) }));
  weigh();
  const wanted = new Set<string>();
  // A task comes after the function that it was moved out of.
  for (const { fn, before } of estimates) {
    const missed = new Set(
      fn.blocks.filter(({ weight }, index) => weight === 0 && at(before.blocks, index).weight > 0),
    );
    const forks = forksIn(fn).filter((fork) => wanted.has(fn.name) || wasReached(fn, fork));
    for (const { task } of forks) wanted.add(task);
    const keepsAll = wanted.has(fn.name) || forks.some(({ block }) => block.weight > 0);
    restore(fn, before, keepsAll ? missed : leadingThrough(forks, missed));
  }
}

function forksIn({ blocks }: Fn): ForkSite[] {
  const sites: ForkSite[] = [];
  for (const block of blocks) {
    for (const instr of block.instrs) {
      const task = forkedTask(instr);
      if (task !== undefined) sites.push({ block, task, position: instr.position });
    }
  }
  return sites;
}

/** Whether the training run made the fork, or tested its size. */
function wasReached({ blocks }: Fn, { block, position }: ForkSite): boolean {
  const isTest = (other: Block) => other.weight > 0 && terminator(other).position === position;
  return block.weight > 0 || blocks.some(isTest);
}

/** Those of the missed blocks that are joined to a fork by others of them. */
function leadingThrough(forks: readonly ForkSite[], missed: ReadonlySet<Block>): Set<Block> {
  const found = new Set(forks.map(({ block }) => block).filter((block) => missed.has(block)));
  for (const block of found) {
    for (const other of missed) {
      if (successors(block).includes(other) || successors(other).includes(block)) found.add(other);
    }
  }
  return found;
}

function restore(fn: Fn, before: Fn, kept: ReadonlySet<Block>): void {
  for (const [index, block] of fn.blocks.entries()) {
    const estimated = at(before.blocks, index);
    const [exit, { weights }] = [terminator(block), terminator(estimated)];
    const added = exit.targets.map((to, i) =>
      kept.has(block) || kept.has(to) ? at(weights, i) : 0,
    );
    exit.weights = exit.weights.map((weight, i) => weight + at(added, i));
    block.weight = kept.has(block) ? estimated.weight : block.weight + sum(added);
  }
}
