/**
 * When results are ready. A consumer may issue `resultLatency + bypassDelay` cycles after its
 * producer; a load that misses takes longer, by what the memory system adds.
 */
import type { Instr, Sequence } from "../ir/ir.ts";
import { isDivision, isFloat, sizeOf } from "../ir/ops.ts";
import { must } from "../ir/support.ts";
import type { Machine } from "./machine.ts";
import type { OpClass } from "./op-class.ts";

/** What an operand is read for. */
export type UseRole = "value" | "address" | "shift" | "branch" | "argument";

/** The operand index that stands for an instruction's guard. */
export const GUARD = -1;

export function useRole(instr: Instr, kind: OpClass, operand: number): UseRole {
  if (operand === GUARD) return kind === "branch" ? "branch" : "value";
  if (kind === "variableShift") return "shift";
  if (instr.op === "ret" || (instr.op === "call" && operand > 0)) return "argument";
  return instr.memory && operand === 0 ? "address" : "value";
}

/** The class of one result: the address that a post-increment leaves is an ordinary sum. */
export function resultClass(instr: Instr, kind: OpClass, dest: number): OpClass {
  return instr.op === "store" || (instr.op === "load" && dest === 1) ? "alu" : kind;
}

/** `kind` is the result's class. A call's result is ready when the callee has returned. */
export function resultLatency(machine: Machine, instr: Instr, kind: OpClass): number {
  const { latency } = machine;
  switch (kind) {
    case "load":
      return machine.l1d.latency;
    case "floatLoad":
      return machine.l2.latency + latency.floatLoadExtra;
    case "float":
      return floatLatency(machine, instr);
    case "variableShift":
    case "toFloat":
    case "fromFloat":
    case "floatCompare":
      return latency[kind];
    case "branch":
      return 1;
    default:
      return latency.alu;
  }
}

/**
 * Cycles added to a result's latency on its way to one use. A branch reads predicates a cycle late,
 * and a call or return hands integer results on without waiting, so those are -1.
 */
export function bypassDelay(machine: Machine, producer: OpClass, role: UseRole): number {
  const simple =
    producer === "alu" ||
    producer === "extend" ||
    producer === "bitField" ||
    producer === "longConstant";
  switch (role) {
    case "value":
      return 0;
    case "address":
      return producer === "load" ? machine.latency.loadToAddress : 0;
    case "shift":
      if (producer === "load") return machine.latency.loadToShift;
      return simple ? machine.latency.aluToShift : 0;
    case "branch":
      return producer === "compare" || producer === "floatCompare" ? -1 : 0;
    case "argument":
      return simple ? -1 : 0;
  }
}

/** The software sequence that ends in this operation, if any. */
export function sequenceOf(instr: Instr): Sequence | undefined {
  const narrow = sizeOf(instr.type) === 4;
  if (instr.op === "sqrt") return narrow ? "sqrtF32" : "sqrtF64";
  if (!isDivision(instr)) return undefined;
  if (isFloat(instr.type)) return narrow ? "divF32" : "divF64";
  return narrow ? "divI32" : "divI64";
}

/** How many `step` operations come before the one that ends a sequence. */
export function stepCount(machine: Machine, instr: Instr, sequence: Sequence): number {
  const extra = isRemainder(instr) ? machine.sequences.remainder.slots : 0;
  return machine.sequences[sequence].slots + extra - 1;
}

function isRemainder({ op }: Instr): boolean {
  return op === "rem" || op === "remu";
}

/** The steps share a sequence's cycles evenly, and the last operation takes what is left. */
function floatLatency(machine: Machine, instr: Instr): number {
  const sequence = instr.op === "step" ? must(instr.sequence, "sequence") : sequenceOf(instr);
  if (!sequence) return machine.latency.float;
  const { cycles, slots } = machine.sequences[sequence];
  const moves = sequence.startsWith("divI")
    ? machine.latency.toFloat + machine.latency.fromFloat
    : 0;
  const perStep = Math.max(1, Math.floor((cycles - moves) / slots));
  if (instr.op === "step") return perStep;
  const total = cycles - moves + (isRemainder(instr) ? machine.sequences.remainder.cycles : 0);
  return Math.max(1, total - perStep * stepCount(machine, instr, sequence));
}
