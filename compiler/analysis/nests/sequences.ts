/**
 * Control-equivalent code: runs of statements, whole conditionals and whole loops, of which either
 * all run or none, unless a check ends the program. The function must be in the shape that `passes/nests/prepare.ts` gives it.
 */
import { phis, successors, terminator } from "../../ir/cfg.ts";
import type { Block } from "../../ir/ir.ts";
import { at } from "../../ir/support.ts";
import type { Analyses } from "../analyses.ts";
import type { Site } from "../definitions.ts";
import type { Loop } from "../loops.ts";

/** Control flow that starts with the exit of `head`, and ends with the phis of `join`. */
export interface Span {
  readonly head: Block;
  readonly inside: readonly Block[];
  readonly join: Block;
  /** Those inside from which the program can only end, as after a failed allocation. */
  readonly deadEnds: readonly Block[];
}

/** What moves as one: a single operation, or else a span, which may be one loop. */
export interface Item {
  readonly sites: readonly Site[];
  readonly span?: Span;
  readonly loop?: Loop;
}

/** It starts at the exit of `first`, and ends with the phis of `last`. */
export interface Sequence {
  readonly first: Block;
  readonly last: Block;
  readonly items: readonly Item[];
}

/** Sequences from a loop to a loop, which between them hold each of `siblings` that has a way out. */
export function sequencesOf(siblings: readonly Loop[], analyses: Analyses): Sequence[] {
  const dominators = analyses.dominators();
  const taken = new Set<Loop | undefined>();
  const sequences: Sequence[] = [];
  for (const loop of inProgramOrder(siblings, analyses)) {
    const first = dominators.parent(loop.header);
    if (taken.has(loop) || !first) continue;
    const all = itemsFrom(first, analyses);
    const items = all.slice(0, all.findLastIndex((item) => item.loop) + 1);
    const last = items.at(-1)?.span?.join;
    for (const item of items) taken.add(item.loop);
    if (last) sequences.push({ first, last, items });
  }
  return sequences;
}

export function inProgramOrder(loops: readonly Loop[], analyses: Analyses): Loop[] {
  const dominators = analyses.dominators();
  return loops.toSorted((a, b) => dominators.place(a.header) - dominators.place(b.header));
}

export function sitesOf(blocks: readonly Block[]): Site[] {
  const sites: Site[] = [];
  for (const block of blocks) for (const instr of block.instrs) sites.push({ instr, block });
  return sites;
}

/** The items that follow the exit of `first`, for as long as control is sure to come together again. */
export function itemsFrom(first: Block, analyses: Analyses): Item[] {
  const items: Item[] = [];
  for (let span = spanFrom(first, analyses); span; span = spanFrom(span.join, analyses)) {
    const { head, inside, join } = span;
    const sites = [
      { instr: terminator(head), block: head },
      ...sitesOf(inside),
      ...phis(join).map((instr) => ({ instr, block: join })),
    ];
    const [entry] = inside;
    const isLoop = entry !== undefined && analyses.loops().isHeader(entry);
    const loop = isLoop ? analyses.loops().loopOf(entry) : undefined;
    if (sites.length > 1 || terminator(head).op !== "jump") items.push({ sites, span, loop });
    for (const site of sitesOf([join]).slice(phis(join).length, -1)) items.push({ sites: [site] });
  }
  return items;
}

/** Follows every path from `head`, within one iteration of its loop, until they all meet. */
function spanFrom(head: Block, analyses: Analyses): Span | undefined {
  const [dominators, loops] = [analyses.dominators(), analyses.loops()];
  const parent = loops.loopOf(head);
  const seen = new Set([head]);
  const entersOnlyFromSeen = (block: Block): boolean =>
    at(analyses.predecessors(), block.id).every((from) => seen.has(from));
  const frontier = new Set<Block>();
  const deadEnds: Block[] = [];
  const reach = (block: Block): void => {
    const isDeadEnd = terminator(block).op === "unreachable";
    if (!isDeadEnd || at(analyses.predecessors(), block.id).length > 1) frontier.add(block);
    else deadEnds.push(block);
  };
  if (successors(head).length > 1) successors(head).forEach(reach);
  else for (const block of successors(head)) frontier.add(block);
  while (frontier.size > 0) {
    const next = [...frontier].reduce((a, b) =>
      dominators.place(a) < dominators.place(b) ? a : b,
    );
    const inner = loops.isHeader(next) ? loops.loopOf(next) : undefined;
    if ((inner ? inner.parent : loops.loopOf(next)) !== parent || seen.has(next)) return undefined;
    if (frontier.size === 1 && !inner) {
      const inside = [...seen, ...deadEnds].slice(1);
      return entersOnlyFromSeen(next) ? { head, inside, join: next, deadEnds } : undefined;
    }
    frontier.delete(next);
    for (const block of inner?.blocks ?? [next]) seen.add(block);
    const onward = inner ? loops.exits(inner).map(({ to }) => to) : successors(next);
    if (onward.length === 0 || !entersOnlyFromSeen(next)) return undefined;
    if (inner) for (const block of onward) frontier.add(block);
    else onward.forEach(reach);
  }
  return undefined;
}
