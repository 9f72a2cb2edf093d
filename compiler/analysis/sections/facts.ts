/**
 * What is true of a function's integers in each block: a system of inequalities for each path that
 * leads there. These are the guards of Gupta's regions. The invariants of loops, which bound his
 * monotonic variables, are guessed and then weeded until those that remain prove each other
 * (Flanagan and Leino, "Houdini, an Annotation Assistant for ESC/Java"). So is the range of the
 * parameters, with the recursive calls for back edges.
 */
import { phiInput, phis, terminator } from "../../ir/cfg.ts";
import { entryBlock, regType } from "../../ir/function.ts";
import { directCallee } from "../../ir/instr.ts";
import type { Block, Fn, Instr, Operand, Reg } from "../../ir/ir.ts";
import { at } from "../../ir/support.ts";
import { Analyses } from "../analyses.ts";
import { Effort } from "../dependence/omega.ts";
import { type Cases, isZero, mayHold, relevantTo, type System } from "../dependence/system.ts";
import { minus, substitute, ZERO } from "../evolution/algebra.ts";
import { Polynomial } from "../polynomial.ts";
import { guessInvariants, guessRange, stepOf } from "./guesses.ts";
import { below, type Values } from "./values.ts";

/** A block with more paths than this knows only what its dominator does. */
const MAX_PATHS = 24;
const MAX_ROWS = 3_000_000;

export class Facts {
  private readonly effort = new Effort(MAX_ROWS);
  private readonly analyses: Analyses;
  private readonly paths = new Map<Block, Cases>();
  /** By the header of a loop, or the function's entry. */
  private readonly invariants = new Map<Block, System>();
  /** The values that lead to an address, a call or a branch. */
  private readonly relevant = new Set<Operand>();
  private isSettled = false;

  /** Of the parameters, it tries to assume `guessed`, and a range for those that are `checkable`. */
  constructor(
    private readonly fn: Fn,
    private readonly values: Values,
    checkable: readonly Reg[],
    guessed: System,
  ) {
    this.analyses = new Analyses(fn);
    const instrs = fn.blocks.flatMap((block) => block.instrs);
    this.addRelevant(instrs.filter((instr) => directCallee(instr) !== fn.name));
    const indices = checkable.filter((param) => this.relevant.has(param));
    this.addRelevant(instrs);
    const ranges = this.mayWrap() ? indices.flatMap((param) => guessRange(fn, param)) : [];
    this.invariants.set(entryBlock(fn), [...ranges, ...guessed]);
    for (const loop of this.analyses.loops().all)
      this.invariants.set(loop.header, guessInvariants(loop, this.variables(loop.header), values));
    while (!this.isSettled) this.sweep();
  }

  /** What the facts take for granted of the parameters. Every recursive call keeps it true. */
  get assumed(): System {
    return this.invariants.get(entryBlock(this.fn)) ?? [];
  }

  /** At the end of the block. */
  at(block: Block): Cases {
    return this.paths.get(block) ?? [[]];
  }

  mayHold(system: System): boolean {
    return mayHold(system, [], this.effort);
  }

  implies(system: System, claim: Polynomial): boolean {
    if (claim.isConstant && claim.constant >= 0n) return true;
    return !this.mayHold([...relevantTo([claim], system), below(claim, ZERO)]);
  }

  /** A polynomial over the parameters, as a recursive call passes them. */
  passed(value: Polynomial, call: Instr): Polynomial {
    const args = call.args.slice(1);
    return this.replace(value, this.fn.params, args);
  }

  private sweep(): void {
    this.isSettled = true;
    this.paths.clear();
    for (const block of this.analyses.dominators().order) {
      const paths = block.instrs.reduce(
        (before, instr) => this.after(instr, before),
        this.entering(block),
      );
      this.paths.set(block, paths);
      for (const call of block.instrs.filter((instr) => directCallee(instr) === this.fn.name))
        this.weed(entryBlock(this.fn), paths, (claim) => this.passed(claim, call));
      for (const header of terminator(block).targets) {
        if (!this.analyses.dominators().dominates(header, block)) continue;
        this.weed(header, this.along(block, header), (claim) => this.carried(claim, block, header));
      }
    }
  }

