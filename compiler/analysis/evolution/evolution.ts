/**
 * Scalar evolution: each integer of a function in SSA form as a polynomial in the iteration numbers
 * of its loops and in the values that cannot be explained further. The chain of recurrences
 * {a, +, b, +, c} (Bachmann, Wang and Zima, "Chains of Recurrences") is held in its closed form,
 * a + b C(k, 1) + c C(k, 2), so that sums and products over a whole nest need no rules of their own.
 *
 * A polynomial always equals its value modulo the type's width. It equals the number itself only
 * where no overflow is promised, or where the unknowns' ranges leave room for none.
 */
import { regType } from "../../ir/function.ts";
import { isReg, isSymbol } from "../../ir/instr.ts";
import type { Block, Fn, Instr, Operand, Reg, Type } from "../../ir/ir.ts";
import { isFloat, sizeOf } from "../../ir/ops.ts";
import { at, must } from "../../ir/support.ts";
import type { Analyses } from "../analyses.ts";
import { Definitions } from "../definitions.ts";
import type { Loop, Loops } from "../loops.ts";
import { Polynomial } from "../polynomial.ts";
import { productRange, type Range, rangeOf, typeRange, unsignedRange, within } from "../ranges.ts";
import { divide, type Form, MAX_DEGREE, minus, unknownsOf, weightOf } from "./algebra.ts";
import { recurrenceOf } from "./recurrences.ts";
import { MAX_ITERATIONS, mostBackEdges } from "./trips.ts";
import { type Unknown, Unknowns } from "./unknowns.ts";

const MAX_TERMS = 16;
const MAX_DEPTH = 100;
/** Sums and differences of lighter polynomials cannot wrap their coefficients. */
const MAX_WEIGHT = 2n ** 56n;

export class Evolutions {
  readonly unknowns = new Unknowns();
  readonly loops: Loops;
  private readonly forms = new Map<Reg, Form>();
  private readonly backEdges = new Map<Loop, bigint>();
  private depth = 0;

  constructor(
    readonly fn: Fn,
    readonly analyses: Analyses,
    readonly defs = new Definitions(fn),
  ) {
    this.loops = analyses.loops();
  }

  /** The operand, modulo its type's width. */
  of(operand: Operand): Polynomial {
    return this.form(operand).value;
  }

  /** The operand as a signed number. */
  signed(operand: Operand): Polynomial {
    const { value, exact } = this.form(operand);
    if (exact || !isReg(operand)) return value;
    const fits = within(this.rangeOf(value), typeRange(regType(this.fn, operand)));
    return fits ? value : this.opaque(operand).value;
  }

  /** The operand as an unsigned number of 32 or 64 bits, unless it is too large a constant. */
  unsigned(operand: Operand, type: Type): Polynomial | undefined {
    const bits = sizeOf(type) * 8;
    if (typeof operand === "bigint") {
      const number = BigInt.asUintN(bits, operand);
      return number < MAX_WEIGHT ? Polynomial.of(number) : undefined;
    }
    const { value, exact } = this.form(operand);
    const range = this.rangeOf(value);
    if (within(range, unsignedRange(bits)) || (exact && range.min >= 0n)) return value;
    return isReg(operand) ? this.unknowns.of({ kind: "unsigned", reg: operand }) : undefined;
  }

  /** `value` as `start + step * k` in the loop's iteration k, if both are invariant there. */
  affineIn(value: Polynomial, loop: Loop): { start: Polynomial; step: Polynomial } | undefined {
    const { quotient, remainder } = divide(value, at(unknownsOf(this.unknowns.iteration(loop)), 0));
    const steady = this.isInvariant(quotient, loop) && this.isInvariant(remainder, loop);
    return steady ? { start: remainder, step: quotient } : undefined;
  }

  isInvariant(value: Polynomial, loop: Loop): boolean {
    return unknownsOf(value).every((unknown) => !this.variesIn(unknown, loop));
  }

  variesIn(number: number, loop: Loop): boolean {
    const home = this.homeOf(this.unknowns.at(number));
    return home !== undefined && this.loops.contains(loop, home);
  }

  /** Whether the unknown is where an object starts, or a register that holds a pointer. */
  isPointer(number: number): boolean {
    const unknown = this.unknowns.at(number);
    if (unknown.kind !== "signed") return unknown.kind === "address";
    return this.fn.regTypes[unknown.reg] === "ptr";
  }

