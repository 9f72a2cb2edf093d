/**
 * Gives each core its own heap (after Berger, McKinley, Blumofe and Wilson, "Hoard: A Scalable Memory
 * Allocator for Multithreaded Applications"). Only now is it known whether any task allocates, so this
 * links the library's other allocator, and gives its functions the names that the program calls.
 */
import { Analyses } from "../../analysis/analyses.ts";
import { CallGraph } from "../../analysis/call-graph.ts";
import { Builder } from "../../ir/builder.ts";
import { CORE_VARIABLE, forkedTask } from "../../ir/fork.ts";
import { entryBlock, isLibraryAllocator } from "../../ir/function.ts";
import { directCallee, rewriteInstr, sameOperand, symbolRef } from "../../ir/instr.ts";
import { type Fn, HOST_PREFIX, type Instr, type Program } from "../../ir/ir.ts";
import { at, must } from "../../ir/support.ts";
import { type Definition, forEachReference, isFunction, renameSymbols } from "../../ir/symbols.ts";
import { type Library, libraryDefinition } from "../../link.ts";
import { defineProgramPass } from "../../pass.ts";
import { expandCall } from "../inline/expand.ts";
import { removeUnreferenced } from "../inline/inline.ts";
import { estimateProfile } from "../profile/estimate.ts";
import { repairSsa } from "../ssa/repair.ts";
import { parallel } from "./knobs.ts";

/** See `with_arenas.c` in the library. */
const PREFIX = "__arena_";

export const arenas = defineProgramPass({
  name: "arenas",
  description: "If tasks allocate, links an allocator that keeps an arena for each core.",
  knobs: {},
  counters: { replaced: "Functions of the allocator that were replaced." },
  isWanted(knobsOf) {
    const { loops, recursion, tasks } = knobsOf(parallel);
    return loops || recursion || tasks;
  },
  runProgram(program, { library, count, remark }) {
    const old = program.functions.filter(isLibraryAllocator);
    if (!tasksAllocate(program)) return;
    if (!library) {
      remark(undefined, "the cores share one heap, since no library was given");
      return;
    }
    const fresh = linkAllocator(old, program, library());
    const inlined = inlinedInto(reachedFrom(old, program));
    estimateProfile(fresh);
    const graph = new CallGraph(fresh);
    for (const fn of graph.bottomUp) {
      repairSsa(fn, new Analyses(fn));
      fn.form = "ssa";
      // So that both allocators are the same code, but for where they keep their state.
      inlineCalls(fn, graph, inlined);
      readCoreOnce(fn);
    }
    program.functions = [
      ...program.functions.filter((fn) => !old.includes(fn)),
      ...fresh.functions,
    ];
    program.globals.push(...fresh.globals);
    removeUnreferenced(program);
    count("replaced", old.length);
  },
});

function tasksAllocate(program: Program): boolean {
  const forked = new Set(program.functions.flatMap(instrsOf).map(forkedTask));
  const tasks = program.functions.filter(({ name }) => forked.has(name));
  return reachedFrom(tasks, program).some(isLibraryAllocator);
}

function reachedFrom(roots: readonly Fn[], program: Program): Fn[] {
  const graph = new CallGraph(program);
  const reached = new Set(roots);
  for (const fn of reached) {
    const callsPointer = instrsOf(fn).some((i) => i.op === "call" && directCallee(i) === undefined);
    for (const callee of graph.callees(fn)) reached.add(callee);
    for (const callee of callsPointer ? graph.addressTaken : []) reached.add(callee);
  }
  return [...reached];
}

/**
 * The replacements and all that they need. They get their own copies of functions such as `memcpy`, since
 * what has been proved of the program's holds only for the calls that it had.
 */
function linkAllocator(old: readonly Fn[], program: Program, library: Library): Program {
  const names = new Map(old.map(({ name }) => [PREFIX + name, name]));
  const shared = new Set(program.globals.map(({ name }) => name));
  const definitions: Definition[] = [];
  const needed = new Set(names.keys());
  for (const name of needed) {
    const definition = must(libraryDefinition(library, name), `${name} in the library`);
    definitions.push(definition);
    if (isFunction(definition) && !names.has(name)) names.set(name, `${name}.arenas`);
    forEachReference(definition, (symbol) => {
      if (!symbol.startsWith(HOST_PREFIX) && !shared.has(symbol)) needed.add(symbol);
    });
  }
  for (const definition of definitions) renameSymbols(definition, names);
  return {
    functions: definitions.filter(isFunction),
    globals: definitions.flatMap((definition) => (isFunction(definition) ? [] : [definition])),
  };
}

/** The names, as they were written, of what has been inlined into these functions. */
function inlinedInto(functions: readonly Fn[]): Set<string> {
  const names = new Set<string>();
  for (const { position } of functions.flatMap(instrsOf)) {
    for (let call = position?.inlined; call; call = call.at.inlined) names.add(stem(call.callee));
  }
  return names;
}

function inlineCalls(caller: Fn, graph: CallGraph, names: ReadonlySet<string>): void {
  for (const call of instrsOf(caller)) {
    const callee = graph.named(directCallee(call));
    if (!callee || !names.has(stem(callee.name))) continue;
    const block = caller.blocks.find(({ instrs }) => instrs.includes(call));
    expandCall({ caller, callee, call, block: must(block, "block of a call") }, () => undefined);
  }
}

/** No task moves to another core while it is in the allocator. */
function readCoreOnce(fn: Fn): void {
  const address = symbolRef(CORE_VARIABLE);
  const loads = instrsOf(fn).filter(
    ({ op, args }) => op === "load" && sameOperand(args[0], address),
  );
  if (!loads[0]) return;
  const prologue = new Builder(fn);
  prologue.position = fn.position;
  const core = prologue.value("load", "i64", [address], { memory: loads[0].memory });
  for (const load of loads) rewriteInstr(load, "mov", "i64", [core]);
  entryBlock(fn).instrs.unshift(...prologue.instrs);
}

function instrsOf({ blocks }: Fn): Instr[] {
  return blocks.flatMap(({ instrs }) => instrs);
}

function stem(symbol: string): string {
  return at(symbol.split("."), 0);
}
