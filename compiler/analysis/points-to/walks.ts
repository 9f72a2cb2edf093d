/**
 * The ranges of indices and of stepped pointers, from scalar evolution: each loop's iteration number
 * is bounded by its trip count, in which the constants that a caller passes are known.
 */
import type { Offsets } from "../../ir/footprint.ts";
import { regType } from "../../ir/function.ts";
import { isReg } from "../../ir/instr.ts";
import type { Block, Fn, Instr, Operand } from "../../ir/ir.ts";
import { OPS } from "../../ir/ops.ts";
import { at, must } from "../../ir/support.ts";
import { Analyses } from "../analyses.ts";
import { isReducible } from "../dependence/dependences.ts";
import { minus } from "../evolution/algebra.ts";
import { Evolutions } from "../evolution/evolution.ts";
import { type Limit, limitsOf } from "../evolution/trips.ts";
import type { Loop } from "../loops.ts";
import type { Polynomial, Term } from "../polynomial.ts";
import { moved, type Operands } from "./arithmetic.ts";
import type { Pointer } from "./graph.ts";
import { clamp, exactly, plus, strided, times } from "./offsets.ts";
import { nesting } from "./windows.ts";

interface Constants {
  constantOf(operand: Operand): bigint | undefined;
}

/** Where a value is used, in one of its function's contexts. */
interface Use {
  readonly block: Block;
  readonly constants: Constants;
}

const MAX_DEPTH = 6;

/** Invariants have not left their loops yet, so a bound such as `n / 2` is still computed inside. */
class UnhoistedEvolutions extends Evolutions {
  override variesIn(number: number, loop: Loop): boolean {
    const unknown = this.unknowns.at(number);
    return "reg" in unknown ? this.changes(unknown.reg, loop, 0) : super.variesIn(number, loop);
  }

  private changes(operand: Operand, loop: Loop, depth: number): boolean {
    const [instr, block] = [this.defs.of(operand), this.defs.blockOf(operand)];
    if (!instr || !block || !this.loops.contains(loop, block)) return false;
    if (OPS[instr.op].kind !== "pure" || instr.op === "phi" || depth >= MAX_DEPTH) return true;
    return instr.args.some((arg) => this.changes(arg, loop, depth + 1));
  }
}

export class Walks {
  /** None for a function with an irreducible cycle. */
  private readonly evolutions: Evolutions | undefined;
  private readonly blocks = new Map<Instr, Block>();
  private readonly limits = new Map<Loop, readonly Limit[]>();

  constructor(private readonly fn: Fn) {
    const analyses = new Analyses(fn);
    this.evolutions = isReducible(analyses) ? new UnhoistedEvolutions(fn, analyses) : undefined;
    for (const block of fn.blocks) for (const instr of block.instrs) this.blocks.set(instr, block);
  }

  /** The operands as one instruction sees them, given what holds of them anywhere. */
  narrow(anywhere: Operands, instr: Instr, constants: Constants): Operands {
    const use = { block: must(this.blocks.get(instr), "block"), constants };
    const pointerIn = (operand: Operand): Pointer | undefined => {
      const walk = this.steppedPointer(operand, use);
      return (walk && moved(pointerIn(walk.start), walk.moves)) ?? anywhere.pointerIn(operand);
    };
    const valuesOf = (index: Operand): Offsets => {
      const [byForm, evolved] = [anywhere.valuesOf(index), this.indexValues(index, use)];
      return evolved ? clamp(evolved, byForm.low, byForm.high) : nesting(byForm);
    };
    return { ...anywhere, pointerIn, valuesOf };
  }

  /** What an index may be where it is used, if it is made of iteration numbers and constants. */
  private indexValues(index: Operand, use: Use): Offsets | undefined {
    if (!isReg(index) || regType(this.fn, index) !== "i64") return undefined;
    return this.evolutions && this.valuesOf(this.evolutions.of(index), use);
  }

  /** For a pointer that a loop steps: where it starts, and how far it may have gone when it is used. */
  private steppedPointer(
    pointer: Operand,
    use: Use,
  ): { start: Operand; moves: Offsets } | undefined {
    if (!this.evolutions) return undefined;
    const { defs, loops } = this.evolutions;
    const [phi, header] = [defs.of(pointer), defs.blockOf(pointer)];
    if (phi?.op !== "phi" || phi.type !== "ptr" || !header || !loops.isHeader(header))
      return undefined;
    const loop = must(loops.loopOf(header), "loop");
    const incoming = must(phi.incoming, "phi edges");
    const [start, another] = phi.args.filter((_, i) => !loops.contains(loop, at(incoming, i)));
    if (start === undefined || another !== undefined) return undefined;
    const moves = this.valuesOf(minus(this.evolutions.of(pointer), this.evolutions.of(start)), use);
    return moves && { start, moves };
  }

  private valuesOf({ constant, terms }: Polynomial, use: Use): Offsets | undefined {
    let total = nesting(exactly(Number(constant)));
    for (const term of terms) {
      const values = this.valuesOfTerm(term, use);
      if (!values) return undefined;
      total = plus(total, values);
    }
    return total;
  }

  private valuesOfTerm({ coefficient, factors }: Term, use: Use): Offsets | undefined {
    const { unknowns } = must(this.evolutions, "evolutions");
    let [scale, iterations]: [bigint, Offsets | undefined] = [coefficient, undefined];
    for (const factor of factors) {
      const unknown = unknowns.at(factor);
      if (unknown.kind === "address") return undefined;
      if (unknown.kind === "iteration") {
        if (iterations || unknown.order > 1) return undefined;
        iterations = strided(0, this.lastIteration(unknown.loop, factor, use), 1, 0);
        continue;
      }
      const value = use.constants.constantOf(unknown.reg);
      if (value === undefined || (unknown.kind === "unsigned" && value < 0n)) return undefined;
      scale *= value;
    }
    return times(iterations ?? exactly(1), Number(scale));
  }

  /** The highest iteration number at the use: one less than at the header, if it is past every test. */
  private lastIteration(loop: Loop, iteration: number, use: Use): number {
    const evolutions = must(this.evolutions, "evolutions");
    const limits = this.limits.get(loop) ?? limitsOf(evolutions, loop);
    this.limits.set(loop, limits);
    const backEdges = limits.map(({ distance, step, until }) => {
      const values = this.valuesOf(distance, use);
      const by = Number(step);
      // A counter that is tested for equality goes on if it starts beyond its bound, or steps over it.
      const stops = (v: Offsets) => v.low >= 0 && v.stride % by === 0 && v.phase % by === 0;
      return values && (until === "reached" || stops(values))
        ? Math.ceil(values.high / by)
        : Infinity;
    });
    const most = Math.min(Number(evolutions.rangeOfUnknown(iteration).max), ...backEdges);
    return Math.max(0, most - Number(this.isPastTests(use.block, loop)));
  }

  private isPastTests(block: Block, loop: Loop): boolean {
    const { loops, analyses } = must(this.evolutions, "evolutions");
    const dominators = analyses.dominators();
    const tests = loops
      .exits(loop)
      .filter(({ from }) => loop.latches.every((latch) => dominators.dominates(from, latch)));
    return (
      loops.contains(loop, block) &&
      tests.every(({ from }) => from !== block && dominators.dominates(from, block))
    );
  }
}
