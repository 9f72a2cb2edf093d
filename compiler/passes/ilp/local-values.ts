/** Value numbering within one region block. A fact holds under the guard of the write that made it. */
import { ALWAYS, type Bdd, type Cond } from "../../analysis/predication/bdd.ts";
import { copySource } from "../../backend/registers/interference.ts";
import { compare, evaluate } from "../../ir/evaluate.ts";
import { regType } from "../../ir/function.ts";
import { isReg, isSymbol, rewriteInstr } from "../../ir/instr.ts";
import type { Fn, Instr, MemoryAccess, Operand, Reg } from "../../ir/ir.ts";
import { hasEffect, isFloat, kindOf } from "../../ir/ops.ts";
import { at, must } from "../../ir/support.ts";
import { ADD_IMMEDIATE_BITS, acceptsConstant } from "../../target/encoding.ts";
import { fitsSigned, SHORT_CONSTANT_BITS } from "../../target/op-class.ts";
import { type Cell, KnownCells } from "./known-cells.ts";
import { type Computation, type Known, KnownResults } from "./known-results.ts";

export type Change = "combined" | "reused" | "folded";

/** A register as it was after a given write, in the cases where that write happened. */
interface Version {
  readonly reg: Reg;
  readonly version: number;
  readonly holds: Cond;
}

/** What is known of a register's latest write. */
interface Fact extends Version {
  readonly constant: bigint | undefined;
  /** It equals this other register plus `offset`. */
  readonly base: Version | undefined;
  readonly offset: bigint;
}

/** Where a memory cell's content is to be found. A stored value may have more bits than the cell. */
interface Content {
  readonly holder: Version;
  readonly stored: boolean;
}

export class LocalValues {
  /** By register. Each write's version is a new number, above that of any register. */
  private readonly facts: (Fact | undefined)[];
  private nextVersion: number;
  /** Constants hold within their block, and sums up to a call: these are the first versions to count. */
  private constantsFrom = 0;
  private sumsFrom = 0;
  private readonly results = new KnownResults<Version>();
  private readonly cells = new KnownCells<Content>();
  /** The guard of the instruction in hand. */
  private guard = ALWAYS;

  constructor(
    private readonly fn: Fn,
    private readonly bdd: Bdd,
    private readonly count: (change: Change) => void,
  ) {
    this.facts = new Array(fn.regTypes.length);
    this.nextVersion = fn.regTypes.length;
  }

  startBlock(): void {
    this.forgetValues();
    this.constantsFrom = this.nextVersion;
  }

  simplify(instr: Instr, guard: Cond): void {
    this.guard = guard;
    const { args } = instr;
    for (let i = 0; i < args.length; i++) {
      const sum = this.sumFor(args[i]);
      if (sum?.base && sum.offset === 0n) args[i] = sum.base.reg;
    }
    let known: Known<Version> | undefined;
    let reused = false;
    if (kindOf(instr.op) === "pure") {
      this.foldConstants(instr);
      this.combineAdditions(instr);
      const computation = this.computationOf(instr);
      known = computation && this.results.find(computation);
      reused = this.reuseResult(instr, known?.result);
    } else if (instr.op === "load") reused = this.reuseCell(instr);
    if (reused) this.count("reused");
    this.record(instr, reused ? undefined : known);
  }

  private foldConstants(instr: Instr): void {
    if (!instr.args.some((arg) => isReg(arg) && this.constantFor(arg) !== undefined)) return;
    if (isFloat(instr.type) || instr.type === "pred" || this.inFloatFile(instr.dests[0])) return;
    const values = instr.args.map((arg) => this.constantFor(arg));
    if (values.every((value) => value !== undefined) && this.replaceByValue(instr, values)) {
      this.count("folded");
      return;
    }
    const [, second] = values;
    if (second === undefined || !isReg(instr.args[1]) || !acceptsConstant(instr, 1, second)) return;
    instr.args[1] = second;
    this.count("folded");
  }

  private replaceByValue(instr: Instr, values: bigint[]): boolean {
    if (instr.op === "cmp") {
      const condition = must(instr.condition, "condition");
      const holds = compare(condition, instr.type, at(values, 0), at(values, 1));
      rewriteInstr(instr, "cmp", "i64", [0n, 0n], {
        condition: holds ? "eq" : "ne",
        mode: instr.mode,
      });
      return true;
    }
    const value = evaluate(instr, values);
    if (value === undefined || !fitsSigned(value, SHORT_CONSTANT_BITS)) return false;
    rewriteInstr(instr, "mov", "i64", [value]);
    return true;
  }

  private combineAdditions(instr: Instr): void {
    const outer = this.addend(instr);
    const inner = outer === undefined ? undefined : this.sumFor(instr.args[0]);
    if (outer === undefined || !inner?.base) return;
    if (!fitsSigned(inner.offset + outer, ADD_IMMEDIATE_BITS)) return;
    rewriteInstr(instr, "add", instr.type, [inner.base.reg, inner.offset + outer]);
    this.count("combined");
  }

