/**
 * Scheduling priority by dependence height and speculative yield (Sias, B.11): an operation is
 * urgent in so far as delaying it would delay an exit that is likely to be taken.
 */
import { isTerminator } from "../../ir/ops.ts";
import { last, sum } from "../../ir/support.ts";
import { mayLeave, type Node } from "./graph.ts";

/** Keeps exits that the profile never took from being ignored altogether. */
const LEAST_SHARE = 0.001;
const NO_CHAIN = -1;

/**
 * Sets each node's `priority`. `onwardWeight` is how often control gets past them all, and `tail` the
 * cycles that a result is still under way then.
 */
export function priorities(
  nodes: readonly Node[],
  onwardWeight: number,
  tail: (node: Node) => number,
): void {
  earliestTimes(nodes);
  const exits: Node[] = [];
  let exitWeight = 0;
  let length = 0;
  for (const node of nodes) {
    node.priority = 0;
    node.overhang = tail(node);
    length = Math.max(length, node.earliest + node.overhang);
    if (node.instr.guard === undefined || !mayLeave(node)) continue;
    exits.push(node);
    exitWeight += sum(node.instr.weights);
  }
  const end = last(nodes).instr;
  const finalWeight = onwardWeight + (isTerminator(end) ? sum(end.weights) : 0);
  const total = finalWeight + exitWeight;
  for (const exit of exits) {
    addGoal(nodes, exit, shareOf(sum(exit.instr.weights), total), length + 1 - exit.earliest);
  }
  addGoal(nodes, undefined, shareOf(finalWeight, total), 1);
}

/** Sets each node's `priority` to the longest chain from it to the end. */
export function heights(nodes: readonly Node[], tail: (node: Node) => number): void {
  for (const node of nodes) {
    node.priority = 0;
    node.overhang = tail(node);
  }
  addGoal(nodes, undefined, 1, 0);
}

/** Sets each node's `earliest` to when it could issue, were there no limit on resources. */
export function earliestTimes(nodes: readonly Node[]): void {
  for (const node of nodes) node.earliest = 0;
  for (const { earliest, successors } of nodes) {
    for (const { to, latency } of successors) {
      to.earliest = Math.max(to.earliest, earliest + latency);
    }
  }
}

function shareOf(weight: number, total: number): number {
  return total > 0 ? Math.max(LEAST_SHARE, weight / total) : 1;
}

/** Adds to the priority of each node that the exit, or else the end of the stretch, waits for. */
function addGoal(nodes: readonly Node[], exit: Node | undefined, share: number, base: number) {
  const goal = (exit ?? last(nodes)).index;
  for (let place = goal - (nodes[0]?.index ?? 0); place >= 0; place--) {
    const node = nodes[place];
    if (!node) continue;
    let height = exit ? (node === exit ? 0 : NO_CHAIN) : node.overhang;
    for (const { to, latency } of node.successors) {
      if (to.index > goal || to.height === NO_CHAIN) continue;
      height = Math.max(height, latency + to.height);
    }
    node.height = height;
    if (height !== NO_CHAIN) node.priority += share * (base + height);
  }
}
