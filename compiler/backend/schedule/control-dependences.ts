/**
 * Dependences on exits. An operation may sink below an exit that does not need it. It may rise above
 * one if it can be speculated and overwrites nothing that is live there, or if its guard is false
 * whenever that exit is taken.
 */
import type { Bdd } from "../../analysis/predication/bdd.ts";
import type { Liveness } from "../../analysis/predication/liveness.ts";
import { hasEffect } from "../../ir/ops.ts";
import { sum } from "../../ir/support.ts";
import { STACK_POINTER } from "../../target/registers.ts";
import type { SpeculationKnobs } from "../speculation.ts";
import { addEdge, mayLeave, type Node } from "./graph.ts";
import { findWildLimits } from "./wild-exits.ts";

export interface ControlFacts {
  readonly bdd: Bdd;
  readonly liveness: Liveness;
  readonly allocated: boolean;
  readonly speculation: SpeculationKnobs;
  /** How often control gets past the last of the nodes. */
  readonly onwardWeight: number;
}

export function addControlDependences(nodes: readonly Node[], facts: ControlFacts): void {
  const exits: Node[] = [];
  let risesMarked = false;
  for (const node of nodes) {
    if (mayLeave(node)) exits.push(node);
    else if (node.mobility === "marked" && exits.length > 0) risesMarked = true;
  }
  if (exits.length === 0) return;
  const { minUsefulProb, maxWildProb, model, wildLoadGuard } = facts.speculation;
  const reaching = reachingWeights(exits, facts.onwardWeight);
  const guarded = risesMarked && wildLoadGuard && model === "general";
  const wildLimits = guarded ? findWildLimits(nodes, reaching, maxWildProb) : undefined;

  let passed = 0;
  for (const node of nodes) {
    const leaves = mayLeave(node);
    const staysInOrder = leaves || node.kind === "branch";
    const needed = reaching[passed] ?? 0;
    const limit = node.mobility === "marked" ? (wildLimits?.get(node) ?? -1) : -1;
    for (let place = passed - 1; place >= 0; place--) {
      const exit = exits[place];
      if (!exit) break;
      const isHeld =
        needed < minUsefulProb * (reaching[place] ?? 0) ||
        ((staysInOrder || !facts.bdd.disjoint(node.writes, exit.guard)) &&
          (place <= limit || !mayPass(node, exit, facts)));
      if (!isHeld) continue;
      addEdge(exit, node, 0);
      break;
    }
    if (leaves) passed++;
    else if (passed < exits.length) holdAboveExit(node, exits, passed, facts);
  }
}

/** How often control reaches each exit, and then how often it passes them all. */
function reachingWeights(exits: readonly Node[], onwardWeight: number): number[] {
  const reaching = [onwardWeight];
  let weight = onwardWeight;
  for (let place = exits.length - 1; place >= 0; place--) {
    weight += sum(exits[place]?.instr.weights ?? []);
    reaching.push(weight);
  }
  return reaching.reverse();
}

function mayPass(node: Node, exit: Node, facts: ControlFacts): boolean {
  // Above a check, an address may still be wrong.
  if (exit.instr.op === "check" && node.instr.op === "load") return false;
  return node.mobility !== "fixed" && !writesLive(node, exit, facts);
}

/** Keeps a node above the first exit, from `first` on, that needs it. */
function holdAboveExit(node: Node, exits: readonly Node[], first: number, facts: ControlFacts) {
  // The entry that an advanced load makes in the ALAT is an effect too.
  const acts = hasEffect(node.instr) || node.instr.advanced !== undefined;
  for (let place = first; place < exits.length; place++) {
    const exit = exits[place];
    if (!exit || !(acts || writesLive(node, exit, facts))) continue;
    if (node.kind !== "branch" && facts.bdd.disjoint(node.writes, exit.guard)) continue;
    addEdge(node, exit, 0);
    return;
  }
}

function writesLive({ instr }: Node, exit: Node, { liveness, allocated }: ControlFacts): boolean {
  for (const dest of instr.dests) {
    if ((allocated && dest === STACK_POINTER) || liveness.isLiveAtExit(exit.instr, dest))
      return true;
  }
  return false;
}
