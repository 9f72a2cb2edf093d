/** The text form of the IR, assembly included. `parse.ts` reads it back. */

import { registerName } from "../../target/registers.ts";
import { bitsToFloat, floatToBits } from "../bits.ts";
import { forEachInstr, regType } from "../function.ts";
import { isReg, isSymbol } from "../instr.ts";
import type {
  Bits,
  Block,
  Fn,
  Global,
  Instr,
  Position,
  Program,
  Reg,
  SymbolRef,
  Type,
} from "../ir.ts";
import { isFloat, operandType, resultType } from "../ops.ts";
import { at } from "../support.ts";
import { memoryNotes } from "./access.ts";
import { mnemonic } from "./modifiers.ts";

const POSITION_COLUMN = 64;

export function printProgram(program: Program): string {
  const globals = program.globals.map(printGlobal).join("");
  return [globals, ...program.functions.map(printFunction)].filter(Boolean).join("\n");
}

export function printGlobal(global: Global): string {
  const words = [
    "global",
    symbolName(global.name),
    `size(${global.size})`,
    `align(${global.align})`,
  ];
  if (global.linkage !== "external") words.push(global.linkage);
  if (global.readOnly) words.push("readonly");
  const bytes = Array.from(global.bytes, (byte) => byte.toString(16).padStart(2, "0")).join("");
  if (bytes) words.push(`bytes("${bytes}")`);
  for (const { at, target } of global.relocations) words.push(`address(${at}, ${symbol(target)})`);
  return `${words.join(" ")}\n`;
}

export function printFunction(fn: Fn): string {
  return new FunctionPrinter(fn).print();
}

/** One instruction without its position, for messages. */
export function printInstr(fn: Fn, instr: Instr): string {
  return new FunctionPrinter(fn).operation(instr);
}

export class FunctionPrinter {
  private readonly physical: boolean;
  /** Registers whose type a reader knows without being told at each use. */
  private readonly defined = new Set<Reg>();

  constructor(private readonly fn: Fn) {
    this.physical = fn.form === "allocated" || fn.form === "bundled";
    for (const param of fn.params) this.defined.add(param);
    forEachInstr(fn, ({ dests }) => {
      for (const dest of dests) this.defined.add(dest);
    });
  }

  print(): string {
    const { fn } = this;
    const place = fn.position ? ` !${position(fn.position, undefined)}` : "";
    const slots = this.slots().map((slot) => `  ${slot}`);
    const body = fn.blocks.flatMap((block) => this.block(block));
    return `${[`${this.signature()}${place} {`, ...slots, ...body, "}"].join("\n")}\n`;
  }

  signature(): string {
    const { fn } = this;
    const params = fn.params.map((param) => this.register(param, undefined)).join(", ");
    const words = [`function ${symbolName(fn.name)}(${params})`];
    if (fn.returnType) words.push("->", fn.returnType);
    if (fn.form !== "plain") words.push(fn.form);
    if (fn.machineLevel) words.push("machine");
    if (fn.linkage !== "external") words.push(fn.linkage);
    return [...words, ...fn.attributes].join(" ");
  }

  slots(): string[] {
    return this.fn.slots.map((slot, i) => `slot s${i} size(${slot.size}) align(${slot.align})`);
  }

  /** The operation, between its bundle's template and its stop. */
  line(instr: Instr): string {
    const template = instr.bundle ? `.${instr.bundle.toLowerCase()}` : "";
    const margin = this.fn.form === "bundled" ? template.padEnd(6) : "";
    return `${margin}${this.operation(instr)}${instr.stop ? " ;;" : ""}`;
  }

  private block(block: Block): string[] {
    const lines = block.instrs.map((instr) => {
      const text = `  ${this.line(instr)}`;
      if (!instr.position) return text;
      return `${text.padEnd(POSITION_COLUMN)} !${position(instr.position, this.fn.position?.file)}`;
    });
    return [
      `b${block.id}:${block.weight ? ` weight(${roundWeight(block.weight)})` : ""}`,
      ...lines,
    ];
  }

  operation(instr: Instr): string {
    const words: string[] = [];
    if (instr.guard !== undefined) words.push(`(${this.use(instr.guard)})`);
    const dests = instr.dests.map((dest, i) => this.register(dest, resultType(instr, i)));
    if (dests.length > 0) words.push(dests.join(", "), "=");
    words.push(mnemonic(instr), this.operands(instr));
    const targets = instr.targets.map((target, i) => {
      const weight = instr.weights[i];
      return weight ? `b${target.id}(${roundWeight(weight)})` : `b${target.id}`;
    });
    if (targets.length > 0) words.push("->", targets.join(", "));
    if (instr.cases) words.push(`cases(${instr.cases.join(", ")})`);
    const range = instr.indexRange;
    if (range) words.push(`${range.isRow ? "row" : "range"}(${range.min}, ${range.max})`);
    if (instr.slot) words.push(`slot(s${this.fn.slots.indexOf(instr.slot)})`);
    if (instr.memory) words.push(...memoryNotes(instr.memory));
    return words.filter(Boolean).join(" ");
  }

  private operands(instr: Instr): string {
    const args = instr.args.map((arg, i) => {
      if (isReg(arg)) return this.use(arg);
      return isSymbol(arg) ? symbol(arg) : constant(arg, operandType(instr, i));
    });
    const { incoming } = instr;
    if (incoming) return args.map((arg, i) => `b${incoming[i]?.id}: ${arg}`).join(", ");
    if (instr.op !== "call") return args.join(", ");
    const typed = args.slice(1).map((arg, i) => `${operandType(instr, i + 1)} ${arg}`);
    return `${at(args, 0)}(${typed.join(", ")})`;
  }

  private use(reg: Reg): string {
    return this.register(reg, this.defined.has(reg) ? regType(this.fn, reg) : undefined);
  }

  private register(reg: Reg, implied: Type | undefined): string {
    if (this.physical) return registerName(reg);
    const type = this.fn.regTypes[reg];
    return type === implied ? `%${reg}` : `%${reg}:${type}`;
  }
}

/** Copying splits weights into fractions, whose long tails tell a reader nothing. */
export function roundWeight(weight: number): number {
  return weight >= 100 ? Math.round(weight) : Number(weight.toPrecision(3));
}

function constant(bits: Bits, type: Type | "integer"): string {
  if (type === "integer" || !isFloat(type)) return String(bits);
  const value = bitsToFloat(type, bits);
  if (!Number.isFinite(value) || Object.is(value, -0) || floatToBits(type, value) !== bits) {
    return `0x${BigInt.asUintN(64, bits).toString(16)}`;
  }
  return Number.isInteger(value) && Math.abs(value) < 1e21 ? value.toFixed(1) : String(value);
}

function symbolName(name: string): string {
  return `@${/^[\w.$]+$/.test(name) ? name : JSON.stringify(name)}`;
}

function symbol({ symbol: name, offset }: SymbolRef): string {
  return offset === 0 ? symbolName(name) : `${symbolName(name)}+${offset}`;
}

/** The file is left out where it is the function's own. */
function position({ file, line, column, inlined }: Position, ownFile: string | undefined): string {
  const place = `${file === ownFile ? "" : `${JSON.stringify(file)}:`}${line}:${column}`;
  if (!inlined) return place;
  return `${place} in ${symbolName(inlined.callee)} at ${position(inlined.at, ownFile)}`;
}
