/** Keeps a failing program, with its configs and the commands that repeat and explain each fault. */
import { join } from "node:path";
import { writeAtomically } from "../disk.ts";
import { programCommand } from "../program.ts";
import { EXPECTED_FILE, type Fault, SOURCE_FILE, type Trial, type TrialOptions } from "./trial.ts";

const FAILURE_FILE = "failure.txt";

export interface SavedFailure {
  /** The file that describes it. */
  readonly path: string;
  /** For each fault, its cause and its commands, which work from the current folder. */
  readonly sections: readonly string[];
}

/** Saves it in a folder of its own, below `out`. */
export function saveFailure(trial: Trial, options: TrialOptions, out: string): SavedFailure {
  const { generator, seed, program, expected, faults } = trial;
  const folder = join(out, `${generator}-${seed}`);
  writeAtomically(join(folder, SOURCE_FILE), program.source);
  if (expected) writeAtomically(join(folder, EXPECTED_FILE), expected);
  const again =
    `make fuzz GENERATOR=${generator} SEED=${seed} COUNT=1 CONFIGS=${options.configs}` +
    (options.verify ? "" : " VERIFY=0");
  const sections = faults.map((fault) => saveFault(fault, trial, options, folder));
  const path = join(folder, FAILURE_FILE);
  writeAtomically(path, `${[again, ...sections].join("\n\n")}\n`);
  return { path, sections };
}

function configName({ config = "native" }: Fault): string {
  return typeof config === "string" ? config : config.name;
}

function saveFault(
  fault: Fault,
  { program }: Trial,
  { verify }: TrialOptions,
  folder: string,
): string {
  const heading = `${configName(fault)}: ${fault.error}`;
  if (fault.config === undefined) return heading;
  let config = configName(fault);
  if (typeof fault.config === "object") {
    config = join(folder, `${config}.json`);
    writeAtomically(config, `${JSON.stringify(fault.config, null, 2)}\n`);
  }
  const { includeDirs, args, trainArgs } = program;
  const files = [join(folder, SOURCE_FILE)];
  const checkRaces = fault.error.includes("error: race on ");
  const options = { includeDirs, config, args, trainArgs, checkRaces };
  return [
    heading,
    `repeat: ${programCommand("run", files, { ...options, verify })}`,
    `bisect: ${programCommand("bisect", files, options)}`,
  ].join("\n");
}
