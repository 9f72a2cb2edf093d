/** The dependence graph of a stretch of one block. */
import type { Cond } from "../../analysis/predication/bdd.ts";
import type { Instr } from "../../ir/ir.ts";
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
  readonly address: Address | undefined;
  readonly successors: Edge[];
}

/** With latency 0, the two may share an issue group, in order. */
export interface Edge {
  readonly to: Node;
  readonly latency: number;
}

export function addEdge(from: Node, to: Node, latency: number): void {
  if (from === to) return;
  // Branches stand last in a group, so nothing else can follow one in the same cycle.
  const least = from.kind === "branch" && to.kind !== "branch" ? 1 : 0;
  from.successors.push({ to, latency: Math.max(least, latency) });
}
