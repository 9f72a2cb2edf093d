/** The state of one function's lowering: the block being filled, and where things live. */
import { Builder } from "../../ir/builder.ts";
import { newBlock } from "../../ir/function.ts";
import type { Block, Fn, Instr, Operand, Reg } from "../../ir/ir.ts";
import type { LoopNote } from "../../link/notes.ts";
import type { Expr, FunctionDefinition, Label, Local, Placeholder, Scoped } from "../check/tree.ts";
import { fail } from "../diagnostics.ts";
import { LIMITS } from "../limits.ts";
import { type Location, presumedPosition } from "../source.ts";
import type { Place } from "./places.ts";
import type { Unit } from "./unit.ts";

export class Emitter extends Builder {
  readonly homes = new Map<Local, Place>();
  readonly bindings = new Map<Placeholder, Operand>();
  /** The stack pointer as it was before each variable-length array. */
  readonly savedStacks = new Map<Scoped, Reg>();
  /** The parameters that keep their `restrict` promise, numbered. */
  readonly restricted = new Map<Local, number>();
  /** For the notes: each loop by its `continue` label, and the place that each access is to. */
  readonly loops = new Map<Label, LoopNote & { readonly header: Block }>();
  readonly accesses = new Map<Instr, Expr>();
  /** Where an aggregate result goes, and where the arguments for `...` are. */
  resultAddress: Reg | undefined;
  variadicArguments: Reg | undefined;
  private readonly labels = new Map<Label, Block>();
  private location: Location | undefined;
  private emitted = 0;

  constructor(
    fn: Fn,
    readonly unit: Unit,
    readonly definition: FunctionDefinition,
  ) {
    super(fn);
    this.start(this.block());
  }

  override emit(...instruction: Parameters<Builder["emit"]>): Instr {
    const limit = LIMITS.functionInstructions;
    if (++this.emitted > limit) {
      fail(this.definition.at, `'${this.fn.name}' exceeds the limit of ${limit} instructions`);
    }
    return super.emit(...instruction);
  }

  /** Sets the source position of the instructions that follow. */
  at(location: Location): this {
    if (location !== this.location) {
      const { path, line, column } = presumedPosition(location);
      this.position = { file: path, line, column };
      this.location = location;
    }
    return this;
  }

  block(): Block {
    return newBlock(this.fn);
  }

  blockOf(label: Label): Block {
    const block = this.labels.get(label) ?? this.block();
    this.labels.set(label, block);
    return block;
  }

  /** Goes on in `block`. The block before it must have ended. */
  start(block: Block): void {
    this.fn.blocks.push(block);
    this.instrs = block.instrs;
  }

  fallInto(block: Block): void {
    this.jump(block);
    this.start(block);
  }

  /** After an exit, code goes to a block that nothing reaches and that is dropped at the end. */
  startUnreachable(): void {
    this.start(this.block());
  }

  /** A label in an operand that is never evaluated has no code, but a jump may still name it. */
  placeMissingLabels(): void {
    for (const block of this.labels.values()) {
      if (block.instrs.length > 0) continue;
      this.start(block);
      this.trap();
    }
  }

  trap(): void {
    this.emit("unreachable", "i64", [], []);
    this.startUnreachable();
  }
}
