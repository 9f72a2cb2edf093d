import { parseRegisterName, physicalTypes } from "../../target/registers.ts";
import { floatToBits, wrap } from "../bits.ts";
import { makeFunction, newSlot } from "../function.ts";
import { makeInstr } from "../instr.ts";
import {
  ATTRIBUTES,
  type Block,
  type Fn,
  FORMS,
  type Instr,
  type Operand,
  type Reg,
  TEMPLATES,
  TYPES,
  type Type,
} from "../ir.ts";
import { isFloat, isOp, OPS, type Op, operandType, resultType } from "../ops.ts";
import { parseMemoryNotes } from "./access.ts";
import type { Line } from "./line.ts";
import { applyModifiers } from "./modifiers.ts";

/** Gives the table's own copy of a name, for the reason at `interned`. */
const OP_NAMES = new Map(
  Object.keys(OPS)
    .filter(isOp)
    .map((op): [string, Op] => [op, op]),
);
const OPERAND_START = /^([-%@\d]|[rfp]\d+$)/;

/** Reads one function: its header on construction, then its body a line at a time. */
export class FunctionParser {
  private readonly fn: Fn;
  private readonly physical: boolean;
  private readonly blocks = new Map<number, { block: Block; firstMention: Line }>();
  private readonly placed = new Set<Block>();
  private readonly types = new Map<Reg, Type>();
  private readonly firstUses = new Map<Reg, Line>();

  constructor(
    readonly header: Line,
    private readonly file: string,
  ) {
    const fn = makeFunction(header.symbolName(), undefined);
    this.fn = fn;
    this.physical = header.includes("allocated") || header.includes("bundled");
    fn.params = header.tuple(() => this.register(header));
    if (header.accept("->")) fn.returnType = parseType(header);
    fn.form = header.acceptOneOf(FORMS) ?? "plain";
    fn.machineLevel = header.accept("machine") || this.physical;
    fn.linkage = header.acceptOneOf(["internal", "weak"]) ?? "external";
    for (let word = header.acceptOneOf(ATTRIBUTES); word; word = header.acceptOneOf(ATTRIBUTES)) {
      fn.attributes.push(word);
    }
    if (header.accept("!")) fn.position = header.position(file);
    header.expect("{");
  }

  bodyLine(line: Line): void {
    if (line.accept("slot")) {
      if (line.index("s", "a slot") !== this.fn.slots.length) line.fail("slots count up from s0");
      newSlot(this.fn, line.named("size"), line.named("align"));
    } else if (/^b\d+$/.test(line.peek())) {
      this.label(line);
    } else {
      const block = this.fn.blocks.at(-1) ?? line.expected("a block label");
      block.instrs.push(this.instruction(line));
    }
  }

  finish(): Fn {
    const { fn } = this;
    for (const { block, firstMention } of this.blocks.values()) {
      if (!this.placed.has(block)) firstMention.fail(`there is no block b${block.id}`);
    }
    if (this.physical) fn.regTypes = physicalTypes();
    for (const [reg, line] of this.firstUses) {
      while (fn.regTypes.length <= reg) fn.regTypes.push("i64");
      fn.regTypes[reg] = this.types.get(reg) ?? line.fail(`%${reg} is never defined`);
    }
    return fn;
  }

  private label(line: Line): void {
    const block = this.block(line);
    line.expect(":");
    if (this.placed.has(block)) line.fail(`b${block.id} is defined twice`);
    if (!line.done) block.weight = line.named("weight");
    this.placed.add(block);
    this.fn.blocks.push(block);
  }

  private instruction(line: Line): Instr {
    const bundle = line.peek().startsWith(".")
      ? TEMPLATES.find((template) => line.accept(`.${template.toLowerCase()}`))
      : undefined;
    const guard = line.peek() === "(" ? line.parenthesised(() => this.register(line)) : undefined;
    const dests = line.includes("=") ? line.list(() => this.register(line)) : [];
    if (dests.length > 0) line.expect("=");
    const modifiers = line.take().split(".");
    const name = modifiers.shift() ?? "";
    const op = OP_NAMES.get(name) ?? line.fail(`there is no operation '${name}'`);
    const instr = makeInstr(op, "i64", dests, [], { bundle, guard });
    const unknown = applyModifiers(instr, modifiers);
    if (unknown !== undefined) line.fail(`${op} has no modifier '${unknown}'`);
    dests.forEach((dest, i) => {
      if (!this.types.has(dest)) this.types.set(dest, resultType(instr, i));
    });
    this.operands(line, instr);
    if (line.accept("->")) line.list(() => this.target(line, instr));
    this.notes(line, instr);
    instr.stop = line.accept(";;");
    if (line.accept("!")) instr.position = line.position(this.fn.position?.file ?? this.file);
    return instr;
  }

  private operands(line: Line, instr: Instr): void {
    const operand = () =>
      instr.args.push(this.operand(line, operandType(instr, instr.args.length)));
    if (instr.op === "phi") {
      instr.incoming = line.list(() => {
        const from = this.block(line);
        line.expect(":");
        operand();
        return from;
      });
    } else if (instr.op === "call") {
      const argTypes: Type[] = [];
      instr.argTypes = argTypes;
      operand();
      line.tuple(() => {
        argTypes.push(parseType(line));
        operand();
      });
    } else if (line.peek() !== "->" && OPERAND_START.test(line.peek())) line.list(operand);
  }

  private operand(line: Line, type: Type | "integer"): Operand {
    const token = line.peek();
    if (token.startsWith("@")) return line.symbol();
    if (!/^-?\d/.test(token)) return this.register(line);
    if (/^0x[0-9a-f]+$/i.test(token)) return wrap("i64", BigInt(line.take()));
    if (type !== "integer" && isFloat(type)) return floatToBits(type, line.number());
    return wrap(type === "i32" ? type : "i64", parseInteger(line));
  }

  private target(line: Line, instr: Instr): void {
    instr.targets.push(this.block(line));
    instr.weights.push(line.peek() === "(" ? line.parenthesised(() => line.number()) : 0);
  }

  private notes(line: Line, instr: Instr): void {
    if (line.accept("cases")) instr.cases = line.tuple(() => parseInteger(line));
    const isRow = line.accept("row");
    if (isRow || line.accept("range")) {
      const [min = 0, max = 0] = line.tuple(() => line.number());
      instr.indexRange = { min, max, ...(isRow && { isRow }) };
    }
    if (line.accept("slot")) {
      const index = line.parenthesised(() => line.index("s", "a slot"));
      instr.slot = this.fn.slots[index] ?? line.fail(`there is no slot s${index}`);
    }
    instr.memory &&= parseMemoryNotes(line, instr.memory);
  }

  private register(line: Line): Reg {
    if (this.physical) {
      const reg = parseRegisterName(line.peek()) ?? line.expected("a physical register");
      line.take();
      return reg;
    }
    const reg = line.index("%", "a register");
    if (line.accept(":")) this.types.set(reg, parseType(line));
    if (!this.firstUses.has(reg)) this.firstUses.set(reg, line);
    return reg;
  }

  private block(line: Line): Block {
    const id = line.index("b", "a block");
    const known = this.blocks.get(id)?.block;
    if (known) return known;
    const block = { id, instrs: [], weight: 0 };
    this.blocks.set(id, { block, firstMention: line });
    this.fn.blockIds = Math.max(this.fn.blockIds, id + 1);
    return block;
  }
}

function parseType(line: Line): Type {
  return line.acceptOneOf(TYPES) ?? line.expected("a type");
}

function parseInteger(line: Line): bigint {
  return BigInt(line.matching(/^-?\d+$/, "an integer"));
}
