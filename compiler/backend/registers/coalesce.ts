import type { Liveness } from "../../analysis/predication/liveness.ts";
import { isReg, renameUses } from "../../ir/instr.ts";
import type { Fn, Instr, Operand, Reg } from "../../ir/ir.ts";
import { at } from "../../ir/support.ts";
import { renameDests } from "../rewrite.ts";
import { copySource, findInterference } from "./interference.ts";

interface Copy {
  readonly dest: Reg;
  readonly source: Reg;
  readonly weight: number;
}

/**
 * Gives the two sides of a copy one name where they do not conflict, the hottest copies first. A
 * select counts as a copy of each of its values. Returns how many copies went.
 */
export function coalesce(fn: Fn, liveness?: Liveness): number {
  const copies = findCopies(fn);
  if (copies.length === 0) return 0;
  /** Of each merged group. The entries keep their first names, and may repeat. */
  const conflicts = new Array<Reg[] | undefined>(fn.regTypes.length);
  for (const { dest, source } of copies) {
    conflicts[dest] ??= [];
    conflicts[source] ??= [];
  }
  const visitor = {
    tracks: (reg: Reg) => conflicts[reg] !== undefined,
    conflict(a: Reg, b: Reg) {
      conflicts[a]?.push(b);
      conflicts[b]?.push(a);
    },
  };
  findInterference(fn, visitor, liveness);

  const parents = new Array<Reg | undefined>(fn.regTypes.length);
  const find = (reg: Reg): Reg => {
    let root = reg;
    for (let parent = parents[root]; parent !== undefined; parent = parents[root]) root = parent;
    if (root !== reg) parents[reg] = root;
    return root;
  };
  const conflictsOf = (reg: Reg): Reg[] => conflicts[reg] ?? [];
  for (const { dest, source } of copies.sort((a, b) => b.weight - a.weight)) {
    const a = find(dest);
    const b = find(source);
    const kept = conflictsOf(a).length > conflictsOf(b).length ? a : b;
    const merged = kept === a ? b : a;
    if (a === b || conflictsOf(merged).some((other) => find(other) === kept)) continue;
    parents[merged] = kept;
    const all = conflictsOf(kept);
    for (const other of conflictsOf(merged)) all.push(other);
    conflicts[merged] = undefined;
  }
  return renameRegisters(fn, find);
}

/** Returns how many moves became a register's copy to itself, and went. */
export function renameRegisters(fn: Fn, rename: (reg: Reg) => Reg): number {
  let removed = 0;
  fn.params = fn.params.map(rename);
  for (const block of fn.blocks) {
    const before = removed;
    for (const instr of block.instrs) {
      renameUses(instr, rename);
      renameDests(instr, rename);
      if (isSelfCopy(instr)) removed++;
    }
    if (removed > before) block.instrs = block.instrs.filter((instr) => !isSelfCopy(instr));
  }
  return removed;
}

function isSelfCopy({ op, dests, args }: Instr): boolean {
  return op === "mov" && dests[0] === args[0];
}

function findCopies(fn: Fn): Copy[] {
  const copies: Copy[] = [];
  const add = ({ dests }: Instr, source: Operand | undefined, weight: number): void => {
    if (isReg(source)) copies.push({ dest: at(dests, 0), source, weight });
  };
  for (const { instrs, weight } of fn.blocks) {
    for (const instr of instrs) {
      if (instr.op === "mov") add(instr, copySource(fn, instr), weight);
      else if (instr.op === "select")
        for (const arg of instr.args.slice(1)) add(instr, arg, weight);
    }
  }
  return copies;
}
