/**
 * Extension removal for narrow loads. The machine's loads fill with zeros, so a signed one costs an
 * extension, which is needless if the value is only stored, masked or tested for equality: what most
 * programs do with the characters of a string.
 */

import { CONTROL_FLOW } from "../../analysis/analyses.ts";
import { findUses } from "../../analysis/definitions.ts";
import { forEachInstr } from "../../ir/function.ts";
import { isReg } from "../../ir/instr.ts";
import type { Fn, Instr, Operand, Reg } from "../../ir/ir.ts";
import { changeAccess } from "../../ir/memory.ts";
import { sizeOf } from "../../ir/ops.ts";
import { at } from "../../ir/support.ts";
import { flag } from "../../knobs.ts";
import { definePass } from "../../pass.ts";

export const signs = definePass({
  name: "signs",
  description: "Makes a narrow load unsigned where no use can tell the difference.",
  knobs: { enabled: flag(true, "Remove needless sign extensions from loads.") },
  counters: { dropped: "Loads made unsigned." },
  keeps: CONTROL_FLOW,
  run(fn, { count }) {
    for (const size of [1, 2]) {
      for (const instr of findIndifferent(fn, size)) {
        if (!instr.memory) continue;
        instr.memory = changeAccess(instr.memory, { signed: false });
        count("dropped");
      }
    }
  },
});

/** The signed loads of that size, and the phis of them, that can all turn unsigned together. */
function findIndifferent(fn: Fn, size: number): Iterable<Instr> {
  const members = new Map<Reg, Instr>();
  let loads = 0;
  forEachInstr(fn, (instr) => {
    const { op, type, memory, dests } = instr;
    const isLoad = op === "load" && memory?.signed && memory.size === size && size < sizeOf(type);
    if (isLoad || op === "phi") members.set(at(dests, 0), instr);
    if (isLoad) loads++;
  });
  if (loads === 0) return [];
  const uses = findUses(fn);
  const signBit = 1n << BigInt(8 * size - 1);
  /** Whether it changes along with the members, or is the same extended either way. */
  const conforms = (operand: Operand): boolean =>
    isReg(operand)
      ? members.has(operand)
      : typeof operand === "bigint" && 0n <= operand && operand < signBit;
  const isIndifferent = (
    { op, args, dests, condition, cases, memory, width }: Instr,
    reg: Reg,
  ): boolean => {
    if (op === "phi") return members.has(at(dests, 0));
    if (op === "cmp") return (condition === "eq" || condition === "ne") && args.every(conforms);
    if (op === "store") return args[0] !== reg && (memory?.size ?? 8) <= size;
    if (op === "and") return typeof args[1] === "bigint" && 0n <= args[1] && args[1] < 2n * signBit;
    return cases ? cases.every(conforms) : width !== undefined && width <= 8 * size;
  };
  const pending = new Set(members.keys());
  for (const reg of pending) {
    pending.delete(reg);
    const instr = members.get(reg);
    if (!instr) continue;
    const readers = at(uses, reg).map((use) => use.instr);
    const isFed = instr.op !== "phi" || instr.args.every(conforms);
    if (isFed && readers.every((reader) => isIndifferent(reader, reg))) continue;
    members.delete(reg);
    for (const other of [instr, ...readers]) {
      const linked = other === instr || other.op === "cmp" ? other.args : other.dests;
      for (const neighbour of linked) if (isReg(neighbour)) pending.add(neighbour);
    }
  }
  return members.values();
}
