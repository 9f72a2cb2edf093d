/**
 * Gives a load the value that a store of its region has just written (Sias 2005, 8.4). If the store
 * runs whenever the load does, a copy or an extraction replaces the load. If not, the load moves
 * above the store, and a copy under the store's guard overwrites what it read. No store between the
 * two may touch the load's bytes.
 */
import { CONTROL_FLOW } from "../../analysis/analyses.ts";
import { PredicateRelations } from "../../analysis/predication/relations.ts";
import { type Address, findAddresses } from "../../backend/schedule/addresses.ts";
import { mayMeetInOneTrip } from "../../ir/distances.ts";
import { newReg, regType } from "../../ir/function.ts";
import { copyInstr, isReg, makeInstr, rewriteInstr } from "../../ir/instr.ts";
import type { Block, Fn, Instr, MemoryAccess, Operand, Reg } from "../../ir/ir.ts";
import { mayAlias } from "../../ir/memory.ts";
import { isExit, isFloat, kindOf, sizeOf } from "../../ir/ops.ts";
import { append, at, must } from "../../ir/support.ts";
import { definePass } from "../../pass.ts";
import { isRegionBlock } from "../ilp/rename.ts";
import { widthOf } from "../memory/values.ts";
import { storeLoad } from "./knobs.ts";

/** A store further back than this is long done. */
const MAX_LOOKBACK = 64;

export const partialCopy = definePass({
  name: "partialCopy",
  description: "With storeLoad.partialCopy, replaces loads of what a region has just stored.",
  knobs: {},
  counters: {
    forwarded: "Loads replaced by the stored value.",
    partial: "Loads moved above a guarded store, with a guarded copy after it.",
  },
  keeps: CONTROL_FLOW,
  run(fn, { knobsOf, count }) {
    if (!knobsOf(storeLoad).partialCopy) return;
    for (const block of fn.blocks.filter(isRegionBlock)) {
      if (mayLoadWhatItStored(block)) new Forwarder(fn, block).run(count);
    }
  },
});

/** A quick test, which spares most blocks the analyses. */
function mayLoadWhatItStored({ instrs }: Block): boolean {
  let stores: { index: number; memory: MemoryAccess }[] = [];
  return instrs.some(({ op, memory: read }, load) => {
    if (op === "call") stores = [];
    if (!read) return false;
    if (op === "store") stores.push({ index: load, memory: read });
    while (stores[0] && stores[0].index < load - MAX_LOOKBACK) stores.shift();
    const fits = ({ memory }: { memory: MemoryAccess }) =>
      memory.size >= read.size && mayAlias(memory, read);
    return op === "load" && stores.some(fits);
  });
}

class Forwarder {
  /** The block as it was, which every decision is made on. */
  private readonly instrs: readonly Instr[];
  private readonly relations: PredicateRelations;
  private readonly addresses: readonly (Address | undefined)[];
  /** What is to stand before the instruction with each index. */
  private readonly ahead = new Map<number, Instr[]>();

  constructor(
    private readonly fn: Fn,
    private readonly block: Block,
  ) {
    this.instrs = block.instrs.map(copyInstr);
    this.relations = new PredicateRelations(this.instrs);
    this.addresses = findAddresses(this.instrs, this.relations);
  }

  run(count: (counter: "forwarded" | "partial") => void): void {
    const { relations, block } = this;
    this.instrs.forEach(({ op }, load) => {
      const store = op === "load" ? this.lastStoreTo(load) : undefined;
      if (store === undefined || !this.supplies(store, load)) return;
      const needed = relations.executes(load);
      if (relations.bdd.implies(needed, relations.guard(store))) {
        this.forward(store, load);
        count("forwarded");
      } else if (this.copyInPart(store, load)) count("partial");
    });
    const { ahead } = this;
    if (ahead.size === 0) return;
    block.instrs = block.instrs.flatMap((instr, index) => [...(ahead.get(index) ?? []), instr]);
  }

  /** The nearest store that may write any of the load's bytes, if no call is nearer. */
  private lastStoreTo(load: number): number | undefined {
    const { relations } = this;
    const read = must(at(this.instrs, load).memory, "access");
    for (let index = load - 1; index >= Math.max(0, load - MAX_LOOKBACK); index--) {
      const { op, memory } = at(this.instrs, index);
      if (op === "call" || kindOf(op) === "state") return undefined;
      if (op !== "store" || !memory) continue;
      if (!mayAlias(memory, read) || !mayMeetInOneTrip(memory, read)) continue;
      if (relations.bdd.disjoint(relations.guard(index), relations.guard(load))) continue;
      const offset = this.offset(index, load);
      if (offset === undefined || (offset < memory.size && -offset < read.size)) return index;
    }
    return undefined;
  }

