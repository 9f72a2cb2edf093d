/** What is known of a comparison from its operands, and from the branches that lead to it. */
import { terminator } from "../ir/cfg.ts";
import { isReg, isSymbol, NEGATED, SWAPPED, sameOperand } from "../ir/instr.ts";
import type { Block, Condition, Instr, Operand, Reg, Type } from "../ir/ir.ts";
import { isFloat, sizeOf } from "../ir/ops.ts";
import { append, at, must } from "../ir/support.ts";
import type { Analyses } from "./analyses.ts";
import type { Definitions } from "./definitions.ts";
import { type Range, rangeOf, typeRange } from "./ranges.ts";

/** A comparison of integers. */
export interface Comparison {
  readonly condition: Condition;
  readonly type: Type;
  readonly left: Operand;
  readonly right: Operand;
}

export function comparisonOf(instr: Instr | undefined): Comparison | undefined {
  if (instr?.op !== "cmp" || isFloat(instr.type)) return undefined;
  const { type, args } = instr;
  const condition = must(instr.condition, "condition");
  return { condition, type, left: at(args, 0), right: at(args, 1) };
}

export function negated(comparison: Comparison): Comparison {
  return { ...comparison, condition: NEGATED[comparison.condition] };
}

export function swapped({ condition, type, left, right }: Comparison): Comparison {
  return { condition: SWAPPED[condition], type, left: right, right: left };
}

/** Two integers stand in one of five ways: equal, or less or greater both signed and unsigned. */
const EQUAL = 0b00001;
const LESS = 0b00110;
const GREATER = 0b11000;
const BELOW = 0b01010;
const ABOVE = 0b10100;
const ORDERINGS: Readonly<Record<Condition, number>> = {
  eq: EQUAL,
  ne: LESS | GREATER,
  lt: LESS,
  le: LESS | EQUAL,
  gt: GREATER,
  ge: GREATER | EQUAL,
  ltu: BELOW,
  leu: BELOW | EQUAL,
  gtu: ABOVE,
  geu: ABOVE | EQUAL,
};

function outcome(condition: Condition, possible: number): boolean | undefined {
  if ((possible & ORDERINGS[condition]) === 0) return false;
  return (possible & ~ORDERINGS[condition]) === 0 ? true : undefined;
}

function orderingsBetween(a: Range, b: Range): number {
  const sameSign = (a.min >= 0n && b.min >= 0n) || (a.max < 0n && b.max < 0n);
  let possible = a.min <= b.max && b.min <= a.max ? EQUAL : 0;
  if (a.min < b.max) possible |= sameSign ? LESS & BELOW : LESS;
  if (a.max > b.min) possible |= sameSign ? GREATER & ABOVE : GREATER;
  return b.min === 0n && b.max === 0n ? possible & ~BELOW : possible;
}

function orderingsOfOperands(defs: Definitions, { type, left, right }: Comparison): number {
  if (sameOperand(left, right)) return EQUAL;
  const isAddress = isSymbol(left) ? left.offset === 0 : defs.of(left)?.op === "frame";
  if (isAddress && right === 0n) return ABOVE;
  return orderingsBetween(rangeOf(defs, left, type), rangeOf(defs, right, type));
}

/** The outcome, if the operands alone settle it. */
export function decideComparison(defs: Definitions, query: Comparison): boolean | undefined {
  return outcome(query.condition, orderingsOfOperands(defs, query));
}

/** The orderings of the query's operands that a true comparison allows. */
function orderingsGiven(fact: Comparison, query: Comparison): number {
  const any = EQUAL | LESS | GREATER;
  if (sizeOf(fact.type) !== sizeOf(query.type)) return any;
  const { condition, left, right } = sameOperand(fact.left, query.left) ? fact : swapped(fact);
  if (!sameOperand(left, query.left)) return any;
  if (sameOperand(right, query.right)) return ORDERINGS[condition];
  if (typeof right !== "bigint" || typeof query.right !== "bigint") return any;
  const range = rangeWhere(condition, right, typeRange(fact.type));
  return range ? orderingsBetween(range, { min: query.right, max: query.right }) : any;
}

function rangeWhere(condition: Condition, bound: bigint, { min, max }: Range): Range | undefined {
  if (condition === "eq") return { min: bound, max: bound };
  if (condition === "lt") return { min, max: bound - 1n };
  if (condition === "le") return { min, max: bound };
  if (condition === "gt") return { min: bound + 1n, max };
  if (condition === "ge") return { min: bound, max };
  if (condition === "ltu" && bound > 0n) return { min: 0n, max: bound - 1n };
  return condition === "leu" && bound >= 0n ? { min: 0n, max: bound } : undefined;
}

/** A predicate's value on one side of a branch. */
interface Fact {
  readonly predicate: Reg;
  readonly truth: boolean;
  readonly from: Block;
}

/** Bounds the work on a long chain of tests of one value. */
const MAX_FACTS_PER_VALUE = 64;

/** The outcomes of the branches that must have been passed to reach each block. */
export class BranchFacts {
  /** Under the predicate, and under each register that it compares. */
  private readonly facts = new Map<Operand, Fact[]>();

  constructor(
    private readonly defs: Definitions,
    private readonly analyses: Analyses,
  ) {
    for (const block of analyses.dominators().order) {
      const [only, other] = at(analyses.predecessors(), block.id);
      const fact = only && !other && factOnEdge(only, block);
      if (!fact) continue;
      for (const subject of [fact.predicate, ...(defs.of(fact.predicate)?.args ?? [])]) {
        const room = (this.facts.get(subject)?.length ?? 0) < MAX_FACTS_PER_VALUE;
        if (isReg(subject) && room) append(this.facts, subject, fact);
      }
    }
  }

  /** A predicate's value in `block` or, given a successor, on the way there. */
  truthOf(predicate: Operand, block: Block, successor?: Block): boolean | undefined {
    if (!isReg(predicate)) return predicate !== 0n;
    const same = this.about(predicate, block, successor).find((f) => f.predicate === predicate);
    const query = comparisonOf(this.defs.of(predicate));
    return same?.truth ?? (query && this.decide(query, block, successor));
  }

  decide(comparison: Comparison, block: Block, successor?: Block): boolean | undefined {
    const query =
      isReg(comparison.left) || isSymbol(comparison.left) ? comparison : swapped(comparison);
    let possible = orderingsOfOperands(this.defs, query);
    for (const { predicate, truth } of this.about(query.left, block, successor)) {
      const fact = comparisonOf(this.defs.of(predicate));
      if (fact) possible &= orderingsGiven(truth ? fact : negated(fact), query);
    }
    return outcome(query.condition, possible);
  }

  private about(subject: Operand, block: Block, successor: Block | undefined): Fact[] {
    const dominators = this.analyses.dominators();
    const known = (this.facts.get(subject) ?? []).filter((f) =>
      dominators.dominates(f.from, block),
    );
    const onEdge = successor && factOnEdge(block, successor);
    return onEdge ? [...known, onEdge] : known;
  }
}

function factOnEdge(source: Block, target: Block): Fact | undefined {
  const { op, args, targets } = terminator(source);
  const [predicate] = args;
  if (op !== "branch" || !isReg(predicate) || targets[0] === targets[1]) return undefined;
  return { predicate, truth: targets[0] === target, from: target };
}