  private reuseResult(instr: Instr, earlier: Version | undefined): boolean {
    if (!earlier || !this.isCurrent(earlier)) return false;
    rewriteInstr(instr, "mov", regType(this.fn, earlier.reg), [earlier.reg]);
    return true;
  }

  private reuseCell(instr: Instr): boolean {
    const { memory, dests } = instr;
    if (!memory || hasEffect(instr) || dests.length > 1) return false;
    const floating = this.inFloatFile(dests[0]);
    const content = this.cells.find(
      this.cellOf(instr, memory),
      ({ holder }) => this.inFloatFile(holder.reg) === floating && this.isCurrent(holder),
    );
    if (!content) return false;
    const { reg } = content.holder;
    const width = ([8, 16, 32] as const).find((bits) => bits === 8 * memory.size);
    if (content.stored && width && !floating) rewriteInstr(instr, "zext", "i64", [reg], { width });
    else rewriteInstr(instr, "mov", regType(this.fn, reg), [reg]);
    return true;
  }

  private record(instr: Instr, known: Known<Version> | undefined): void {
    const { op, args, dests, memory } = instr;
    // Nothing is kept over a call, where it would need a preserved register.
    if (op === "call" || kindOf(op) === "state") this.forgetValues();
    const cell = memory && this.cellOf(instr, memory);
    const stored = op === "store";
    if (cell && stored) this.cells.overwrite(cell);
    const storedValue = stored && isReg(args[1]) ? this.current(args[1]) : undefined;
    const source = args[0];
    const offset = this.addend(instr);
    const base = offset !== undefined && isReg(source) ? this.current(source) : undefined;
    const isConstant = op === "mov" && typeof source === "bigint" && instr.type !== "pred";
    let result: Fact | undefined;
    for (const reg of dests) {
      const constant = isConstant && !this.inFloatFile(reg) ? source : undefined;
      const version = this.nextVersion++;
      this.facts[reg] = { reg, version, holds: this.guard, constant, base, offset: offset ?? 0n };
      result ??= this.facts[reg];
    }
    if (known) known.result = result;
    const holder = stored ? storedValue : result;
    // A promoted load's alias facts hold only where it was wanted, so it can stand for no other.
    if (cell && holder && !memory.volatile && !instr.speculative && !memory.promoted)
      this.cells.add(cell, { holder, stored });
  }

  private forgetValues(): void {
    this.results.clear();
    this.sumsFrom = this.nextVersion;
    this.cells.clear();
  }

  /** What it adds to the register that is its first operand, if that is all it does. */
  private addend(instr: Instr): bigint | undefined {
    if (instr.op !== "add") return copySource(this.fn, instr) === undefined ? undefined : 0n;
    const offset = instr.args[1];
    const isSum = typeof offset === "bigint" && isReg(instr.args[0]) && !isFloat(instr.type);
    return isSum ? offset : undefined;
  }

  private computationOf(instr: Instr): Computation | undefined {
    const { op, type, from, width, slot, args } = instr;
    const trivial = op === "mov" && !isSymbol(args[0]) && !isReg(args[0]);
    if (op === "cmp" || trivial || copySource(this.fn, instr) !== undefined) return undefined;
    const operands = args.map((arg) => (isReg(arg) ? this.versionOf(arg) : arg));
    return { op, type, from, width, slot, inFloatFile: this.inFloatFile(instr.dests[0]), operands };
  }

  private cellOf({ args }: Instr, memory: MemoryAccess): Cell {
    const address = at(args, 0);
    const sum = this.sumFor(address);
    const offset = sum ? Number(sum.offset) : 0;
    if (sum?.base && Number.isSafeInteger(offset))
      return { memory, base: sum.base.version, offset };
    return { memory, base: isReg(address) ? this.versionOf(address) : address, offset: 0 };
  }

  private constantFor(operand: Operand): bigint | undefined {
    if (!isReg(operand)) return isSymbol(operand) ? undefined : operand;
    const fact = this.facts[operand];
    if (fact?.constant === undefined || fact.version < this.constantsFrom) return undefined;
    return this.bdd.implies(this.guard, fact.holds) ? fact.constant : undefined;
  }

  private sumFor(operand: Operand | undefined): Fact | undefined {
    const fact = isReg(operand) ? this.facts[operand] : undefined;
    return fact?.base && fact.version >= this.sumsFrom && this.isCurrent(fact.base)
      ? fact
      : undefined;
  }

  private inFloatFile(reg: Reg | undefined): boolean {
    return reg !== undefined && isFloat(regType(this.fn, reg));
  }

  private versionOf(reg: Reg): number {
    return this.facts[reg]?.version ?? reg;
  }

  private current(reg: Reg): Version {
    return { reg, version: this.versionOf(reg), holds: this.guard };
  }

  private isCurrent({ reg, version, holds }: Version): boolean {
    return this.versionOf(reg) === version && this.bdd.implies(this.guard, holds);
  }
}
