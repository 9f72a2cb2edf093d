/** Induction variables: the values that change by a fixed step in each iteration of a loop. */
import { phiInput, phis, terminator } from "../ir/cfg.ts";
import { isReg, isSymbol, symbolRef } from "../ir/instr.ts";
import type { Block, Instr, Operand } from "../ir/ir.ts";
import { isFloat } from "../ir/ops.ts";
import { at } from "../ir/support.ts";
import { type Comparison, comparisonOf, negated, swapped } from "./conditions.ts";
import { isInvariant, type LoopScope } from "./invariance.ts";
import { Polynomial } from "./polynomial.ts";

/** In iteration k the value is `base + start + k * step`, wrapped to its type. */
export interface Recurrence {
  /** The invariant pointer that an address derives from. Alias analysis needs it kept first. */
  readonly base: Operand | undefined;
  readonly start: Polynomial;
  readonly step: Polynomial;
  /** For an i32: how it may be extended to 64 bits, with the formula still holding. */
  readonly exactSigned: boolean;
  readonly exactUnsigned: boolean;
}

/** A phi of the header that comes round again plus or minus an invariant. */
export interface Counter extends Recurrence {
  readonly phi: Instr;
  readonly increment: Instr;
}

/** Larger expressions are not worth computing ahead of the loop. */
const MAX_TERMS = 6;
const ZERO = Polynomial.of(0n);

export class Inductions {
  readonly counters: Counter[] = [];
  /** The comparison that holds when the latch goes round again, with any invariant on the right. */
  readonly continuesIf: Comparison | undefined;
  private readonly varying = new Map<Operand | undefined, Recurrence>();

  /** The loop has one latch. Values of its inner loops are left out. */
  constructor(
    private readonly scope: LoopScope,
    private readonly latch: Block,
  ) {
    const { loop, loops } = scope;
    this.continuesIf = this.latchTest();
    for (const phi of phis(loop.header)) this.addCounter(phi);
    for (const block of loop.blocks) {
      if (loops.loopOf(block) !== loop) continue;
      for (const instr of block.instrs) {
        const derived = !this.varying.has(instr.dests[0]) && this.derive(instr);
        if (!derived || derived.step.isZero) continue;
        if (derived.start.terms.length + derived.step.terms.length > MAX_TERMS) continue;
        this.varying.set(instr.dests[0], derived);
      }
    }
  }

  /** The formula of an operand that does change. */
  of(operand: Operand | undefined): Recurrence | undefined {
    return this.varying.get(operand);
  }

  private latchTest(): Comparison | undefined {
    const { op, args, targets } = terminator(this.latch);
    const test = op === "branch" ? comparisonOf(this.scope.defs.of(args[0])) : undefined;
    if (!test || targets.every((to) => this.scope.loops.contains(this.scope.loop, to))) {
      return undefined;
    }
    const continues = targets[0] === this.scope.loop.header ? test : negated(test);
    return isInvariant(this.scope, continues.left) ? swapped(continues) : continues;
  }

  private addCounter(phi: Instr): void {
    const next = phiInput(phi, this.latch);
    const increment = this.scope.defs.of(next);
    if (!increment || (increment.op !== "add" && increment.op !== "sub") || isFloat(phi.type))
      return;
    const commutes = increment.op === "add" && increment.type !== "ptr";
    const position = increment.args.indexOf(at(phi.dests, 0));
    const amount =
      position === 0 || (position === 1 && commutes) ? at(increment.args, 1 - position) : undefined;
    if (amount === undefined || isSymbol(amount) || !isInvariant(this.scope, amount)) return;
    const first = this.invariant(phiInput(phi, this.scope.preheader), increment.type === "ptr");
    if (!first) return;
    const step = Polynomial.of(amount).scaled(increment.op === "sub" ? -1n : 1n);
    // Counting up by one, it cannot pass a bound that it must stay below.
    const bounded = this.continuesIf?.condition === "ltu" && this.continuesIf.left === next;
    const exactUnsigned =
      bounded && isNatural(first.start) && amount === 1n && step.constant === 1n;
    const { base, start } = first;
    const exactSigned = increment.noOverflow;
    this.counters.push({ base, start, step, exactSigned, exactUnsigned, phi, increment });
    this.varying.set(phi.dests[0], { base, start, step, exactSigned, exactUnsigned });
    this.varying.set(next, { base, start: start.plus(step), step, exactSigned, exactUnsigned });
  }

