/**
 * What the result of a pure operation may point to. Types are not trusted: an address is followed
 * through integers of any width and through the bits of floats, though not through their arithmetic.
 */
import type { Offsets } from "../../ir/footprint.ts";
import { regType } from "../../ir/function.ts";
import { isReg, isSymbol } from "../../ir/instr.ts";
import type { Fn, Instr, Operand } from "../../ir/ir.ts";
import { isFloat } from "../../ir/ops.ts";
import { at } from "../../ir/support.ts";
import type { Definitions } from "../definitions.ts";
import type { Differences } from "./differences.ts";
import { type Graph, type Pointer, PointsTo, pointerTo } from "./graph.ts";
import { ANYWHERE, clamp, plus, START, strided, times } from "./offsets.ts";

/** Masks that touch no bit from here up align a pointer, or tag it. */
const LOW_BITS = 4096n;

export interface Operands {
  readonly fn: Fn;
  readonly defs: Definitions;
  pointerIn(operand: Operand): Pointer | undefined;
  valuesOf(index: Operand): Offsets;
}

export class Arithmetic {
  constructor(
    private readonly graph: Graph,
    private readonly differences: Differences,
    private readonly trustBounds: boolean,
  ) {}

  resultOf(instr: Instr, operands: Operands): Pointer | undefined {
    const { op, type, args } = instr;
    const pointers = args.map(operands.pointerIn);
    const left = pointers[0];
    const right = pointers[1];
    const third = pointers[2];
    if (op === "cmp" || !(left || right || third)) return undefined;
    if (op === "select") return this.either([right, third], START);
    if (op === "mov" || op === "trunc" || instr.from) return left;
    if (isFloat(type)) return undefined;
    if (op === "add" || op === "sub") return this.sum(instr, operands, left, right);
    // Part of an address is of no use until it is widened, so only then are its offsets given up.
    const shift = type === "i32" ? START : maskShift(instr);
    return this.either(
      op === "shl" || op === "shr" || op === "sar" ? [left] : [left, right, third],
      shift,
    );
  }

  private sum(
    instr: Instr,
    operands: Operands,
    left?: Pointer,
    right?: Pointer,
  ): Pointer | undefined {
    const { op, type, args } = instr;
    if (type === "i32") return this.either([left, right], START);
    const term = at(args, 1);
    const trusted = this.trustBounds && isReg(term) && !instr.indexRange?.isRow;
    const range = trusted ? instr.indexRange : undefined;
    const values = range
      ? clamp(operands.valuesOf(term), range.min, range.max)
      : operands.valuesOf(term);
    const base = moved(left, op === "add" ? values : times(values, -1));
    if (!right || range) return base;
    const result = new PointsTo();
    if (op === "sub" && left && args.every((arg) => mayBeAddress(operands, arg))) {
      this.differences.subtract(result, left, right);
      // An integer may be the sum of two addresses, so that one is still left afterwards.
      if (args.every((arg) => isPointerTyped(operands.fn, arg))) return pointerTo(result);
    }
    this.graph.flow(base, result);
    if (type === "ptr") this.differences.displace(result, left, right, values.stride);
    else {
      const other = moved(right, op === "add" ? operands.valuesOf(at(args, 0)) : ANYWHERE);
      if (!left) return other;
      this.graph.flow(other, result);
      this.differences.displace(result, pointerTo(result), pointerTo(result), 1);
    }
    return pointerTo(result);
  }

  private either(pointers: readonly (Pointer | undefined)[], shift: Offsets): Pointer | undefined {
    const given = pointers.filter((pointer) => pointer !== undefined);
    if (given.length < 2) return moved(given[0], shift);
    const set = new PointsTo();
    for (const pointer of given) this.graph.flow(pointer, set);
    return pointerTo(set, shift);
  }
}

export function moved(pointer: Pointer | undefined, shift: Offsets): Pointer | undefined {
  return pointer && pointerTo(pointer.set, plus(pointer.shift, shift));
}

/** How far a 64-bit operation other than a sum may move an address. */
function maskShift({ op, args: [, mask] }: Instr): Offsets {
  if (typeof mask !== "bigint" || (op !== "and" && op !== "or" && op !== "xor")) return ANYWHERE;
  const changed = op === "and" ? ~mask : mask;
  if (changed < 0n || changed >= LOW_BITS) return ANYWHERE;
  return strided(op === "or" ? 0 : -Number(changed), op === "and" ? 0 : Number(changed), 1, 0);
}

function isPointerTyped(fn: Fn, operand: Operand): boolean {
  return isSymbol(operand) || (isReg(operand) && regType(fn, operand) === "ptr");
}

/** A whole address is never an extended `int`, nor a product. */
function mayBeAddress({ defs }: Operands, operand: Operand): boolean {
  const op = defs.of(operand)?.op;
  return op !== "sext" && op !== "zext" && op !== "mul";
}
