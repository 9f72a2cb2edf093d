/**
 * The verifier. In every form:
 * - the entry block exists, block ids are unique, and every target is a block of the function;
 * - each instruction has the operands, results, targets and details that its operation asks for,
 *   of the right types (at machine level, in the right register files);
 * - nothing follows an unguarded exit and, until bundling, every block ends in one and nothing
 *   jumps to the entry.
 * In SSA: no guards; phis come first and cover the predecessors exactly; each register has one
 * definition, which dominates its uses.
 * Once allocated: every instruction can be encoded; calls and returns follow the convention; the
 * register frame covers the stacked registers; no value that a call destroys is live over it.
 * Once bundled: instructions fit their templates' slots, stops stand where templates allow them,
 * and no issue group reads or rewrites its own results.
 */
import type { Fn, Program } from "../ir/ir.ts";
import { HOST_PREFIX } from "../ir/ir.ts";
import { forEachReference } from "../ir/symbols.ts";
import type { Machine } from "../target/machine.ts";
import { checkAllocation } from "./allocation.ts";
import { checkBundles } from "./bundles.ts";
import { InvalidIr } from "./invalid.ts";
import { checkSsa } from "./ssa.ts";
import { checkStructure } from "./structure.ts";

export { InvalidIr };

/** Throws InvalidIr. Bundles are checked only if a machine is given. */
export function verifyFunction(fn: Fn, machine?: Machine): void {
  checkStructure(fn);
  if (fn.form === "ssa") checkSsa(fn);
  if (fn.form === "bundled" && machine) checkBundles(fn, machine);
  if (fn.form === "allocated" || fn.form === "bundled") checkAllocation(fn);
}

/** For a linked program: also checks that every symbol is defined once, and fits its bytes. */
export function verifyProgram(program: Program, machine?: Machine): void {
  const definitions = [...program.globals, ...program.functions];
  const names = new Set<string>();
  for (const { name } of definitions) {
    if (names.has(name)) throw new InvalidIr(`@${name} is defined twice`);
    names.add(name);
  }
  for (const definition of definitions) {
    forEachReference(definition, (name) => {
      if (names.has(name) || name.startsWith(HOST_PREFIX)) return;
      throw new InvalidIr(`@${definition.name} refers to @${name}, which is not defined`);
    });
  }
  for (const { name, size, bytes, relocations } of program.globals) {
    if (bytes.length > size || relocations.some(({ at }) => at < 0 || at + 8 > size)) {
      throw new InvalidIr(`the value of @${name} does not fit its size`);
    }
  }
  for (const fn of program.functions) verifyFunction(fn, machine);
}
