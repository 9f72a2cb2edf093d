/**
 * Dead and partially dead store elimination. A store is dead if every path from it overwrites the
 * bytes, or returns and so frees their slot, before anything may read them; or if nothing at all
 * reads its slot. If that fails only on rare ways out of its block, the store moves onto those edges
 * (Knoop, Rüthing and Steffen, "Partial Dead Code Elimination").
 */
import { sameBase } from "../../analysis/address.ts";
import { type Aliases, type Place, touchesMemory } from "../../analysis/aliases.ts";
import type { Analyses } from "../../analysis/analyses.ts";
import { edgeWeight, splitEdge, successors } from "../../ir/cfg.ts";
import { copyInstr } from "../../ir/instr.ts";
import type { Block, Fn, Instr } from "../../ir/ir.ts";
import { at, sum } from "../../ir/support.ts";
import { flag, ratio } from "../../knobs.ts";
import { defineProgramPass } from "../../pass.ts";
import { insertAfterPhis, removeInstrs } from "../ssa/edit.ts";
import { analyseFunctions } from "./alias.ts";
import { isInFrame, Overwrites } from "./overwrites.ts";

/** How many later accesses of its block a store is compared with. */
const WINDOW = 48;

export const stores = defineProgramPass({
  name: "stores",
  description: "Removes stores whose values are never read, and moves those that seldom are.",
  knobs: {
    enabled: flag(true, "Eliminate dead stores."),
    maxLiveShare: ratio(0.5, "Most of a block's exits onto which a partially dead store may move."),
  },
  counters: {
    removed: "Stores removed.",
    sunk: "Stores moved onto the rare edges where they are needed.",
  },
  runProgram(program, context) {
    for (const [fn, aliases] of analyseFunctions(program, context, hasStores)) {
      const analyses = context.analysesOf(fn);
      const overwrites = new Overwrites(fn, analyses, aliases);
      const dead = new Set<Instr>();
      const moves: Move[] = [];
      for (const block of analyses.dominators().order) {
        const accesses = block.instrs.filter(touchesMemory);
        accesses.forEach((store, index) => {
          if (store.op !== "store" || store.memory?.volatile) return;
          const place = aliases.placeOf(store);
          const fate = fateInBlock(place, accesses.slice(index + 1, index + 2 + WINDOW), aliases);
          if (fate === "read") return;
          const needed = successors(block).filter((to) => !overwrites.onEntry(to, place));
          if (fate === "dead" || overwrites.onExit(block, place)) dead.add(store);
          else if (
            fate === "untouched" &&
            paysToSink(block, needed, analyses, context.knobs.maxLiveShare)
          ) {
            moves.push({ store, from: block, needed });
          }
        });
      }
      if (dead.size + moves.length === 0) continue;
      context.count("removed", dead.size);
      context.count("sunk", moves.length);
      sink(fn, moves, analyses);
      for (const { store } of moves) dead.add(store);
      removeInstrs(fn, (instr) => dead.has(instr));
    }
  },
});

function hasStores({ blocks }: Fn): boolean {
  return blocks.some(({ instrs }) => instrs.some(({ op }) => op === "store"));
}

/** What the `later` accesses of its block do to a stored value. */
function fateInBlock(
  place: Place,
  later: readonly Instr[],
  aliases: Aliases,
): "dead" | "read" | "perhaps overwritten" | "untouched" {
  const { objects } = place.origin;
  if (isInFrame(place) && objects.every(({ escaped, read }) => !escaped && !read)) return "dead";
  for (const instr of later) {
    if (instr.op === "store" && covers(aliases.placeOf(instr), place)) return "dead";
    if (aliases.mayRead(instr, place)) return "read";
  }
  if (later.length > WINDOW) return "read";
  return later.some((instr) => aliases.mayWrite(instr, place))
    ? "perhaps overwritten"
    : "untouched";
}

function covers({ extent: outer }: Place, { extent: inner }: Place): boolean {
  if (!sameBase(outer, inner)) return false;
  return outer.offset <= inner.offset && inner.offset + inner.size <= outer.offset + outer.size;
}

interface Move {
  readonly store: Instr;
  readonly from: Block;
  readonly needed: readonly Block[];
}

function paysToSink(
  from: Block,
  needed: readonly Block[],
  analyses: Analyses,
  maxShare: number,
): boolean {
  // A block on an edge costs a jump as well as the store.
  const cost = (to: Block) => edgeWeight(from, to) * (isOnlyWayIn(to, analyses) ? 1 : 2);
  return needed.length < successors(from).length && sum(needed.map(cost)) < maxShare * from.weight;
}

function isOnlyWayIn(block: Block, analyses: Analyses): boolean {
  return at(analyses.predecessors(), block.id).length === 1;
}

/** No two of a block's moved stores overlap, so their order does not matter. */
function sink(fn: Fn, moves: readonly Move[], analyses: Analyses): void {
  const landings = new Map<string, Block>();
  for (const { store, from, needed } of moves) {
    for (const to of needed) {
      const edge = `${from.id} ${to.id}`;
      const landing =
        landings.get(edge) ?? (isOnlyWayIn(to, analyses) ? to : splitEdge(fn, from, to));
      landings.set(edge, landing);
      insertAfterPhis(landing, [copyInstr(store)]);
    }
  }
}
