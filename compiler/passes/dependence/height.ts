/**
 * Height reduction in superblocks and hyperblocks (Sias 2005, app. B.10). A chain of one associative
 * integer operation is rebuilt as a tree whose latest operands enter last. The copies of an induction
 * variable that steps by a register are computed from its first value, not each from the one before.
 * Both are exact in 64-bit arithmetic and add no operation. Floating point is never touched.
 */
import { CONTROL_FLOW } from "../../analysis/analyses.ts";
import { countUses } from "../../analysis/definitions.ts";
import { newReg, regType } from "../../ir/function.ts";
import { isReg, makeInstr, rewriteInstr } from "../../ir/instr.ts";
import type { Block, Fn, Instr, Reg } from "../../ir/ir.ts";
import { isExit, isFloat, sizeOf } from "../../ir/ops.ts";
import { at } from "../../ir/support.ts";
import { flag } from "../../knobs.ts";
import { definePass } from "../../pass.ts";
import { resultLatency } from "../../target/latency.ts";
import type { Machine } from "../../target/machine.ts";
import { opClass } from "../../target/op-class.ts";
import { isRegionBlock } from "../ilp/rename.ts";

/** The multiples that `shladd` can add, by its count. */
const SCALES = [1, 2, 4, 8, 16];
const MAX_LEAVES = 32;

export const height = definePass({
  name: "height",
  description: "Shortens chains of integer operations in region blocks.",
  knobs: { enabled: flag(true, "Reduce dependence height after region formation.") },
  counters: {
    balanced: "Chains rebuilt as shallower trees.",
    separated: "Steps of an induction variable that no longer wait for the step before.",
  },
  keeps: CONTROL_FLOW,
  run(fn, { machine, count }) {
    const blocks = fn.blocks.filter((block) => isRegionBlock(block) && hasChain(fn, block));
    if (blocks.length === 0) return;
    for (const block of blocks) count("separated", separateSteps(fn, block));
    const uses = countUses(fn);
    for (const block of blocks) count("balanced", new Balancer(fn, uses, machine).run(block));
  },
});

/** Both operands of an unguarded associative operation on integer registers. */
function operandsOf(fn: Fn, { op, type, guard, args, dests }: Instr): [Reg, Reg] | undefined {
  if (guard !== undefined || !isAssociative(op) || isFloat(type) || sizeOf(type) !== 8)
    return undefined;
  const a = args[0];
  const b = args[1];
  if (!isReg(a) || !isReg(b) || isFloat(regType(fn, a)) || isFloat(regType(fn, b)))
    return undefined;
  return isFloat(regType(fn, at(dests, 0))) ? undefined : [a, b];
}

function isAssociative(op: Instr["op"]): boolean {
  return op === "add" || op === "and" || op === "or" || op === "xor";
}

/** Whether one such operation reads the result of another of its kind. */
function hasChain(fn: Fn, { instrs }: Block): boolean {
  const made = new Map<Reg, Instr["op"]>();
  for (const instr of instrs) {
    const operands = operandsOf(fn, instr);
    if (!operands) continue;
    if (made.get(operands[0]) === instr.op || made.get(operands[1]) === instr.op) return true;
    made.set(at(instr.dests, 0), instr.op);
  }
  return false;
}

/** Returns how many steps changed. */
function separateSteps(fn: Fn, { instrs }: Block): number {
  /** Each register that holds `origin + steps * step`, as those two were at index `since`. */
  const trails = new Map<Reg, { origin: Reg; step: Reg; steps: number; since: number }>();
  const lastWrite = new Map<Reg, number>();
  let separated = 0;
  instrs.forEach((instr, index) => {
    if (instr.op === "call") trails.clear();
    const operands = instr.op === "add" ? operandsOf(fn, instr) : undefined;
    const from = operands?.[0];
    const step = operands?.[1];
    const before = from === undefined ? undefined : trails.get(from);
    for (const dest of instr.dests) trails.delete(dest);
    if (from !== undefined && step !== undefined) {
      const unchanged = (reg: Reg): boolean => (lastWrite.get(reg) ?? -1) < (before?.since ?? 0);
      const goesOn = before?.step === step && unchanged(step);
      const trail = goesOn
        ? { origin: before.origin, step, steps: before.steps + 1, since: before.since }
        : { origin: from, step, steps: 1, since: index };
      const count = SCALES.indexOf(trail.steps);
      if (count > 0 && unchanged(trail.origin)) {
        rewriteInstr(instr, "shladd", instr.type, [step, BigInt(count), trail.origin]);
        separated++;
      }
      trails.set(at(instr.dests, 0), trail);
    }
    for (const dest of instr.dests) lastWrite.set(dest, index);
  });
  return separated;
}

