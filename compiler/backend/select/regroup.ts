/**
 * Operation folding on selected code (Sias 2005, app. B.8). The machine has no displacement
 * addressing and few fused operations, so short chains decide the length of most blocks. This
 * regroups a chain so that its latest operand enters last, and never adds an operation to do so,
 * but for a constant. All of it is exact in 64-bit arithmetic.
 */
import { CONTROL_FLOW } from "../../analysis/analyses.ts";
import { countUses, Definitions } from "../../analysis/definitions.ts";
import { Builder } from "../../ir/builder.ts";
import { regType } from "../../ir/function.ts";
import { isReg, rewriteInstr } from "../../ir/instr.ts";
import type { Block, Instr, Operand, Reg, Type } from "../../ir/ir.ts";
import { isFloat, type Op } from "../../ir/ops.ts";
import { at } from "../../ir/support.ts";
import { flag } from "../../knobs.ts";
import { definePass } from "../../pass.ts";
import { ADD_IMMEDIATE_BITS, MAX_SHLADD_COUNT } from "../../target/encoding.ts";
import { fitsSigned } from "../../target/op-class.ts";
import { Depths } from "./depths.ts";

export const regroup = definePass({
  name: "regroup",
  description: "Shortens chains of sums, masks, bit tests and moves between register files.",
  knobs: { enabled: flag(true, "Fold and regroup machine operations.") },
  counters: { regrouped: "Chains shortened." },
  keeps: CONTROL_FLOW,
  run(fn, { analyses, count }) {
    const defs = new Definitions(fn);
    const uses: number[] = [];
    for (const count of countUses(fn)) uses.push(count);
    const loops = () => analyses.loops();
    for (const block of analyses.dominators().order) {
      const depths = new Depths(block, defs, loops);
      const regrouper = new Regrouper(new Builder(fn), block, defs, uses, depths);
      count("regrouped", regrouper.rebuildBlock());
    }
  },
});

class Regrouper {
  constructor(
    private readonly builder: Builder,
    private readonly block: Block,
    private readonly defs: Definitions,
    private readonly uses: number[],
    private readonly depths: Depths,
  ) {}

  /** Returns how many rules applied. What they leave unused is for `dce`. */
  rebuildBlock(): number {
    let applied = 0;
    for (const instr of this.block.instrs) {
      this.builder.position = instr.position;
      while (this.improve(instr)) applied++;
      this.depths.record(instr);
      this.builder.instrs.push(instr);
    }
    this.block.instrs = this.builder.instrs;
    return applied;
  }

  private improve(instr: Instr): boolean {
    if (instr.op === "mov") return this.stayInFloatFile(instr);
    if (isFloat(instr.type)) return false;
    if (instr.op === "add") return this.regroupSum(instr, 0) || this.regroupSum(instr, 1);
    if (instr.op === "and" || instr.op === "or" || instr.op === "xor") {
      return this.regroupLogic(instr, 0) || this.regroupLogic(instr, 1);
    }
    if (instr.op === "shladd") return this.regroupIndex(instr);
    const testsZero =
      (instr.condition === "eq" || instr.condition === "ne") && instr.args[1] === 0n;
    return testsZero && (this.compareDirectly(instr) || this.shiftMaskInstead(instr));
  }

  /** `(late + early) + other` becomes `late + (early + other)`, where `late` may be scaled. */
  private regroupSum(outer: Instr, side: number): boolean {
    const inner = this.absorbable(outer.args[side]);
    const other = at(outer.args, 1 - side);
    if (!inner || isFloat(inner.type)) return false;
    const { op, args } = inner;
    if (op === "shladd" && this.gains(outer, at(args, 0), [at(args, 2), other])) {
      return this.become(outer, op, [at(args, 0), at(args, 1), this.sum(at(args, 2), other)]);
    }
    if (op === "shladd" && isReg(other) && this.gains(outer, at(args, 2), [at(args, 0), other])) {
      return this.become(outer, "add", [at(args, 2), this.emit(op, args.with(2, other))]);
    }
    if (op !== "add" && op !== "sub") return false;
    for (const place of op === "add" ? [0, 1] : [1]) {
      const [late, early] = [at(args, place), at(args, 1 - place)];
      if (!this.gains(outer, late, [early, other])) continue;
      const rest = this.sum(early, other);
      return this.become(outer, op, op === "add" ? [late, rest] : [rest, late]);
    }
    return false;
  }

  private regroupLogic(outer: Instr, side: number): boolean {
    const inner = this.absorbable(outer.args[side]);
    const other = at(outer.args, 1 - side);
    if (inner?.op !== outer.op || !isReg(other) || !inner.args.every(isReg)) return false;
    const [early, late] = inner.args.toSorted((a, b) => this.depths.of(a) - this.depths.of(b));
    if (early === undefined || late === undefined) return false;
    if (!this.gains(outer, late, [early, other])) return false;
    return this.become(outer, outer.op, [late, this.emit(outer.op, [early, other])]);
  }

