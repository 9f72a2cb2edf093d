/** What the passes are given when one program is compiled by itself, outside any study. */
import type { PassOptions, PluginPass, Profiler } from "../../compiler/index.ts";
import type { ProgramJob } from "../jobs.ts";
import { calibrator } from "./calibration.ts";
import { library } from "./front-end.ts";

export function passOptions(
  { settings, machine, verify }: ProgramJob,
  plugins: readonly PluginPass[],
  profiler: Profiler | undefined,
): PassOptions {
  return { settings, machine, verify, profiler, plugins, library, calibrator: calibrator() };
}
