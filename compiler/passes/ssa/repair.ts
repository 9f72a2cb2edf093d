/**
 * Pruned SSA construction (Cytron et al., "Efficiently Computing Static Single Assignment Form and
 * the Control Dependence Graph"), for just those registers that break the form. A pass may
 * therefore copy blocks or assign to variables freely, and then call `repairSsa` once.
 */
import type { Analyses } from "../../analysis/analyses.ts";
import { dominanceFrontiers } from "../../analysis/dominators.ts";
import { checkEffort } from "../../effort.ts";
import { phis, removeUnreachableBlocks } from "../../ir/cfg.ts";
import { newReg, regType } from "../../ir/function.ts";
import { isReg } from "../../ir/instr.ts";
import type { Block, Fn, Instr, Operand, Reg } from "../../ir/ir.ts";
import { at, must } from "../../ir/support.ts";
import { makePhi } from "./edit.ts";

interface Variable {
  readonly reg: Reg;
  readonly assignedIn: Block[];
  /** The blocks that read it before they assign it. */
  readonly exposedIn: Block[];
  /** During renaming, the values of the dominating assignments, nearest last. */
  readonly values: Operand[];
}

/** The variable that a register is, if it is one. */
type Variables = (Variable | undefined)[];

/** An input of a phi, which is read at the end of the predecessor that it comes from. */
interface PhiInput {
  readonly phi: Instr;
  readonly index: number;
}

/** Returns the number of phis placed. Where no assignment reaches, a register reads as zero. */
export function repairSsa(fn: Fn, analyses: Analyses): number {
  removeUnreachableBlocks(fn);
  analyses.invalidate();
  const variables = findVariables(fn, analyses);
  if (!variables.some(Boolean)) return 0;
  collectOccurrences(fn, variables);
  const placed = placePhis(fn, analyses, variables);
  rename(fn, analyses, variables);
  return placed;
}

/** By the id of the predecessor. */
function phiInputs(fn: Fn): PhiInput[][] {
  const inputs = Array.from({ length: fn.blockIds }, (): PhiInput[] => []);
  for (const phi of fn.blocks.flatMap(phis)) {
    must(phi.incoming, "phi edges").forEach((from, index) => {
      at(inputs, from.id).push({ phi, index });
    });
  }
  return inputs;
}

/** Visits the reads and writes of registers in the order in which each block performs them. */
function forEachOccurrence(
  fn: Fn,
  blocks: readonly Block[],
  read: (reg: Reg, block: Block) => void,
  write: (reg: Reg, block: Block) => void,
): void {
  const inputs = phiInputs(fn);
  for (const param of fn.params) write(param, at(blocks, 0));
  for (const block of blocks) {
    for (const instr of block.instrs) {
      if (instr.op !== "phi") for (const arg of instr.args) if (isReg(arg)) read(arg, block);
      for (const dest of instr.dests) write(dest, block);
    }
    for (const { phi, index } of at(inputs, block.id)) {
      const arg = phi.args[index];
      if (isReg(arg)) read(arg, block);
    }
  }
}

/** The registers that have several definitions, or a use that no definition dominates. */
function findVariables(fn: Fn, analyses: Analyses): Variables {
  const dominators = analyses.dominators();
  const variables: Variables = new Array(fn.regTypes.length);
  const definedIn: (Block | undefined)[] = new Array(fn.regTypes.length);
  const mark = (reg: Reg): void => {
    variables[reg] ??= { reg, assignedIn: [], exposedIn: [], values: [] };
  };
  forEachOccurrence(
    fn,
    dominators.order,
    (reg, block) => {
      const home = definedIn[reg];
      if (home !== block && !(home && dominators.dominates(home, block))) mark(reg);
    },
    (reg, block) => {
      if (definedIn[reg]) mark(reg);
      definedIn[reg] = block;
    },
  );
  return variables;
}

function collectOccurrences(fn: Fn, variables: Variables): void {
  forEachOccurrence(
    fn,
    fn.blocks,
    (reg, block) => {
      const variable = variables[reg];
      if (!variable || variable.assignedIn.at(-1) === block) return;
      if (variable.exposedIn.at(-1) !== block) variable.exposedIn.push(block);
    },
    (reg, block) => {
      const assignedIn = variables[reg]?.assignedIn;
      if (assignedIn && assignedIn.at(-1) !== block) assignedIn.push(block);
    },
  );
}

function placePhis(fn: Fn, analyses: Analyses, variables: Variables): number {
  const predecessors = analyses.predecessors();
  const frontiers = dominanceFrontiers(analyses.dominators(), predecessors);
  // Each table holds the last register that it was true of, which saves clearing it.
  const assigns = new Int32Array(fn.blockIds).fill(-1);
  const liveIn = assigns.slice();
  const joins = assigns.slice();
  let placed = 0;
  let operands = 0;
  let liveIns = 0;
  for (const variable of variables) {
    if (!variable || variable.exposedIn.length === 0) continue;
    const { reg, assignedIn, exposedIn } = variable;
    for (const block of assignedIn) assigns[block.id] = reg;
    for (let block = exposedIn.pop(); block; block = exposedIn.pop()) {
      if (liveIn[block.id] === reg) continue;
      liveIn[block.id] = reg;
      liveIns++;
      for (const from of at(predecessors, block.id)) {
        if (assigns[from.id] !== reg) exposedIn.push(from);
      }
    }
    for (let block = assignedIn.pop(); block; block = assignedIn.pop()) {
      for (const join of at(frontiers, block.id)) {
        if (joins[join.id] === reg || liveIn[join.id] !== reg) continue;
        joins[join.id] = reg;
        assignedIn.push(join);
        const incoming = at(predecessors, join.id).slice();
        const args = incoming.map(() => reg);
        join.instrs.unshift(makePhi(regType(fn, reg), reg, incoming, args));
        placed++;
        operands += args.length;
      }
    }
    checkEffort(fn, "values live at the starts of blocks", liveIns);
    checkEffort(fn, "phi operands", operands);
  }
  return placed;
}

function rename(fn: Fn, analyses: Analyses, variables: Variables): void {
  const inputs = phiInputs(fn);
  const read = (args: Operand[], index: number): void => {
    const arg = args[index];
    const variable = isReg(arg) ? variables[arg] : undefined;
    if (variable) args[index] = variable.values.at(-1) ?? 0n;
  };
  for (const param of fn.params) variables[param]?.values.push(param);
  const assignedByBlock: Variable[][] = [];
  analyses.dominators().walk(
    (block) => {
      const assigned: Variable[] = [];
      for (const { op, args, dests } of block.instrs) {
        if (op !== "phi") for (let i = 0; i < args.length; i++) read(args, i);
        for (let i = 0; i < dests.length; i++) {
          const variable = variables[at(dests, i)];
          if (!variable) continue;
          const version = newReg(fn, regType(fn, variable.reg));
          dests[i] = version;
          variable.values.push(version);
          assigned.push(variable);
        }
      }
      for (const { phi, index } of at(inputs, block.id)) read(phi.args, index);
      assignedByBlock.push(assigned);
    },
    () => {
      for (const variable of assignedByBlock.pop() ?? []) variable.values.pop();
    },
  );
}
