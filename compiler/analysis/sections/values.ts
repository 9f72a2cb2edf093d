/**
 * The integers and pointers of one function as linear polynomials, in true integers. An unknown is a
 * register, taken as signed, or else an address or a name that the analysis brings in.
 */
import { regType } from "../../ir/function.ts";
import { isReg, isSymbol, NEGATED } from "../../ir/instr.ts";
import type { Condition, Fn, Instr, Operand } from "../../ir/ir.ts";
import { isFloat } from "../../ir/ops.ts";
import { at, must } from "../../ir/support.ts";
import { Definitions } from "../definitions.ts";
import { type Cases, isZero, type System } from "../dependence/system.ts";
import { minus, unknownsOf, weightOf, ZERO } from "../evolution/algebra.ts";
import { Polynomial } from "../polynomial.ts";

/** Coefficients stay far below 64 bits, where those of a polynomial would wrap. */
const MAX_WEIGHT = 1n << 30n;
const ALWAYS: Cases = [[]];

export const atMost = (a: Polynomial, b: Polynomial): Polynomial => minus(b, a);
export const below = (a: Polynomial, b: Polynomial): Polynomial => minus(minus(b, a), 1n);

export class Values {
  readonly defs: Definitions;
  private readonly known = new Map<Operand, Polynomial>();
  private readonly names = new Map<unknown, number>();
  /** The registers that depend on what is in memory. Nothing is learnt from them. */
  private readonly data = new Set<Operand>();

  constructor(private readonly fn: Fn) {
    this.defs = new Definitions(fn);
    const instrs = fn.blocks.flatMap((block) => block.instrs);
    for (let before = -1; this.data.size > before; ) {
      before = this.data.size;
      for (const { op, type, dests, args } of instrs) {
        const inputs = op === "select" ? args.slice(1) : args;
        if (op === "load" || op === "call" || isFloat(type) || inputs.some((a) => this.isData(a)))
          for (const dest of dests) this.data.add(dest);
      }
    }
  }

  isData(operand: Operand): boolean {
    return this.data.has(operand);
  }

  /** An unknown that is no register. */
  named(key: unknown): Polynomial {
    const unknown = this.names.get(key) ?? this.fn.regTypes.length + this.names.size;
    this.names.set(key, unknown);
    return Polynomial.of(unknown);
  }

  isAddressOfGlobal(unknown: number): boolean {
    return [...this.names].some(([key, value]) => value === unknown && typeof key === "string");
  }

  of(operand: Operand): Polynomial {
    if (isSymbol(operand)) return minus(this.named(operand.symbol), BigInt(-operand.offset));
    if (!isReg(operand)) {
      const constant = Polynomial.of(operand);
      return weightOf(constant) <= MAX_WEIGHT ? constant : this.named(operand);
    }
    const value = this.known.get(operand) ?? this.exactly(operand) ?? Polynomial.of(operand);
    this.known.set(operand, value);
    return value;
  }

  /** The value if nothing on the way to it wraps: good for guesses only. */
  roughly(operand: Operand): Polynomial {
    const def = this.defs.of(operand);
    return (def && formula(def, (arg) => this.roughly(arg))) ?? this.of(operand);
  }

  /** For arithmetic that may wrap: the equation that holds wherever `inRange` does. */
  unlessWrapped(instr: Instr): { inRange: System; equation: System } | undefined {
    const value = formula(instr, (arg) => this.of(arg));
    const [dest] = instr.dests;
    if (!value || dest === undefined || this.exactly(dest)) return undefined;
    const isNarrow = instr.type === "i32" || instr.width !== undefined;
    const limit = Polynomial.of(isNarrow ? 1n << 31n : 1n << 60n);
    const least = instr.op === "zext" ? ZERO : limit.scaled(-1n);
    const equation = isZero(minus(this.of(dest), value));
    return { inRange: [atMost(least, value), below(value, limit)], equation };
  }

