/**
 * Turns a loop's exits into predicates, so that its kernel needs one branch. Level 0 is the stage
 * predicate, "this iteration runs"; level n adds that it got past n exits. What must not run in vain
 * is guarded by its own level, and the rest by the deepest one that its operands wait for anyway.
 * An iteration that leaves starts no other, so the kernel drains.
 */
import { copyInstr, isParallelCompare, makeInstr } from "../../ir/instr.ts";
import type { Instr } from "../../ir/ir.ts";
import { at, last, must } from "../../ir/support.ts";
import {
  type Body,
  type Exit,
  finalVariables,
  findWriters,
  type Input,
  newVariable,
  now,
  type Operation,
  type Read,
  readsOf,
  removeDeadOperations,
  sliceOf,
  type Variable,
  withGuard,
} from "./body.ts";

export interface Guarded {
  /** Whether the next iteration runs. It is written only where this one runs, and starts false. */
  readonly proceeds: Variable;
  /** The operations that have no guard, and so run ahead of the exit tests. */
  readonly ahead: ReadonlySet<Operation>;
}

/** Whether the one exit test depends on integer arithmetic alone. */
export function isCounted({ operations, exits }: Body): boolean {
  const simple = ({ kind }: Operation) => kind === "alu" || kind === "compare" || kind === "extend";
  return exits.length === 1 && [...exitSlice(operations, exits)].every(simple);
}

function exitSlice(operations: readonly Operation[], exits: readonly Exit[]): Set<Operation> {
  const tests: Read[] = [];
  for (const { jump } of exits) readsOf(jump, tests);
  return sliceOf(operations, tests);
}

export function predicateOperation(
  instr: Instr,
  dests: Variable[],
  args: Input[],
  guard?: Read,
): Operation {
  return { instr, kind: "compare", dests, args, guard, mobility: "fixed", stream: undefined };
}

export function guardBody(body: Body, counted: boolean): Guarded {
  const guards = new Guards(body, counted);
  for (const operation of body.operations) guards.add(operation);
  body.operations = guards.output;
  removeDeadOperations(body, [now(guards.proceeds)]);
  return guards;
}

class Guards implements Guarded {
  readonly proceeds: Variable = {
    type: "pred",
    fixed: undefined,
    initial: { reg: undefined, plus: 1n },
  };
  readonly ahead: Set<Operation>;
  readonly output: Operation[] = [];
  /** The predicate of each level so far. */
  private readonly levels: Read[] = [{ variable: this.proceeds, back: 1 }];
  /** The level at which a variable's value is real, and at which it was first written. */
  private readonly realAt = new Map<Variable, number>();
  private readonly firstAt = new Map<Variable, number>();
  /** A predicate is false unless this level is reached. */
  private readonly within = new Map<Variable, number>();
  private readonly narrowed = new Map<Variable, Read>();
  private readonly writers: Map<Variable, Operation[]>;
  private readonly results: Set<Variable>;

  constructor(
    private readonly body: Body,
    private readonly counted: boolean,
  ) {
    this.writers = findWriters(body.operations);
    this.results = finalVariables(body.exits);
    // Where the count is known early, only the counting gains by running ahead.
    const wanted = counted ? [...exitSlice(body.operations, body.exits)] : body.operations;
    this.ahead = new Set(wanted.filter((each) => this.mayRunAhead(each)));
    const waits = ({ variable }: Read) =>
      this.writers.get(variable)?.some((writer) => !this.ahead.has(writer));
    for (let size = 0; size !== this.ahead.size; ) {
      size = this.ahead.size;
      for (const each of this.ahead) if (readsOf(each).some(waits)) this.ahead.delete(each);
    }
  }

  add(operation: Operation): void {
    if (operation.kind === "branch") {
      const exit = this.body.exits.find(({ jump }) => jump === operation);
      if (exit) this.pass(exit);
      return;
    }
    const level = this.ahead.has(operation) ? -1 : this.levelOf(operation);
    const early = level < this.depth;
    if (early && operation.mobility === "marked") {
      operation.instr = copyInstr(operation.instr);
      operation.instr.speculative = true;
    }
    const guarded = level < 0 ? operation : this.confine(operation, level);
    for (const dest of operation.dests) {
      this.realAt.set(dest, Math.max(level, this.realAt.get(dest) ?? 0));
      if (!this.firstAt.has(dest)) this.firstAt.set(dest, this.depth);
      this.narrowed.delete(dest);
    }
    this.output.push(guarded);
  }

  private get depth(): number {
    return this.levels.length - 1;
  }

  private mayRunAhead(operation: Operation): boolean {
    const { guard, dests } = operation;
    return !guard && this.isHarmless(operation) && dests.every(({ type }) => type !== "pred");
  }

  /** Whether running it in vain neither traps nor overwrites a value that an exit wants. */
  private isHarmless({ mobility, dests }: Operation): boolean {
    const isPrivate = (dest: Variable): boolean =>
      dest.fixed === undefined
        ? (this.firstAt.get(dest) ?? this.depth) === this.depth
        : this.writers.get(dest)?.length === 1 && !this.results.has(dest);
    return mobility !== "fixed" && dests.every(isPrivate);
  }

