/**
 * Pruned SSA construction (Cytron et al., "Efficiently Computing Static Single Assignment Form and
 * the Control Dependence Graph"), for just those registers that break the form. A pass may
 * therefore copy blocks or assign to variables freely, and then call `repairSsa` once.
 */
import type { Analyses } from "../../analysis/analyses.ts";
import { type Dominators, dominanceFrontiers } from "../../analysis/dominators.ts";
import { checkEffort } from "../../effort.ts";
import { phis, removeUnreachableBlocks } from "../../ir/cfg.ts";
import { entryBlock, newReg, regType } from "../../ir/function.ts";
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

/** By the id of the predecessor. */
type PhiInputs = (PhiInput[] | undefined)[];

/** Returns the number of phis placed. Where no assignment reaches, a register reads as zero. */
export function repairSsa(fn: Fn, analyses: Analyses): number {
  analyses.invalidate();
  if (analyses.dominators().order.length < fn.blocks.length) {
    removeUnreachableBlocks(fn);
    analyses.invalidate();
  }
  const inputs: PhiInputs = new Array(fn.blockIds);
  for (const block of fn.blocks) for (const phi of phis(block)) noteInputs(inputs, phi);
  const variables = findVariables(fn, analyses.dominators(), inputs);
  if (!variables) return 0;
  const occupied = collectOccurrences(fn, variables, inputs);
  const placed = placePhis(fn, analyses, variables);
  for (const { phi, block } of placed) {
    noteInputs(inputs, phi);
    occupied[block.id] = 1;
  }
  rename(fn, analyses.dominators(), variables, inputs, occupied);
  return placed.length;
}

function noteInputs(inputs: PhiInputs, phi: Instr): void {
  let index = 0;
  for (const { id } of must(phi.incoming, "phi edges")) {
    const input = { phi, index: index++ };
    const known = inputs[id];
    if (known) known.push(input);
    else inputs[id] = [input];
  }
}

/** Visits the reads and writes of registers in the order in which the block performs them. */
function forEachOccurrence(
  block: Block,
  inputs: PhiInputs,
  read: (reg: Reg, block: Block) => void,
  write: (reg: Reg, block: Block) => void,
): void {
  for (const { op, args, dests } of block.instrs) {
    for (let i = op === "phi" ? args.length : 0; i < args.length; i++) {
      const arg = args[i];
      if (typeof arg === "number") read(arg, block);
    }
    for (let i = 0; i < dests.length; i++) write(dests[i] ?? 0, block);
  }
  const passed = inputs[block.id];
  if (!passed) return;
  for (const { phi, index } of passed) {
    const arg = phi.args[index];
    if (typeof arg === "number") read(arg, block);
  }
}

/** The registers that have several definitions, or a use that no definition dominates, if any do. */
function findVariables(fn: Fn, dominators: Dominators, inputs: PhiInputs): Variables | undefined {
  let variables: Variables | undefined;
  const definedIn: (Block | undefined)[] = new Array(fn.regTypes.length);
  const mark = (reg: Reg): void => {
    variables ??= new Array(fn.regTypes.length);
    variables[reg] ??= { reg, assignedIn: [], exposedIn: [], values: [] };
  };
  const read = (reg: Reg, block: Block): void => {
    const home = definedIn[reg];
    if (home !== block && !(home && dominators.dominates(home, block))) mark(reg);
  };
  const write = (reg: Reg, block: Block): void => {
    if (definedIn[reg]) mark(reg);
    definedIn[reg] = block;
  };
  for (const param of fn.params) write(param, entryBlock(fn));
  for (const block of dominators.order) forEachOccurrence(block, inputs, read, write);
  return variables;
}

/** Returns which blocks, by id, have any. */
function collectOccurrences(fn: Fn, variables: Variables, inputs: PhiInputs): Uint8Array {
  const occupied = new Uint8Array(fn.blockIds);
  const read = (reg: Reg, block: Block): void => {
    const variable = variables[reg];
    if (!variable) return;
    occupied[block.id] = 1;
    if (variable.assignedIn.at(-1) === block) return;
    if (variable.exposedIn.at(-1) !== block) variable.exposedIn.push(block);
  };
  const write = (reg: Reg, block: Block): void => {
    const assignedIn = variables[reg]?.assignedIn;
    if (!assignedIn) return;
    occupied[block.id] = 1;
    if (assignedIn.at(-1) !== block) assignedIn.push(block);
  };
  for (const param of fn.params) write(param, entryBlock(fn));
  for (const block of fn.blocks) forEachOccurrence(block, inputs, read, write);
  return occupied;
}

function placePhis(
  fn: Fn,
  analyses: Analyses,
  variables: Variables,
): { phi: Instr; block: Block }[] {
  const predecessors = analyses.predecessors();
  const frontiers = dominanceFrontiers(analyses.dominators(), predecessors);
  // Each table holds the last register that it was true of, which saves clearing it.
  const assigns = new Int32Array(fn.blockIds).fill(-1);
  const liveIn = assigns.slice();
  const joins = assigns.slice();
  const placed: { phi: Instr; block: Block }[] = [];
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
      for (const from of predecessors[block.id] ?? []) {
        if (assigns[from.id] !== reg) exposedIn.push(from);
      }
    }
    for (let block = assignedIn.pop(); block; block = assignedIn.pop()) {
      for (const join of frontiers[block.id] ?? []) {
        if (joins[join.id] === reg || liveIn[join.id] !== reg) continue;
        joins[join.id] = reg;
        assignedIn.push(join);
        const incoming = at(predecessors, join.id).slice();
        const args = incoming.map(() => reg);
        const phi = makePhi(regType(fn, reg), reg, incoming, args);
        join.instrs.unshift(phi);
        placed.push({ phi, block: join });
        operands += args.length;
      }
    }
    checkEffort(fn, "values live at the starts of blocks", liveIns);
    checkEffort(fn, "phi operands", operands);
  }
  return placed;
}

function rename(
  fn: Fn,
  dominators: Dominators,
  variables: Variables,
  inputs: PhiInputs,
  occupied: Uint8Array,
): void {
  const read = (args: Operand[], index: number): void => {
    const arg = args[index];
    const values = isReg(arg) ? variables[arg]?.values : undefined;
    if (values) args[index] = values.at(-1) ?? 0n;
  };
  for (const param of fn.params) variables[param]?.values.push(param);
  // What each open block has assigned, after a gap.
  const assigned: (Variable | undefined)[] = [];
  const define = (dests: Reg[], index: number): void => {
    const variable = variables[dests[index] ?? 0];
    if (!variable) return;
    const version = newReg(fn, regType(fn, variable.reg));
    dests[index] = version;
    variable.values.push(version);
    assigned.push(variable);
  };
  dominators.walk(
    (block) => {
      assigned.push(undefined);
      if (occupied[block.id]) {
        for (const { op, args, dests } of block.instrs) {
          if (op !== "phi") for (let i = 0; i < args.length; i++) read(args, i);
          for (let i = 0; i < dests.length; i++) define(dests, i);
        }
      }
      for (const { phi, index } of inputs[block.id] ?? []) read(phi.args, index);
    },
    () => {
      for (let variable = assigned.pop(); variable; variable = assigned.pop())
        variable.values.pop();
    },
  );
}
