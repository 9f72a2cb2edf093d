/** The objects that a plugin sees. None leads back to the IR, which is therefore free to change. */
import type { Analyses } from "../analysis/analyses.ts";
import { terminator } from "../ir/cfg.ts";
import { newReg, regType } from "../ir/function.ts";
import { isReg, isSymbol, makeInstr, symbolRef } from "../ir/instr.ts";
import type { Block, Instr, Operand, Reg } from "../ir/ir.ts";
import { isOp, mayTrap, OPS, resultType } from "../ir/ops.ts";
import { at } from "../ir/support.ts";
import type * as api from "./api.ts";
import type { Editor } from "./editor.ts";

/** These belong to the back end, or need what the interface does not show. */
const RESERVED_OPS: readonly string[] = ["frame", "step", "shladd", "extract", "extractu"];

/** Makes one view for each thing, and finds the thing behind a view. */
class Mirror<Thing, View extends object> {
  private readonly views = new Map<Thing, View>();
  private readonly things = new Map<View, Thing>();

  constructor(
    private readonly kind: string,
    private readonly make: (thing: Thing) => View,
  ) {}

  readonly view = (thing: Thing): View => {
    const view = this.views.get(thing) ?? Object.freeze(this.make(thing));
    this.views.set(thing, view);
    this.things.set(view, thing);
    return view;
  };

  thing(view: View): Thing {
    const thing = this.things.get(view);
    if (thing !== undefined) return thing;
    const given = typeof view === "object" ? "another object" : `the ${typeof view} ${view}`;
    throw new Error(`expected ${this.kind} of this function, not ${given}`);
  }
}

export class Views {
  readonly instructions = new Mirror("an instruction", (instr: Instr) => this.instruction(instr));
  private readonly blocks = new Mirror("a block", (block: Block) => this.block(block));
  private readonly registers = new Mirror("a bigint or a value", (reg: Reg) => this.register(reg));

  constructor(
    private readonly editor: Editor,
    private readonly analyses: Analyses,
  ) {}

  function(): api.FunctionView {
    const { name, attributes } = this.editor.fn;
    const blocks = this.analyses.dominators().order.map(this.blocks.view);
    return { name, isLibrary: attributes.includes("library"), blocks };
  }

  private block(block: Block): api.Block {
    const { analyses, blocks, instructions } = this;
    return {
      weight: block.weight,
      loopDepth: analyses.loops().loopOf(block)?.depth ?? 0,
      get instructions() {
        return block.instrs.map(instructions.view);
      },
      get successors() {
        return terminator(block).targets.map(blocks.view);
      },
      dominates: (other) => analyses.dominators().dominates(block, blocks.thing(other)),
    };
  }

  private register(reg: Reg): api.Register {
    const { editor, instructions } = this;
    return {
      kind: "register",
      type: regType(editor.fn, reg),
      get definition() {
        const instr = editor.definitionOf(reg);
        return instr && instructions.view(instr);
      },
      get uses() {
        return editor.usesOf(reg).map(instructions.view);
      },
    };
  }

  private instruction(instr: Instr): api.Instruction {
    const { editor, blocks, instructions, registers, value, operand } = this;
    const { op, type, dests, condition, incoming, memory, position } = instr;
    return {
      op,
      type,
      condition,
      result: dests.map(registers.view)[0],
      incoming: incoming?.map(blocks.view),
      access: memory && { size: memory.size, volatile: memory.volatile === true },
      position: position && { file: position.file, line: position.line },
      get operands() {
        return instr.args.map(value);
      },
      get block() {
        return blocks.view(editor.blockOf(instr));
      },
      get isPure() {
        return OPS[op].kind === "pure" && !mayTrap(instr);
      },
      insertBefore: (...parts) => {
        const made = this.make(instr, ...parts);
        editor.insertBefore(made, instr);
        return registers.view(at(made.dests, 0));
      },
      // What was known of the old operands, or at the old place, may no longer hold.
      setOperand(index, given) {
        editor.setOperand(instr, index, operand(given));
        instr.noOverflow = false;
        if (memory && index === 0) instr.memory = { ...memory, ...UNKNOWN_PLACE };
      },
      moveBefore(other) {
        editor.move(instr, instructions.thing(other));
        instr.noOverflow = false;
      },
      replaceWith: (given) => editor.replace(instr, operand(given)),
      remove: () => editor.remove(instr),
    };
  }

  private make(
    { position }: Instr,
    op: string,
    type: api.Type,
    operands: readonly api.Value[],
    { condition, from, width }: api.Details = {},
  ): Instr {
    if (!isOp(op) || OPS[op].kind !== "pure" || RESERVED_OPS.includes(op)) {
      throw new Error(`"${op}" is not an operation that a plugin can insert`);
    }
    const details = { condition, from, width, position };
    const instr = makeInstr(op, type, [], operands.map(this.operand), details);
    instr.dests.push(newReg(this.editor.fn, resultType(instr, 0)));
    return instr;
  }

  private readonly value = (operand: Operand): api.Value => {
    if (isReg(operand)) return this.registers.view(operand);
    return isSymbol(operand) ? { kind: "address", ...operand } : operand;
  };

  private readonly operand = (value: api.Value): Operand => {
    if (typeof value === "bigint") return BigInt.asIntN(64, value);
    if (value?.kind === "address") return symbolRef(value.symbol, value.offset);
    return this.registers.thing(value);
  };
}

const UNKNOWN_PLACE = { safe: undefined, restrict: undefined, checked: undefined, tag: undefined };