  private levelOf(operation: Operation): number {
    // A counted loop's test is early, so waiting for it costs a load little.
    if (!this.isHarmless(operation) || (this.counted && operation.stream)) return this.depth;
    let level = 0;
    for (const { variable, back } of readsOf(operation)) {
      if (!back) level = Math.max(level, this.realAt.get(variable) ?? 0);
    }
    return level;
  }

  /** The operation, with a guard that is false unless `level` is reached. */
  private confine(operation: Operation, level: number): Operation {
    const { instr, guard, dests, args } = operation;
    const starts = dests.every((dest) => dest.fixed === undefined && !this.firstAt.has(dest));
    const constant = instr.op === "mov" && instr.type === "pred" && !guard ? args[0] : undefined;
    const clears = starts && instr.op === "cmp" && !isParallelCompare(instr);
    const sets = starts && typeof constant === "bigint";
    // A pure operation on operands that are not real does no harm, so any level will do for it.
    const lenient = !instr.memory && this.isHarmless(operation);
    const test = guard ? this.narrow(guard, lenient ? 0 : level) : at(this.levels, level);
    const reached = guard ? must(this.within.get(test.variable), "level") : level;
    for (const dest of dests) {
      const before = clears || sets ? Infinity : this.within.get(dest);
      if (before !== undefined)
        this.within.set(dest, Math.min(before, constant === 0n ? Infinity : reached));
    }
    if (sets) return constant === 0n ? operation : copyOf(test, at(dests, 0), instr);
    const confined = withGuard(operation, test);
    if (clears) confined.instr = inMode(instr, "unc");
    return confined;
  }

  /** A predicate that is true where `guard` is, and `level` is reached. */
  private narrow(guard: Read, level: number): Read {
    for (const known of [guard, this.narrowed.get(guard.variable)]) {
      if (known?.back === 0 && (this.within.get(known.variable) ?? -1) >= level) return known;
    }
    const result = newVariable("pred");
    if (!this.repeatCompare(guard, level, [result, undefined], "unc")) {
      this.move(result, 0n, undefined);
      this.move(result, guard, at(this.levels, level));
    }
    this.within.set(result, level);
    this.narrowed.set(guard.variable, now(result));
    return now(result);
  }

  /** Adds the next level and, at the last exit, decides on the next iteration. */
  private pass(exit: Exit): void {
    const { depth } = this;
    const test = must(exit.jump.guard, "exit test");
    const [taken, onward] = [newVariable("pred"), newVariable("pred")];
    const isLast = exit === last(this.body.exits);
    const arrange = (stays: Variable, leaves?: Variable): [Variable?, Variable?] =>
      exit.target ? [leaves, stays] : [stays, leaves];
    const reached = at(this.levels, depth);
    if (this.repeatCompare(test, depth, arrange(onward, taken), "unc")) {
      if (isLast) this.repeatCompare(test, depth, arrange(this.proceeds), undefined);
      else exit.taken = now(taken);
    } else if (exit.target) {
      const leaves = this.narrow(test, 0);
      this.output.push(copyOf(reached, onward, exit.jump.instr));
      this.move(onward, 0n, leaves);
      if (isLast) this.move(this.proceeds, now(onward), reached);
      else exit.taken = leaves;
    } else this.move(this.proceeds, test, reached);
    this.levels.push(now(onward));
  }

  /**
   * Makes the compare that wrote `test` again at `level`, with targets for `test` and its opposite.
   * Returns whether there is one whose operands are still at hand.
   */
  private repeatCompare(
    test: Read,
    level: number,
    [same, opposite]: [Variable?, Variable?],
    mode: "unc" | undefined,
  ): boolean {
    const [compare, another] = this.writers.get(test.variable) ?? [];
    if (!compare || another || test.back || compare.instr.op !== "cmp") return false;
    // Where its guard is false, a compare's targets are not opposites.
    if (isParallelCompare(compare.instr) || compare.guard) return false;
    if (!readsOf(compare).every((read) => this.isUnchanged(read))) return false;
    const ordered = compare.dests[0] === test.variable ? [same, opposite] : [opposite, same];
    const dests = (ordered[1] ? ordered : [ordered[0]]).map((dest) => dest ?? newVariable("pred"));
    const { kind, args, mobility, stream } = compare;
    const [instr, guard] = [inMode(compare.instr, mode), at(this.levels, level)];
    this.output.push({ instr, kind, dests, args, guard, mobility, stream });
    return true;
  }

  /** Whether an earlier read would give the same value here. */
  private isUnchanged({ variable, back }: Read): boolean {
    const writers = this.writers.get(variable) ?? [];
    if (back === 0) return writers.length === 1;
    return variable.fixed === undefined || !this.firstAt.has(variable);
  }

  private move(dest: Variable, source: Input, guard: Read | undefined): void {
    const { position } = last(this.body.exits).jump.instr;
    const instr = makeInstr("mov", "pred", [], [], { position });
    this.output.push(predicateOperation(instr, [dest], [source], guard));
  }
}

/** Writes `dest` even where `source` is false. */
function copyOf(source: Read, dest: Variable, { position }: Instr): Operation {
  const instr = makeInstr("cmp", "i64", [], [], { condition: "eq", mode: "unc", position });
  return predicateOperation(instr, [dest], [0n, 0n], source);
}

function inMode(compare: Instr, mode: Instr["mode"]): Instr {
  const copy = copyInstr(compare);
  copy.mode = mode;
  return copy;
}
