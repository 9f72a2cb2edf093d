/** Turns a stretch's dependence graph into issue groups, as the knobs ask. */
import type { Bdd } from "../../analysis/predication/bdd.ts";
import type { Instr } from "../../ir/ir.ts";
import { must } from "../../ir/support.ts";
import { choice, defineKnobs, flag, type KnobValues } from "../../knobs.ts";
import type { PassContext } from "../../pass.ts";
import { storeLoad } from "../../passes/store-load/knobs.ts";
import type { Machine } from "../../target/machine.ts";
import { avoidCollisions } from "./collisions.ts";
import type { Node } from "./graph.ts";
import { type Group, listSchedule } from "./list.ts";
import type { Packer } from "./pack.ts";
import { heights, priorities } from "./priority.ts";

export const schedule = defineKnobs({
  name: "schedule",
  description: "The list scheduler, in both of its runs.",
  knobs: {
    priority: choice(
      "dhasy",
      ["dhasy", "height"],
      "What is urgent: whatever would delay a likely exit, or the longest chain in the block.",
    ),
    spaceBanks: flag(
      true,
      "Put neighbouring stores, and neighbouring floating loads, in different cycles if they would share a bank of L2.",
    ),
  },
});

export type Policy = KnobValues<typeof schedule.knobs> & { readonly avoidsCollisions: boolean };

export function policyOf({ knobsOf }: Pick<PassContext, "knobsOf">): Policy {
  return { ...knobsOf(schedule), avoidsCollisions: knobsOf(storeLoad).reorder };
}

export interface Task {
  readonly nodes: readonly Node[];
  readonly bdd: Bdd;
  /** How often control gets past all the nodes. */
  readonly onwardWeight: number;
  /** The cycles that a node's result is still under way then. */
  tail(node: Node): number;
  readonly machine: Machine;
  readonly packer: Packer;
  readonly policy: Policy;
}

/** Leaves the graph as it was. */
export function orderNodes(task: Task): Group[] {
  const { nodes, bdd, machine, policy } = task;
  const copies = policy.avoidsCollisions ? avoidCollisions(nodes, bdd, machine) : undefined;
  if (!copies) return byPriority(nodes, task);
  const originals = new Map<Instr, Node>();
  for (const node of nodes) originals.set(node.instr, node);
  const groups: Group[] = [];
  for (const { nodes: members, shape } of byPriority(copies, task)) {
    const restored: Node[] = [];
    for (const { instr } of members) restored.push(must(originals.get(instr), "node"));
    groups.push({ nodes: restored, shape });
  }
  return groups;
}

function byPriority(nodes: readonly Node[], { onwardWeight, tail, packer, policy }: Task): Group[] {
  if (nodes.length > 1) {
    if (policy.priority === "height") heights(nodes, tail);
    else priorities(nodes, onwardWeight, tail);
  }
  return listSchedule(nodes, packer);
}
