/** A place in memory whose contents a register mirrors. */

import type { Aliases, Place } from "../../analysis/aliases.ts";
import { commonPlace } from "../../analysis/promises.ts";
import type { Builder } from "../../ir/builder.ts";
import { newReg } from "../../ir/function.ts";
import type { Fn, Instr, MemoryAccess, Operand, Reg, Type } from "../../ir/ir.ts";
import { changeAccess } from "../../ir/memory.ts";
import { append, at, must } from "../../ir/support.ts";
import { loadedValue } from "./values.ts";

/** The loads and stores among `instrs`, in groups that touch exactly the same bytes. */
export function groupAccesses(instrs: Iterable<Instr>, aliases: Aliases): Instr[][] {
  const groups = new Map<string, Instr[]>();
  for (const instr of instrs) {
    if (instr.memory && !instr.memory.volatile) append(groups, aliases.placeOf(instr).key, instr);
  }
  return [...groups.values()];
}

/** A function's loads and stores, those of its hottest blocks first. */
export function hottestAccesses(fn: Fn): Instr[] {
  const accesses: Instr[] = [];
  for (const { instrs } of fn.blocks.toSorted((a, b) => b.weight - a.weight)) {
    for (const instr of instrs) if (instr.memory) accesses.push(instr);
  }
  return accesses;
}

export function placeOfGroup(accesses: readonly Instr[], aliases: Aliases): Place {
  return commonPlace(accesses.map((access) => aliases.placeOf(access)));
}

/** Its register is assigned many times, so SSA needs repair afterwards. */
export class Cell {
  private readonly type: Type;
  private readonly memory: MemoryAccess;
  /** Holds what the first of the loads would give. */
  private readonly reg: Reg;

  constructor(fn: Fn, accesses: readonly Instr[], place: Place) {
    const model = accesses.find(({ op }) => op === "load") ?? at(accesses, 0);
    const fromUnion = accesses.some((access) => access.memory?.fromUnion);
    this.type = model.type;
    this.memory = changeAccess(place.memory, {
      signed: model.memory?.signed || undefined,
      fromUnion: fromUnion || place.memory.fromUnion,
    });
    this.reg = newReg(fn, this.type);
  }

  /** Notes the value that an access has just loaded or stored. */
  capture(builder: Builder, access: Instr): void {
    const value = access.op === "load" ? at(access.dests, 0) : at(access.args, 1);
    const held = this.isLikeModel(access)
      ? value
      : loadedValue(builder, value, access.type, this.type, this.memory);
    builder.emit("mov", this.type, [this.reg], [held]);
  }

  /** Gives a load its result from the register. */
  supply(builder: Builder, load: Instr): void {
    const value = this.isLikeModel(load)
      ? this.reg
      : loadedValue(builder, this.reg, this.type, load.type, must(load.memory, "access"));
    builder.emit("mov", load.type, load.dests, [value]);
  }

  /** Takes the contents of a cell that was made for the same accesses. */
  copy(builder: Builder, from: Cell): void {
    builder.emit("mov", this.type, [this.reg], [from.reg]);
  }

  load(builder: Builder, address: Operand): void {
    const value = builder.value("load", this.type, [address], { memory: this.memory });
    builder.emit("mov", this.type, [this.reg], [value]);
  }

  store(builder: Builder, address: Operand): void {
    const memory = changeAccess(this.memory, { signed: undefined });
    builder.emit("store", this.type, [], [address, this.reg], { memory });
  }

  private isLikeModel({ op, type, memory }: Instr): boolean {
    return op === "load" && type === this.type && !memory?.signed === !this.memory.signed;
  }
}
