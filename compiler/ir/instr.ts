/** Making, copying and inspecting single instructions. */
import type { Condition, Instr, Operand, Reg, SymbolRef, Type } from "./ir.ts";
import type { Op } from "./ops.ts";

export type InstrDetails = Partial<Omit<Instr, "op" | "type" | "dests" | "args">>;

/** Operations without a type take "i64". */
export function makeInstr(
  op: Op,
  type: Type,
  dests: Reg[],
  args: Operand[],
  details?: InstrDetails,
): Instr {
  const targets = details?.targets ?? [];
  return {
    op,
    type,
    dests,
    args,
    guard: details?.guard,
    targets,
    weights: details?.weights ?? (targets.length > 0 ? targets.map(() => 0) : []),
    position: details?.position,
    incoming: details?.incoming,
    from: details?.from,
    width: details?.width,
    condition: details?.condition,
    mode: details?.mode,
    memory: details?.memory,
    slot: details?.slot,
    argTypes: details?.argTypes,
    footprints: details?.footprints,
    indexRange: details?.indexRange,
    cases: details?.cases,
    noOverflow: details?.noOverflow ?? false,
    speculative: details?.speculative ?? false,
    defers: details?.defers ?? false,
    advanced: details?.advanced,
    rotates: details?.rotates ?? false,
    hint: details?.hint,
    mark: details?.mark,
    special: details?.special,
    sequence: details?.sequence,
    bundle: details?.bundle,
    stop: details?.stop ?? false,
  };
}

/**
 * A copy that keeps every annotation, and shares no list with the original. It does not call
 * `makeInstr`, whose reads are slow because they meet details of every shape.
 */
export function copyInstr(instr: Instr): Instr {
  const isJump = instr.targets.length > 0;
  return {
    op: instr.op,
    type: instr.type,
    dests: instr.dests.slice(),
    args: instr.args.slice(),
    guard: instr.guard,
    targets: isJump ? instr.targets.slice() : [],
    weights: isJump ? instr.weights.slice() : [],
    position: instr.position,
    incoming: instr.incoming?.slice(),
    from: instr.from,
    width: instr.width,
    condition: instr.condition,
    mode: instr.mode,
    memory: instr.memory,
    slot: instr.slot,
    argTypes: instr.argTypes,
    footprints: instr.footprints,
    indexRange: instr.indexRange,
    cases: instr.cases?.slice(),
    noOverflow: instr.noOverflow ?? false,
    speculative: instr.speculative ?? false,
    defers: instr.defers ?? false,
    advanced: instr.advanced,
    rotates: instr.rotates ?? false,
    hint: instr.hint,
    mark: instr.mark,
    special: instr.special,
    sequence: instr.sequence,
    bundle: instr.bundle,
    stop: instr.stop ?? false,
  };
}

/** Turns `instr` into another operation in place. It keeps its results, guard and position. */
export function rewriteInstr(
  instr: Instr,
  op: Op,
  type: Type,
  args: Operand[],
  details: InstrDetails = {},
): void {
  const made = makeInstr(op, type, instr.dests, args, details);
  if (!("guard" in details)) made.guard = instr.guard;
  if (!("position" in details)) made.position = instr.position;
  Object.assign(instr, made);
}

export function isReg(operand: Operand | undefined): operand is Reg {
  return typeof operand === "number";
}

export function isSymbol(operand: Operand | undefined): operand is SymbolRef {
  return typeof operand === "object";
}

export function symbolRef(symbol: string, offset = 0): SymbolRef {
  return { symbol, offset };
}

export function sameOperand(a: Operand | undefined, b: Operand | undefined): boolean {
  if (typeof a === "number") return typeof b === "number" && a === b;
  if (typeof a !== "object") return a === b;
  return typeof b === "object" && a.symbol === b.symbol && a.offset === b.offset;
}

/** The name of the function that a direct call calls. */
export function directCallee(instr: Instr): string | undefined {
  const callee = instr.op === "call" ? instr.args[0] : undefined;
  return isSymbol(callee) ? callee.symbol : undefined;
}

/** Visits each register that `instr` reads, its guard included. */
export function forEachUse(instr: Instr, visit: (reg: Reg) => void): void {
  if (instr.guard !== undefined) visit(instr.guard);
  for (const arg of instr.args) if (typeof arg === "number") visit(arg);
}

export function renameUses(instr: Instr, rename: (reg: Reg) => Reg): void {
  if (instr.guard !== undefined) instr.guard = rename(instr.guard);
  const { args } = instr;
  for (let i = 0; i < args.length; i++) {
    const arg = args[i];
    if (typeof arg === "number") args[i] = rename(arg);
  }
}

export function isParallelCompare(instr: Instr): boolean {
  return instr.mode === "and" || instr.mode === "or";
}

/** Whether the old values of its destinations are certainly gone afterwards. */
export function alwaysWrites(instr: Instr): boolean {
  return instr.mode === "unc" || (instr.guard === undefined && !isParallelCompare(instr));
}

/** The opposite of an integer condition. On floats that holds only for `eq` and `ne`. */
export const NEGATED: Readonly<Record<Condition, Condition>> = {
  eq: "ne",
  ne: "eq",
  lt: "ge",
  le: "gt",
  gt: "le",
  ge: "lt",
  ltu: "geu",
  leu: "gtu",
  gtu: "leu",
  geu: "ltu",
};

/** The condition that says the same with the operands exchanged. */
export const SWAPPED: Readonly<Record<Condition, Condition>> = {
  eq: "eq",
  ne: "ne",
  lt: "gt",
  le: "ge",
  gt: "lt",
  ge: "le",
  ltu: "gtu",
  leu: "geu",
  gtu: "ltu",
  geu: "leu",
};

/** An operand that the operation requires to be a constant. */
export function constantOperand(instr: Instr, index: number): bigint {
  const operand = instr.args[index];
  if (typeof operand !== "bigint")
    throw new Error(`operand ${index + 1} of ${instr.op} must be constant`);
  return operand;
}
