/** Value numbering within one region block. A fact holds under the guard of the write that made it. */
import { ALWAYS, type Bdd, type Cond } from "../../analysis/predication/bdd.ts";
import { copySource } from "../../backend/registers/interference.ts";
import { compare, evaluate } from "../../ir/evaluate.ts";
import { regType } from "../../ir/function.ts";
import { isReg, isSymbol, rewriteInstr } from "../../ir/instr.ts";
import type { Fn, Instr, MemoryAccess, Operand, Reg } from "../../ir/ir.ts";
import { mayAlias } from "../../ir/memory.ts";
import { hasEffect, isFloat, OPS } from "../../ir/ops.ts";
import { at, must } from "../../ir/support.ts";
import { ADD_IMMEDIATE_BITS, acceptsConstant } from "../../target/encoding.ts";
import { fitsSigned, SHORT_CONSTANT_BITS } from "../../target/op-class.ts";

export type Change = "combined" | "reused" | "folded";

/** A register as it was after a given write, in the cases where that write happened. */
interface Version {
  readonly reg: Reg;
  readonly version: number;
  readonly holds: Cond;
}

interface Sum extends Version {
  readonly offset: bigint;
}

/** Where a memory cell's content is to be found. A stored value may have more bits than the cell. */
interface Cell extends Version {
  readonly memory: MemoryAccess;
  readonly base: string;
  readonly offset: bigint;
  readonly stored: boolean;
}

export class LocalValues {
  private readonly versions = new Map<Reg, number>();
  /** Registers known to equal another plus a constant. */
  private readonly sums = new Map<Reg, Sum>();
  private readonly constants = new Map<Reg, { value: bigint; holds: Cond }>();
  private readonly results = new Map<string, Version>();
  private cells: Cell[] = [];
  /** The guard of the instruction in hand. */
  private guard = ALWAYS;

  constructor(
    private readonly fn: Fn,
    private readonly bdd: Bdd,
    private readonly count: (change: Change) => void,
  ) {}

  simplify(instr: Instr, guard: Cond): void {
    this.guard = guard;
    instr.args = instr.args.map((arg) => {
      const sum = isReg(arg) ? this.sumFor(arg) : undefined;
      return sum?.offset === 0n ? sum.reg : arg;
    });
    this.foldConstants(instr);
    this.combineAdditions(instr);
    const key = this.keyOf(instr);
    const reused = key === undefined ? this.reuseCell(instr) : this.reuseResult(instr, key);
    if (reused) this.count("reused");
    this.record(instr, reused ? undefined : key);
  }

  private foldConstants(instr: Instr): void {
    if (OPS[instr.op].kind !== "pure" || !instr.args.some(isReg)) return;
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
    const outer = this.asSum(instr);
    const inner = outer && this.sumFor(outer.reg);
    if (!inner || !fitsSigned(inner.offset + outer.offset, ADD_IMMEDIATE_BITS)) return;
    rewriteInstr(instr, "add", instr.type, [inner.reg, inner.offset + outer.offset]);
    this.count("combined");
  }

  private reuseResult(instr: Instr, key: string): boolean {
    const earlier = this.results.get(key);
    if (!earlier || !this.isCurrent(earlier)) return false;
    rewriteInstr(instr, "mov", regType(this.fn, earlier.reg), [earlier.reg]);
    return true;
  }

  private reuseCell(instr: Instr): boolean {
    const { memory, dests } = instr;
    if (instr.op !== "load" || !memory || hasEffect(instr) || dests.length > 1) return false;
    const { base, offset } = this.addressOf(instr);
    const floating = this.inFloatFile(dests[0]);
    const cell = this.cells.findLast(
      (other) =>
        other.base === base &&
        other.offset === offset &&
        other.memory.size === memory.size &&
        this.inFloatFile(other.reg) === floating &&
        this.isCurrent(other),
    );
    if (!cell) return false;
    const width = ([8, 16, 32] as const).find((bits) => bits === 8 * memory.size);
    if (cell.stored && width && !floating)
      rewriteInstr(instr, "zext", "i64", [cell.reg], { width });
    else rewriteInstr(instr, "mov", regType(this.fn, cell.reg), [cell.reg]);
    return true;
  }

