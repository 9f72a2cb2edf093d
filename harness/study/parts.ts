/** What a study's cells are made of. Each part is made once, and shared by the cells that have it. */
import type { Machine } from "../../compiler/target/machine.ts";
import { sortedEntries } from "../../report/key.ts";
import { checkMachine } from "../../simulator/timing/geometry.ts";
import { SimulationError } from "../../simulator/types.ts";
import { type Layer, MACHINE_PREFIX, machineOf, type Setup, splitKnobs } from "../files/config.ts";
import { DEFINE_PREFIX, type Knobs } from "../files/knob-table.ts";
import { knobsFor } from "../files/plugins.ts";
import type { Study } from "../files/study.ts";
import type { Benchmark, Defines } from "../files/suite.ts";
import { knobsAt } from "../files/sweep.ts";
import type { Workload } from "../jobs.ts";
import type { Arm } from "./cells.ts";

interface Resolved {
  readonly setup: Setup;
  readonly defines: Defines;
}

export class SharedParts {
  private readonly arms = new Map<Arm, Resolved>();
  private readonly machines = new Map<string, Machine>();
  private readonly programs = new Map<Benchmark, Map<string, Workload>>();

  constructor(private readonly study: Study) {}

  setup(arm: Arm): Setup {
    return this.resolved(arm).setup;
  }

  workload(benchmark: Benchmark, input: string, arm: Arm): Workload {
    const { defines } = this.resolved(arm);
    const made = memo(this.programs, benchmark, () => new Map<string, Workload>());
    return memo(made, JSON.stringify([input, sortedEntries(defines)]), () =>
      benchmark.checkedWorkload(input, defines),
    );
  }

  /** The compiler's settings in each arm so far. */
  knobsByArm(): Map<Arm, Knobs> {
    return new Map([...this.arms].map(([arm, { setup }]) => [arm, setup.settings]));
  }

  workloads(): Workload[] {
    return [...this.programs.values()].flatMap((made) => [...made.values()]);
  }

  private resolved(arm: Arm): Resolved {
    return memo(this.arms, arm, () => {
      const { config, point, variant } = arm;
      const { set, overrides, plugins } = this.study;
      const rising = [
        config.knobs,
        set,
        knobsAt(point),
        ...variant.map(({ knobs }) => knobs),
        knobsAt(overrides),
      ];
      const all = knobsFor(config.plugins, plugins, Object.assign({}, ...rising));
      const [macros, knobs] = splitKnobs(all, DEFINE_PREFIX);
      const [changes, settings] = splitKnobs(knobs, MACHINE_PREFIX);
      const machine = memo(
        this.machines,
        JSON.stringify([arm.machine.name, sortedEntries(changes)]),
        () => this.buildable(arm.machine, changes),
      );
      return {
        // Only a machine has knobs that are lists.
        setup: { settings: settings as Setup["settings"], machine, plugins: config.plugins },
        defines: Object.fromEntries(
          Object.entries(macros).map(([name, value]) => [name, String(value)]),
        ),
      };
    });
  }

  private buildable(layer: Layer, changes: Knobs): Machine {
    try {
      const machine = machineOf(layer, changes);
      checkMachine(machine);
      return machine;
    } catch (error) {
      throw error instanceof SimulationError ? this.study.place.error(error.message) : error;
    }
  }
}

function memo<K, V>(made: Map<K, V>, key: K, make: () => V): V {
  const value = made.get(key) ?? make();
  made.set(key, value);
  return value;
}
