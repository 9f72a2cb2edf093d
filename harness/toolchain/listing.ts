/** Shows what the compiler did to one program: its IR, its assembly or its remarks. */
import {
  type Compilation,
  compile,
  type PassOptions,
  type PluginPass,
  type Profiler,
  type Program,
  passes,
  printProgram,
  type Remark,
} from "../../compiler/index.ts";
import { compareSettings } from "../../report/key.ts";
import { counted } from "../../report/wording.ts";
import { checkMachine, type Outcome } from "../../simulator/index.ts";
import { InputError } from "../errors.ts";
import { type CompileJob, DEFAULT_MAX_CYCLES } from "../jobs.ts";
import { loadPlugins } from "../plugins/load.ts";
import { suggestion } from "../wording.ts";
import { instructionBudget, placePrefix } from "./failure.ts";
import { linkSources, readProgramText } from "./front-end.ts";
import { folderReader } from "./guest.ts";
import { compileMiddleEnd } from "./halves.ts";
import { isInLibc } from "./source-files.ts";
import { profileSource, Training } from "./training.ts";

export interface CompileResult {
  readonly text: string;
  /** The C front end's warnings. */
  readonly diagnostics: readonly string[];
  /** What casts doubt on the profile. */
  readonly warnings: readonly string[];
}

/** What `after` calls the program before any pass. */
export const LINKED = "link";

/** A pass, and which of its runs, from 1. */
interface Stage {
  readonly pass: string;
  readonly occurrence: number;
}

export async function compileJob(job: CompileJob): Promise<CompileResult> {
  const { sources, settings, machine, verify, emit } = job;
  checkMachine(machine);
  if (readProgramText(sources, machine)) {
    throw new InputError(`${sources.files[0]}: error: compile takes C; run takes IR and assembly`);
  }
  const plugins = await loadPlugins(job.plugins);
  const stage = job.after === undefined ? undefined : parseStage(job.after, plugins);
  const { program: linked, diagnostics } = linkSources(sources);
  const warnings = new Set<string>();
  const compilation = (): Pick<Compilation, "program" | "remarks"> => {
    if (stage?.pass === LINKED) return { program: linked, remarks: [] };
    const profiler = train(job, linked, (warning) => warnings.add(warning));
    const options = { settings, machine, verify, profiler, plugins };
    if (stage) return compileUntil(stage, linked, options);
    return emit === "ir" ? compileMiddleEnd(linked, options) : compile(linked, options);
  };
  const { program, remarks } = compilation();
  const text = emit === "remarks" ? printRemarks(remarks) : printListing(program);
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

function compileUntil(
  { pass, occurrence }: Stage,
  linked: Program,
  options: PassOptions,
): Compilation {
  let runs = 0;
  const compilation = compile(linked, {
    ...options,
    afterPass: (name) => (name === pass && ++runs === occurrence ? "stop" : undefined),
  });
  if (runs === occurrence) return compilation;
  const often = runs === 0 ? "does not run" : `runs only ${counted(runs, "time")}`;
  throw new InputError(`--after: error: under this config, ${pass} ${often}`);
}

/** The user's functions come first, then the library's, then the data. */
function printListing({ functions, globals }: Program): string {
  const parts = [
    { functions, globals: [] },
    { functions: [], globals },
  ];
  return parts.map(printProgram).join("\n");
}

function printRemarks(remarks: readonly Remark[]): string {
  return remarks
    .filter(({ position }) => !position || !isInLibc(position.file))
    .toSorted(byPosition)
    .map(({ pass, position, reason }) => `${placePrefix(position)}${pass}: ${reason}\n`)
    .join("");
}

function byPosition({ position: a }: Remark, { position: b }: Remark): number {
  if (!a || !b) return Number(!a) - Number(!b);
  return compareSettings(a.file, b.file) || a.line - b.line || a.column - b.column;
}
