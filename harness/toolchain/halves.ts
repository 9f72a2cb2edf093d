/** The pass table's two halves, which meet at the IR that `compile --emit ir` prints. */
import { type Compilation, compile, type PassOptions, type Program } from "../../compiler/index.ts";
import { cloneProgram } from "../../compiler/ir/clone.ts";
import type { Form } from "../../compiler/ir/ir.ts";
import type { Row } from "../../compiler/pass.ts";
import { middleEnd } from "../../compiler/passes/middle-end.ts";
import { profile } from "../../compiler/passes/profile/profile.ts";
import { backEnd } from "../../compiler/pipeline.ts";
import { runPasses } from "../../compiler/run-passes.ts";

export type Compiler = (program: Program, options: PassOptions) => Compilation;

export const compileMiddleEnd = compilerOf(middleEnd);
const compileBackEnd = compilerOf([profile, ...backEnd]);

/** What takes this IR the rest of the way. There is nothing once the back end has begun. */
export function compilerFor({ functions }: Program): Compiler | undefined {
  const allIn = (form: Form) => functions.every((fn) => fn.form === form && !fn.machineLevel);
  if (allIn("plain")) return compile;
  return allIn("ssa") ? compileBackEnd : undefined;
}

export function compilerOf(rows: readonly Row[]): Compiler {
  return (given, options) => {
    const program = cloneProgram(given);
    return { program, ...runPasses(program, rows, options) };
  };
}