  /** An invariant, with its constant part set apart so that neighbours are seen to be such. */
  private invariant(operand: Operand, isAddress: boolean): Recurrence | undefined {
    const fixed = (base: Operand | undefined, start: Polynomial): Recurrence => {
      return { base, start, step: ZERO, exactSigned: true, exactUnsigned: false };
    };
    if (isSymbol(operand)) {
      const offset = Polynomial.of(BigInt(operand.offset));
      return isAddress ? fixed(symbolRef(operand.symbol), offset) : undefined;
    }
    const def = this.scope.defs.of(operand);
    const [left, right] = def?.args ?? [];
    if (def?.op === "sext" && def.width === 32 && this.scope.defs.of(left)?.type === "i32") {
      return isAddress ? undefined : this.invariant(at(def.args, 0), false);
    }
    const splits =
      def?.op === "add" &&
      (def.type === "i32" ? def.noOverflow : (def.type === "ptr") === isAddress);
    if (splits && isReg(left) && typeof right === "bigint") {
      const inner = this.invariant(left, isAddress);
      return inner && fixed(inner.base, inner.start.plus(Polynomial.of(right)));
    }
    return isAddress ? fixed(operand, ZERO) : fixed(undefined, Polynomial.of(operand));
  }

  private operand(operand: Operand, isAddress = false): Recurrence | undefined {
    if (isInvariant(this.scope, operand)) return this.invariant(operand, isAddress);
    const known = this.varying.get(operand);
    return (known?.base !== undefined) === isAddress ? known : undefined;
  }

  private derive(instr: Instr): Recurrence | undefined {
    const { op, type, args, noOverflow } = instr;
    if (isFloat(type) || !args.some((arg) => this.varying.has(arg))) return undefined;
    const isSum = op === "add" || op === "sub";
    const left = this.operand(at(args, 0), isSum && type === "ptr");
    if (!left) return undefined;
    if (op === "sext" || op === "zext") return this.extended(instr, left);
    const right = args.length === 2 ? this.operand(at(args, 1)) : undefined;
    if (!right) return undefined;
    const exactSigned = noOverflow && left.exactSigned && right.exactSigned;
    // An unsigned counter may be lowered by a constant, as far as its first value.
    const lowers = op === "add" && typeof args[1] === "bigint" && args[1] < 0n;
    const result = (start: Polynomial, step: Polynomial): Recurrence => {
      const exactUnsigned = left.exactUnsigned && lowers && isNatural(start);
      return { base: left.base, start, step, exactSigned, exactUnsigned };
    };
    if (isSum) {
      const sign = op === "add" ? 1n : -1n;
      return result(
        left.start.plus(right.start.scaled(sign)),
        left.step.plus(right.step.scaled(sign)),
      );
    }
    if (op === "shl" && typeof args[1] === "bigint" && args[1] >= 0n && args[1] < 32n) {
      return result(left.start.scaled(1n << args[1]), left.step.scaled(1n << args[1]));
    }
    const [moving, scale] = left.step.isZero ? [right, left] : [left, right];
    if (op !== "mul" || !scale.step.isZero) return undefined;
    return result(moving.start.times(scale.start), moving.step.times(scale.start));
  }

  private extended({ op, width, args }: Instr, source: Recurrence): Recurrence | undefined {
    if (width !== 32 || this.scope.defs.of(args[0])?.type !== "i32") return undefined;
    const staysNatural = source.exactSigned && isNatural(source.start) && isNatural(source.step);
    const exact = op === "sext" ? source.exactSigned : source.exactUnsigned || staysNatural;
    return exact ? source : undefined;
  }
}

function isNatural(value: Polynomial): boolean {
  return value.isConstant && value.constant >= 0n;
}
