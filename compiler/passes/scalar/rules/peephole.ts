/** What a simplification rule is, and what it may ask and do. */
import { countUses, Definitions } from "../../../analysis/definitions.ts";
import { type Range, rangeOf } from "../../../analysis/ranges.ts";
import { newReg } from "../../../ir/function.ts";
import { type InstrDetails, isReg, makeInstr, rewriteInstr } from "../../../ir/instr.ts";
import type { Block, Fn, Instr, Operand, Type } from "../../../ir/ir.ts";
import { type Op, resultType } from "../../../ir/ops.ts";
import { at, must } from "../../../ir/support.ts";
import { Substitution } from "../../ssa/edit.ts";

/** A value that replaces the instruction's result; true if it was rewritten; else undefined. */
export type Outcome = Operand | true | undefined;
export type Rule = (instr: Instr, peephole: Peephole) => Outcome;
export type Rules = Partial<Record<Op, Rule>>;

/** An operation on one value and a constant. */
export interface WithConstant {
  readonly instr: Instr;
  readonly value: Operand;
  readonly constant: bigint;
}

export class Peephole {
  /** How many rules have applied. */
  changes = 0;
  private uses: Int32Array;
  private readonly substitution: Substitution;
  private block: Block | undefined;
  private current: Instr | undefined;
  /** The block's new instructions so far, once they differ from the old. */
  private placed: Instr[] | undefined;
  private index = 0;

  constructor(
    readonly fn: Fn,
    private readonly rule: Rule,
    readonly defs = new Definitions(fn),
  ) {
    this.uses = countUses(fn);
    this.substitution = new Substitution(fn);
  }

  /** Definitions must come before their uses in `order`. */
  simplifyBlocks(order: readonly Block[]): void {
    for (const block of order) {
      this.block = block;
      this.index = 0;
      for (const instr of block.instrs) {
        this.current = instr;
        this.substitution.rewrite(instr);
        if (this.settle(instr)) this.placed?.push(instr);
        else this.ownList();
        this.index++;
      }
      if (this.placed) block.instrs = this.placed;
      this.placed = undefined;
    }
    this.substitution.apply();
  }

  /** The operand's definition, if it is that operation. */
  match(operand: Operand | undefined, op: Op): Instr | undefined {
    const instr = this.defs.of(operand);
    return instr?.op === op ? instr : undefined;
  }

  matchConstant(operand: Operand | undefined, op: Op): WithConstant | undefined {
    const instr = this.match(operand, op);
    const constant = instr?.args[1];
    if (!instr || typeof constant !== "bigint") return undefined;
    return { instr, value: at(instr.args, 0), constant };
  }

  /** It may miss a sole use, but never invents one. */
  usedOnce(operand: Operand | undefined): boolean {
    return isReg(operand) && this.uses[operand] === 1;
  }

  /** Only a register has a type of its own. */
  typeOf(operand: Operand | undefined): Type | undefined {
    return isReg(operand) ? this.fn.regTypes[operand] : undefined;
  }

  range(operand: Operand, type: Type): Range {
    return rangeOf(this.defs, operand, type);
  }

  /** Computes a value, itself simplified, just before the instruction at hand. */
  emit(op: Op, type: Type, args: Operand[], details?: InstrDetails): Operand {
    const instr = makeInstr(op, type, [], args, { position: this.current?.position, ...details });
    const dest = newReg(this.fn, resultType(instr, 0));
    instr.dests.push(dest);
    if (dest >= this.uses.length) {
      const { uses } = this;
      this.uses = new Int32Array(2 * dest + 1);
      this.uses.set(uses);
    }
    this.countUses(args, 1);
    this.defs.record(instr, must(this.block, "current block"));
    if (this.settle(instr)) this.ownList().push(instr);
    return this.substitution.resolve(dest);
  }

  /** Turns an instruction into another operation of the same type. */
  become(instr: Instr, op: Op, args: Operand[], details?: InstrDetails): true {
    this.setArgs(instr, args);
    rewriteInstr(instr, op, instr.type, args, details);
    return true;
  }

  setArgs(instr: Instr, args: Operand[]): true {
    this.countUses(instr.args, -1);
    this.countUses(args, 1);
    instr.args = args;
    return true;
  }

  private ownList(): Instr[] {
    this.placed ??= must(this.block, "current block").instrs.slice(0, this.index);
    return this.placed;
  }

  /** Applies rules until none fits, and returns whether the instruction stays. */
  private settle(instr: Instr): boolean {
    let outcome = this.rule(instr, this);
    for (; outcome === true; outcome = this.rule(instr, this)) this.changes++;
    if (outcome === undefined) return true;
    const dest = at(instr.dests, 0);
    this.substitution.set(dest, outcome);
    this.countUses([outcome], this.uses[dest] ?? 0);
    this.countUses(instr.args, -1);
    this.changes++;
    return false;
  }

  private countUses(operands: readonly Operand[], change: number): void {
    for (const reg of operands) if (isReg(reg)) this.uses[reg] = (this.uses[reg] ?? 0) + change;
  }
}
