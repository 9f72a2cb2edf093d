/** Reading source positions and their inline chains. */
import { forEachInstr } from "../../compiler/ir/function.ts";
import type { Fn, Position, Program } from "../../compiler/ir/ir.ts";
import { append, last } from "../../compiler/ir/support.ts";

/** Where the code was written, and then each call that brought it to where it is. */
export function chainOf(position: Position): Position[] {
  return position.inlined ? [position, ...chainOf(position.inlined.at)] : [position];
}

export function calleesOf(position: Position | undefined): string[] {
  return position ? chainOf(position).flatMap(({ inlined }) => inlined?.callee ?? []) : [];
}

export function calleesInlinedIn(fn: Fn): Set<string> {
  const callees = new Set<string>();
  forEachInstr(fn, ({ position }) => {
    for (const callee of calleesOf(position)) callees.add(callee);
  });
  return callees;
}

function placeText({ file, line, column }: Position): string {
  return `${file}:${line}:${column}`;
}

/** Finds the functions that hold the code at a position: several, if a header is included twice. */
export function holderFinder(linked: Program): (position: Position | undefined) => string[] {
  const holders = new Map<string, string[]>();
  for (const fn of linked.functions) {
    const places = new Set<string>();
    forEachInstr(fn, ({ position }) => position && places.add(placeText(position)));
    for (const place of places) append(holders, place, fn.name);
  }
  return (position) => (position && holders.get(placeText(last(chainOf(position))))) ?? [];
}
