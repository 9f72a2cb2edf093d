import { forEachInstr } from "../../ir/function.ts";
import { isReg, renameUses } from "../../ir/instr.ts";
import type { Fn, Instr, Reg } from "../../ir/ir.ts";
import { at } from "../../ir/support.ts";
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
export function coalesce(fn: Fn): number {
  const copies = findCopies(fn);
  /** Of each merged group. The entries keep their first names, and may repeat. */
  const conflicts = new Array<Reg[] | undefined>(fn.regTypes.length);
  for (const { dest, source } of copies) [conflicts[dest], conflicts[source]] = [[], []];
  findInterference(fn, {
    tracks: (reg) => conflicts[reg] !== undefined,
    conflict(a, b) {
      conflicts[a]?.push(b);
      conflicts[b]?.push(a);
    },
  });

  const parents = Int32Array.from(fn.regTypes, (_, reg) => reg);
  const find = (reg: Reg): Reg => {
    let root = reg;
    while (parents[root] !== root) root = at(parents, root);
    parents[reg] = root;
    return root;
  };
  const conflictsOf = (reg: Reg): Reg[] => conflicts[reg] ?? [];
  for (const { dest, source } of copies.sort((a, b) => b.weight - a.weight)) {
    const [a, b] = [find(dest), find(source)];
    const [kept, merged] = conflictsOf(a).length > conflictsOf(b).length ? [a, b] : [b, a];
    if (a === b || conflictsOf(merged).some((other) => find(other) === kept)) continue;
    parents[merged] = kept;
    for (const other of conflictsOf(merged)) conflictsOf(kept).push(other);
    conflicts[merged] = undefined;
  }
  return renameRegisters(fn, find);
}

/** Returns how many moves became a register's copy to itself, and went. */
export function renameRegisters(fn: Fn, rename: (reg: Reg) => Reg): number {
  let removed = 0;
  fn.params = fn.params.map(rename);
  for (const block of fn.blocks) {
    for (const instr of block.instrs) {
      renameUses(instr, rename);
      instr.dests = instr.dests.map(rename);
    }
    const kept = block.instrs.filter((instr) => !isSelfCopy(instr));
    removed += block.instrs.length - kept.length;
    block.instrs = kept;
  }
  return removed;
}

function isSelfCopy({ op, dests, args }: Instr): boolean {
  return op === "mov" && dests[0] === args[0];
}

function findCopies(fn: Fn): Copy[] {
  const copies: Copy[] = [];
  forEachInstr(fn, (instr, { weight }) => {
    const sources = instr.op === "select" ? instr.args.slice(1) : [copySource(fn, instr)];
    for (const source of sources) {
      if (isReg(source)) copies.push({ dest: at(instr.dests, 0), source, weight });
    }
  });
  return copies;
}
