/** The middle end's work on one program, which serves every config that agrees on what it read. */
import { isDeepStrictEqual } from "node:util";
import type { Compilation, KnobValue, PassOptions, Program } from "../../compiler/index.ts";
import { compileBackEnd, compileMiddleEnd } from "./halves.ts";
import type { Training } from "./training.ts";

export type Setting = Pick<PassOptions, "settings" | "machine" | "verify">;

export class MiddleEndResult {
  private readonly knobsRead = new Map<string, KnobValue | undefined>();
  private readonly warnings: string[] = [];
  private readonly compilation: Compilation;

  constructor(
    linked: Program,
    private readonly setting: Setting,
    private readonly training: Training | undefined,
  ) {
    // A pass may read any group's knobs, so only watching tells which ones matter.
    const settings = new Proxy(setting.settings, {
      get: (values, name: string) => {
        this.knobsRead.set(name, values[name]);
        return values[name];
      },
    });
    const profiler = training?.profiler((warning) => this.warnings.push(warning));
    this.compilation = compileMiddleEnd(linked, { ...setting, settings, profiler });
  }

  serves({ settings, machine, verify }: Setting, training: Training | undefined): boolean {
    return (
      training === this.training &&
      verify === this.setting.verify &&
      isDeepStrictEqual(machine, this.setting.machine) &&
      [...this.knobsRead].every(([name, value]) => settings[name] === value)
    );
  }

  /** What `compile` would give. */
  finish(setting: Setting, warn: (warning: string) => void): Compilation {
    const { training, compilation: first } = this;
    for (const warning of this.warnings) warn(warning);
    const profiler = training && ((program: Program) => training.again(program, warn));
    const second = compileBackEnd(first.program, { ...setting, profiler });
    return {
      program: second.program,
      counters: totalCounters([first.counters, second.counters]),
      remarks: [...first.remarks, ...second.remarks],
    };
  }
}

export function totalCounters(all: readonly Compilation["counters"][]): Compilation["counters"] {
  const totals: Compilation["counters"] = {};
  for (const [pass, counters] of all.flatMap((each) => Object.entries(each))) {
    const total = totals[pass] ?? {};
    for (const [name, count] of Object.entries(counters)) total[name] = (total[name] ?? 0) + count;
    totals[pass] = total;
  }
  return totals;
}
