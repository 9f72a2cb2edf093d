/**
 * Names the first pass after which a program behaves differently. The program is run after every
 * pass that changes it: a binary search could miss the first fault, since a later pass may hide it.
 */
import { InvalidIr, PassFailure, type Program } from "../../../compiler/index.ts";
import { cloneProgram } from "../../../compiler/ir/clone.ts";
import { printProgram } from "../../../compiler/ir/text/print.ts";
import type { Row } from "../../../compiler/pass.ts";
import { pipeline } from "../../../compiler/pipeline.ts";
import { checkMachine } from "../../../simulator/index.ts";
import { InputError } from "../../errors.ts";
import type { RunJob } from "../../jobs.ts";
import { LINKED } from "../../listing/listing.ts";
import { loadPlugins } from "../../plugins/load.ts";
import { linkSources, readProgramText } from "../front-end.ts";
import { compilerOf } from "../halves.ts";
import { passOptions } from "../pass-options.ts";
import { faultyFunction } from "./function.ts";
import { Oracle, type TrainingOptions } from "./oracle.ts";

export interface Culprit {
  readonly pass: string;
  /** Which of the pass's runs, from 1. */
  readonly occurrence: number;
  /** The pass changed the program's behaviour, left IR that the verifier refuses, or threw. */
  readonly fault: "changed" | "invalid" | "crashed";
  /** Absent if no one function can be blamed. */
  readonly function: string | undefined;
  /** The first difference, or the error. */
  readonly detail: string;
  /** The last good stage, as `after` names it for `compileProgram`. */
  readonly lastGood: string;
}

export interface BisectResult {
  /** Absent if the program behaves the same after every pass. */
  readonly culprit: Culprit | undefined;
  /** How many runs of passes left the behaviour as it was. */
  readonly cleared: number;
  /** What `compileProgram` needs to show the same code. */
  readonly training: TrainingOptions;
  /** The C front end's warnings. */
  readonly diagnostics: readonly string[];
  readonly warnings: readonly string[];
}

/** `rows` is the pass table to examine. */
export async function bisectJob(
  job: RunJob,
  rows: readonly Row[] = pipeline,
): Promise<BisectResult> {
  const { sources, machine } = job;
  checkMachine(machine);
  if (readProgramText(sources, machine)) {
    throw new InputError(`${sources.files[0]}: error: bisect takes C; run takes IR and assembly`);
  }
  const { program: linked, diagnostics } = linkSources(sources);
  const plugins = await loadPlugins(job.plugins);
  const oracle = new Oracle(job, linked);
  const search = new Search(oracle, linked);
  try {
    compilerOf(rows)(linked, {
      ...passOptions(job, plugins, oracle.profiler),
      verify: true,
      afterPass: search.check,
    });
  } catch (error) {
    if (!(error instanceof PassFailure)) throw error;
    search.blame(error);
  }
  const { culprit, cleared } = search;
  const training = oracle.trainingOptions();
  return { culprit, cleared, training, diagnostics, warnings: [...oracle.warnings] };
}

class Search {
  culprit: Culprit | undefined;
  cleared = 0;
  private lastGood = LINKED;
  private good: { readonly program: Program; readonly text: string };
  private readonly occurrences = new Map<string, number>();

  constructor(
    private readonly oracle: Oracle,
    linked: Program,
  ) {
    this.good = { program: linked, text: printProgram(linked) };
  }

  readonly check = (pass: string, occurrence: number, program: Program): "stop" | undefined => {
    const text = printProgram(program);
    if (text !== this.good.text) {
      const detail = this.oracle.difference(program);
      if (detail !== undefined) {
        const misbehaves = (mixed: Program) => this.oracle.difference(mixed) !== undefined;
        const where = faultyFunction(this.good.program, program, misbehaves);
        this.accuse({ pass, fault: "changed", function: where, detail });
        return "stop";
      }
      this.good = { program: cloneProgram(program), text };
    }
    this.occurrences.set(pass, occurrence);
    this.lastGood = `${pass}:${occurrence}`;
    this.cleared++;
    return undefined;
  };

  blame(failure: PassFailure): void {
    const [, pass, where, detail = ""] =
      /^pass (\S+) failed in (.+?): (.*)$/s.exec(failure.message) ?? [];
    if (pass === undefined) throw failure;
    const fault = failure.cause instanceof InvalidIr ? "invalid" : "crashed";
    this.accuse({ pass, fault, function: where === "the program" ? undefined : where, detail });
  }

  private accuse(charge: Omit<Culprit, "occurrence" | "lastGood">): void {
    const occurrence = (this.occurrences.get(charge.pass) ?? 0) + 1;
    this.culprit = { ...charge, occurrence, lastGood: this.lastGood };
  }
}
