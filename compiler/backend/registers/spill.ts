/** Keeps registers in the frame: a fill before each read, and a spill after each write. */

import type { Builder } from "../../ir/builder.ts";
import { newReg, newSlot, regType } from "../../ir/function.ts";
import { alwaysWrites, renameUses } from "../../ir/instr.ts";
import type { Fn, Instr, MemoryAccess, Reg, Slot } from "../../ir/ir.ts";
import { changeAccess } from "../../ir/memory.ts";
import { isFloat } from "../../ir/ops.ts";
import { must } from "../../ir/support.ts";
import { mentioning, rewriteInstrs } from "../rewrite.ts";

export interface SpillSlot {
  readonly slot: Slot;
  readonly memory: MemoryAccess;
}

export function newSpillSlot(fn: Fn): SpillSlot {
  const memory = changeAccess({ size: 8, safe: true, spillSlot: fn.slots.length });
  return { slot: newSlot(fn, memory.size, memory.size), memory };
}

export function spill(fn: Fn, regs: readonly Reg[]): void {
  const homes = new Map(regs.map((reg) => [reg, newSpillSlot(fn)]));
  const mentionsAny = mentioning(fn, regs);
  rewriteInstrs(fn, (instr, builder) => {
    if (!mentionsAny(instr)) return undefined;
    const filled = new Map<Reg, Reg>();
    const fillOnce = (reg: Reg): Reg => {
      const home = homes.get(reg);
      if (home && !filled.has(reg)) filled.set(reg, fill(builder, reg, home));
      return filled.get(reg) ?? reg;
    };
    renameUses(instr, fillOnce);
    const written = instr.dests;
    // A write that may not happen works on the old value, so that the spill needs no guard.
    instr.dests = written.map((reg) =>
      homes.has(reg) && alwaysWrites(instr) ? newReg(fn, regType(fn, reg)) : fillOnce(reg),
    );
    builder.instrs.push(instr);
    written.forEach((reg, i) => {
      const home = homes.get(reg);
      if (home) store(builder, must(instr.dests[i], "result"), home);
    });
    return "drop";
  });
}

function fill(builder: Builder, reg: Reg, { slot, memory }: SpillSlot): Reg {
  const type = regType(builder.fn, reg);
  const address = builder.value("frame", "ptr", [0n], { slot });
  const value = builder.value("load", isFloat(type) ? "f64" : "i64", [address], { memory });
  return type === "pred" ? builder.compare("ne", "i64", value, 0n) : value;
}

function store(builder: Builder, reg: Reg, { slot, memory }: SpillSlot): Instr {
  const type = regType(builder.fn, reg);
  let value = reg;
  if (type === "pred") {
    value = builder.value("mov", "i64", [0n]);
    builder.emit("mov", "i64", [value], [1n], { guard: reg });
  }
  const address = builder.value("frame", "ptr", [0n], { slot });
  return builder.emit("store", isFloat(type) ? "f64" : "i64", [], [address, value], { memory });
}