  /** Bounds that hold for any values of the unknowns. */
  rangeOf({ constant, terms }: Pick<Polynomial, "constant" | "terms">): Range {
    let [min, max] = [constant, constant];
    for (const { coefficient, factors } of terms) {
      const range = factors.reduce(
        (product, factor) => productRange(product, this.rangeOfUnknown(factor)),
        { min: coefficient, max: coefficient },
      );
      min += range.min;
      max += range.max;
    }
    return { min, max };
  }

  rangeOfUnknown(number: number): Range {
    const unknown = this.unknowns.at(number);
    if (unknown.kind === "address") return typeRange("ptr");
    if (unknown.kind === "iteration") {
      return { min: 0n, max: this.mostBackEdges(unknown.loop) ** BigInt(unknown.order) };
    }
    const type = regType(this.fn, unknown.reg);
    const range = rangeOf(this.defs, unknown.reg, type);
    return unknown.kind === "signed" || range.min >= 0n ? range : unsignedRange(sizeOf(type) * 8);
  }

  private mostBackEdges(loop: Loop): bigint {
    if (!this.backEdges.has(loop)) {
      // Working out the bound may ask for it.
      this.backEdges.set(loop, MAX_ITERATIONS);
      this.backEdges.set(loop, mostBackEdges(this, loop));
    }
    return must(this.backEdges.get(loop), "bound");
  }

  private homeOf(unknown: Unknown): Block | undefined {
    if (unknown.kind === "address") return undefined;
    return unknown.kind === "iteration" ? unknown.loop.header : this.defs.blockOf(unknown.reg);
  }

  private opaque(reg: Reg): Form {
    return { value: this.unknowns.of({ kind: "signed", reg }), exact: true };
  }

  /** The operand, modulo its type's width, and whether that is the number itself. */
  form(operand: Operand): Form {
    if (typeof operand === "bigint") return { value: Polynomial.of(operand), exact: true };
    if (isSymbol(operand)) {
      const start = this.unknowns.of({ kind: "address", object: operand.symbol });
      return { value: start.plus(Polynomial.of(BigInt(operand.offset))), exact: true };
    }
    const known = this.forms.get(operand);
    if (known) return known;
    // A register that turns out to depend on itself stands for itself there.
    const opaque = this.opaque(operand);
    const instr = this.defs.of(operand);
    if (!instr || isFloat(instr.type) || this.depth >= MAX_DEPTH) return opaque;
    this.forms.set(operand, opaque);
    this.depth++;
    const derived = this.derive(instr);
    this.depth--;
    const form = derived && isManageable(derived.value) ? derived : opaque;
    this.forms.set(operand, form);
    return form;
  }

  private derive(instr: Instr): Form | undefined {
    const { op, type, args, slot, noOverflow } = instr;
    const arg = (index: number): Form => this.form(at(args, index));
    const result = (value: Polynomial): Form => {
      return { value, exact: noOverflow && args.every((operand) => this.form(operand).exact) };
    };
    switch (op) {
      case "mov":
        return arg(0);
      case "add":
        return result(arg(0).value.plus(arg(1).value));
      case "sub":
        return result(minus(arg(0).value, arg(1).value));
      case "mul":
      case "shl": {
        const factor = op === "mul" ? arg(1).value : powerOfTwo(at(args, 1), type);
        const light = factor && weightOf(factor) * weightOf(arg(0).value) < MAX_WEIGHT;
        return light ? result(arg(0).value.times(factor)) : undefined;
      }
      case "trunc":
        return { value: arg(0).value, exact: false };
      case "sext":
      case "zext":
        return this.extension(instr);
      case "frame": {
        const start = this.unknowns.of({ kind: "address", object: must(slot, "slot") });
        return { value: start.plus(arg(0).value), exact: true };
      }
      case "phi":
        return recurrenceOf(this, instr);
      default:
        return undefined;
    }
  }

  private extension({ op, type, width, args: [source] }: Instr): Form | undefined {
    if (width !== 32 || !isReg(source) || regType(this.fn, source) !== "i32") return undefined;
    if (op === "sext") return { value: this.signed(source), exact: true };
    const value = type === "i32" ? undefined : this.unsigned(source, "i32");
    return value && { value, exact: true };
  }
}

function isManageable(value: Polynomial): boolean {
  return (
    value.terms.length <= MAX_TERMS &&
    value.terms.every(({ factors }) => factors.length <= MAX_DEGREE) &&
    weightOf(value) < MAX_WEIGHT
  );
}

function powerOfTwo(count: Operand, type: Type): Polynomial | undefined {
  const small = typeof count === "bigint" && count >= 0n && count < sizeOf(type) * 8 - 1;
  return small ? Polynomial.of(1n << count) : undefined;
}
