/**
 * The outcomes of a block's comparisons, as conditions. Comparisons of one value are related: each
 * cuts the value's range into pieces, so `x > 5` and `x < 5` come out disjoint, as do `a < b` and
 * `a == b`.
 */
import { compare } from "../../ir/evaluate.ts";
import { isReg, isSymbol, SWAPPED } from "../../ir/instr.ts";
import type { Condition, Instr, Operand, Reg, Type } from "../../ir/ir.ts";
import { isFloat, sizeOf } from "../../ir/ops.ts";
import { at, must } from "../../ir/support.ts";
import { ALWAYS, type Bdd, type Cond, NEVER } from "./bdd.ts";
import { Range } from "./range.ts";

const SIGNED: Partial<Record<Condition, Condition>> = {
  ltu: "lt",
  leu: "le",
  gtu: "gt",
  geu: "ge",
};

/** Names what an operand holds: a register's value on entry by its number, any other by one below zero. */
type Value = number;
/** More than there are of either sort. */
const MAX_VALUES = 2 ** 24;

/** In a list of the writes whose registers have one hash, the latest first. */
interface Write {
  readonly reg: Reg;
  readonly value: Value;
  readonly when: Cond;
  readonly constant: bigint | undefined;
  readonly earlier: Write | undefined;
}

export class Outcomes {
  /** A hash table, which costs far less than a `Map` for each of the many writes that no test reads. */
  private readonly writes: (Write | undefined)[];
  private readonly ranges = new Map<number, Range>();
  private literals: Map<bigint | string, Value> | undefined;
  private floatTests: Map<string, Cond> | undefined;
  private lastValue = 0;

  /** `size` is about how many writes there will be. */
  constructor(
    private readonly bdd: Bdd,
    size = 64,
  ) {
    this.writes = new Array(1 << (32 - Math.clz32(size)));
  }

  noteWrites({ op, dests, args }: Instr, when: Cond): void {
    const { writes } = this;
    const constant = op === "mov" && typeof args[0] === "bigint" ? args[0] : undefined;
    for (let i = 0; i < dests.length; i++) {
      const reg = dests[i] ?? 0;
      const bucket = reg & (writes.length - 1);
      writes[bucket] = { reg, value: --this.lastValue, when, constant, earlier: writes[bucket] };
    }
  }

  /** When the comparison holds, given that its guard does. */
  of(instr: Instr, guard: Cond): Cond {
    const { type } = instr;
    const condition = must(instr.condition, "condition");
    const left = at(instr.args, 0);
    const right = at(instr.args, 1);
    if (typeof left === "bigint" && typeof right === "bigint") {
      return compare(condition, type, left, right) ? ALWAYS : NEVER;
    }
    const a = this.valueOf(left, guard);
    if (isFloat(type)) {
      return this.floatTest(`${condition} ${type} ${a} ${this.valueOf(right, guard)}`);
    }
    if (typeof right === "bigint") {
      const asFlag = isReg(left) ? this.flagTest(left, guard, condition, type, right) : undefined;
      return asFlag ?? this.rangeTest(4 * a, type, condition, right);
    }
    const b = this.valueOf(right, guard);
    if (typeof left === "bigint") return this.rangeTest(4 * b, type, SWAPPED[condition], left);
    // The order of two values is a number, compared with zero.
    const pair = 2 * MAX_VALUES * Math.min(a, b) + Math.max(a, b);
    const order = a < b ? condition : SWAPPED[condition];
    const signed = SIGNED[order];
    return this.rangeTest(4 * pair + (signed ? 2 : 1), type, signed ?? order, 0n);
  }

  /** The test of a register that holds one of several constants, each written under its own guard. */
  private flagTest(flag: Reg, guard: Cond, condition: Condition, type: Type, bound: bigint) {
    const { bdd } = this;
    let unwritten = guard;
    let outcome = NEVER;
    for (let write = this.writesLike(flag); write && unwritten !== NEVER; write = write.earlier) {
      const seen = write.reg === flag ? bdd.and(unwritten, write.when) : NEVER;
      if (seen === NEVER) continue;
      if (write.constant === undefined) return undefined;
      if (compare(condition, type, write.constant, bound)) outcome = bdd.or(outcome, seen);
      unwritten = bdd.andNot(unwritten, write.when);
    }
    return unwritten === NEVER ? outcome : undefined;
  }

  /** Writes that a guard rules out do not count, since a schedule may put them anywhere. */
  private valueOf(operand: Operand, guard: Cond): Value {
    if (isReg(operand)) {
      for (let write = this.writesLike(operand); write; write = write.earlier) {
        if (write.reg === operand && !this.bdd.disjoint(write.when, guard)) return write.value;
      }
      return operand;
    }
    const key = isSymbol(operand) ? `${operand.symbol}+${operand.offset}` : operand;
    this.literals ??= new Map();
    const value = this.literals.get(key) ?? --this.lastValue;
    this.literals.set(key, value);
    return value;
  }

  private writesLike(reg: Reg): Write | undefined {
    return this.writes[reg & (this.writes.length - 1)];
  }

  private floatTest(key: string): Cond {
    this.floatTests ??= new Map();
    const outcome = this.floatTests.get(key) ?? this.bdd.fresh();
    this.floatTests.set(key, outcome);
    return outcome;
  }

  /** The last two bits of `subject` tell a value from the signed or unsigned order of a pair. */
  private rangeTest(subject: number, type: Type, condition: Condition, bound: bigint): Cond {
    const key = 2 * subject + (sizeOf(type) === 4 ? 0 : 1);
    const known = this.ranges.get(key);
    if (known) return known.test(condition, bound);
    const range = new Range(this.bdd, type, condition, bound);
    this.ranges.set(key, range);
    return range.first;
  }
}
