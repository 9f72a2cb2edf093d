/**
 * The classical optimisations again, within each superblock and hyperblock (Sias, B.10): merged and
 * unrolled code repeats computations, copies values and steps its counters one after another.
 */
import { CONTROL_FLOW } from "../../analysis/analyses.ts";
import { copySource } from "../../backend/registers/interference.ts";
import { removeDeadCode } from "../../backend/tidy.ts";
import { regType } from "../../ir/function.ts";
import { isReg, isSymbol, rewriteInstr } from "../../ir/instr.ts";
import type { Fn, Instr, MemoryAccess, Reg } from "../../ir/ir.ts";
import { mayAlias } from "../../ir/memory.ts";
import { hasEffect, isFloat, OPS } from "../../ir/ops.ts";
import { at } from "../../ir/support.ts";
import { flag } from "../../knobs.ts";
import { definePass } from "../../pass.ts";
import { ADD_IMMEDIATE_BITS } from "../../target/encoding.ts";
import { fitsSigned } from "../../target/op-class.ts";
import { isRegionBlock } from "./rename.ts";

const counters = {
  combined: "Chains of additions and copies shortened.",
  reused: "Computations and loads replaced by an earlier result.",
  removed: "Dead operations removed.",
};
type Count = (counter: keyof typeof counters) => void;

export const regionCleanup = definePass({
  name: "regionCleanup",
  description: "Propagates copies, combines additions and reuses results within region blocks.",
  knobs: { enabled: flag(true, "Optimise superblocks and hyperblocks once they are formed.") },
  counters,
  keeps: CONTROL_FLOW,
  run(fn, { count }) {
    for (const block of fn.blocks.filter(isRegionBlock)) {
      const values = new LocalValues(fn, count);
      for (const instr of block.instrs) values.simplify(instr);
      block.instrs = block.instrs.filter(
        ({ op, dests, args }) => op !== "mov" || dests[0] !== args[0],
      );
    }
    count("removed", removeDeadCode(fn));
  },
});

/** A register as it was after a given write. */
interface Version {
  readonly reg: Reg;
  readonly version: number;
}

class LocalValues {
  private readonly versions = new Map<Reg, number>();
  /** Registers known to equal another plus a constant. */
  private readonly sums = new Map<Reg, Version & { readonly offset: bigint }>();
  private readonly results = new Map<
    string,
    Version & { readonly memory: MemoryAccess | undefined }
  >();

  constructor(
    private readonly fn: Fn,
    private readonly count: Count,
  ) {}

  simplify(instr: Instr): void {
    instr.args = instr.args.map((arg) => {
      const sum = isReg(arg) ? this.sumFor(arg) : undefined;
      return sum?.offset === 0n ? sum.reg : arg;
    });
    this.combineAdditions(instr);
    const key = this.keyOf(instr);
    const earlier = key === undefined ? undefined : this.results.get(key);
    const reusable = earlier !== undefined && this.isCurrent(earlier);
    if (reusable) {
      rewriteInstr(instr, "mov", regType(this.fn, earlier.reg), [earlier.reg]);
      this.count("reused");
    }
    this.forgetWhatChanges(instr);

    const sum = this.asSum(instr);
    const base = sum && { ...this.current(sum.reg), offset: sum.offset };
    for (const dest of instr.dests) {
      this.versions.set(dest, this.current(dest).version + 1);
      this.sums.delete(dest);
    }
    const [dest] = instr.dests;
    if (dest === undefined || instr.guard !== undefined) return;
    if (base) this.sums.set(dest, base);
    if (key !== undefined && !reusable)
      this.results.set(key, { ...this.current(dest), memory: instr.memory });
  }

  private combineAdditions(instr: Instr): void {
    const outer = this.asSum(instr);
    const inner = outer && this.sumFor(outer.reg);
    if (!inner || !fitsSigned(inner.offset + outer.offset, ADD_IMMEDIATE_BITS)) return;
    rewriteInstr(instr, "add", instr.type, [inner.reg, inner.offset + outer.offset]);
    this.count("combined");
  }

  private asSum(instr: Instr): { reg: Reg; offset: bigint } | undefined {
    const source = copySource(this.fn, instr);
    if (source !== undefined) return { reg: source, offset: 0n };
    const [reg, offset] = instr.args;
    const adds = instr.op === "add" && !isFloat(instr.type);
    return adds && isReg(reg) && typeof offset === "bigint" ? { reg, offset } : undefined;
  }

  private keyOf(instr: Instr): string | undefined {
    const { op, type, from, width, memory, slot } = instr;
    const trivial = op === "mov" && !isSymbol(instr.args[0]) && !isReg(instr.args[0]);
    if (hasEffect(instr) || op === "cmp" || trivial || copySource(this.fn, instr) !== undefined)
      return;
    const operands = instr.args.map((arg) => {
      if (isReg(arg)) return `%${arg}.${this.current(arg).version}`;
      return isSymbol(arg) ? `@${arg.symbol}+${arg.offset}` : arg;
    });
    const file = isFloat(regType(this.fn, at(instr.dests, 0)));
    const place = slot && this.fn.slots.indexOf(slot);
    return [op, type, from, width, memory?.size, place, file, ...operands].join(" ");
  }

  /** Nothing is kept over a call, where it would need a preserved register. */
  private forgetWhatChanges({ op, memory: written }: Instr): void {
    const { kind } = OPS[op];
    if (kind === "call" || kind === "state") {
      this.results.clear();
      this.sums.clear();
    }
    if (op !== "store" || !written) return;
    for (const [key, { memory }] of this.results) {
      if (memory && mayAlias(memory, written)) this.results.delete(key);
    }
  }

  private sumFor(reg: Reg): (Version & { readonly offset: bigint }) | undefined {
    const sum = this.sums.get(reg);
    return sum && this.isCurrent(sum) ? sum : undefined;
  }

  private current(reg: Reg): Version {
    return { reg, version: this.versions.get(reg) ?? 0 };
  }

  private isCurrent({ reg, version }: Version): boolean {
    return this.current(reg).version === version;
  }
}
