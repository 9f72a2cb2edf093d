/** Runs rows of the pass table over a program, and gathers their counters and remarks. */
import { Analyses } from "./analysis/analyses.ts";
import { CompileError, PassFailure } from "./errors.ts";
import type { Fn, Position, Program } from "./ir/ir.ts";
import type { Profiler } from "./ir/profile.ts";
import { type KnobGroup, type Knobs, type KnobValues, readKnobs, type Settings } from "./knobs.ts";
import type {
  FunctionContext,
  FunctionPass,
  Pass,
  PassContext,
  PassGroup,
  ProgramPass,
  Row,
} from "./pass.ts";
import type { PluginPass } from "./plugin/pass.ts";
import type { Machine } from "./target/machine.ts";
import type { Calibrator, Overheads } from "./target/overheads.ts";
import { verifyFunction } from "./verify/index.ts";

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

/** What a pass counted and said in one run over one function, or over the whole program. */
export interface Visit {
  readonly pass: Pass;
  /** Absent if the pass works on the whole program at once. */
  readonly fn: Fn | undefined;
  readonly counters: Record<string, number>;
  /** With those that it has made before. */
  readonly remarks: Remark[];
}

export interface Remark {
  readonly pass: string;
  readonly position: Position | undefined;
  readonly reason: string;
}

export interface PassReport {
  /** Each counter of each pass that ran. */
  readonly counters: Record<string, Record<string, number>>;
  readonly remarks: Remark[];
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
  const runner = new Runner(program, options, earlier);
  for (const row of rows) {
    if ("gate" in row) runner.runGroup(row);
    else runner.runPass(row, program.functions);
  }
  return runner.report;
}

interface FunctionState {
  readonly analyses: Analyses;
  /** The optional passes that have found nothing to do in the function since it last changed. */
  idle: Pass[];
}

class Runner {
  readonly report: PassReport;
  private readonly states = new WeakMap<Fn, FunctionState>();
  private readonly knobValues = new Map<KnobGroup, KnobValues<Knobs>>();
  private readonly occurrences = new Map<string, number>();
  private readonly remarksMade = new Set<string>();
  /** Grows whenever a pass counts something, which is how a change shows. */
  private changes = 0;
  private stopped = false;
  private readonly made = new Map<unknown, unknown>();
  private overheads: Overheads | undefined;

  constructor(
    private readonly program: Program,
    private readonly options: PassOptions,
    earlier: PassReport,
  ) {
    this.report = { counters: structuredClone(earlier.counters), remarks: [] };
    for (const remark of earlier.remarks) this.remark(remark);
  }

