/** The physical registers and the calling convention. */
import type { Reg, Type } from "../ir/ir.ts";
import { isFloat } from "../ir/ops.ts";

export const REGISTER_FILES = ["integer", "float", "predicate"] as const;
export type RegisterFile = (typeof REGISTER_FILES)[number];

// One numbering covers the three files: r0 to r127, then f0 to f127, then p0 to p63.
const FIRST_FLOAT = 128;
const FIRST_PREDICATE = 256;
export const REGISTER_COUNT = 320;

export const r = (index: number): Reg => index;
export const f = (index: number): Reg => FIRST_FLOAT + index;
export const p = (index: number): Reg => FIRST_PREDICATE + index;

/** Both ends included. */
export function registerRange(first: Reg, final: Reg): Reg[] {
  const regs: Reg[] = [];
  for (let reg = first; reg <= final; reg++) regs.push(reg);
  return regs;
}

/** On entry it holds the caller's stack pointer; the prologue subtracts the frame's size. */
export const STACK_POINTER = r(12);
export const FIRST_STACKED = r(32);
export const STACKED_REGISTERS = 96;

/**
 * A call passes at most this many arguments in registers. Integers go in the caller's output
 * registers, which the callee sees from r32 up; floats go in f8 and up.
 */
export const ARGUMENT_REGISTERS = 8;
export const FIRST_FLOAT_ARGUMENT = f(8);

/** A rotation moves each value one register up, the last to the first, and then clears p16. */
export const ROTATING_FLOATS = { first: f(32), count: 96 } as const;
/** f2 to f31, which are all that a pipelined loop has for its floating invariants. */
export const STATIC_FLOATS = 30;
export const ROTATING_PREDICATES = { first: p(16), count: 48 } as const;
/** The integers that rotate start at r32, and `alloc` counts them in multiples of this. */
export const ROTATING_GRAIN = 8;

/** In a frame with that many rotating integers. */
export function isRotating(reg: Reg, integers: number): boolean {
  if (reg < FIRST_FLOAT) return reg >= FIRST_STACKED && reg < FIRST_STACKED + integers;
  const { first, count } = reg < FIRST_PREDICATE ? ROTATING_FLOATS : ROTATING_PREDICATES;
  return reg >= first && reg < first + count;
}

export function fileOfType(type: Type): RegisterFile {
  if (type === "pred") return "predicate";
  return isFloat(type) ? "float" : "integer";
}

export function fileOfRegister(reg: Reg): RegisterFile {
  if (reg >= FIRST_PREDICATE) return "predicate";
  return reg >= FIRST_FLOAT ? "float" : "integer";
}

export function resultRegister(type: Type): Reg {
  return isFloat(type) ? f(8) : r(8);
}

/** Whether a callee must save it before use. Stacked registers are saved by the hardware. */
export function isCalleeSaved(reg: Reg): boolean {
  const within = (first: Reg, final: Reg): boolean => reg >= first && reg <= final;
  return (
    within(r(4), r(7)) ||
    within(f(2), f(5)) ||
    within(f(16), f(31)) ||
    within(p(1), p(5)) ||
    within(p(16), p(63))
  );
}

/** Whether it keeps its value over a call, in a frame of that many inputs and locals. */
export function survivesCalls(reg: Reg, locals: number): boolean {
  if (reg >= FIRST_STACKED && reg < FIRST_FLOAT) return reg < FIRST_STACKED + locals;
  return reg === STACK_POINTER || isCalleeSaved(reg);
}

const PHYSICAL_TYPES: readonly Type[] = registerRange(0, REGISTER_COUNT - 1).map(
  (reg) => (({ integer: "i64", float: "f64", predicate: "pred" }) as const)[fileOfRegister(reg)],
);

/** The `regTypes` of an allocated function. */
export function physicalTypes(): Type[] {
  return PHYSICAL_TYPES.slice();
}

export function registerName(reg: Reg): string {
  if (reg >= FIRST_PREDICATE) return `p${reg - FIRST_PREDICATE}`;
  return reg >= FIRST_FLOAT ? `f${reg - FIRST_FLOAT}` : `r${reg}`;
}

export function parseRegisterName(name: string): Reg | undefined {
  const files: Record<string, (index: number) => Reg> = { r, f, p };
  const reg = /^[rfp]\d+$/.test(name) ? files[name.charAt(0)]?.(Number(name.slice(1))) : undefined;
  return reg !== undefined && reg < REGISTER_COUNT && registerName(reg) === name ? reg : undefined;
}