/** A register's value, and when it is ready if resources are no limit. */
interface Leaf {
  readonly reg: Reg;
  readonly version: number;
  readonly ready: number;
}

/** The operations that compute a value from its leaves, and that nothing else needs. */
interface Tree {
  readonly op: Instr["op"];
  readonly leaves: readonly Leaf[];
  readonly members: readonly Instr[];
}

class Balancer {
  private readonly values = new Map<Reg, Leaf>();
  private readonly trees = new Map<Reg, Tree>();
  private readonly replaced = new Set<Instr>();

  constructor(
    private readonly fn: Fn,
    private readonly uses: Int32Array,
    private readonly machine: Machine,
  ) {}

  /** Returns how many chains it rebuilt. */
  run(block: Block): number {
    let balanced = 0;
    const output: Instr[] = [];
    for (const instr of block.instrs) {
      // Work is not moved down past an exit or a call.
      if (this.trees.size > 0 && (isExit(instr) || instr.op === "call")) this.trees.clear();
      const tree = this.treeOf(instr);
      const rebuilt = tree && tree.members.length > 0 ? this.rebuild(instr, tree) : undefined;
      if (rebuilt) balanced++;
      for (const each of rebuilt ?? [instr]) {
        this.record(each);
        output.push(each);
      }
      if (tree && this.uses[at(instr.dests, 0)] === 1) {
        const members = rebuilt ?? tree.members.concat(instr);
        this.trees.set(at(instr.dests, 0), { op: tree.op, leaves: tree.leaves, members });
      }
    }
    if (balanced > 0) block.instrs = output.filter((instr) => !this.replaced.has(instr));
    return balanced;
  }

  private leaf(reg: Reg): Leaf {
    return this.values.get(reg) ?? { reg, version: 0, ready: 0 };
  }

  private record(instr: Instr): void {
    if (instr.dests.length === 0) return;
    let issue = instr.guard === undefined ? 0 : this.leaf(instr.guard).ready;
    for (const arg of instr.args) if (isReg(arg)) issue = Math.max(issue, this.leaf(arg).ready);
    const ready = issue + resultLatency(this.machine, instr, opClass(instr, this.fn.regTypes));
    for (const reg of instr.dests) {
      this.values.set(reg, { reg, version: this.leaf(reg).version + 1, ready });
      this.trees.delete(reg);
    }
  }

  private treeOf(instr: Instr): Tree | undefined {
    const operands = operandsOf(this.fn, instr);
    if (!operands) return undefined;
    const leaves: Leaf[] = [];
    const members: Instr[] = [];
    for (const reg of operands) {
      const inner = this.trees.get(reg);
      const absorbs =
        inner?.op === instr.op &&
        inner.leaves.length < MAX_LEAVES &&
        inner.leaves.every((leaf) => this.leaf(leaf.reg).version === leaf.version);
      if (absorbs) {
        leaves.push(...inner.leaves);
        members.push(...inner.members);
      } else leaves.push(this.leaf(reg));
    }
    return { op: instr.op, leaves, members };
  }

  /** Joins the two earliest values again and again, if that is sooner done than `root` is now. */
  private rebuild(root: Instr, { op, leaves, members }: Tree): Instr[] | undefined {
    const { alu } = this.machine.latency;
    const pending = leaves.map(({ ready }, node) => ({ ready, node }));
    const joins: [number, number][] = [];
    while (pending.length > 1) {
      const [a, b] = pending.sort((x, y) => x.ready - y.ready).splice(0, 2);
      if (a && b)
        pending.push({
          ready: b.ready + alu,
          node: leaves.length - 1 + joins.push([a.node, b.node]),
        });
    }
    const now = Math.max(...root.args.filter(isReg).map((reg) => this.leaf(reg).ready)) + alu;
    if (at(pending, 0).ready >= now) return undefined;
    for (const member of members) this.replaced.add(member);
    const regs = leaves.map(({ reg }) => reg);
    return joins.map((nodes, index) => {
      const isRoot = index === joins.length - 1;
      const dest = isRoot ? at(root.dests, 0) : newReg(this.fn, "i64");
      const args = nodes.map((node) => at(regs, node));
      regs.push(dest);
      return makeInstr(op, "i64", [dest], args, { position: root.position });
    });
  }
}
