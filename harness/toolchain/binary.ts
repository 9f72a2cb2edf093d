/** The stages that belong to a cell: compiling its binary and simulating it, unless a store has them. */
import { type Compilation, knobGroups, type Program, verifyProgram } from "../../compiler/index.ts";
import { readKnobs } from "../../compiler/knobs.ts";
import type { PluginPass } from "../../compiler/plugin/pass.ts";
import { machineKnob, watchedMachine } from "../../compiler/reads.ts";
import {
  type RunOptions,
  run,
  type Simulation,
  type Statistics,
  simulate,
  type TaskOrder,
} from "../../simulator/index.ts";
import { keyOf } from "../cache/digest.ts";
import { pluginHashes } from "../cache/keys.ts";
import { codeHashOf, getProgram, putProgram } from "../cache/programs.ts";
import { rememberedRun } from "../cache/runs.ts";
import { Traced } from "../cache/traced.ts";
import type { CellJob, Input } from "../jobs.ts";
import { type HotLines, hotLines } from "./annotate/hot-lines.ts";
import { chargedInstrs } from "./annotate/origins.ts";
import { calibrator } from "./calibration.ts";
import { orderDifference, raceErrors } from "./concurrency.ts";
import type { Behaviour } from "./equivalence.ts";
import type { Attempt } from "./failure.ts";
import { library } from "./front-end.ts";
import { benchmarkInput } from "./guest.ts";
import type { SharedStages } from "./stages.ts";

/** What a record needs of a compilation. The program is an entry of its own, read only when needed. */
interface Summary {
  readonly codeHash: string;
  readonly counters: Compilation["counters"];
  readonly remarks: Compilation["remarks"];
  readonly warnings: readonly string[];
  readonly programKey: string;
}

export class Binary {
  readonly summary: Summary;
  private readonly compilations: Traced<Summary>;
  private program: Program | undefined;

  constructor(
    private readonly job: CellJob,
    private readonly stages: SharedStages,
    private readonly plugins: readonly PluginPass[],
    /** The input that gives the profile, if one does. */
    private readonly trainedOn: Input | undefined,
  ) {
    const { keys, store } = stages;
    const { settings, machine, verify } = job;
    const groups = [...knobGroups, ...job.plugins.map(({ group }) => group)];
    const knobs = groups.map((group) => readKnobs(group, settings));
    const training = trainedOn && keys.input(trainedOn);
    const base = keyOf(keys.sources, training, knobs, pluginHashes(plugins), verify);
    this.compilations = new Traced(store, "compile", base, (name) => machineKnob(machine, name));
    this.summary = this.compilations.get() ?? this.compile().summary;
  }

  /** Binaries with the same code share a simulation, whatever knobs made them. */
  simulate(): Simulation {
    const { workload, machine, key } = this.job;
    const { input, measure } = workload;
    const { keys, store, files } = this.stages;
    const hardware = { ...machine, name: undefined, description: undefined };
    const entry = keyOf(this.summary.codeHash, keys.input(input), hardware, measure, key.layout);
    return rememberedRun(store, "simulate", entry, () =>
      simulate(this.load(), {
        input: benchmarkInput(workload, input, files),
        maxCycles: input.maxCycles,
        machine,
        measure,
        layout: key.layout,
      }),
    );
  }

  /** How the program departs from `wanted` with its tasks in another order, if it does. */
  orderDifference(wanted: Behaviour, attempt: Attempt): string | undefined {
    const runIn = (taskOrder: TaskOrder) =>
      rememberedRun(this.stages.store, "simulate", this.untimedKey(taskOrder), () =>
        run(this.load(), { ...this.untimed(attempt), taskOrder }),
      );
    return orderDifference(this.load(), runIn, attempt, wanted, this.job.workload.tolerance);
  }

  /** Only a clean check is stored: errors have source positions, which the hash of the code leaves out. */
  raceErrors(attempt: Attempt): string[] {
    const { store } = this.stages;
    const entry = this.untimedKey("races");
    const errors =
      store.get<string[]>("simulate", entry) ??
      raceErrors(this.load(), this.untimed(attempt), attempt);
    if (errors.length === 0) store.put("simulate", entry, errors);
    return errors;
  }

  /** The simulation may be another binary's, so positions come from this one. */
  hotLines({ sites }: Statistics): HotLines {
    const charged = chargedInstrs(this.load(), sites);
    return hotLines(charged, this.summary.remarks, this.stages.sourceText);
  }

  private untimed({ budget }: Attempt): RunOptions {
    const { workload, key } = this.job;
    const input = benchmarkInput(workload, workload.input, this.stages.files);
    return { input, maxCycles: budget, layout: key.layout };
  }

  private untimedKey(purpose: TaskOrder | "races"): string {
    const { workload, key } = this.job;
    return keyOf(
      this.summary.codeHash,
      this.stages.keys.input(workload.input),
      key.layout,
      purpose,
    );
  }

  private load(): Program {
    this.program ??=
      getProgram(this.stages.store, "program", this.summary.programKey) ?? this.compile().program;
    return this.program;
  }

  private compile(): { readonly program: Program; readonly summary: Summary } {
    const { job, stages, plugins, trainedOn } = this;
    const reads = new Set<string>();
    const machine = watchedMachine(job.machine, reads);
    const warnings: string[] = [];
    const options = { settings: job.settings, machine, plugins, verify: job.verify === "passes" };
    const { program, counters, remarks } = stages
      .compiler(trainedOn && stages.training(trainedOn))
      .compile({ ...options, library, calibrator: calibrator(stages.store) }, (warning) =>
        warnings.push(warning),
      );
    if (job.verify) verifyProgram(program, machine);
    const trace = [...reads].sort();
    const programKey = this.compilations.keyFor(trace);
    const summary = { codeHash: codeHashOf(program), counters, remarks, warnings, programKey };
    putProgram(stages.store, "program", programKey, program);
    this.compilations.put(trace, summary);
    this.program = program;
    return { program, summary };
  }
}
