/** Runs rows of the pass table over a program, and gathers their counters and remarks. */
import { Analyses } from "./analysis/analyses.ts";
import { CompileError, PassFailure } from "./errors.ts";
import type { Fn, Program } from "./ir/ir.ts";
import type { Profiler } from "./ir/profile.ts";
import type { KnobGroup, Settings } from "./knobs.ts";
import type { FunctionPass, Pass, PassContext, PassGroup, ProgramPass, Row } from "./pass.ts";
import { Contexts, withAnalyses } from "./pass-contexts.ts";
import { noting, type PassReport, Reporter, type Visit } from "./pass-report.ts";
import type { PluginPass } from "./plugin/pass.ts";
import type { Machine } from "./target/machine.ts";
import type { Calibrator } from "./target/overheads.ts";
import { verifyFunction } from "./verify/index.ts";

export type { PassReport, Remark, Visit } from "./pass-report.ts";

export interface PassOptions {
  readonly settings: Settings;
  readonly machine: Machine;
  readonly profiler?: Profiler;
  readonly library?: PassContext["library"];
  /** Needed by `granularity.policy=cluster`. */
  readonly calibrator?: Calibrator;
  readonly plugins?: readonly PluginPass[];
  /** Checks every function after every pass. */
  readonly verify?: boolean;
  /**
   * Sees the whole program after each pass that runs. `occurrence` counts that pass's runs from 1.
   * Returning "stop" leaves the program as it is then.
   */
  readonly afterPass?: (pass: string, occurrence: number, program: Program) => "stop" | undefined;
  /** Hears of each visit as it ends, and so before `afterPass`. */
  readonly afterVisit?: (visit: Visit) => void;
}

export interface Compilation extends PassReport {
  /** Bundled, unless `afterPass` stopped the pipeline. */
  readonly program: Program;
}

/** Changes `program` in place. The report goes on from `earlier`, which is left as it was. */
export function runPasses(
  program: Program,
  rows: readonly Row[],
  options: PassOptions,
  earlier: PassReport = { counters: {}, remarks: [] },
): PassReport {
  const reporter = new Reporter(earlier);
  const runner = new Runner(program, options, reporter);
  for (const row of rows) {
    if ("gate" in row) runner.runGroup(row);
    else runner.runPass(row, program.functions);
  }
  return reporter.report;
}

interface FunctionState {
  readonly analyses: Analyses;
  /** The optional passes that have found nothing to do in the function since it last changed. */
  idle: Pass[];
}

class Runner {
  private readonly contexts: Contexts;
  private readonly states = new WeakMap<Fn, FunctionState>();
  private readonly occurrences = new Map<string, number>();
  private stopped = false;

  constructor(
    private readonly program: Program,
    private readonly options: PassOptions,
    private readonly reporter: Reporter,
  ) {
    this.contexts = new Contexts(program, options, reporter, (fn) => this.stateOf(fn).analyses);
  }

  runGroup({ gate, repeat, local, steps: builtIn, plugins }: PassGroup): void {
    if (!this.isEnabled(gate)) return;
    const added = this.options.plugins?.filter(({ stage }) => stage === plugins) ?? [];
    const steps = [...builtIn, ...added];
    const rounds = repeat ? Number(this.contexts.knobsOf(gate).maxRounds ?? 1) : 1;
    const { afterPass, afterVisit } = this.options;
    if (local && !afterPass && !afterVisit && steps.every(isFunctionPass)) {
      this.runByFunction(steps, rounds);
      return;
    }
    let settled = new Set<Fn>();
    for (let round = 0; round < rounds; round++) {
      const unsettled = () => this.program.functions.filter((fn) => !settled.has(fn));
      const changed = new Set(steps.flatMap((step) => this.runPass(step, unsettled())));
      if (changed.size === 0) return;
      settled = new Set(this.program.functions.filter((fn) => !changed.has(fn)));
    }
  }

