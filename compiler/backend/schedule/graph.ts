/** The dependence graph of a stretch of one block. */
import type { Cond } from "../../analysis/predication/bdd.ts";
import type { Instr } from "../../ir/ir.ts";
import { isExit } from "../../ir/ops.ts";
import type { OpClass } from "../../target/op-class.ts";
import type { Mobility } from "../speculation.ts";
import type { Address } from "./addresses.ts";

export interface Node {
  readonly instr: Instr;
  readonly kind: OpClass;
  /** The instruction's place in the block. Every edge leads to a later one. */
  readonly index: number;
  readonly guard: Cond;
  /** When it may change its destinations. */
  readonly writes: Cond;
  readonly mobility: Mobility;
  /** Absent too where the block has no other access that the address could bear on. */
  readonly address: Address | undefined;
  readonly successors: Edge[];

  // The rest is working space, which means nothing between the steps that use it.
  /** The first cycle that its predecessors allow. */
  earliest: number;
  /** The cycles that its result is still under way after the stretch. */
  overhang: number;
  /** The longest chain from it to a goal, or -1 if none leads there. */
  height: number;
  priority: number;
  /** How many of its predecessors have not issued. */
  waiting: number;
  /** Its class, as `rankOf` gives it. */
  rank: number;
  /** A bit for each predecessor that issued in the cycle `earliest`, by its turn in that cycle. */
  follows: number;
  /** Its own such bit. */
  turn: number;
}

/** With latency 0, the two may share an issue group, in order. */
export interface Edge {
  readonly to: Node;
  readonly latency: number;
}

/** It has no edges yet. */
export function makeNode(
  instr: Instr,
  kind: OpClass,
  index: number,
  guard: Cond,
  writes: Cond,
  mobility: Mobility,
  address: Address | undefined,
): Node {
  return {
    instr,
    kind,
    index,
    guard,
    writes,
    mobility,
    address,
    successors: [],
    earliest: 0,
    overhang: 0,
    height: 0,
    priority: Number.NaN,
    waiting: 0,
    rank: 0,
    follows: 0,
    turn: 0,
  };
}

export function addEdge(from: Node, to: Node, latency: number): void {
  if (from === to) return;
  // Branches stand last in a group, so nothing else can follow one in the same cycle.
  const least = from.kind === "branch" && to.kind !== "branch" ? 1 : 0;
  from.successors.push({ to, latency: Math.max(least, latency) });
}

/** An exit other than a check. */
export function isBranch({ kind, instr }: Node): boolean {
  return kind === "branch" && isExit(instr);
}

export function mayLeave(node: Node): boolean {
  return isBranch(node) || node.instr.op === "check";
}
