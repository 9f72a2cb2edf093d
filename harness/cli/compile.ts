import { type CompileOptions, compileProgram } from "../program.ts";
import { say, warn } from "./terminal.ts";

export async function compileCommand(
  files: readonly string[],
  options: CompileOptions,
): Promise<void> {
  const { text, diagnostics, warnings } = await compileProgram(files, options);
  diagnostics.forEach(say);
  warnings.forEach(warn);
  process.stdout.write(text);
}
