/** Which of the stores above a load it may pass, given a check. */
import type { Instr, Reg } from "../../ir/ir.ts";
import type { Node } from "../schedule/graph.ts";

/** Removes the load's dependences on the stores that seldom seem to matter, and returns those. */
export function releaseFromStores(nodes: readonly Node[], load: Node): Node[] {
  return nodes.slice(0, load.index).filter((store) => {
    if (store.instr.op !== "store" || likelyAlias(store, load)) return false;
    // An edge does not say what it is for, and a check cannot stand in for one through a register.
    if (touches(store.instr, load.instr.dests) || touches(load.instr, store.instr.dests))
      return false;
    const edge = store.successors.findIndex(({ to }) => to === load);
    if (edge >= 0) store.successors.splice(edge, 1);
    return edge >= 0;
  });
}

function touches({ args, dests, guard }: Instr, registers: readonly Reg[]): boolean {
  return registers.some((reg) => reg === guard || args.includes(reg) || dests.includes(reg));
}

/**
 * For two accesses that the compiler could not tell apart. One offset and size from two pointers is
 * likely to be one field, and so often one object's.
 */
function likelyAlias(store: Node, load: Node): boolean {
  const [a, b] = [store.address, load.address];
  if (!a || !b || a.base === b.base || store.instr.memory?.volatile) return true;
  return a.offset === b.offset && store.instr.memory?.size === load.instr.memory?.size;
}
