/** The compiler's public face: C or IR text in, a bundled EPIC program out. It does no I/O. */
import { cloneProgram } from "./ir/clone.ts";
import type { Program } from "./ir/ir.ts";
import { pipeline } from "./pipeline.ts";
import { type Compilation, type PassOptions, runPasses } from "./run-passes.ts";

export { translateC } from "./c/index.ts";
export { CompileError, PassFailure } from "./errors.ts";
export type { Program } from "./ir/ir.ts";
export type { Profile, Profiler } from "./ir/profile.ts";
export { parseProgram } from "./ir/text/parse.ts";
export { printFunction, printProgram } from "./ir/text/print.ts";
export type { Knob, KnobGroup, KnobValue, Settings } from "./knobs.ts";
export { buildLibrary, type Library, link } from "./link.ts";
export { knobGroups, passes } from "./pipeline.ts";
export type { PluginPass } from "./plugin/pass.ts";
export type { Compilation, PassOptions, Remark } from "./run-passes.ts";
export { SharedCompiler } from "./shared.ts";
export { InvalidIr, verifyProgram } from "./verify/index.ts";

/** Takes a linked program through the pass table. `linked` is left as it was. */
export function compile(linked: Program, options: PassOptions): Compilation {
  const program = cloneProgram(linked);
  return { program, ...runPasses(program, pipeline, options) };
}