  /** Two shifts become one, and a constant leaves the index for the base. */
  private regroupIndex(outer: Instr): boolean {
    const [index, shift, base] = [at(outer.args, 0), outer.args[1], at(outer.args, 2)];
    const inner = this.defs.of(index);
    const [value, constant, addend] = inner?.args ?? [];
    if (!isReg(value) || typeof constant !== "bigint" || typeof shift !== "bigint") return false;
    if (inner?.op === "shladd" && addend === 0n && constant + shift <= MAX_SHLADD_COUNT) {
      return this.become(outer, "shladd", [value, constant + shift, base]);
    }
    if (inner?.op !== "add" || !this.absorbable(index)) return false;
    if (!this.gains(outer, value, [base])) return false;
    return this.become(outer, "shladd", [value, shift, this.sum(base, constant << shift)]);
  }

  /** `a - b == 0` is `a == b`. */
  private compareDirectly(compare: Instr): boolean {
    const difference = this.absorbable(compare.args[0]);
    if (difference?.op !== "sub" || !difference.args.every(isReg)) return false;
    return this.become(compare, "cmp", difference.args.slice());
  }

  /** `(word >> n) & 1` tests as `word & (1 << n)`, whose slow shift need not wait for the word. */
  private shiftMaskInstead(compare: Instr): boolean {
    const bit = this.absorbable(compare.args[0]);
    const shift = bit?.op === "and" && bit.args[1] === 1n && this.absorbable(bit.args[0]);
    if (!shift || (shift.op !== "shr" && shift.op !== "sar")) return false;
    const [word, count] = shift.args;
    if (!isReg(word) || !isReg(count)) return false;
    if (this.depths.of(word) <= this.depths.of(count)) return false;
    const mask = this.emit("shl", [this.emit("mov", [1n]), count]);
    return this.become(compare, "cmp", [this.emit("and", [word, mask]), 0n], "i64");
  }

  /** A product that is multiplied again need not visit an integer register in between. */
  private stayInFloatFile(move: Instr): boolean {
    const earlier = move.type === "f64" ? this.defs.of(move.args[0]) : undefined;
    if (earlier?.op !== "mov" || earlier.type !== "i64") return false;
    const inFloatFile = (operand: Operand | undefined) =>
      isReg(operand) && isFloat(regType(this.builder.fn, operand));
    if (inFloatFile(move.args[0]) || !inFloatFile(earlier.args[0])) return false;
    return this.become(move, "mov", earlier.args.slice());
  }

  /** The definition of an operand that is computed in this block for one use. */
  private absorbable(operand: Operand | undefined): Instr | undefined {
    const alone = isReg(operand) && this.uses[operand] === 1;
    return alone && this.defs.blockOf(operand) === this.block ? this.defs.of(operand) : undefined;
  }

  /** Whether `outer` would be ready sooner if it combined `late` with the sum of the rest. */
  private gains(outer: Instr, late: Operand, rest: readonly Operand[]): boolean {
    const { depths } = this;
    if (!isReg(late)) return false;
    const others = depths.afterAll(rest.map((operand) => this.stem(operand, rest)));
    return depths.after(Math.max(depths.of(late), others)) < depths.afterAll(outer.args);
  }

  /** What `sum` will really add to: given a constant, it looks through the addition of another. */
  private stem(operand: Operand, addends: readonly Operand[]): Operand {
    const def = this.defs.of(operand);
    const constant = addends.find((addend) => typeof addend === "bigint");
    if (def?.op !== "add" || typeof def.args[1] !== "bigint" || constant === undefined)
      return operand;
    const root = at(def.args, 0);
    const fits = fitsSigned(def.args[1] + constant, ADD_IMMEDIATE_BITS);
    return fits && this.defs.blockOf(operand) === this.block ? root : operand;
  }

  private sum(a: Operand, b: Operand): Reg {
    if (typeof a === "bigint") {
      return typeof b === "bigint" ? this.emit("mov", [a + b]) : this.sum(b, a);
    }
    if (typeof b !== "bigint") return this.emit("add", [a, b]);
    const root = this.stem(a, [b]);
    const earlier = root === a ? 0n : this.defs.of(a)?.args[1];
    const total = typeof earlier === "bigint" ? earlier + b : b;
    if (total === 0n && isReg(root)) return root;
    const fits = fitsSigned(total, ADD_IMMEDIATE_BITS);
    return this.emit("add", [root, fits ? total : this.emit("mov", [total])]);
  }

  private emit(op: Op, args: Operand[]): Reg {
    const dest = this.builder.value(op, "i64", args);
    const instr = at(this.builder.instrs, this.builder.instrs.length - 1);
    this.defs.record(instr, this.block);
    this.depths.record(instr);
    this.countUses(args, 1);
    return dest;
  }

  private become(instr: Instr, op: Op, args: Operand[], type: Type = instr.type): true {
    this.countUses(args, 1);
    this.release(instr);
    rewriteInstr(instr, op, type, args, { condition: instr.condition });
    return true;
  }

  /** Withdraws an instruction's uses, and those of the pure operands that only it needed. */
  private release({ args }: Instr): void {
    for (const arg of args.filter(isReg)) {
      this.countUses([arg], -1);
      const def = this.defs.of(arg);
      if (this.uses[arg] === 0 && (def?.op === "add" || def?.op === "shladd")) this.release(def);
    }
  }

  private countUses(operands: readonly Operand[], change: number): void {
    for (const reg of operands.filter(isReg)) this.uses[reg] = (this.uses[reg] ?? 0) + change;
  }
}
