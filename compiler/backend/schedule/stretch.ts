/** Cuts a block into the stretches that are scheduled one at a time, and builds their graphs. */
import type { Liveness } from "../../analysis/predication/liveness.ts";
import type { Block, Fn, Instr } from "../../ir/ir.ts";
import { isExit, isTerminator } from "../../ir/ops.ts";
import { at, last, sum } from "../../ir/support.ts";
import type { PassContext } from "../../pass.ts";
import { resultLatency } from "../../target/latency.ts";
import type { Machine } from "../../target/machine.ts";
import { opClass } from "../../target/op-class.ts";
import { findMobility, type SpeculationKnobs, speculation } from "../speculation.ts";
import { findAddresses } from "./addresses.ts";
import { addControlDependences, type ControlFacts } from "./control-dependences.ts";
import {
  addBankDependences,
  addMemoryDependences,
  addRegisterDependences,
  addStateDependences,
} from "./data-dependences.ts";
import { addEdge, type Node } from "./graph.ts";
import { type Policy, policyOf } from "./order.ts";
import { Packer } from "./pack.ts";

/** Longer stretches are cut, which keeps the quadratic steps in bounds. */
const MAX_STRETCH = 300;

export interface Target {
  readonly machine: Machine;
  readonly packer: Packer;
  readonly speculation: SpeculationKnobs;
  readonly policy: Policy;
}

export function targetOf(context: Pick<PassContext, "machine" | "knobsOf">): Target {
  const { machine, knobsOf } = context;
  const packer = new Packer(machine);
  return { machine, packer, speculation: knobsOf(speculation), policy: policyOf(context) };
}

export interface Stretch extends ControlFacts, Target {
  readonly nodes: readonly Node[];
  /** The cycles that a node's result is still under way when control leaves the block. */
  tail(node: Node): number;
}

export interface Cut {
  readonly stretches: readonly Stretch[];
  /** The final jump, if it leads to the next block. It takes no slot, and is in no stretch. */
  readonly fallThrough: Instr | undefined;
}

/** The nodes have no edges yet. */
export function cutIntoStretches(
  fn: Fn,
  block: Block,
  next: Block | undefined,
  liveness: Liveness,
  target: Target,
): Cut {
  const { bdd } = liveness.relations(block);
  const end = last(block.instrs);
  const fallThrough = end.op === "jump" && end.targets[0] === next ? end : undefined;
  const allocated = fn.form === "allocated";
  const takesSlot = (instr: Instr): boolean =>
    instr !== fallThrough && !(allocated && instr.op === "undef");
  const all = makeNodes(fn, block, liveness, target.speculation, takesSlot);
  const tail = ({ instr, kind }: Node): number =>
    instr.dests.some((dest) => liveness.isLiveAtExit(end, dest))
      ? resultLatency(target.machine, instr, kind) - 1
      : 0;
  // A return has no weight of its own.
  let onwardWeight = Math.max(block.weight, sum(block.instrs.flatMap(({ weights }) => weights)));
  const stretches = cutAtBarriers(all).map((nodes) => {
    onwardWeight = Math.max(0, onwardWeight - sum(nodes.flatMap(({ instr }) => instr.weights)));
    return { ...target, nodes, bdd, liveness, allocated, onwardWeight, tail };
  });
  return { stretches, fallThrough };
}

export function addDependences(stretch: Stretch): void {
  const { nodes, bdd, machine, policy } = stretch;
  addRegisterDependences(nodes, bdd, machine);
  addMemoryDependences(nodes, bdd);
  if (policy.spaceBanks) addBankDependences(nodes, bdd, machine);
  addStateDependences(nodes);
  // A check that has no recovery code yet is placed by the pass that is trying it out.
  const placed = nodes.filter(({ instr }) => instr.op !== "check" || instr.targets.length > 0);
  addControlDependences(placed, stretch);
  if (isBarrier(last(nodes))) for (const node of nodes) addEdge(node, last(nodes), 0);
}

/** The nodes that the schedule puts above an exit that would have skipped them. */
export function findHoisted({ nodes, bdd }: Stretch, order: readonly Node[]): Node[] {
  const isBranch = ({ instr }: Node): boolean => isExit(instr) && instr.op !== "check";
  const exitsBelow = nodes.filter(isBranch);
  return order.filter((node) => {
    if (isBranch(node)) exitsBelow.shift();
    const skips = (exit: Node) => exit.index < node.index && !bdd.disjoint(exit.guard, node.guard);
    return !isExit(node.instr) && exitsBelow.some(skips);
  });
}

function makeNodes(
  fn: Fn,
  block: Block,
  liveness: Liveness,
  knobs: SpeculationKnobs,
  takesSlot: (instr: Instr) => boolean,
): Node[] {
  const relations = liveness.relations(block);
  // The dependences on exits do the guard's work, since they know which exit is a load's test.
  const mobility = findMobility(block.instrs, { ...knobs, wildLoadGuard: false });
  const addresses = findAddresses(fn, block.instrs, relations);
  const nodes: Node[] = [];
  block.instrs.forEach((instr, place) => {
    if (!takesSlot(instr)) return;
    nodes.push({
      instr,
      kind: opClass(instr, fn.regTypes),
      index: nodes.length,
      guard: relations.guard(place),
      writes: relations.mayWrite(place),
      mobility: at(mobility, place),
      address: addresses[place],
      successors: [],
    });
  });
  return nodes;
}

/** Nothing moves across a call, a region marker or the block's last exit. */
function isBarrier({ instr, kind }: Node): boolean {
  return kind === "branch" && (!isExit(instr) || isTerminator(instr));
}

function cutAtBarriers(nodes: readonly Node[]): Node[][] {
  const stretches: Node[][] = [[]];
  for (const node of nodes) {
    if (last(stretches).push(node) === MAX_STRETCH || isBarrier(node)) stretches.push([]);
  }
  return stretches.filter((stretch) => stretch.length > 0);
}
