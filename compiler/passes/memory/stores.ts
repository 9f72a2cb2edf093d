/**
 * Dead store elimination. A store is dead if its block overwrites the bytes, or returns and so
 * frees their slot, before anything may read them; or if nothing at all reads its slot.
 */
import { sameBase } from "../../analysis/address.ts";
import { type Aliases, type Place, touchesMemory } from "../../analysis/aliases.ts";
import { CONTROL_FLOW } from "../../analysis/analyses.ts";
import { terminator } from "../../ir/cfg.ts";
import type { Block, Instr } from "../../ir/ir.ts";
import { flag } from "../../knobs.ts";
import { defineProgramPass } from "../../pass.ts";
import { removeInstrs } from "../ssa/edit.ts";
import { analyseFunctions } from "./alias.ts";

/** How many later accesses of its block a store is compared with. */
const WINDOW = 48;

export const stores = defineProgramPass({
  name: "stores",
  description: "Removes stores whose values are never read.",
  knobs: { enabled: flag(true, "Eliminate dead stores.") },
  counters: { removed: "Stores removed." },
  keeps: CONTROL_FLOW,
  runProgram(program, context) {
    for (const [fn, aliases] of analyseFunctions(program, context)) {
      const dead = new Set(fn.blocks.flatMap((block) => deadStores(block, aliases)));
      if (dead.size === 0) continue;
      context.count(
        "removed",
        removeInstrs(fn, (instr) => dead.has(instr)),
      );
    }
  },
});

function deadStores(block: Block, aliases: Aliases): Instr[] {
  const accesses = block.instrs.filter(touchesMemory);
  const returns = terminator(block).op === "ret";
  return accesses.filter((store, index) => {
    if (store.op !== "store" || store.memory?.volatile) return false;
    const place = aliases.placeOf(store);
    const { objects, unknown } = place.origin;
    const inFrame = !unknown && objects.every(({ slot }) => slot);
    if (inFrame && objects.every(({ escaped, read }) => !escaped && !read)) return true;
    for (const later of accesses.slice(index + 1, index + 1 + WINDOW)) {
      if (later.op === "store" && covers(aliases.placeOf(later), place)) return true;
      if (aliases.mayRead(later, place)) return false;
    }
    return inFrame && returns && accesses.length <= index + 1 + WINDOW;
  });
}

function covers({ extent: outer }: Place, { extent: inner }: Place): boolean {
  if (!sameBase(outer, inner)) return false;
  return outer.offset <= inner.offset && inner.offset + inner.size <= outer.offset + outer.size;
}
