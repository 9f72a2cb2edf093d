/**
 * How the predicates of one block relate (Sias, "A Systematic Approach to Delivering
 * Instruction-Level Parallelism in EPIC Systems", 5.6.1). Each is a Boolean function of the block's
 * comparisons; nothing is known of those that come from other blocks.
 */
import { isReg } from "../../ir/instr.ts";
import type { Instr, Reg } from "../../ir/ir.ts";
import { isExit } from "../../ir/ops.ts";
import { must } from "../../ir/support.ts";
import { ALWAYS, Bdd, type Cond, NEVER } from "./bdd.ts";
import { Outcomes } from "./outcomes.ts";

export interface RelationOptions {
  /** Relate the guards of exits even where nothing else is predicated. */
  readonly exits?: boolean;
  /** All that is known of a predicate is that it keeps its value until it is written. */
  readonly unrelated?: boolean | undefined;
}

// What is recorded of each instruction.
const REACH = 0;
const GUARD = 1;
const WRITES = 2;
/** One for each predicate that it writes. */
const RESULTS = 3;
const RECORD_SIZE = 5;

/** Queries go by index into the list as it was on construction. */
export class PredicateRelations {
  /** Without predicated operations there is nothing to relate, and every answer is ALWAYS. */
  private readonly records: readonly Cond[] | undefined;

  /** Blocks may share a `bdd`, which saves making one for each. */
  constructor(
    instrs: readonly Instr[],
    options: RelationOptions = {},
    readonly bdd = new Bdd(),
  ) {
    const isWanted = options.exits || hasPredication(instrs);
    this.records = isWanted ? evaluate(instrs, bdd, options.unrelated === true) : undefined;
  }

  /** When the instruction's guard is true. */
  guard(index: number): Cond {
    return this.records?.[RECORD_SIZE * index + GUARD] ?? ALWAYS;
  }

  /** When the instruction may change its destinations. */
  mayWrite(index: number): Cond {
    return this.records?.[RECORD_SIZE * index + WRITES] ?? ALWAYS;
  }

  /** When no earlier exit has been taken. The index past the last stands for falling through. */
  reach(index: number): Cond {
    return this.records?.[RECORD_SIZE * index + REACH] ?? ALWAYS;
  }

  /** When the instruction is reached with a true guard. */
  executes(index: number): Cond {
    return this.records ? this.bdd.and(this.guard(index), this.reach(index)) : ALWAYS;
  }

  /** When one of the predicates that the instruction writes is true afterwards. */
  result(index: number, dest: number): Cond {
    return must(this.records?.[RECORD_SIZE * index + RESULTS + dest], "predicate's value");
  }
}

function evaluate(instrs: readonly Instr[], bdd: Bdd, unrelated: boolean): Cond[] {
  const records = new Array<Cond>(RECORD_SIZE * (instrs.length + 1));
  let predicates = new Predicates(bdd, instrs.length);
  let reach = ALWAYS;
  for (let index = 0; index < instrs.length; index++) {
    const instr = instrs[index] as Instr;
    const record = RECORD_SIZE * index;
    const guard = instr.guard === undefined ? ALWAYS : predicates.valueOf(instr.guard);
    records[record + REACH] = reach;
    records[record + GUARD] = guard;
    records[record + WRITES] = instr.mode === "unc" ? ALWAYS : guard;
    // A check may fall through whatever its guard.
    if (isExit(instr) && instr.op !== "check") reach = bdd.andNot(reach, guard);
    if (instr.op === "cmp" || instr.type === "pred") {
      if (unrelated) for (const dest of instr.dests) predicates.forget(dest);
      else if (instr.op === "cmp") predicates.applyCompare(instr, guard);
      else predicates.applyMove(instr, guard);
      let result = record + RESULTS;
      for (const dest of instr.dests) records[result++] = predicates.valueOf(dest);
    } else predicates.outcomes.noteWrites(instr, guard);
    if (instr.rotates) predicates = new Predicates(bdd, instrs.length);
  }
  records[RECORD_SIZE * instrs.length + REACH] = reach;
  return records;
}

/** What each predicate holds, as a walk through a block goes. */
class Predicates {
  private readonly values = new Map<Reg, Cond>();
  readonly outcomes: Outcomes;

  constructor(
    private readonly bdd: Bdd,
    size: number,
  ) {
    this.outcomes = new Outcomes(bdd, size);
  }

  valueOf(predicate: Reg): Cond {
    const known = this.values.get(predicate);
    if (known !== undefined) return known;
    const value = this.bdd.fresh();
    this.values.set(predicate, value);
    return value;
  }

  forget(predicate: Reg): void {
    this.values.delete(predicate);
  }

  applyCompare(instr: Instr, guard: Cond): void {
    const { bdd } = this;
    const outcome = this.outcomes.of(instr, guard);
    let own = outcome;
    for (const dest of instr.dests) {
      let value: Cond;
      if (instr.mode === "or") value = bdd.or(this.valueOf(dest), bdd.and(guard, outcome));
      else if (instr.mode === "and")
        value = bdd.andNot(this.valueOf(dest), bdd.andNot(guard, outcome));
      else if (instr.mode === "unc" || guard === ALWAYS) value = bdd.and(guard, own);
      else value = bdd.choose(guard, own, this.valueOf(dest));
      this.values.set(dest, value);
      own = bdd.not(outcome);
    }
  }

  applyMove(instr: Instr, guard: Cond): void {
    const dest = instr.dests[0];
    if (dest === undefined) return;
    const source = instr.op === "mov" ? instr.args[0] : undefined;
    let value: Cond;
    if (typeof source === "bigint") value = source === 0n ? NEVER : ALWAYS;
    else value = isReg(source) ? this.valueOf(source) : this.bdd.fresh();
    this.values.set(
      dest,
      guard === ALWAYS ? value : this.bdd.choose(guard, value, this.valueOf(dest)),
    );
  }
}

function isPredicated(instr: Instr): boolean {
  return instr.mode !== undefined || (instr.guard !== undefined && !isExit(instr));
}

export function hasPredication(instrs: readonly Instr[]): boolean {
  return instrs.some(isPredicated);
}
