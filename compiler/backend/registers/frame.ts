/** Gives an allocated function its register frame, its stack frame, a prologue and epilogues. */
import { Builder } from "../../ir/builder.ts";
import { entryBlock, type FrameLayout, forEachInstr, frameLayout } from "../../ir/function.ts";
import { constantOperand, isReg } from "../../ir/instr.ts";
import type { Fn, Operand, Reg, Slot, SpecialRegister } from "../../ir/ir.ts";
import { at, must } from "../../ir/support.ts";
import { isStacked } from "../../target/convention.ts";
import { ADD_IMMEDIATE_BITS } from "../../target/encoding.ts";
import { fitsSigned } from "../../target/op-class.ts";
import {
  FIRST_STACKED,
  fileOfRegister,
  isCalleeSaved,
  REGISTER_COUNT,
  r,
  registerRange,
  STACK_POINTER,
} from "../../target/registers.ts";
import { rewriteOps } from "../rewrite.ts";
import { type Convention, FIRST_OUTPUT } from "./calls.ts";
import { renameRegisters } from "./coalesce.ts";
import { newSpillSlot, type SpillSlot } from "./spill.ts";

/** Dead on entry and at a return. */
const TEMPORARIES = registerRange(r(14), r(31));

/**
 * Returns the number of stacked registers that the function takes. `rotating` is how many of them
 * rotate, if it is going to have pipelined loops.
 */
export function buildFrame(fn: Fn, { outputs, makesCalls }: Convention, rotating?: number): number {
  const used = usedRegisters(fn);
  const preserved = used.filter(isCalleeSaved);
  const topLocal = used.findLast((reg) => isStacked(reg) && reg < FIRST_OUTPUT);
  let locals = Math.max(rotating ?? 0, topLocal === undefined ? 0 : topLocal + 1 - FIRST_STACKED);
  const specials = new Map<SpecialRegister, Reg>();
  const keep = (special: SpecialRegister) => specials.set(special, FIRST_STACKED + locals++);
  if (makesCalls) for (const special of ["pfs", "b0"] as const) keep(special);
  const changesPredicates = preserved.some((reg) => fileOfRegister(reg) === "predicate");
  if (changesPredicates || rotating !== undefined) keep("pr");
  const floats = preserved.filter((reg) => fileOfRegister(reg) === "float");
  const saves = new Map(floats.map((reg) => [reg, newSpillSlot(fn)]));

  const isOutput = (reg: Reg): boolean => isStacked(reg) && reg >= FIRST_OUTPUT;
  const shift = FIRST_STACKED + locals - FIRST_OUTPUT;
  if (used.some(isOutput)) renameRegisters(fn, (reg) => (isOutput(reg) ? reg + shift : reg));
  const frame = new Frame(frameLayout(fn), specials, saves);
  rewriteOps(fn, "ret", "frame", (instr, builder) => {
    if (instr.op === "ret") frame.epilogue(builder);
    if (instr.op !== "frame") return undefined;
    const offset = frame.offsetOf(must(instr.slot, "slot")) + constantOperand(instr, 0);
    addToStackPointer(builder, at(instr.dests, 0), offset, instr.guard);
    return "drop";
  });

  const builder = new Builder(fn);
  builder.position = fn.position;
  if (locals + outputs > fn.params.filter(isStacked).length) {
    const marker = specials.get("pfs");
    const sizes = [locals, outputs, rotating ?? 0].map(BigInt);
    builder.emit("alloc", "i64", marker === undefined ? [] : [marker], sizes);
  }
  frame.prologue(builder);
  const entry = entryBlock(fn);
  entry.instrs = builder.instrs.concat(entry.instrs);
  return locals + outputs;
}

class Frame {
  constructor(
    private readonly layout: FrameLayout,
    private readonly specials: ReadonlyMap<SpecialRegister, Reg>,
    private readonly saves: ReadonlyMap<Reg, SpillSlot>,
  ) {}

  offsetOf(slot: Slot): bigint {
    return BigInt(must(this.layout.offsets.get(slot), "slot's place"));
  }

  prologue(builder: Builder): void {
    for (const [special, reg] of this.specials) {
      if (special !== "pfs") builder.emit("fromspecial", "i64", [reg], [], { special });
    }
    this.moveStackPointer(builder, -this.layout.size);
    this.forEachSave(builder, (reg, address, { memory }) => {
      builder.emit("store", "f64", [], [address, reg], { memory });
    });
  }

  epilogue(builder: Builder): void {
    this.forEachSave(builder, (reg, address, { memory }) => {
      builder.emit("load", "f64", [reg], [address], { memory });
    });
    this.moveStackPointer(builder, this.layout.size);
    for (const [special, reg] of this.specials) {
      builder.emit("tospecial", "i64", [], [reg], { special });
    }
  }

  private moveStackPointer(builder: Builder, bytes: number): void {
    if (bytes !== 0) addToStackPointer(builder, STACK_POINTER, BigInt(bytes));
  }

  private forEachSave(
    builder: Builder,
    move: (reg: Reg, address: Reg, home: SpillSlot) => void,
  ): void {
    [...this.saves].forEach(([reg, home], i) => {
      const address = at(TEMPORARIES, i % TEMPORARIES.length);
      addToStackPointer(builder, address, this.offsetOf(home.slot));
      move(reg, address, home);
    });
  }
}

function addToStackPointer(builder: Builder, dest: Reg, offset: bigint, guard?: Reg): void {
  if (fitsSigned(offset, ADD_IMMEDIATE_BITS)) {
    builder.emit("add", "ptr", [dest], [STACK_POINTER, offset], { guard });
    return;
  }
  const holder = dest === STACK_POINTER ? at(TEMPORARIES, 0) : dest;
  builder.emit("mov", "i64", [holder], [offset], { guard });
  builder.emit("add", "ptr", [dest], [STACK_POINTER, holder], { guard });
}

/** In ascending order. */
function usedRegisters(fn: Fn): Reg[] {
  const isUsed = new Uint8Array(REGISTER_COUNT);
  const mark = (operand: Operand | undefined): void => {
    if (isReg(operand)) isUsed[operand] = 1;
  };
  fn.params.forEach(mark);
  forEachInstr(fn, ({ guard, args, dests }) => {
    mark(guard);
    args.forEach(mark);
    dests.forEach(mark);
  });
  const used: Reg[] = [];
  for (let reg = 0; reg < REGISTER_COUNT; reg++) if (isUsed[reg]) used.push(reg);
  return used;
}
