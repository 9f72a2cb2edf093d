/** Shows what the compiler did to one program: its code, its graphs, each pass's work or its remarks. */
import {
  compile,
  type PassOptions,
  type PluginPass,
  type Profiler,
  type Program,
  passes,
} from "../../compiler/index.ts";
import { counted } from "../../report/wording.ts";
import { checkMachine, type Outcome } from "../../simulator/index.ts";
import { InputError } from "../errors.ts";
import { type CompileJob, DEFAULT_MAX_CYCLES } from "../jobs.ts";
import { codeListing, printCode } from "../listing/code.ts";
import { printGraphs } from "../listing/dot.ts";
import { chooseFunctions, requireMade } from "../listing/functions.ts";
import { LINKED, type Listing, type Subject } from "../listing/listing.ts";
import { pageListing } from "../listing/page/page.ts";
import { remarkListing } from "../listing/remarks.ts";
import { loadPlugins } from "../plugins/load.ts";
import { suggestion } from "../wording.ts";
import { EMITS, type Emit } from "./emits.ts";
import { instructionBudget } from "./failure.ts";
import { linkSources, readProgramText } from "./front-end.ts";
import { folderReader } from "./guest.ts";
import { compileMiddleEnd } from "./halves.ts";
import { passOptions } from "./pass-options.ts";
import { SourceFiles } from "./source-files.ts";
import { profileSource, Training } from "./training.ts";

export interface CompileResult {
  readonly text: string;
  /** The C front end's warnings. */
  readonly diagnostics: readonly string[];
  /** What casts doubt on the profile. */
  readonly warnings: readonly string[];
}

/** A pass, and which of its runs, from 1. */
interface Stage {
  readonly pass: string;
  readonly occurrence: number;
}

const LISTINGS: Readonly<Record<Emit, (subject: Subject) => Listing>> = {
  ir: (subject) => codeListing(subject, printCode),
  asm: (subject) => codeListing(subject, printCode),
  dot: (subject) => codeListing(subject, printGraphs),
  html: pageListing,
  remarks: remarkListing,
};

export async function compileJob(job: CompileJob): Promise<CompileResult> {
  const { sources, machine, emit } = job;
  if (!EMITS.includes(emit)) {
    throw new InputError(`--emit: error: unknown listing "${emit}"${suggestion(emit, EMITS)}`);
  }
  checkMachine(machine);
  if (readProgramText(sources, machine)) {
    throw new InputError(`${sources.files[0]}: error: compile takes C; run takes IR and assembly`);
  }
  const plugins = await loadPlugins(job.plugins);
  const stage = job.after === undefined ? undefined : parseStage(job.after, plugins);
  const files = new SourceFiles(sources);
  const { program: linked, diagnostics } = linkSources(sources, files);
  const chosen = chooseFunctions(job.functions, linked);
  const warnings = new Set<string>();
  const listing = LISTINGS[emit]({ job, files, linked, chosen });
  const seen = new Set<string>();
  const watcher: Listing = {
    ...listing,
    afterPass(pass, occurrence, program) {
      for (const { name } of program.functions) seen.add(name);
      listing.afterPass?.(pass, occurrence, program);
    },
  };
  const compiled = (): Program => {
    if (stage?.pass === LINKED) return linked;
    const profiler = train(job, linked, (warning) => warnings.add(warning));
    return compileWatched(linked, stage, job, passOptions(job, plugins, profiler), watcher);
  };
  const program = compiled();
  if (chosen) requireMade(chosen, seen, linked);
  const text = listing.print(program);
  return { text, diagnostics, warnings: [...warnings] };
}

function parseStage(text: string, plugins: readonly PluginPass[]): Stage {
  const [, pass = text, occurrence = 1] = /^(.*):([1-9]\d*)$/.exec(text) ?? [];
  const known = [LINKED, ...[...passes, ...plugins].map(({ name }) => name)];
  if (known.includes(pass)) return { pass, occurrence: Number(occurrence) };
  const hint = suggestion(pass, known) || '; "epicbench list passes" shows them all';
  throw new InputError(`--after: error: unknown pass "${pass}"${hint}`);
}

/** The code is worth seeing even if training fails, so that only draws a warning. */
function train(
  job: CompileJob,
  linked: Program,
  warn: (text: string) => void,
): Profiler | undefined {
  if (profileSource(job.settings) === "none") return undefined;
  const input = {
    args: [job.key.benchmark, ...(job.trainArgs ?? [])],
    stdin: job.trainStdin ?? new Uint8Array(),
    readFile: folderReader(job.sources.folder, warn),
  };
  const training = new Training(linked, {
    input,
    maxCycles: instructionBudget(DEFAULT_MAX_CYCLES),
  });
  const fault = faultOf(training.first.outcome);
  if (fault !== undefined) {
    warn(
      `the training run ${fault}, so its profile may mislead; see --train-args and --train-stdin`,
    );
  }
  return training.profiler(warn);
}

function faultOf(outcome: Outcome): string | undefined {
  if (outcome.kind === "budgetSpent") return "did not finish";
  if (outcome.kind === "trapped") return `trapped (${outcome.cause})`;
  return outcome.status === 0 ? undefined : `exited with status ${outcome.status}`;
}

/** Compiles as far as `stage` or, with none, as far as `emit` shows by default. */
function compileWatched(
  linked: Program,
  stage: Stage | undefined,
  { emit }: CompileJob,
  options: PassOptions,
  listing: Listing,
): Program {
  let runs = 0;
  const compiler = !stage && (emit === "ir" || emit === "dot") ? compileMiddleEnd : compile;
  const { program } = compiler(linked, {
    ...options,
    afterVisit: (visit) => listing.afterVisit?.(visit),
    afterPass(pass, occurrence, program) {
      listing.afterPass?.(pass, occurrence, program);
      return pass === stage?.pass && ++runs === stage.occurrence ? "stop" : undefined;
    },
  });
  if (!stage || runs === stage.occurrence) return program;
  const often = runs === 0 ? "does not run" : `runs only ${counted(runs, "time")}`;
  throw new InputError(`--after: error: under this config, ${stage.pass} ${often}`);
}
