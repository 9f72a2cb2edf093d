/** Makes what each pass is given, and holds what the passes of one run share. */
import type { Analyses } from "./analysis/analyses.ts";
import { CompileError } from "./errors.ts";
import type { Fn, Program } from "./ir/ir.ts";
import { type KnobGroup, type Knobs, type KnobValues, readKnobs } from "./knobs.ts";
import type { FunctionContext, Pass, PassContext } from "./pass.ts";
import type { Reporter } from "./pass-report.ts";
import type { PassOptions } from "./run-passes.ts";
import type { Machine } from "./target/machine.ts";
import type { Overheads } from "./target/overheads.ts";

export class Contexts {
  private readonly knobValues = new Map<KnobGroup, KnobValues<Knobs>>();
  private readonly made = new Map<unknown, unknown>();
  private overheads: Overheads | undefined;

  constructor(
    private readonly program: Program,
    private readonly options: PassOptions,
    private readonly reporter: Reporter,
    private readonly keptAnalyses: (fn: Fn) => Analyses,
  ) {}

  of(pass: Pass): PassContext {
    const { settings, machine, profiler, library, calibrator } = this.options;
    return {
      knobs: this.knobsOf(pass),
      knobsOf: this.knobsOf,
      machine,
      forMachine: this.forMachine,
      program: this.program,
      profiler,
      library,
      analysesOf: (fn) => {
        const analyses = this.keptAnalyses(fn);
        analyses.invalidate();
        return analyses;
      },
      timer: (program) => profiler?.time?.(program, { settings, machine }),
      overheads: () => {
        if (!calibrator) throw new CompileError("error: the cluster policy needs a calibrator");
        this.overheads ??= calibrator(machine);
        return this.overheads;
      },
      count: this.reporter.counterFor(pass),
      remark: (position, reason) => this.reporter.remark({ pass: pass.name, position, reason }),
    };
  }

  readonly knobsOf = <K extends Knobs>(group: KnobGroup<K>): KnobValues<K> => {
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
}

/** Field by field, since a spread here would take longer than many a pass does. */
export function withAnalyses(context: PassContext, analyses: Analyses): FunctionContext {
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