  private entering(block: Block): Cases {
    const dominators = this.analyses.dominators();
    const parent = dominators.parent(block);
    if (!parent || block === entryBlock(this.fn)) return [this.assumed];
    const sources = at(this.analyses.predecessors(), block.id).filter(
      (from) => dominators.isReachable(from) && !dominators.dominates(block, from),
    );
    const isHeader = this.invariants.has(block);
    // A cycle with several entries has no header at which to forget its last round.
    if (!sources.every((from) => this.paths.has(from))) return this.at(parent);
    const paths = sources.flatMap((from) => {
      const equations = this.variables(block).flatMap((phi) => {
        const name = isHeader ? this.values.named(phi) : this.values.of(at(phi.dests, 0));
        return isZero(minus(name, this.values.of(phiInput(phi, from))));
      });
      const arriving = this.along(from, block).map((path) => extend(path, equations));
      if (isHeader) this.weed(block, arriving, (claim) => this.carried(claim, from, block));
      return arriving;
    });
    const distinct = [...new Set(paths)];
    const kept = distinct.length <= MAX_PATHS ? distinct : this.at(parent);
    const invariants = [...(this.invariants.get(block) ?? []), ...this.wholeSteps(block)];
    return kept.map((path) => extend(path, invariants));
  }

  /** A pointer that walks an array is a whole number of elements from where it began. */
  private wholeSteps(header: Block): System {
    const { values } = this;
    const loop = this.analyses.loops().loopOf(header);
    if (loop?.header !== header) return [];
    return this.variables(header).flatMap((phi) => {
      const step = stepOf(phi, loop, values);
      const moved = minus(values.of(at(phi.dests, 0)), values.named(phi));
      return step > 1n ? isZero(minus(moved, values.named(phi.dests).scaled(step))) : [];
    });
  }

  private along(from: Block, to: Block): Cases {
    const { op, args, targets } = terminator(from);
    if (op !== "branch" || targets[0] === targets[1]) return this.at(from);
    return this.split(this.at(from), this.values.when(at(args, 0), to === targets[0]));
  }

  private after(instr: Instr, paths: Cases): Cases {
    if (!this.matters(instr)) return paths;
    const arithmetic = this.values.unlessWrapped(instr);
    if (!arithmetic) {
      const cases = this.split(paths, this.values.casesOf(instr));
      return cases.length <= MAX_PATHS ? cases : paths;
    }
    const { inRange, equation } = arithmetic;
    return paths.map((path) =>
      inRange.every((claim) => this.implies(path, claim)) ? extend(path, equation) : path,
    );
  }

  private split(paths: Cases, cases: Cases): Cases {
    return paths.flatMap((path) =>
      cases
        .filter((taken) => !taken[0] || this.mayHold([...relevantTo(taken, path), ...taken]))
        .map((taken) => extend(path, taken)),
    );
  }

  private weed(header: Block, paths: Cases, restate: (claim: Polynomial) => Polynomial): void {
    const before = this.invariants.get(header) ?? [];
    const kept = before.filter((claim) => {
      const next = restate(claim);
      return paths.every((path) => this.implies(path, next));
    });
    this.invariants.set(header, kept);
    if (kept.length < before.length) this.isSettled = false;
  }

  private carried(claim: Polynomial, from: Block, header: Block): Polynomial {
    const regs = phis(header).flatMap(({ dests }) => dests);
    const inputs = phis(header).map((phi) => phiInput(phi, from));
    return this.replace(claim, regs, inputs);
  }

  private replace(value: Polynomial, regs: readonly Reg[], by: readonly Operand[]): Polynomial {
    return substitute(value, (unknown) => {
      const operand = by[regs.indexOf(unknown)];
      return operand === undefined ? Polynomial.of(unknown) : this.values.of(operand);
    });
  }

  private variables(block: Block): Instr[] {
    return phis(block).filter((phi) => this.matters(phi));
  }

  private matters({ type, dests: [dest] }: Instr): boolean {
    if (dest === undefined || type === "pred") return false;
    return this.relevant.has(dest) && !this.values.isData(dest);
  }

  private mayWrap(): boolean {
    const isUnsigned = ({ op, type, condition }: Instr): boolean =>
      op === "shr" || op === "divu" || (type !== "ptr" && condition?.endsWith("u") === true);
    return this.fn.blocks.some(({ instrs }) =>
      instrs.some((i) => this.matters(i) && (isUnsigned(i) || this.values.unlessWrapped(i))),
    );
  }

  private addRelevant(instrs: readonly Instr[]): void {
    for (const { op, args, memory } of instrs) {
      const used = op === "call" ? args : memory || op === "branch" ? args.slice(0, 1) : [];
      for (const arg of used) this.relevant.add(arg);
    }
    for (const value of this.relevant) {
      if (this.values.defs.of(value)?.op === "call") continue;
      if (this.values.defs.of(value)?.op === "cmp" && this.values.isData(value)) continue;
      for (const arg of this.values.defs.of(value)?.args ?? []) this.relevant.add(arg);
    }
  }
}

export function integerParams(fn: Fn, params: readonly Reg[] = fn.params): Reg[] {
  return params.filter((param) => ["i32", "i64"].includes(regType(fn, param)));
}

/** A path that learns nothing stays the same object, so that two such paths merge again. */
function extend(path: System, facts: System): System {
  return facts.length === 0 ? path : [...path, ...facts];
}
