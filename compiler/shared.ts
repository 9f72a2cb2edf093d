/**
 * Compiles one program under many configs. Most differ only in the back end, so the middle end's
 * result is kept, and used again wherever every knob that it read has the same value.
 */
import { cloneProgram } from "./ir/clone.ts";
import type { Program } from "./ir/ir.ts";
import type { Profiler } from "./ir/profile.ts";
import { middleEnd } from "./passes/middle-end.ts";
import { backEnd } from "./pipeline.ts";
import { type Compilation, type PassOptions, runPasses } from "./run-passes.ts";

/** Enough for a baseline and a few variants; a long sweep would otherwise hold them all. */
const MAX_KEPT = 4;

type Options = Pick<
  PassOptions,
  "settings" | "machine" | "verify" | "plugins" | "library" | "calibrator"
>;
type Warn = (warning: string) => void;

interface Optimised extends Compilation {
  readonly warnings: readonly string[];
  holdsFor(options: Options): boolean;
}

export class SharedCompiler {
  /** The latest first. */
  private kept: Optimised[] = [];

  constructor(
    private readonly linked: Program,
    private readonly makeProfiler?: (warn: Warn) => Profiler,
  ) {}

  /** Gives what `compile` would. `warn` hears the profiler's warnings, shared or not. */
  compile(options: Options, warn: Warn): Compilation {
    const optimised = this.kept.find((each) => each.holdsFor(options)) ?? this.optimise(options);
    this.kept = [...new Set([optimised, ...this.kept])].slice(0, MAX_KEPT);
    for (const warning of optimised.warnings) warn(warning);
    const program = cloneProgram(optimised.program);
    return { program, ...runPasses(program, backEnd, options, optimised) };
  }

  private optimise(options: Options): Optimised {
    const [settings, machine] = [watch(options.settings), watch(options.machine)];
    const warnings: string[] = [];
    const program = cloneProgram(this.linked);
    const report = runPasses(program, middleEnd, {
      settings: settings.view,
      machine: machine.view,
      verify: options.verify,
      plugins: options.plugins,
      library: options.library,
      // It is given the watched machine, so what it reads counts as read by the middle end.
      calibrator: options.calibrator,
      profiler: this.makeProfiler?.((warning) => warnings.push(warning)),
    });
    const holdsFor = (other: Options): boolean =>
      settings.agreesWith(other.settings) &&
      machine.agreesWith(other.machine) &&
      pluginCode(other) === pluginCode(options) &&
      (options.verify || !other.verify);
    return { ...report, program, warnings, holdsFor };
  }
}

function pluginCode({ plugins = [] }: Options): string {
  return plugins.map(({ hash }) => hash).join();
}

/** A view of `values` that notes which keys are read. */
function watch<T extends object>(values: T): { view: T; agreesWith(other: T): boolean } {
  const read = new Set<PropertyKey>();
  const view = new Proxy(values, {
    get(target, key) {
      read.add(key);
      return Reflect.get(target, key);
    },
  });
  const text = (source: T) => JSON.stringify([...read].map((key) => Reflect.get(source, key)));
  return { view, agreesWith: (other) => text(other) === text(values) };
}