  runGroup({ gate, repeat, local, steps: builtIn, plugins }: PassGroup): void {
    if (!this.isEnabled(gate)) return;
    const added = this.options.plugins?.filter(({ stage }) => stage === plugins) ?? [];
    const steps = [...builtIn, ...added];
    const rounds = repeat ? Number(this.knobsOf(gate).maxRounds ?? 1) : 1;
    const { afterPass, afterVisit } = this.options;
    if (local && !afterPass && !afterVisit) {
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
    const context = this.context(pass);
    const changed =
      "run" in pass
        ? functions.filter((fn) => this.runOnFunction(pass, fn, context))
        : this.runOnProgram(pass, context);
    const occurrence = (this.occurrences.get(pass.name) ?? 0) + 1;
    this.occurrences.set(pass.name, occurrence);
    this.stopped = this.options.afterPass?.(pass.name, occurrence, this.program) === "stop";
    return changed;
  }

  private runByFunction(steps: readonly Pass[], rounds: number): void {
    const runs = steps.flatMap((pass) =>
      "run" in pass && this.shouldRun(pass) ? { pass, context: this.context(pass) } : [],
    );
    for (const fn of this.program.functions) {
      for (let round = 0, before = -1; round < rounds && before !== this.changes; round++) {
        before = this.changes;
        for (const { pass, context } of runs) this.runOnFunction(pass, fn, context, true);
      }
    }
  }

  private shouldRun(pass: Pass): boolean {
    const isWanted = pass.isWanted?.(this.knobsOf) ?? true;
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
    const before = this.changes;
    const { analyses } = state;
    this.visit(pass, fn, context, (heard) => pass.run(fn, withAnalyses(heard, analyses)));
    const changed = this.changes !== before;
    if (changed || !countsEveryChange) analyses.invalidate(pass.keeps);
    this.verify(pass, fn);
    if (changed || !isOptional(pass)) state.idle = [];
    else state.idle.push(pass);
    return changed;
  }

  private runOnProgram(pass: ProgramPass, context: PassContext): Fn[] {
    const before = this.changes;
    this.visit(pass, undefined, context, (heard) => pass.runProgram(this.program, heard));
    for (const fn of this.program.functions) {
      const state = this.stateOf(fn);
      state.analyses.invalidate(pass.keeps);
      if (this.changes !== before || !isOptional(pass)) state.idle = [];
      this.verify(pass, fn);
    }
    return this.changes === before ? [] : this.program.functions;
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
    return this.knobsOf(group).enabled !== false;
  }

  private readonly knobsOf = <K extends Knobs>(group: KnobGroup<K>): KnobValues<K> => {
    let values = this.knobValues.get(group);
    if (!values) {
      values = readKnobs(group, this.options.settings);
      this.knobValues.set(group, values);
    }
    return values as KnobValues<K>;
  };

  private readonly forMachine = <T>(make: (machine: Machine) => T): T => {
    if (!this.made.has(make)) this.made.set(make, make(this.options.machine));
    return this.made.get(make) as T;
  };

  private context(pass: Pass): PassContext {
    const { settings, machine, profiler, library, calibrator } = this.options;
    const counters =
      this.report.counters[pass.name] ??
      Object.fromEntries(Object.keys(pass.counters).map((name) => [name, 0]));
    this.report.counters[pass.name] = counters;
    return {
      knobs: this.knobsOf(pass),
      knobsOf: this.knobsOf,
      machine,
      forMachine: this.forMachine,
      program: this.program,
      profiler,
      library,
      analysesOf: (fn) => {
        const { analyses } = this.stateOf(fn);
        analyses.invalidate();
        return analyses;
      },
      timer: (program) => profiler?.time?.(program, { settings, machine }),
      overheads: () => {
        if (!calibrator) throw new CompileError("error: the cluster policy needs a calibrator");
        this.overheads ??= calibrator(machine);
        return this.overheads;
      },
      count: (counter, amount = 1) => {
        counters[counter] = (counters[counter] ?? 0) + amount;
        if (amount !== 0) this.changes++;
      },
      remark: (position, reason) => this.remark({ pass: pass.name, position, reason }),
    };
  }

  /** A pass that runs again, or meets a copy of the same code, says each thing once. */
  private remark(remark: Remark): void {
    const { pass, position, reason } = remark;
    const key = [pass, position?.file, position?.line, position?.column, reason].join("\n");
    if (!this.remarksMade.has(key)) this.report.remarks.push(remark);
    this.remarksMade.add(key);
  }
}

/** Field by field, since a spread here would take longer than many a pass does. */
function withAnalyses(context: PassContext, analyses: Analyses): FunctionContext {
  return {
    knobs: context.knobs,
    knobsOf: context.knobsOf,
    machine: context.machine,
    program: context.program,
    profiler: context.profiler,
    library: context.library,
    analysesOf: context.analysesOf,
    timer: context.timer,
    forMachine: context.forMachine,
    overheads: context.overheads,
    count: context.count,
    remark: context.remark,
    analyses,
  };
}

/** A context that also writes in `visit` what the pass counts and says. */
function noting({ pass, counters, remarks }: Visit, context: PassContext): PassContext {
  return {
    ...context,
    count(counter, amount = 1) {
      if (amount !== 0) counters[counter] = (counters[counter] ?? 0) + amount;
      context.count(counter, amount);
    },
    remark(position, reason) {
      remarks.push({ pass: pass.name, position, reason });
      context.remark(position, reason);
    },
  };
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
