/** Making functions, and the things that they own: registers, blocks and frame slots. */
import type { Block, Fn, Instr, Reg, Slot, Type } from "./ir.ts";
import { alignUp, must } from "./support.ts";

export const STACK_ALIGNMENT = 16;

/** A function in plain form, without blocks. */
export function makeFunction(name: string, returnType: Type | undefined): Fn {
  return {
    name,
    linkage: "external",
    attributes: [],
    position: undefined,
    params: [],
    returnType,
    blocks: [],
    blockIds: 0,
    slots: [],
    regTypes: [],
    form: "plain",
    machineLevel: false,
    unrelatedPredicates: undefined,
  };
}

export function newReg(fn: Fn, type: Type): Reg {
  return fn.regTypes.push(type) - 1;
}

export function regType(fn: Fn, reg: Reg): Type {
  return must(fn.regTypes[reg], "register");
}

/** A block that the caller still has to place in `fn.blocks`. */
export function newBlock(fn: Fn, weight = 0): Block {
  return { id: fn.blockIds++, instrs: [], weight };
}

export function newSlot(fn: Fn, size: number, align: number): Slot {
  const slot = { size, align };
  fn.slots.push(slot);
  return slot;
}

export function entryBlock(fn: Fn): Block {
  return must(fn.blocks[0], "entry block");
}

export function forEachInstr(fn: Fn, visit: (instr: Instr, block: Block) => void): void {
  for (const block of fn.blocks) for (const instr of block.instrs) visit(instr, block);
}

/** In layout order. */
export function instrsWhere(fn: Fn, test: (instr: Instr) => boolean): Instr[] {
  const found: Instr[] = [];
  for (const { instrs } of fn.blocks)
    for (const instr of instrs) if (test(instr)) found.push(instr);
  return found;
}

export function instrCount(blocks: readonly Block[]): number {
  let count = 0;
  for (const block of blocks) count += block.instrs.length;
  return count;
}

export interface FrameLayout {
  readonly size: number;
  /** Each slot's distance above the stack pointer, once the frame is taken. */
  readonly offsets: ReadonlyMap<Slot, number>;
}

/**
 * An activation takes `size` bytes below the stack pointer. No slot asks for more alignment than
 * the stack has: the front end aligns such objects inside a larger slot.
 */
export function frameLayout(fn: Fn): FrameLayout {
  const offsets = new Map<Slot, number>();
  let size = 0;
  for (const slot of fn.slots) {
    size = alignUp(size, slot.align);
    offsets.set(slot, size);
    size += slot.size;
  }
  return { size: alignUp(size, STACK_ALIGNMENT), offsets };
}

/** The library's `malloc`, `free` or the like. */
export function isLibraryAllocator({ name, attributes }: Fn): boolean {
  return attributes.includes("library") && (name === "free" || attributes.includes("allocator"));
}
