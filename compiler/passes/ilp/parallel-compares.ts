/**
 * Parallel compares for `&&` and `||` (Sias, ch. 5). If-conversion guards each test of a chain by the
 * one before. The tests of `a || b` can all OR into their predicate at once, since a test that should
 * not have run changes nothing that is already true; those of `a && b` can all AND into theirs. A
 * test qualifies if it has a parallel form and no guard decides its operands. Should one of those be
 * poison, an earlier test has settled the answer.
 */
import { CONTROL_FLOW } from "../../analysis/analyses.ts";
import { Liveness } from "../../analysis/predication/liveness.ts";
import type { PredicateRelations } from "../../analysis/predication/relations.ts";
import { newReg } from "../../ir/function.ts";
import { alwaysWrites, copyInstr, isReg, makeInstr, NEGATED } from "../../ir/instr.ts";
import type { Block, Fn, Instr, Operand, Reg } from "../../ir/ir.ts";
import { append, at, last, must } from "../../ir/support.ts";
import { flag } from "../../knobs.ts";
import { definePass } from "../../pass.ts";
import { mayBeParallel } from "../../target/encoding.ts";
import type { Machine } from "../../target/machine.ts";
import { type Guard, GuardTree } from "./guard-tree.ts";
import { issueWidth, ReadyTimes } from "./ready-times.ts";

/** The most tests that are repeated for one predicate. */
const MAX_TESTS = 4;
/** Tests are repeated only while the block would fill less than this share of its cycles' slots. */
const MAX_FILL = 0.6;

export const parallelCompares = definePass({
  name: "parallelCompares",
  description: "Runs the tests of an if-converted `&&` or `||` side by side.",
  knobs: { enabled: flag(true, "Use AND and OR compares to shorten chains of tests.") },
  counters: {
    disjuncts: "OR compares freed from the test before them.",
    conjunctions: "Chains of tests turned into AND compares.",
  },
  keeps: CONTROL_FLOW,
  run(fn, { machine, count }) {
    const blocks = fn.blocks.filter(({ weight, instrs }) => weight > 0 && instrs.some(isChained));
    if (blocks.length === 0) return;
    const liveness = new Liveness(fn);
    for (const block of blocks) {
      const free = findFreeTests(block.instrs);
      count("disjuncts", freeDisjuncts(block, free, liveness.relations(block)));
      count("conjunctions", new Conjunctions(fn, block, free, liveness, machine).flatten());
    }
  },
});

function isChained({ op, guard }: Instr): boolean {
  return op === "cmp" && guard !== undefined;
}

/** The compares that could be parallel ones under any guard. */
function findFreeTests(instrs: readonly Instr[]): Set<Instr> {
  const guarded = new Set<Reg>();
  const free = new Set<Instr>();
  const isSettled = (arg: Operand): boolean => !isReg(arg) || !guarded.has(arg);
  for (const instr of instrs) {
    if (instr.op === "cmp" && mayBeParallel(instr) && instr.args.every(isSettled)) free.add(instr);
    for (const dest of instr.dests) {
      if (instr.guard === undefined) guarded.delete(dest);
      else guarded.add(dest);
    }
  }
  return free;
}

function freeDisjuncts(block: Block, free: Set<Instr>, relations: PredicateRelations): number {
  const { bdd } = relations;
  const tree = new GuardTree();
  let freed = 0;
  block.instrs.forEach((instr, index) => {
    if (instr.mode === "or" && instr.guard !== undefined && free.has(instr)) {
      const weakest = tree.weakest(instr.guard, relations, (when) => {
        const added = bdd.andNot(when, relations.guard(index));
        return instr.dests.every((_, dest) => bdd.implies(added, relations.result(index, dest)));
      });
      if (weakest) {
        instr.guard = weakest.reg;
        freed++;
      }
    }
    tree.note(instr, index);
  });
  return freed;
}

