/**
 * What the source called things. The notes stand beside the IR and point into it, so they change no
 * code, and hold only until the linked program is copied or a pass runs.
 */
import type { Block, Instr, Position, Reg, Slot } from "../ir/ir.ts";

export interface LocalNote {
  readonly name: string;
  /** An array of variable length is at the address in a register. */
  readonly home: { readonly value: Reg } | { readonly slot: Slot } | { readonly address: Reg };
  /** The header of the innermost loop whose body declares it. */
  readonly loop: Block | undefined;
}

export interface LoopNote {
  readonly position: Position | undefined;
  /** Where an iteration goes once the loop's test has passed. */
  readonly body: Block;
}

export interface AccessNote {
  /** The place as it was written, without its subscripts: `table->rows[][]`. */
  readonly spelling: string;
  /** The members that lead to it within its object: `.head.next`. */
  readonly field: string;
}

export interface FunctionNotes {
  readonly locals: readonly LocalNote[];
  /** By header. A loop made with `goto` has none. */
  readonly loops: ReadonlyMap<Block, LoopNote>;
  access(instr: Instr): AccessNote | undefined;
}