  private record(instr: Instr, key: string | undefined): void {
    const { op, args, memory } = instr;
    // Nothing is kept over a call, where it would need a preserved register.
    if (OPS[op].kind === "call" || OPS[op].kind === "state") {
      this.results.clear();
      this.sums.clear();
      this.cells = [];
    }
    const access = memory && { memory, ...this.addressOf(instr), stored: op === "store" };
    if (access?.stored) this.cells = this.cells.filter((cell) => !mayOverlap(cell, access));
    const sum = this.asSum(instr);
    const base = sum && { ...this.current(sum.reg), offset: sum.offset };
    const storedValue = access?.stored && isReg(args[1]) ? this.current(args[1]) : undefined;
    for (const dest of instr.dests) {
      this.versions.set(dest, this.current(dest).version + 1);
      this.sums.delete(dest);
      this.constants.delete(dest);
    }
    const [dest] = instr.dests;
    const result = dest === undefined ? undefined : this.current(dest);
    const content = access?.stored ? storedValue : result;
    // A promoted load's alias facts hold only where it was wanted, so it can stand for no other.
    if (access && content && !memory.volatile && !instr.speculative && !memory.promoted)
      this.cells.push({ ...content, ...access });
    if (!result) return;
    if (base) this.sums.set(result.reg, base);
    if (key !== undefined) this.results.set(key, result);
    const isInteger = instr.type !== "pred" && !this.inFloatFile(dest);
    if (op === "mov" && typeof args[0] === "bigint" && isInteger)
      this.constants.set(result.reg, { value: args[0], holds: this.guard });
  }

  private asSum(instr: Instr): { reg: Reg; offset: bigint } | undefined {
    const source = copySource(this.fn, instr);
    if (source !== undefined) return { reg: source, offset: 0n };
    const [reg, offset] = instr.args;
    const adds = instr.op === "add" && !isFloat(instr.type);
    return adds && isReg(reg) && typeof offset === "bigint" ? { reg, offset } : undefined;
  }

  private keyOf(instr: Instr): string | undefined {
    const { op, type, from, width, slot } = instr;
    const trivial = op === "mov" && !isSymbol(instr.args[0]) && !isReg(instr.args[0]);
    if (OPS[op].kind !== "pure" || op === "cmp" || trivial) return;
    if (copySource(this.fn, instr) !== undefined) return;
    const operands = instr.args.map((arg) => this.describe(arg));
    const place = slot && this.fn.slots.indexOf(slot);
    return [op, type, from, width, place, this.inFloatFile(instr.dests[0]), ...operands].join(" ");
  }

  private addressOf({ args }: Instr): { base: string; offset: bigint } {
    const address = at(args, 0);
    const sum = isReg(address) ? this.sumFor(address) : undefined;
    return { base: this.describe(sum?.reg ?? address), offset: sum?.offset ?? 0n };
  }

  private describe(operand: Operand): string {
    if (isReg(operand)) return `%${operand}.${this.current(operand).version}`;
    return isSymbol(operand) ? `@${operand.symbol}+${operand.offset}` : String(operand);
  }

  private constantFor(operand: Operand): bigint | undefined {
    if (!isReg(operand)) return isSymbol(operand) ? undefined : operand;
    const known = this.constants.get(operand);
    return known && this.bdd.implies(this.guard, known.holds) ? known.value : undefined;
  }

  private sumFor(reg: Reg): Sum | undefined {
    const sum = this.sums.get(reg);
    return sum && this.isCurrent(sum) ? sum : undefined;
  }

  private inFloatFile(reg: Reg | undefined): boolean {
    return reg !== undefined && isFloat(regType(this.fn, reg));
  }

  private current(reg: Reg): Version {
    return { reg, version: this.versions.get(reg) ?? 0, holds: this.guard };
  }

  private isCurrent({ reg, version, holds }: Version): boolean {
    return this.current(reg).version === version && this.bdd.implies(this.guard, holds);
  }
}

function mayOverlap(cell: Cell, store: Pick<Cell, "memory" | "base" | "offset">): boolean {
  if (cell.base !== store.base) return mayAlias(cell.memory, store.memory);
  const distance = store.offset - cell.offset;
  return distance < cell.memory.size && -distance < store.memory.size;
}
