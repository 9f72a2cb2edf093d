/** A probe of what a run really does, against which the compiler's analyses can be checked. */
import type { Bits, Block, Fn, Instr } from "../compiler/ir/ir.ts";
import type { Image } from "./loader/image.ts";
import type { Memory } from "./loader/memory.ts";
import type { Activation } from "./reference/activation.ts";

export interface Observer {
  /** The run is about to begin. */
  loaded?(image: Image, memory: Memory): void;
  /** The innermost function has come to this instruction, whose guard may be false. */
  executing?(instr: Instr, activation: Activation): void;
  /** A load or store that reached mapped memory. */
  accessed?(instr: Instr, address: number): void;
  /** The function has been called, and its slots start at `frameBase`. */
  entered?(fn: Fn, frameBase: number, args: readonly (Bits | undefined)[]): void;
  /** The innermost function has returned or, with no result, been unwound. */
  left?(result: Bits | undefined): void;
  /** The innermost function is about to make this call, of the host too. */
  calling?(instr: Instr): void;
  /** An `alloca` or a `stackrestore` has moved the stack pointer to this address. */
  stackMoved?(instr: Instr, stackPointer: number): void;
  reached?(block: Block): void;
  /** The innermost function waits for tasks. `order` has a mask of each one's predecessors. */
  forked?(call: Instr, count: number, order: readonly bigint[] | undefined): void;
  /** Before a task of the innermost fork is entered. */
  taskStarted?(index: number): void;
  /** After it has been left. */
  taskEnded?(index: number): void;
  /** The innermost fork's tasks have all ended. */
  joined?(): void;
}
