/** What is known of a comparison from its operands, and from the branches that lead to it. */
import { terminator } from "../ir/cfg.ts";
import { isReg, isSymbol, NEGATED, SWAPPED, sameOperand } from "../ir/instr.ts";
import type { Block, Condition, Instr, Operand, Reg, Type } from "../ir/ir.ts";
import { isFloat, sizeOf } from "../ir/ops.ts";
import { must } from "../ir/support.ts";
import type { Analyses } from "./analyses.ts";
import type { Definitions } from "./definitions.ts";
import type { Dominators } from "./dominators.ts";
import { type Range, rangeOf, typeRange } from "./ranges.ts";

/** A comparison of integers. */
export interface Comparison {
  readonly condition: Condition;
  readonly type: Type;
  readonly left: Operand;
  readonly right: Operand;
}

export function comparisonOf(
  instr: Instr | undefined,
  operands?: readonly Operand[],
): Comparison | undefined {
  if (instr?.op !== "cmp" || isFloat(instr.type)) return undefined;
  const { type } = instr;
  const args = operands ?? instr.args;
  const condition = must(instr.condition, "condition");
  return { condition, type, left: must(args[0], "operand"), right: must(args[1], "operand") };
}

export function negated({ condition, type, left, right }: Comparison): Comparison {
  return { condition: NEGATED[condition], type, left, right };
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
  const holds = ORDERINGS[condition];
  if ((possible & holds) === 0) return false;
  return (possible & ~holds) === 0 ? true : undefined;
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
  private readonly facts = new Map<Reg, Fact[]>();
  private readonly dominators: Dominators;

  constructor(
    private readonly defs: Definitions,
    analyses: Analyses,
  ) {
    this.dominators = analyses.dominators();
    const predecessors = analyses.predecessors();
    for (const block of this.dominators.order) {
      const sources = predecessors[block.id];
      const only = sources?.length === 1 ? sources[0] : undefined;
      const fact = only && factOnEdge(only, block);
      if (!fact) continue;
      this.file(fact, fact.predicate);
      for (const arg of defs.of(fact.predicate)?.args ?? []) if (isReg(arg)) this.file(fact, arg);
    }
  }

  /** A predicate's value in `block` or, given a successor, on the way there. */
  truthOf(predicate: Operand, block: Block, successor?: Block): boolean | undefined {
    if (!isReg(predicate)) return predicate !== 0n;
    for (const fact of this.about(predicate, block, successor)) {
      if (fact.predicate === predicate) return fact.truth;
    }
    const query = comparisonOf(this.defs.of(predicate));
    return query && this.decide(query, block, successor);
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

  private file(fact: Fact, subject: Reg): void {
    const known = this.facts.get(subject);
    if (!known) this.facts.set(subject, [fact]);
    else if (known.length < MAX_FACTS_PER_VALUE) known.push(fact);
  }

  private about(subject: Operand, block: Block, successor: Block | undefined): Fact[] {
    const known: Fact[] = [];
    const filed = isReg(subject) ? this.facts.get(subject) : undefined;
    if (filed)
      for (const fact of filed) if (this.dominators.dominates(fact.from, block)) known.push(fact);
    const onEdge = successor && factOnEdge(block, successor);
    if (onEdge) known.push(onEdge);
    return known;
  }
}

function factOnEdge(source: Block, target: Block): Fact | undefined {
  const { op, args, targets } = terminator(source);
  const predicate = args[0];
  if (op !== "branch" || !isReg(predicate) || targets[0] === targets[1]) return undefined;
  return { predicate, truth: targets[0] === target, from: target };
}
