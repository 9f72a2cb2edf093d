/** The symbols that a definition refers to. */
import { forEachInstr } from "./function.ts";
import { isSymbol, symbolRef } from "./instr.ts";
import type { Fn, Global, Position } from "./ir.ts";

export type Definition = Fn | Global;

export function isFunction(definition: Definition): definition is Fn {
  return "blocks" in definition;
}

export function forEachReference(
  definition: Definition,
  visit: (symbol: string, position: Position | undefined) => void,
): void {
  if (!isFunction(definition)) {
    for (const { target } of definition.relocations) visit(target.symbol, undefined);
    return;
  }
  for (const { instrs } of definition.blocks) {
    for (const { args, position } of instrs) {
      for (let i = 0; i < args.length; i++) {
        const arg = args[i];
        if (typeof arg === "object") visit(arg.symbol, position);
      }
    }
  }
}

/** Renames the definition itself, and everything that it refers to. */
export function renameSymbols(definition: Definition, names: ReadonlyMap<string, string>): void {
  const renamed = (name: string): string => names.get(name) ?? name;
  definition.name = renamed(definition.name);
  if (isFunction(definition)) {
    forEachInstr(definition, (instr) => {
      if (!instr.args.some((arg) => isSymbol(arg) && names.has(arg.symbol))) return;
      instr.args = instr.args.map((arg) =>
        isSymbol(arg) ? symbolRef(renamed(arg.symbol), arg.offset) : arg,
      );
    });
  } else {
    definition.relocations = definition.relocations.map(({ at, target }) => ({
      at,
      target: symbolRef(renamed(target.symbol), target.offset),
    }));
  }
}
