/** Dependences through registers. Operations under disjoint predicates have none. */
import { ALWAYS, type Bdd, type Cond } from "../../analysis/predication/bdd.ts";
import { alwaysWrites, isParallelCompare } from "../../ir/instr.ts";
import type { Reg } from "../../ir/ir.ts";
import { bypassDelay, GUARD, resultClass, resultLatency, useRole } from "../../target/latency.ts";
import type { Machine } from "../../target/machine.ts";
import { addEdge, type Node } from "./graph.ts";

/** A read or a write of a register, in a list of those since it was last sure to be written. */
interface Access {
  readonly node: Node;
  readonly when: Cond;
  readonly earlier: Access | undefined;
}

interface History {
  /** The stretch that the lists belong to. */
  stretch: number;
  reads: Access | undefined;
  writes: Access | undefined;
}

/** A table by register. One serves many stretches, since most are far shorter than it. */
export class RegisterHistories {
  private readonly histories: History[] = [];
  private stretch = 0;

  clear(): void {
    this.stretch++;
  }

  of(reg: Reg): History {
    const { histories, stretch } = this;
    while (histories.length <= reg)
      histories.push({ stretch, reads: undefined, writes: undefined });
    const history = histories[reg];
    if (!history) throw new Error(`no register ${reg}`);
    if (history.stretch !== stretch) {
      history.stretch = stretch;
      history.reads = undefined;
      history.writes = undefined;
    }
    return history;
  }
}

export interface RegisterFacts {
  readonly bdd: Bdd;
  readonly machine: Machine;
  readonly histories: RegisterHistories;
}

export function addRegisterDependences(nodes: readonly Node[], facts: RegisterFacts): void {
  facts.histories.clear();
  for (const node of nodes) {
    const { guard, args, dests } = node.instr;
    if (guard !== undefined) read(node, guard, GUARD, facts);
    for (let operand = 0; operand < args.length; operand++) {
      const arg = args[operand];
      if (typeof arg === "number") read(node, arg, operand, facts);
    }
    for (const dest of dests) write(node, dest, facts);
  }
}

function read(node: Node, reg: Reg, operand: number, facts: RegisterFacts): void {
  const { bdd, machine } = facts;
  const history = facts.histories.of(reg);
  const when = operand === GUARD ? ALWAYS : node.guard;
  for (let write = history.writes; write; write = write.earlier) {
    if (bdd.disjoint(write.when, when)) continue;
    const { instr, kind } = write.node;
    const made = resultClass(instr, kind, instr.dests[0] === reg ? 0 : 1);
    const bypass = bypassDelay(machine, made, useRole(node.instr, node.kind, operand));
    const latency = resultLatency(machine, instr, made) + bypass;
    addEdge(write.node, node, made === "floatCompare" ? Math.max(1, latency) : latency);
  }
  history.reads = { node, when, earlier: history.reads };
}

function write(node: Node, reg: Reg, { bdd, histories }: RegisterFacts): void {
  const { instr, writes: when } = node;
  const history = histories.of(reg);
  for (let read = history.reads; read; read = read.earlier) {
    if (!bdd.disjoint(read.when, when)) addEdge(read.node, node, 0);
  }
  for (let other = history.writes; other; other = other.earlier) {
    const parallel = isParallelCompare(instr) && instr.mode === other.node.instr.mode;
    if (parallel || bdd.disjoint(other.when, when)) continue;
    addEdge(other.node, node, instr.op === "call" ? 0 : 1);
  }
  const replaces = alwaysWrites(instr);
  if (replaces) history.reads = undefined;
  history.writes = { node, when, earlier: replaces ? undefined : history.writes };
}