  /** Returns the functions that it may have changed. */
  runPass(pass: Pass, functions: readonly Fn[]): Fn[] {
    if (!this.shouldRun(pass)) return [];
    const context = this.contexts.of(pass);
    const changed = isFunctionPass(pass)
      ? functions.filter((fn) => this.runOnFunction(pass, fn, context))
      : this.runOnProgram(pass, context);
    const occurrence = (this.occurrences.get(pass.name) ?? 0) + 1;
    this.occurrences.set(pass.name, occurrence);
    this.stopped = this.options.afterPass?.(pass.name, occurrence, this.program) === "stop";
    return changed;
  }

  private runByFunction(steps: readonly FunctionPass[], rounds: number): void {
    const { reporter } = this;
    const runs = steps
      .filter((pass) => this.shouldRun(pass))
      .map((pass) => ({ pass, context: this.contexts.of(pass) }));
    for (const fn of this.program.functions) {
      for (let round = 0, before = -1; round < rounds && before !== reporter.changes; round++) {
        before = reporter.changes;
        for (const { pass, context } of runs) this.runOnFunction(pass, fn, context, true);
      }
    }
  }

  private shouldRun(pass: Pass): boolean {
    const isWanted = pass.isWanted?.(this.contexts.knobsOf) ?? true;
    return !this.stopped && this.isEnabled(pass) && isWanted;
  }

  private runOnFunction(
    pass: FunctionPass,
    fn: Fn,
    context: PassContext,
    countsEveryChange = false,
  ): boolean {
    const state = this.stateOf(fn);
    if (state.idle.includes(pass)) return false;
    const before = this.reporter.changes;
    const { analyses } = state;
    this.visit(pass, fn, context, (heard) => pass.run(fn, withAnalyses(heard, analyses)));
    const changed = this.reporter.changes !== before;
    if (changed || !countsEveryChange) analyses.invalidate(pass.keeps);
    this.verify(pass, fn);
    if (changed || !isOptional(pass)) state.idle = [];
    else state.idle.push(pass);
    return changed;
  }

  private runOnProgram(pass: ProgramPass, context: PassContext): Fn[] {
    const before = this.reporter.changes;
    this.visit(pass, undefined, context, (heard) => pass.runProgram(this.program, heard));
    for (const fn of this.program.functions) {
      const state = this.stateOf(fn);
      state.analyses.invalidate(pass.keeps);
      if (this.reporter.changes !== before || !isOptional(pass)) state.idle = [];
      this.verify(pass, fn);
    }
    return this.reporter.changes === before ? [] : this.program.functions;
  }

  private stateOf(fn: Fn): FunctionState {
    let state = this.states.get(fn);
    if (!state) {
      state = { analyses: new Analyses(fn), idle: [] };
      this.states.set(fn, state);
    }
    return state;
  }

  private visit(
    pass: Pass,
    fn: Fn | undefined,
    context: PassContext,
    run: (context: PassContext) => void,
  ): void {
    const { afterVisit } = this.options;
    const visit: Visit | undefined = afterVisit && { pass, fn, counters: {}, remarks: [] };
    blame(pass, fn?.name ?? "the program", () => run(visit ? noting(visit, context) : context));
    if (visit) afterVisit?.(visit);
  }

  private verify(pass: Pass, fn: Fn): void {
    if (this.options.verify) blame(pass, fn.name, () => verifyFunction(fn, this.options.machine));
  }

  private isEnabled(group: KnobGroup): boolean {
    return this.contexts.knobsOf(group).enabled !== false;
  }
}

function isFunctionPass(pass: Pass): pass is FunctionPass {
  return "run" in pass;
}

/** The others change the form of the code, whether or not they count anything. */
function isOptional(pass: Pass): boolean {
  return "enabled" in pass.knobs;
}

function blame(pass: Pass, where: string, action: () => void): void {
  try {
    action();
  } catch (error) {
    throw error instanceof CompileError ? error : new PassFailure(pass.name, where, error);
  }
}