  /** What ties a quotient or a selection to its operands. */
  casesOf({ op, type, dests, args }: Instr): Cases {
    const [dest] = dests;
    if (dest === undefined || this.isData(dest)) return ALWAYS;
    if (op === "select") {
      return [true, false].flatMap((outcome) => {
        const chosen = isZero(minus(this.of(dest), this.of(at(args, outcome ? 1 : 2))));
        return this.when(at(args, 0), outcome).map((test) => [...test, ...chosen]);
      });
    }
    const divisor = divisorOf(op, args[1], type === "i32" ? 31n : 63n);
    if (!divisor) return ALWAYS;
    const [dividend, product] = [this.of(at(args, 0)), this.of(dest).scaled(divisor)];
    const within = (rest: Polynomial) => [rest, below(rest, Polynomial.of(divisor))];
    const floor = within(minus(dividend, product));
    if (op === "sar") return [floor];
    const ceiling = op === "div" ? within(minus(product, dividend)) : [];
    return [
      [dividend, ...floor],
      [below(dividend, ZERO), ...ceiling],
    ];
  }

  /** The comparison that a predicate holds, if something can be learnt from it. */
  comparison(predicate: Operand): Instr | undefined {
    const test = this.defs.of(predicate);
    if (test?.op !== "cmp" || this.isData(predicate)) return undefined;
    return test.type === "ptr" && test.args.includes(0n) ? undefined : test;
  }

  when(predicate: Operand, outcome: boolean): Cases {
    const test = this.comparison(predicate);
    if (!test) return ALWAYS;
    const condition = must(test.condition, "condition");
    const [a, b] = [this.of(at(test.args, 0)), this.of(at(test.args, 1))];
    return compare(outcome ? condition : NEGATED[condition], a, b, test.type === "ptr");
  }

  private exactly(reg: number): Polynomial | undefined {
    const def = this.defs.of(reg);
    const value = def && formula(def, (arg) => this.of(arg));
    if (!def || !value) return undefined;
    const isNarrow = (unknown: number) => this.fn.regTypes[unknown] === "i32";
    const [first] = def.args;
    if (def.op === "zext" || def.op === "trunc") return undefined;
    if (def.op === "sext")
      return isReg(first) && regType(this.fn, first) === "i32" ? value : undefined;
    const fits = def.type === "i64" && unknownsOf(value).every(isNarrow);
    return def.op === "mov" || def.noOverflow || def.type === "ptr" || fits ? value : undefined;
  }
}

/** The result, if it is linear and does not wrap. */
function formula(instr: Instr, read: (arg: Operand) => Polynomial): Polynomial | undefined {
  const { op, type, args, width } = instr;
  if (isFloat(type) || type === "pred") return undefined;
  const [first, second] = [() => read(at(args, 0)), () => read(at(args, 1))];
  const isWord = (op === "sext" || op === "zext") && width === 32;
  const power = op === "shl" ? divisorOf("sar", args[1], 31n) : undefined;
  let value: Polynomial | undefined;
  if (op === "mov" || op === "trunc" || isWord) value = first();
  else if (op === "add") value = first().plus(second());
  else if (op === "sub") value = minus(first(), second());
  else if (op === "mul") value = first().times(second());
  else if (power) value = first().scaled(power);
  const isLinear = value?.terms.every(({ factors }) => factors.length === 1);
  return value && isLinear && weightOf(value) <= MAX_WEIGHT ? value : undefined;
}

function divisorOf(op: string, by: Operand | undefined, maxShift: bigint): bigint | undefined {
  if (typeof by !== "bigint" || by <= 0n) return undefined;
  const isShift = (op === "sar" || op === "shr") && by < maxShift;
  const divisor = isShift ? 1n << by : op === "div" || op === "divu" ? by : undefined;
  return divisor && divisor <= MAX_WEIGHT ? divisor : undefined;
}

function compare(condition: Condition, a: Polynomial, b: Polynomial, isAddress: boolean): Cases {
  if (condition === "eq") return [isZero(minus(a, b))];
  if (condition === "ne") return [[below(a, b)], [below(b, a)]];
  const [low, high] = condition.startsWith("l") ? [a, b] : [b, a];
  const order = (condition[1] === "t" ? below : atMost)(low, high);
  // As an unsigned number, a negative one is above all that are not.
  return condition.endsWith("u") && !isAddress ? [[low, order], [below(high, ZERO)]] : [[order]];
}