  private offset(store: number, load: number): bigint | undefined {
    const [from, to] = [this.addresses[store], this.addresses[load]];
    return from && from.base === to?.base ? BigInt.asIntN(64, to.offset - from.offset) : undefined;
  }

  /** Whether the stored register holds all of the load's result. */
  private supplies(store: number, load: number): boolean {
    const [writer, reader] = [at(this.instrs, store), at(this.instrs, load)];
    const [written, read] = [must(writer.memory, "access"), must(reader.memory, "access")];
    const offset = this.offset(store, load);
    const value = writer.args[1];
    if (offset === undefined || written.volatile || read.volatile) return false;
    if (reader.dests.length > 1 || reader.defers || reader.advanced !== undefined) return false;
    const inFloatFile = (reg: Reg): boolean => isFloat(regType(this.fn, reg));
    const floats = [inFloatFile(at(reader.dests, 0)), isReg(value) && inFloatFile(value)];
    if (floats.includes(true) || isFloat(reader.type) || isFloat(writer.type)) {
      const whole =
        offset === 0n && read.size === written.size && read.size === sizeOf(reader.type);
      return whole && reader.type === writer.type && !floats.includes(false);
    }
    const inside = offset >= 0n && offset + BigInt(read.size) <= written.size;
    return inside && sizeOf(reader.type) === 8 && (isReg(value) || value === 0n);
  }

  private forward(store: number, load: number): void {
    const { args, guard, position } = at(this.instrs, store);
    let value = at(args, 1);
    if (isReg(value) && this.changes(value, store, load)) {
      const type = regType(this.fn, value);
      const kept = newReg(this.fn, type);
      append(this.ahead, store, makeInstr("mov", type, [kept], [value], { guard, position }));
      value = kept;
    }
    this.extract(at(this.block.instrs, load), value, store, load);
  }

  private copyInPart(store: number, load: number): boolean {
    const [writer, reader] = [at(this.instrs, store), at(this.instrs, load)];
    const address = this.addressAbove(store, load);
    const between = this.instrs.slice(store, load);
    if (address === undefined || between.some(isExit)) return false;
    if (reader.guard !== undefined && this.changes(reader.guard, store, load)) return false;
    const type = regType(this.fn, at(reader.dests, 0));
    const value = newReg(this.fn, type);
    const early = copyInstr(reader);
    early.dests = [value];
    early.args = [address];
    const copy = makeInstr("mov", type, [value], [], {
      guard: writer.guard,
      position: reader.position,
    });
    this.extract(copy, at(writer.args, 1), store, load);
    append(this.ahead, store, early);
    append(this.ahead, store, copy);
    rewriteInstr(at(this.block.instrs, load), "mov", type, [value]);
    return true;
  }

  /** A register that holds the load's address just before the store, even if that does not run. */
  private addressAbove(store: number, load: number): Operand | undefined {
    const [own, stores] = [load, store].map((index) => at(at(this.instrs, index).args, 0));
    if (!isReg(own) || !this.changes(own, store, load)) return own;
    const isGuardedWrite = ({ dests, guard }: Instr): boolean =>
      guard !== undefined && dests.some((dest) => dest === stores);
    const unconditional = !this.instrs.slice(0, store).some(isGuardedWrite);
    return unconditional && this.offset(store, load) === 0n ? stores : undefined;
  }

  /** Makes `instr` compute the load's result from the stored value. */
  private extract(instr: Instr, value: Operand, store: number, load: number): void {
    const { type, memory } = at(this.instrs, load);
    const { size } = must(memory, "access");
    const offset = must(this.offset(store, load), "offset");
    if (!isReg(value) || size === sizeOf(type)) rewriteInstr(instr, "mov", type, [value]);
    else if (offset === 0n) rewriteInstr(instr, "zext", "i64", [value], { width: widthOf(size) });
    else rewriteInstr(instr, "extractu", "i64", [value, offset * 8n, BigInt(size * 8)]);
  }

  private changes(reg: Reg, from: number, to: number): boolean {
    return this.instrs.slice(from, to).some(({ dests }) => dests.includes(reg));
  }
}
