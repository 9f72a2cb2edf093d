/** What both engines need to know about a function before they run it. */
import { type FrameLayout, frameLayout, regType } from "../../compiler/ir/function.ts";
import { directCallee, isReg, isSymbol } from "../../compiler/ir/instr.ts";
import type { Block, Fn, Instr, Reg, Type } from "../../compiler/ir/ir.ts";
import { isFloat } from "../../compiler/ir/ops.ts";
import { at, must } from "../../compiler/ir/support.ts";
import {
  FIRST_STACKED,
  ROTATING_FLOATS,
  ROTATING_PREDICATES,
  registerRange,
} from "../../compiler/target/registers.ts";
import { REGISTERS_PER_DEPTH } from "./address-space.ts";
import { endlessBlocks } from "./endless.ts";

export class Routine {
  readonly frame: FrameLayout;
  /** Whether its registers are physical ones. */
  readonly allocated: boolean;
  /** Every register that it can use. */
  readonly registers: ReadonlySet<Reg>;
  /** The stacked registers that it keeps over a call: its inputs and locals. */
  readonly locals: number;
  /** Where a rotating jump moves each value. That of the last predicate, or of a cut ring, is lost. */
  readonly rotation: ReadonlyMap<Reg, Reg | undefined>;
  /** What an activation counts against `MAX_DEPTH`. */
  readonly depth: number;
  /** The names that it calls. */
  readonly callees = new Set<string>();
  /** The instructions that name a symbol. */
  readonly symbolUsers: Instr[] = [];
  /** A backward edge to one of these spends the whole budget at once. */
  readonly endless: ReadonlySet<Block>;
  private readonly places: ReadonlyMap<Block, number>;

  constructor(
    readonly fn: Fn,
    readonly index: number,
  ) {
    const registers = new Set(fn.params);
    let alloc: Instr | undefined;
    let rotates = false;
    for (const { instrs } of fn.blocks) {
      for (const instr of instrs) {
        this.noteOperands(instr, registers);
        if (instr.op === "alloc") alloc ??= instr;
        rotates ||= instr.rotates;
      }
    }
    const rings = rotates ? rotatingRings(Number(alloc?.args[2] ?? 0)) : [];
    // A floating or predicate ring is cut after the last register that the function names.
    const used = rings.map((ring) => {
      const length = ring.findLastIndex((reg) => registers.has(reg)) + 1;
      return ring[0] === FIRST_STACKED && length > 0 ? ring : ring.slice(0, length);
    });
    this.rotation = new Map(used.flatMap(movesAround));
    for (const reg of used.flat()) registers.add(reg);
    this.registers = registers;
    this.frame = frameLayout(fn);
    this.allocated = fn.form === "allocated" || fn.form === "bundled";
    this.locals = Number(alloc?.args[0] ?? 0);
    this.depth = Math.max(1, Math.ceil(this.registers.size / REGISTERS_PER_DEPTH));
    this.endless = endlessBlocks(fn, this.allocated);
    this.places = new Map(fn.blocks.map((block, place) => [block, place]));
  }

  /** The block's index in the layout. */
  placeOf(block: Block): number {
    return must(this.places.get(block), "block in the layout");
  }

  /** Where a block without a terminator falls to. */
  after(block: Block): Block | undefined {
    return this.fn.blocks[this.placeOf(block) + 1];
  }

  /** Every loop has such an edge, so these are where the engines check the budget. */
  isBackward(from: Block, to: Block): boolean {
    return this.placeOf(to) <= this.placeOf(from);
  }

  get paramTypes(): Type[] {
    return this.fn.params.map((reg) => regType(this.fn, reg));
  }

  /** Whether a call that expects that type gets this function's result, and not zero. */
  returnsInFileOf(type: Type): boolean {
    const { returnType } = this.fn;
    return returnType !== undefined && isFloat(returnType) === isFloat(type);
  }

  private noteOperands(instr: Instr, registers: Set<Reg>): void {
    if (instr.guard !== undefined) registers.add(instr.guard);
    for (const reg of instr.dests) registers.add(reg);
    let namesSymbol = false;
    for (const arg of instr.args) {
      if (isReg(arg)) registers.add(arg);
      else namesSymbol ||= isSymbol(arg);
    }
    if (!namesSymbol) return;
    this.symbolUsers.push(instr);
    const callee = directCallee(instr);
    if (callee !== undefined) this.callees.add(callee);
  }
}

function rotatingRings(integers: number): Reg[][] {
  return [{ first: FIRST_STACKED, count: integers }, ROTATING_FLOATS, ROTATING_PREDICATES].map(
    ({ first, count }) => registerRange(first, first + count - 1),
  );
}

function movesAround(ring: readonly Reg[]): [Reg, Reg | undefined][] {
  const wraps = ring[0] === FIRST_STACKED || ring.length === ROTATING_FLOATS.count;
  const first = wraps ? ring[0] : undefined;
  return ring.map((reg, index) => [reg, ring[index + 1] ?? first]);
}

/** For each parameter, the argument in the same position of the same register file, if any. */
export function matchArguments<T>(
  paramTypes: readonly Type[],
  argTypes: readonly Type[],
  args: readonly T[],
): (T | undefined)[] {
  const floats = args.filter((_, i) => isFloat(at(argTypes, i)));
  const integers = args.filter((_, i) => !isFloat(at(argTypes, i)));
  return paramTypes.map((type) => (isFloat(type) ? floats : integers).shift());
}
