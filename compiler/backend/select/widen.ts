/**
 * Widens i32 to the machine's 64-bit arithmetic. The upper half of a widened value is garbage unless
 * `upper-bits.ts` knows better, and an extension goes wherever an operation would see it. Compares,
 * divisions and conversions to integer have 32-bit forms, and keep their type.
 */

import { CONTROL_FLOW } from "../../analysis/analyses.ts";
import { Definitions } from "../../analysis/definitions.ts";
import { rangeOf, within } from "../../analysis/ranges.ts";
import type { Builder } from "../../ir/builder.ts";
import { forEachInstr, newReg } from "../../ir/function.ts";
import { isReg, rewriteInstr } from "../../ir/instr.ts";
import type { Fn, Instr, Operand, Type } from "../../ir/ir.ts";
import { changeAccess } from "../../ir/memory.ts";
import { isDivision } from "../../ir/ops.ts";
import { at } from "../../ir/support.ts";
import { definePass } from "../../pass.ts";
import { rewriteInstrs } from "../rewrite.ts";
import { findUpperBits, SIGN_COPIES, type UpperBits, ZEROS } from "./upper-bits.ts";

const WIDTHS = { 1: 8, 2: 16, 4: 32 } as const;
const COUNT_MASK = 31n;

export const widen = definePass({
  name: "widen",
  description: "Widens 32-bit integers to 64 bits, with explicit extensions.",
  knobs: {},
  counters: { inserted: "Extensions added.", removed: "Extensions found needless." },
  keeps: CONTROL_FLOW,
  run(fn, { count }) {
    const defs = new Definitions(fn);
    const widener = new Widener(findUpperBits(fn, defs), findSmallCounts(fn, defs), count);
    rewriteInstrs(fn, (instr, builder) => {
      widener.widen(instr, builder);
    });
    fn.regTypes = fn.regTypes.map(widened);
    fn.returnType &&= widened(fn.returnType);
    fn.machineLevel = true;
  },
});

function widened(type: Type): Type {
  return type === "i32" ? "i64" : type;
}

/** The shifts whose counts need no mask: the machine reads six bits of one, all of which are valid. */
function findSmallCounts(fn: Fn, defs: Definitions): Set<Instr> {
  const shifts = new Set<Instr>();
  forEachInstr(fn, (instr) => {
    const count = isShift(instr) && instr.type === "i32" ? instr.args[1] : undefined;
    if (!isReg(count)) return;
    if (within(rangeOf(defs, count, "i32"), { min: 0n, max: COUNT_MASK })) shifts.add(instr);
  });
  return shifts;
}

function isShift({ op }: Instr): boolean {
  return op === "shl" || op === "shr" || op === "sar";
}

class Widener {
  constructor(
    private readonly upperBits: (operand: Operand) => UpperBits,
    private readonly smallCounts: ReadonlySet<Instr>,
    private readonly count: (counter: "inserted" | "removed") => void,
  ) {}

  widen(instr: Instr, builder: Builder): void {
    const { op, type } = instr;
    instr.noOverflow = false;
    if (instr.argTypes?.includes("i32")) instr.argTypes = instr.argTypes.map(widened);
    if (op === "cmp" || op === "ftoi" || isDivision(instr)) return;
    instr.type = widened(type);
    if (op === "trunc") rewriteInstr(instr, "mov", "i64", instr.args);
    else if (op === "load") this.load(instr, type, builder);
    else if (op === "sext" || op === "zext") this.dropIfNeedless(instr);
    else if (isShift(instr)) {
      if (type === "i32") this.shift(instr, builder);
    } else if (instr.from === "i32") {
      instr.from = "i64";
      if (op !== "bitcast") this.extendFirst(instr, op === "itof" ? "sext" : "zext", builder);
    }
  }

  private load(instr: Instr, type: Type, builder: Builder): void {
    const { memory } = instr;
    if (!memory?.signed) return;
    const plain = changeAccess(memory, { signed: false });
    instr.memory = plain;
    if (memory.size === 8 || (memory.size === 4 && type === "i32")) return;
    const raw = newReg(builder.fn, "i64");
    builder.emit("load", "i64", [raw], instr.args, { memory: plain });
    rewriteInstr(instr, "sext", "i64", [raw], { width: WIDTHS[memory.size] });
    this.count("inserted");
  }

  private dropIfNeedless(instr: Instr): void {
    if (instr.width !== 32 || !this.isExtended(at(instr.args, 0), instr.op)) return;
    rewriteInstr(instr, "mov", "i64", instr.args);
    this.count("removed");
  }

  private shift(instr: Instr, builder: Builder): void {
    const [value, count] = [at(instr.args, 0), at(instr.args, 1)];
    const extension = instr.op === "shr" ? "zext" : "sext";
    const needsExtension = instr.op !== "shl" && !this.isExtended(value, extension);
    if (typeof count !== "bigint") {
      if (!this.smallCounts.has(instr))
        instr.args[1] = builder.value("and", "i64", [count, COUNT_MASK]);
      if (needsExtension) this.extendFirst(instr, extension, builder);
    } else if (needsExtension) {
      const start = count & COUNT_MASK;
      rewriteInstr(instr, instr.op === "shr" ? "extractu" : "extract", "i64", [
        value,
        start,
        32n - start,
      ]);
    } else instr.args[1] = count & COUNT_MASK;
  }

  private extendFirst(instr: Instr, extension: "sext" | "zext", builder: Builder): void {
    const value = at(instr.args, 0);
    if (this.isExtended(value, extension)) return;
    instr.args[0] = builder.value(extension, "i64", [value], { width: 32 });
    this.count("inserted");
  }

  private isExtended(value: Operand, extension: Instr["op"]): boolean {
    return (this.upperBits(value) & (extension === "sext" ? SIGN_COPIES : ZEROS)) !== 0;
  }
}