class Conjunctions {
  /** When each compare's operands, and its results, are ready. */
  private readonly times = new Map<Instr, { operands: number; done: number }>();
  /** How many instructions write each predicate. */
  private readonly writes = new Map<Reg, number>();
  private ends: Guard[] = [];
  private readonly added = new Map<Instr, Instr[]>();
  private spareSlots: number;

  constructor(
    private readonly fn: Fn,
    private readonly block: Block,
    private readonly free: ReadonlySet<Instr>,
    private readonly liveness: Liveness,
    machine: Machine,
  ) {
    const clock = new ReadyTimes(fn, machine);
    const tree = new GuardTree();
    const used = new Set<Guard | undefined>();
    block.instrs.forEach((instr, index) => {
      if (instr.op !== "cmp") clock.issue(instr);
      else this.times.set(instr, { operands: clock.operands(instr), done: clock.issue(instr) });
      if (instr.op === "cmp" || instr.type === "pred")
        for (const dest of instr.dests) this.writes.set(dest, (this.writes.get(dest) ?? 0) + 1);
      if (!(free.has(instr) && alwaysWrites(instr))) used.add(tree.of(instr.guard));
      tree.note(instr, index);
    });
    this.spareSlots = MAX_FILL * clock.latest * issueWidth(machine) - block.instrs.length;
    for (const guard of used) if (guard?.parent && free.has(guard.compare)) this.ends.push(guard);
    // Where the middle of a chain is in use too, repeating its tests replaces nothing.
    const passed = new Set(this.ends.map(({ parent }) => parent));
    this.ends = this.ends.filter((end) => !passed.has(end));
  }

  /** Returns how many chains it changed. The tests that are no longer read are left for clean-up. */
  flatten(): number {
    const flattened = this.ends.filter((end) => this.isOwn(end) && this.flattenChain(end));
    if (flattened.length === 0) return 0;
    const replaced = new Map(flattened.map(({ reg }) => [reg, newReg(this.fn, "pred")]));
    this.block.instrs = this.block.instrs.flatMap((instr) => {
      instr.dests = instr.dests.map((dest) => replaced.get(dest) ?? dest);
      return [...(this.added.get(instr) ?? []), instr];
    });
    return flattened.length;
  }

  /** Whether the register may be written earlier than it is. */
  private isOwn({ reg }: Guard): boolean {
    return this.writes.get(reg) === 1 && !this.liveness.isLiveIn(this.block, reg);
  }

  private flattenChain(end: Guard): boolean {
    const chain = [end];
    for (let link = end; this.free.has(link.compare) && link.parent; link = link.parent)
      chain.push(link.parent);
    chain.splice(MAX_TESTS);
    const root = last(chain);
    const startsTrue = this.free.has(root.compare) && root.compare.guard === undefined;
    const tests = startsTrue ? chain : chain.slice(0, -1);
    const timeOf = ({ compare }: Guard) => must(this.times.get(compare), "time");
    const start = Math.max(
      startsTrue ? 1 : timeOf(root).done,
      ...tests.map((test) => timeOf(test).operands),
    );
    if (start + 1 >= timeOf(end).done || chain.length > this.spareSlots) return false;
    this.spareSlots -= chain.length;
    append(this.added, root.compare, this.initialiser(root, end.reg, startsTrue));
    for (const { compare, reg } of tests) {
      const tested = must(compare.condition, "condition");
      const condition = compare.dests[0] === reg ? tested : NEGATED[tested];
      const details = { condition, mode: "and", position: compare.position } as const;
      const test = makeInstr("cmp", compare.type, [end.reg], compare.args.slice(), details);
      append(this.added, compare, test);
    }
    return true;
  }

  private initialiser({ compare, reg }: Guard, target: Reg, startsTrue: boolean): Instr {
    if (startsTrue) return makeInstr("mov", "pred", [target], [1n], { position: compare.position });
    const copy = copyInstr(compare);
    copy.dests = at(compare.dests, 0) === reg ? [target] : [newReg(this.fn, "pred"), target];
    return copy;
  }
}
