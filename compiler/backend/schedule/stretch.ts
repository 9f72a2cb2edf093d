/** Cuts a block into the stretches that are scheduled one at a time, and builds their graphs. */
import type { Liveness } from "../../analysis/predication/liveness.ts";
import type { PredicateRelations } from "../../analysis/predication/relations.ts";
import type { Block, Fn, Instr } from "../../ir/ir.ts";
import { isExit, isTerminator } from "../../ir/ops.ts";
import { last } from "../../ir/support.ts";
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
  addStateDependences,
} from "./data-dependences.ts";
import { addEdge, isBranch, makeNode, mayLeave, type Node } from "./graph.ts";
import { type Policy, policyOf } from "./order.ts";
import { makePacker, type Packer } from "./pack.ts";
import { addRegisterDependences, RegisterHistories } from "./register-dependences.ts";

/** Longer stretches are cut, which keeps the quadratic steps in bounds. */
const MAX_STRETCH = 300;

export interface Target {
  readonly machine: Machine;
  readonly packer: Packer;
  readonly speculation: SpeculationKnobs;
  /** The same without the wild-load guard, whose work the dependences on exits do. */
  readonly unguarded: SpeculationKnobs;
  readonly policy: Policy;
  readonly histories: RegisterHistories;
}

export function targetOf(context: Pick<PassContext, "machine" | "knobsOf" | "forMachine">): Target {
  const knobs = context.knobsOf(speculation);
  return {
    machine: context.machine,
    packer: context.forMachine(makePacker),
    speculation: knobs,
    unguarded: { ...knobs, wildLoadGuard: false },
    policy: policyOf(context),
    histories: new RegisterHistories(),
  };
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
  const { machine, packer, speculation, unguarded, policy, histories } = target;
  const relations = liveness.relations(block);
  const end = last(block.instrs);
  const fallThrough = end.op === "jump" && end.targets[0] === next ? end : undefined;
  const allocated = fn.form === "allocated";
  const tail = ({ instr, kind }: Node): number => {
    for (const dest of instr.dests) {
      if (liveness.isLiveAtExit(end, dest)) return resultLatency(machine, instr, kind) - 1;
    }
    return 0;
  };
  let leaving = 0;
  for (const { weights } of block.instrs) for (const weight of weights) leaving += weight;
  // A return has no weight of its own.
  let onwardWeight = Math.max(block.weight, leaving);
  const stretches: Stretch[] = [];
  for (const nodes of makeNodes(fn, block, fallThrough, relations, unguarded)) {
    leaving = 0;
    for (const { instr } of nodes) for (const weight of instr.weights) leaving += weight;
    onwardWeight = Math.max(0, onwardWeight - leaving);
    stretches.push({
      machine,
      packer,
      speculation,
      unguarded,
      policy,
      histories,
      nodes,
      bdd: relations.bdd,
      liveness,
      allocated,
      onwardWeight,
      tail,
    });
  }
  return { stretches, fallThrough };
}

export function addDependences(stretch: Stretch): void {
  const { nodes, bdd, machine, policy } = stretch;
  if (nodes.length < 2) return;
  addRegisterDependences(nodes, stretch);
  addMemoryDependences(nodes, bdd);
  if (policy.spaceBanks) addBankDependences(nodes, bdd, machine);
  addStateDependences(nodes);
  addControlDependences(nodes.every(isPlaced) ? nodes : nodes.filter(isPlaced), stretch);
  const end = last(nodes);
  if (isBarrier(end)) for (const node of nodes) addEdge(node, end, 0);
}

/** A check that has no recovery code yet is placed by the pass that is trying it out. */
function isPlaced({ instr }: Node): boolean {
  return instr.op !== "check" || instr.targets.length > 0;
}

/** The nodes that the schedule puts above an exit that would have skipped them. */
export function findHoisted({ nodes, bdd }: Stretch, order: readonly Node[]): Node[] {
  const exits: Node[] = [];
  for (const node of nodes) if (isBranch(node)) exits.push(node);
  const hoisted: Node[] = [];
  let passed = 0;
  for (const node of order) {
    if (passed === exits.length) break;
    if (isBranch(node)) passed++;
    if (mayLeave(node)) continue;
    for (let place = passed; place < exits.length; place++) {
      const exit = exits[place];
      if (!exit || exit.index > node.index) break;
      if (bdd.disjoint(exit.guard, node.guard)) continue;
      hoisted.push(node);
      break;
    }
  }
  return hoisted;
}

/** A node for each instruction that takes a slot, in a list for each stretch. */
function makeNodes(
  fn: Fn,
  { instrs }: Block,
  fallThrough: Instr | undefined,
  relations: PredicateRelations,
  knobs: SpeculationKnobs,
): Node[][] {
  const mobility = findMobility(instrs, knobs);
  const addresses = needsAddresses(fn, instrs) ? findAddresses(instrs, relations) : undefined;
  const stretches: Node[][] = [];
  let nodes: Node[] = [];
  for (let place = 0, index = 0; place < instrs.length; place++) {
    const instr = instrs[place];
    if (!instr || instr === fallThrough) continue;
    if (instr.op === "undef" && fn.form === "allocated") continue;
    const node = makeNode(
      instr,
      opClass(instr, fn.regTypes),
      index++,
      relations.guard(place),
      relations.mayWrite(place),
      mobility[place] ?? "fixed",
      addresses?.[place],
    );
    if (nodes.push(node) === 1) stretches.push(nodes);
    if (nodes.length === MAX_STRETCH || isBarrier(node)) nodes = [];
  }
  return stretches;
}

/** They matter only between two accesses, one of which stores or loads a floating value. */
function needsAddresses(fn: Fn, instrs: readonly Instr[]): boolean {
  let accesses = 0;
  let matters = false;
  for (const instr of instrs) {
    if (!instr.memory) continue;
    accesses++;
    matters ||= opClass(instr, fn.regTypes) !== "load";
  }
  return matters && accesses > 1;
}

/** Nothing moves across a call, a region marker or the block's last exit. */
function isBarrier({ instr, kind }: Node): boolean {
  return kind === "branch" && (!isExit(instr) || isTerminator(instr));
}
