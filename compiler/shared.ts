/**
 * Compiles one program under many configs. Most differ only late in the pipeline, so the results of the
 * middle end and of selection are kept, and used again wherever every knob that they read has the same value.
 */
import { cloneProgram } from "./ir/clone.ts";
import type { Program } from "./ir/ir.ts";
import type { Profiler } from "./ir/profile.ts";
import type { Row } from "./pass.ts";
import { middleEnd } from "./passes/middle-end.ts";
import { afterSelection, selection } from "./pipeline.ts";
import { machineKnob, watchedMachine, watchedSettings } from "./reads.ts";
import { type Compilation, type PassOptions, runPasses } from "./run-passes.ts";

/** Enough for a baseline and a few variants; a long sweep would otherwise hold them all. */
const MAX_KEPT = 4;

type Options = Pick<
  PassOptions,
  "settings" | "machine" | "verify" | "plugins" | "library" | "calibrator"
>;
type Warn = (warning: string) => void;

interface Stage extends Compilation {
  /** What the next rows have made of it, the latest first. */
  next: SharedStage[];
}

interface SharedStage extends Stage {
  readonly warnings: readonly string[];
  holdsFor(options: Options): boolean;
}

export class SharedCompiler {
  private readonly linked: Stage;

  constructor(
    linked: Program,
    private readonly makeProfiler?: (warn: Warn) => Profiler,
  ) {
    this.linked = { program: linked, counters: {}, remarks: [], next: [] };
  }

  /** Gives what `compile` would. `warn` hears the profiler's warnings, shared or not. */
  compile(options: Options, warn: Warn): Compilation {
    const optimised = advance(this.linked, middleEnd, options, this.makeProfiler);
    for (const warning of optimised.warnings) warn(warning);
    const selected = advance(optimised, selection, options);
    const program = cloneProgram(selected.program);
    return { program, ...runPasses(program, afterSelection, options, selected) };
  }
}

function advance(
  from: Stage,
  rows: readonly Row[],
  options: Options,
  makeProfiler?: (warn: Warn) => Profiler,
): SharedStage {
  const stage =
    from.next.find((each) => each.holdsFor(options)) ?? run(from, rows, options, makeProfiler);
  from.next = [...new Set([stage, ...from.next])].slice(0, MAX_KEPT);
  return stage;
}

function run(
  from: Stage,
  rows: readonly Row[],
  options: Options,
  makeProfiler: ((warn: Warn) => Profiler) | undefined,
): SharedStage {
  const [knobs, machineKnobs] = [new Set<string>(), new Set<string>()];
  const warnings: string[] = [];
  const program = cloneProgram(from.program);
  const watching = {
    ...options,
    settings: watchedSettings(options.settings, knobs),
    // The calibrator is given this too, so what it reads counts.
    machine: watchedMachine(options.machine, machineKnobs),
    profiler: makeProfiler?.((warning) => warnings.push(warning)),
  };
  const report = runPasses(program, rows, watching, from);
  const valuesIn = ({ settings, machine, plugins = [] }: Options): string =>
    JSON.stringify([
      [...knobs].map((name) => settings[name]),
      [...machineKnobs].map((name) => machineKnob(machine, name)),
      plugins.map(({ hash }) => hash),
    ]);
  const values = valuesIn(options);
  const holdsFor = (other: Options): boolean =>
    (options.verify || !other.verify) && valuesIn(other) === values;
  return { ...report, program, warnings, holdsFor, next: [] };
}
