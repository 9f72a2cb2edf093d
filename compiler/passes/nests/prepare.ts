/**
 * The frame of every transformation of loop nests. It works on a copy of the program, where loops are
 * first brought into one shape: bounds and base pointers in registers, the test at the top, and a
 * preheader, one latch and exit blocks of their own. Only the functions that it then changes or adds are kept,
 * so turning a transformation on leaves all others exactly as they were.
 */

import { Analyses } from "../../analysis/analyses.ts";
import type { Loop } from "../../analysis/loops.ts";
import { ConcurrentConflicts } from "../../analysis/nests/concurrent.ts";
import { Conflicts } from "../../analysis/nests/conflicts.ts";
import { cloneProgram } from "../../ir/clone.ts";
import { instrsWhere } from "../../ir/function.ts";
import type { Fn, Instr, Program } from "../../ir/ir.ts";
import { at } from "../../ir/support.ts";
import type { FunctionPass, PassContext, ProgramPass } from "../../pass.ts";
import { cleanup } from "../control/cleanup.ts";
import { gatherEdges } from "../control/edges.ts";
import { accessesOf } from "../dependence/loops.ts";
import { licm } from "../loops/licm.ts";
import { addExitBlocks, addPreheaders } from "../loops/preheader.ts";
import { alias, analyseFunctions } from "../memory/alias.ts";
import { constantLoads } from "../memory/constant-loads.ts";
import { loads } from "../memory/loads.ts";
import { promote } from "../memory/promote.ts";
import { copies } from "../scalar/copies.ts";
import { dce } from "../scalar/dce.ts";
import { gvn } from "../scalar/gvn.ts";
import { sccp } from "../scalar/sccp.ts";
import { simplify } from "../scalar/simplify.ts";
import { repairSsa } from "../ssa/repair.ts";
import { selectBounds } from "./chosen-bounds.ts";
import { bypassOverwrittenScalars, dependence } from "./dependence-model.ts";
import { forgetIndependence, promiseIndependence } from "./independence.ts";
import { moveTestsToTop } from "./top-tests.ts";

export interface NestTransformation {
  /** It runs code at once, and does not merely reorder it. */
  readonly forks?: boolean;
  /** A quick look at a function's loops, before they are prepared. */
  mayApply(loops: readonly Loop[], fn: Fn): boolean;
  /**
   * Called for rounds 1, 2 and so on, with fresh analyses. After a change the function is put back
   * in SSA form and in shape, so registers may be assigned freely.
   */
  run(conflicts: Conflicts, round: number): { changed: boolean; again: boolean };
}

type Context = Omit<PassContext, "knobs" | "count">;

export function transformNests(context: Context, transformation: NestTransformation): void {
  const wanted = context.program.functions.map(
    (fn) =>
      !fn.attributes.includes("library") &&
      transformation.mayApply(context.analysesOf(fn).loops().all, fn),
  );
  if (!wanted.includes(true)) return;
  const program = cloneProgram(context.program);
  const workshop = new Workshop(program, context);
  const pending = new Set(program.functions.filter((_, index) => wanted[index]));
  const { model } = context.knobsOf(dependence);
  const Judge = transformation.forks ? ConcurrentConflicts : Conflicts;
  const changed = new Set<Fn>();
  const promised = accessesIn(program).filter(({ memory }) => (memory?.checked?.check ?? 0) < 0);
  for (const fn of pending) forgetIndependence(fn);
  workshop.prepare([...pending]);
  const untouched = new Set(accessesIn(program));
  for (let round = 1; pending.size > 0; round++) {
    for (const [fn, aliases] of analyseFunctions(program, context, (fn) => pending.has(fn))) {
      const analyses = new Analyses(fn);
      const conflicts = new Judge(program, fn, analyses, aliases, model);
      if (model === "liveRange") bypassOverwrittenScalars(conflicts.evolutions);
      const outcome = transformation.run(conflicts, round);
      if (!outcome.again) pending.delete(fn);
      if (!outcome.changed) continue;
      changed.add(fn);
      repairSsa(fn, analyses);
      workshop.tidy(fn);
    }
  }
  const added = program.functions.slice(context.program.functions.length);
  for (const fn of added) workshop.tidy(fn);
  if (changed.size === 0) return;
  const copied = accessesIn(program).filter((access) => !untouched.has(access));
  keepProofs(program, changed, [...promised, ...copied], context);
  context.program.functions.forEach((original, index) => {
    const fn = at(program.functions, index);
    if (changed.has(fn)) Object.assign(original, fn);
  });
  context.program.functions.push(...added);
  context.program.globals.push(...program.globals.slice(context.program.globals.length));
}

function accessesIn({ functions }: Program): Instr[] {
  return functions.flatMap((fn) => instrsWhere(fn, ({ memory }) => memory !== undefined));
}

/** For the loops that hold one of these accesses, or a copy of one. The others keep the baseline's code. */
function keepProofs(
  program: Program,
  changed: ReadonlySet<Fn>,
  accesses: readonly Instr[],
  context: Context,
): void {
  if (!context.knobsOf(alias).arrayDependence) return;
  const positions = new Set(accesses.map(({ position }) => position));
  for (const [fn, aliases] of analyseFunctions(program, context, (fn) => changed.has(fn))) {
    const conflicts = new Conflicts(program, fn, new Analyses(fn), aliases);
    for (const loop of conflicts.evolutions.loops.all.filter(({ children }) => !children[0])) {
      const isTouched = accessesOf(loop).some(({ instr }) => positions.has(instr.position));
      if (isTouched) promiseIndependence(loop, conflicts);
    }
  }
}

/** Runs classical passes on the copy, unheard: the same passes report when their own turn comes. */
class Workshop {
  constructor(
    private readonly program: Program,
    private readonly context: Context,
  ) {}

  prepare(functions: readonly Fn[]): void {
    // A loop's own test vouches for the fields beside its bound, until `loads` has replaced it.
    const memory: readonly ProgramPass[] = [constantLoads, promote, loads, promote, loads];
    for (const pass of memory) {
      pass.runProgram(this.program, this.contextOf(pass));
      for (const fn of functions) this.run(fn, copies, gvn);
    }
    for (const fn of functions) {
      this.run(fn, licm);
      if (selectBounds(fn, new Analyses(fn))) this.run(fn, cleanup, licm);
      moveTestsToTop(fn, new Analyses(fn));
      this.tidy(fn);
    }
  }

  tidy(fn: Fn): void {
    this.run(fn, copies, sccp, simplify, gvn, dce, cleanup, copies, licm, gvn);
    const analyses = this.context.analysesOf(fn);
    const latchless = analyses
      .loops()
      .all.filter(({ header, latches }) => latches.length > 1 || latches[0] === header);
    for (const { latches, header } of latchless) gatherEdges(fn, latches, header);
    analyses.invalidate();
    addPreheaders(fn, analyses);
    addExitBlocks(fn, analyses);
  }

  private run(fn: Fn, ...passes: FunctionPass[]): void {
    const analyses = this.context.analysesOf(fn);
    for (const pass of passes) {
      pass.run(fn, Object.assign(this.contextOf(pass), { analyses }));
      analyses.invalidate(pass.keeps);
    }
  }

  private contextOf(pass: FunctionPass | ProgramPass): PassContext {
    const { context, program } = this;
    const unheard = { program, knobs: context.knobsOf(pass), count() {}, remark() {} };
    return Object.assign({}, context, unheard);
  }
}
