/**
 * The work of each call and loop, by where it is. The first profile cannot tell `spin(10)` from
 * `spin(1000)`, whether or not they were inlined. So a copy of the program, in which calls have callees
 * of their own, is run on the training input: counted or, as Herz allows, timed on one core.
 */
import { CallGraph } from "../../analysis/call-graph.ts";
import type { Site } from "../../analysis/definitions.ts";
import { sitesOf } from "../../analysis/nests/sequences.ts";
import { Work } from "../../analysis/work.ts";
import { cloneFunction, cloneProgram } from "../../ir/clone.ts";
import { isLibraryAllocator } from "../../ir/function.ts";
import { directCallee, symbolRef } from "../../ir/instr.ts";
import { ENTRY_FUNCTION, type Fn, type Instr, type Position, type Program } from "../../ir/ir.ts";
import { applyProfile } from "../../ir/profile.ts";
import { append, at, must, sum } from "../../ir/support.ts";
import type { PassContext } from "../../pass.ts";
import { profile } from "../profile/profile.ts";

/** The most instructions in the added callees. Calls beyond that share theirs, and take its mean. */
const MAX_ADDED = 30_000;

export interface Weights {
  readonly work: Work;
  /** If the run was timed: its cycles within the measured region, and the share of some work that lies there. */
  readonly measured?: { readonly cycles: number; shareOf(sites: readonly Site[]): number };
}

/** Also gives the program's blocks their exact weights. */
export function weighSites(
  program: Program,
  { profiler, timer, machine, knobsOf }: Omit<PassContext, "knobs" | "count">,
  isTimed: boolean,
): Weights {
  if (!profiler || knobsOf(profile).input === "none") return { work: new Work(program, machine) };
  const { copy, twins } = specialise(program);
  applyProfile(copy, profiler(copy));
  const pairs = [...twins].flatMap(([fn, copies]) => {
    const copied = copies.map(({ blocks }) => sitesOf(blocks));
    return sitesOf(fn.blocks).map((site, i) => ({
      ...site,
      sites: copied.map((all) => at(all, i)),
    }));
  });
  for (const { instr, block, sites } of pairs) {
    block.weight = sum(sites.map((site) => site.block.weight));
    instr.weights = instr.weights.map((_, i) => sum(sites.map((s) => at(s.instr.weights, i))));
  }
  const workBy = (spent: ReadonlyMap<Position, number> | undefined): Work => {
    const exact = new Work(copy, machine, spent && perExecution(copy, spent));
    const work = new Work(program, machine);
    for (const { instr, block, sites } of pairs) {
      if (block.weight > 0) work.note(instr, exact.total(sites) / block.weight);
    }
    return work;
  };
  const timing = isTimed ? timer(copy) : undefined;
  const work = workBy(timing?.program);
  if (!timing) return { work };
  const inRegion = workBy(timing.measured);
  const shareOf = (sites: readonly Site[]) =>
    Math.min(1, inRegion.total(sites) / work.total(sites) || 0);
  return { work, measured: { cycles: sum(timing.measured.values()), shareOf } };
}

function perExecution(copy: Program, spent: ReadonlyMap<Position, number>): Map<Instr, number> {
  const sites = copy.functions.flatMap((fn) => sitesOf(fn.blocks));
  return new Map(
    sites.map(({ instr, block }) => {
      const cycles = spent.get(must(instr.position, "label")) ?? 0;
      return [instr, block.weight > 0 ? cycles / block.weight : 0];
    }),
  );
}

/** `twins` has each function's copies. Every instruction in them has a position of its own. */
function specialise(program: Program): { copy: Program; twins: Map<Fn, Fn[]> } {
  const graph = new CallGraph(program);
  const copy = cloneProgram(program);
  const twins = new Map(program.functions.map((fn, index) => [fn, [at(copy.functions, index)]]));
  const sharedCopyOf = (fn: Fn): Fn => at(must(twins.get(fn), "copies"), 0);
  const callers = new Map<Fn, Instr[]>();
  for (const { instr, callee } of program.functions.flatMap((fn) => callsIn(fn, graph))) {
    append(callers, callee, instr);
  }
  // For each copy that runs, the copies that are active with it, to which a recursive call returns.
  const chains = new Map<Fn, ReadonlyMap<Fn, Fn>>();
  const reach = (fn: Fn, own: Fn, chain: ReadonlyMap<Fn, Fn> = new Map()): void => {
    if (!chains.has(own)) chains.set(own, new Map([...chain, [fn, own]]));
  };
  for (const fn of program.functions) {
    if (fn.name === ENTRY_FUNCTION || graph.addressTaken.has(fn)) reach(fn, sharedCopyOf(fn));
  }
  let room = MAX_ADDED;
  for (const [caller, chain] of chains) {
    for (const { instr, callee } of callsIn(caller, graph)) {
      const size = sitesOf(callee.blocks).length;
      const isOnlyCall = callers.get(callee)?.length === 1 && !chains.has(sharedCopyOf(callee));
      let own = chain.get(callee) ?? sharedCopyOf(callee);
      if (!chain.has(callee) && !isOnlyCall && size <= room && isWorthCopying(callee, graph)) {
        own = cloneFunction(callee);
        own.name = `${callee.name}.site${copy.functions.length}`;
        copy.functions.push(own);
        append(twins, callee, own);
        room -= size;
      }
      instr.args[0] = symbolRef(own.name);
      reach(callee, own, chain);
    }
  }
  for (const fn of copy.functions) label(fn);
  return { copy, twins };
}

/** The direct calls that ran. */
function callsIn(fn: Fn, graph: CallGraph): { instr: Instr; callee: Fn }[] {
  return sitesOf(fn.blocks).flatMap(({ instr, block }) => {
    const callee = graph.named(directCallee(instr));
    return callee && block.weight > 0 ? { instr, callee } : [];
  });
}

/** Of the library, only routines such as `memset`, whose work follows from their arguments. */
function isWorthCopying(fn: Fn, graph: CallGraph): boolean {
  return !fn.attributes.includes("library") || (!isLibraryAllocator(fn) && !graph.callees(fn)[0]);
}

function label(fn: Fn): void {
  const sites = sitesOf(fn.blocks);
  for (const [line, { instr }] of sites.entries())
    instr.position = { file: fn.name, line, column: 0 };
  fn.position = at(sites, 0).instr.position;
}
