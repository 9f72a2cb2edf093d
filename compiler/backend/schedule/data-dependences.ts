/** Dependences through memory and other state. Accesses under disjoint predicates have none. */
import type { Bdd } from "../../analysis/predication/bdd.ts";
import { mayMeetInOneTrip } from "../../ir/distances.ts";
import { mayAlias } from "../../ir/memory.ts";
import { kindOf } from "../../ir/ops.ts";
import type { Machine } from "../../target/machine.ts";
import { addEdge, type Node } from "./graph.ts";

export function addMemoryDependences(nodes: readonly Node[], bdd: Bdd): void {
  const earlier: Node[] = [];
  /** Those that a plain load may conflict with. */
  const stores: Node[] = [];
  for (const node of nodes) {
    const { op, memory } = node.instr;
    if (!memory) continue;
    for (const other of op === "load" && !memory.volatile ? stores : earlier) {
      if (!conflict(other, node) || bdd.disjoint(other.guard, node.guard)) continue;
      addEdge(other, node, other.instr.op === "store" && op === "load" ? 1 : 0);
    }
    earlier.push(node);
    if (op !== "load") stores.push(node);
  }
}

function conflict(first: Node, second: Node): boolean {
  const a = first.instr.memory;
  const b = second.instr.memory;
  if (!a || !b) return false;
  if (a.volatile && b.volatile) return true;
  if (first.instr.op === "load" && second.instr.op === "load") return false;
  if (first.address && first.address.base === second.address?.base) {
    const distance = Number(BigInt.asIntN(64, second.address.offset - first.address.offset));
    if (distance >= a.size || -distance >= b.size) return false;
  }
  return mayAlias(a, b) && mayMeetInOneTrip(a, b);
}

/** Neighbouring stores, or floating loads, would meet in a bank of L2 if they shared a cycle. */
export function addBankDependences(nodes: readonly Node[], bdd: Bdd, machine: Machine): void {
  const earlier: Node[] = [];
  for (const node of nodes) {
    const { kind, address } = node;
    if (!address || (kind !== "store" && kind !== "floatLoad")) continue;
    for (const other of earlier) {
      if (other.kind !== kind || other.address?.base !== address.base) continue;
      const distance = Math.abs(Number(address.offset - other.address.offset));
      const expectedStall = (1 - distance / machine.l2.bankBytes) * machine.l2.bankConflictPenalty;
      if (expectedStall > 1 && !bdd.disjoint(other.guard, node.guard)) addEdge(other, node, 1);
    }
    earlier.push(node);
  }
}

/** Operations on the stack and the special registers keep their order with what they affect. */
export function addStateDependences(nodes: readonly Node[]): void {
  for (const node of nodes) {
    if (kindOf(node.instr.op) !== "state") continue;
    for (const other of nodes) {
      if (!isAffected(other, node)) continue;
      if (other.index < node.index) addEdge(other, node, 0);
      else addEdge(node, other, 0);
    }
  }
}

function isAffected(other: Node, { instr }: Node): boolean {
  if (instr.op === "alloc") return true;
  const compares = other.kind === "compare" || other.kind === "floatCompare";
  if (instr.special === "pr") return compares || other.instr.guard !== undefined;
  if (instr.special) return other.instr.special === instr.special;
  return other.instr.memory !== undefined || kindOf(other.instr.op) === "state";
}
