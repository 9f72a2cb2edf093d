/** Profiles one program's dependences, on a worker thread. */
import { observe } from "../../simulator/index.ts";
import { InputError } from "../errors.ts";
import type { DependenceJob } from "../jobs.ts";
import { failureOf } from "../toolchain/failure.ts";
import { linkSources, readProgramText } from "../toolchain/front-end.ts";
import { measuredInput } from "../toolchain/inputs.ts";
import type { DependenceProfile } from "./format.ts";
import { Probe } from "./probe.ts";
import { profileOf } from "./rank.ts";

export interface DependenceResult {
  /** Of as much as ran. */
  readonly profile: DependenceProfile;
  readonly stdout: Uint8Array;
  readonly stderr: Uint8Array;
  /** Absent if the program trapped or spent its budget, which `error` then describes. */
  readonly exitCode?: number;
  readonly error?: string;
  /** The C front end's warnings. */
  readonly diagnostics: readonly string[];
  readonly warnings: readonly string[];
}

export function dependenceJob(job: DependenceJob): DependenceResult {
  const { sources, machine, maxCycles, poolSize } = job;
  if (readProgramText(sources, machine)) {
    throw new InputError(`${sources.files[0]}: error: depprofile takes C, for its names and loops`);
  }
  const { program, units, diagnostics } = linkSources(sources);
  const warnings = new Set<string>();
  const input = measuredInput(job, (warning) => warnings.add(warning));
  const probe = new Probe(program, units, poolSize);
  const { outcome, output } = observe(program, { input, maxCycles }, probe);
  const failure = failureOf(outcome, {
    subject: "the program",
    budget: maxCycles,
    unit: "instructions",
    setting: "--max-cycles",
  });
  return {
    profile: profileOf(probe, job),
    stdout: output.stdout,
    stderr: output.stderr,
    ...(outcome.kind === "exited" ? { exitCode: outcome.status } : { error: failure?.error }),
    diagnostics,
    warnings: [...warnings],
  };
}
