/** Edits a function in SSA form on a plugin's behalf, and keeps its definitions and uses current. */
import { forEachInstr } from "../ir/function.ts";
import { forEachUse, isReg } from "../ir/instr.ts";
import type { Block, Fn, Instr, Operand, Reg } from "../ir/ir.ts";
import { isExit } from "../ir/ops.ts";
import { append } from "../ir/support.ts";

export class Editor {
  edits = 0;
  private readonly homes = new Map<Instr, Block>();
  private readonly definitions = new Map<Reg, Instr>();
  private readonly uses = new Map<Reg, Instr[]>();

  constructor(readonly fn: Fn) {
    forEachInstr(fn, (instr, block) => this.record(instr, block));
  }

  blockOf(instr: Instr): Block {
    const block = this.homes.get(instr);
    if (!block) throw new Error(`this ${instr.op} has been removed`);
    return block;
  }

  definitionOf(reg: Reg): Instr | undefined {
    return this.definitions.get(reg);
  }

  usesOf(reg: Reg | undefined): readonly Instr[] {
    return reg === undefined ? [] : (this.uses.get(reg) ?? []);
  }

  insertBefore(instr: Instr, place: Instr): void {
    if (place.op === "phi") throw new Error("nothing can go before a phi");
    const block = this.blockOf(place);
    block.instrs.splice(block.instrs.indexOf(place), 0, instr);
    this.record(instr, block);
    this.edits++;
  }

  setOperand(instr: Instr, index: number, operand: Operand): void {
    this.blockOf(instr);
    const old = instr.args[index];
    if (old === undefined) throw new Error(`${instr.op} has no operand ${index}`);
    if (isReg(old)) this.forgetUse(old, instr);
    if (isReg(operand)) append(this.uses, operand, instr);
    instr.args[index] = operand;
    this.edits++;
  }

  replace(instr: Instr, operand: Operand): void {
    const [result] = instr.dests;
    if (result === undefined) throw new Error(`${instr.op} has no result to replace`);
    for (const user of [...this.usesOf(result)]) {
      this.setOperand(user, user.args.indexOf(result), operand);
    }
    this.remove(instr);
  }

  remove(instr: Instr): void {
    const [user] = this.usesOf(instr.dests[0]);
    if (user) throw new Error(`this ${instr.op} cannot be removed, since ${user.op} reads it`);
    this.takeOut(instr);
    this.edits++;
  }

  move(instr: Instr, place: Instr): void {
    if (instr.op === "phi") throw new Error("a phi cannot be moved");
    if (instr === place) return;
    this.takeOut(instr);
    this.insertBefore(instr, place);
  }

  private record(instr: Instr, block: Block): void {
    this.homes.set(instr, block);
    for (const dest of instr.dests) this.definitions.set(dest, instr);
    forEachUse(instr, (reg) => append(this.uses, reg, instr));
  }

  private takeOut(instr: Instr): void {
    if (isExit(instr)) throw new Error("a block's exit cannot be moved or removed");
    const { instrs } = this.blockOf(instr);
    instrs.splice(instrs.indexOf(instr), 1);
    this.homes.delete(instr);
    forEachUse(instr, (reg) => this.forgetUse(reg, instr));
  }

  private forgetUse(reg: Reg, user: Instr): void {
    const users = this.uses.get(reg) ?? [];
    users.splice(users.indexOf(user), 1);
  }
}
