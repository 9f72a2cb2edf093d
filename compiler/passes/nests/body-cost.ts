/**
 * What an iteration of some loop bodies would cost as one body, estimated before strength reduction
 * and instruction selection. Inner loops' operations count towards its size, but not its time.
 */
import type { Site } from "../../analysis/definitions.ts";
import { isInvariant } from "../../analysis/invariance.ts";
import { frontsOf, thrashing } from "../../analysis/nests/cache-sets.ts";
import type { Conflicts } from "../../analysis/nests/conflicts.ts";
import type { CountedLoop } from "../../analysis/nests/counted.ts";
import { sitesOf } from "../../analysis/nests/sequences.ts";
import { pipelining } from "../../backend/modulo/knobs.ts";
import { phiInput, phis } from "../../ir/cfg.ts";
import { regType } from "../../ir/function.ts";
import { isReg, sameOperand } from "../../ir/instr.ts";
import type { Instr, Operand, Type } from "../../ir/ir.ts";
import { isDivision, isFloat } from "../../ir/ops.ts";
import { at, sum } from "../../ir/support.ts";
import type { PassContext } from "../../pass.ts";
import { STATIC_FLOATS } from "../../target/registers.ts";
import { accessesOf } from "../dependence/loops.ts";
import { hyperblock } from "../ilp/hyperblock.ts";

export interface BodyCost {
  /** Without the arithmetic of counters and addresses, which strength reduction removes. */
  readonly ops: number;
  /** Live all the way round, in the fuller register file. */
  readonly registers: number;
  /** The places at which it walks through memory. */
  readonly streams: number;
  /** Cycles from one iteration's start to its end, and to the next one's start. */
  readonly length: number;
  readonly interval: number;
  readonly isPipelined: boolean;
}

/** What fusion does to the bodies besides joining them. */
export interface Changes {
  readonly forwarded: ReadonlyMap<Instr, { readonly store: Instr; readonly lag: number }>;
  readonly removed: ReadonlySet<Instr>;
  readonly isGuarded: boolean;
}

const NO_CHANGES: Changes = { forwarded: new Map(), removed: new Set(), isGuarded: false };
/** The counter's step, its test and the branch. */
const CONTROL_OPS = 3;
const SLOTS_PER_BUNDLE = 3;
const CALL_CYCLES = 20;

export class BodyModel {
  private readonly work = new Map<CountedLoop, readonly Site[]>();

  constructor(
    private readonly conflicts: Conflicts,
    private readonly context: Pick<PassContext, "machine" | "knobsOf">,
  ) {}

  of(loops: readonly CountedLoop[], changes = NO_CHANGES): BodyCost {
    const { knobsOf } = this.context;
    const isKept = ({ instr }: Site) =>
      !changes.forwarded.has(instr) && !changes.removed.has(instr);
    const all = loops.flatMap((counted) => this.workOf(counted));
    const own = loops.flatMap((counted) => this.workOf(counted).filter(this.isAtLevel(counted)));
    const instrs = own.filter(isKept).map(({ instr }) => instr);
    const ops = all.filter(isKept).length;
    const branches = changes.isGuarded || instrs.some(({ targets }) => targets.length > 1);
    const { floats, integers } = this.registersOf(loops, changes);
    const isPipelined =
      floats <= STATIC_FLOATS &&
      knobsOf(pipelining).enabled &&
      loops.every(({ loop }) => loop.children.length === 0) &&
      !instrs.some(({ op }) => op === "call") &&
      (!branches || knobsOf(hyperblock).enabled) &&
      sum(instrs.map((instr) => this.slotsOf(instr))) + CONTROL_OPS <= knobsOf(pipelining).maxOps;
    const resources = this.resourceBound(instrs);
    const length = Math.max(resources, ...this.finishTimes(own, changes).values());
    const interval = isPipelined
      ? Math.max(Math.ceil(resources), this.recurrenceBound(loops, own))
      : length;
    const { streams, stall } = this.walks(own.filter(isKept));
    const registers = Math.max(floats, integers);
    return {
      ops,
      registers,
      streams,
      length: length + stall,
      interval: interval + stall,
      isPipelined,
    };
  }

  /** With the cycles that an iteration waits for loads that evict each other. */
  private walks(sites: readonly Site[]): { streams: number; stall: number } {
    const { evolutions, program } = this.conflicts;
    const { machine } = this.context;
    const accesses = sites.flatMap(({ instr, block }) => {
      const loop = evolutions.loops.loopOf(block);
      return instr.memory && loop ? { instr, loop } : [];
    });
    const fronts = frontsOf(accesses, evolutions);
    const misses = thrashing(fronts, evolutions, program, machine).length;
    return { streams: fronts.length, stall: misses * (machine.l2.latency - machine.l1d.latency) };
  }

  private isAtLevel({ loop }: CountedLoop): (site: Site) => boolean {
    return ({ block }) => this.conflicts.evolutions.loops.loopOf(block) === loop;
  }

  private workOf(counted: CountedLoop): readonly Site[] {
    const { evolutions } = this.conflicts;
    const isWork = ({ instr: { op, dests, type }, block }: Site): boolean => {
      if (op === "phi" || op === "jump" || evolutions.loops.isHeader(block)) return false;
      const [result, loop] = [dests[0], evolutions.loops.loopOf(block)];
      if (result === undefined || !loop || isFloat(type)) return true;
      return !evolutions.affineIn(evolutions.of(result), loop);
    };
    const work = this.work.get(counted) ?? sitesOf(counted.loop.blocks).filter(isWork);
    this.work.set(counted, work);
    return work;
  }

  private resourceBound(instrs: readonly Instr[]): number {
    const { bundles, loadPorts, storePorts, floatPorts } = this.context.machine.issue;
    const slots = (test: (instr: Instr) => boolean): number =>
      sum(instrs.filter(test).map((instr) => this.slotsOf(instr)));
    return Math.max(
      (slots(() => true) + CONTROL_OPS) / (bundles * SLOTS_PER_BUNDLE),
      slots(({ op }) => op === "load") / loadPorts,
      slots(({ op }) => op === "store") / storePorts,
      slots(usesFloatUnit) / floatPorts,
    );
  }

  /** The longest chain from a carried value round to itself. A place at a fixed address will be one. */
  private recurrenceBound(loops: readonly CountedLoop[], sites: readonly Site[]): number {
    const { evolutions } = this.conflicts;
    const chain = (from: Instr, to: Operand): number => {
      const ready = new Map<Operand, number>([[at(from.dests, 0), 0]]);
      for (const { instr } of sites) {
        let start = -Infinity;
        for (const arg of instr.args) start = Math.max(start, ready.get(arg) ?? start);
        if (start === -Infinity) continue;
        for (const dest of instr.dests) ready.set(dest, start + this.latencyOf(instr));
      }
      return ready.get(to) ?? 0;
    };
    const chains = loops.flatMap(({ loop, latch }) => {
      const fixed = accessesOf(loop)
        .map(({ instr }) => instr)
        .filter(({ args }) => evolutions.isInvariant(evolutions.of(at(args, 0)), loop));
      const cells = fixed.flatMap((load) =>
        fixed
          .filter(
            ({ op, args }) =>
              load.op === "load" && op === "store" && sameOperand(args[0], load.args[0]),
          )
          .map((store) => chain(load, at(store.args, 1))),
      );
      return [...cells, ...phis(loop.header).map((phi) => chain(phi, phiInput(phi, latch)))];
    });
    return Math.max(0, ...chains);
  }

  /** When each operation's result is ready, given any number of units. Branches and calls go in turn. */
  private finishTimes(sites: readonly Site[], { forwarded }: Changes): Map<Instr, number> {
    const { defs } = this.conflicts.evolutions;
    const times = new Map<Instr, number>();
    const readyAt = (arg: Operand): number => {
      const source = defs.of(arg);
      return (source && times.get(source)) ?? 0;
    };
    let floor = 0;
    for (const { instr } of sites) {
      const tap = forwarded.get(instr);
      const start = Math.max(floor, ...instr.args.map(readyAt));
      const passed = tap?.lag === 0 ? readyAt(at(tap.store.args, 1)) : 0;
      const finish = tap ? passed : start + this.latencyOf(instr);
      times.set(instr, finish);
      if (instr.op === "call" || instr.targets.length > 0) floor = finish;
    }
    return times;
  }

  /** Invariants, carried values, and a pointer for each array that is walked. */
  private registersOf(loops: readonly CountedLoop[], { forwarded, removed }: Changes) {
    const { fn, evolutions } = this.conflicts;
    const live = new Map<Operand | string, Type>();
    for (const counted of loops) {
      const scope = { loop: counted.loop, loops: evolutions.loops, defs: evolutions.defs };
      for (const phi of phis(counted.loop.header)) {
        if (!counted.counters.some((counter) => counter.phi === phi))
          live.set(at(phi.dests, 0), phi.type);
      }
      for (const { instr } of this.workOf(counted).filter(this.isAtLevel(counted))) {
        const [tap, { args, memory, type }] = [forwarded.get(instr), instr];
        if (tap && tap.lag > 0) live.set(`window ${instr.dests}`, type);
        if (tap || removed.has(instr)) continue;
        if (memory) live.set(evolutions.of(at(args, 0)).shape, "ptr");
        for (const arg of args.slice(memory ? 1 : 0)) {
          if (isReg(arg) && isInvariant(scope, arg)) live.set(arg, regType(fn, arg));
          else if (typeof arg === "bigint" && isFloat(type)) live.set(arg, type);
        }
      }
    }
    const floats = [...live.values()].filter(isFloat).length;
    return { floats, integers: live.size - floats };
  }

  private slotsOf(instr: Instr): number {
    return this.sequenceOf(instr)?.slots ?? 1;
  }

  private latencyOf(instr: Instr): number {
    const { latency, l1d, l2 } = this.context.machine;
    const { op, type } = instr;
    if (op === "call") return CALL_CYCLES;
    if (op === "load") return isFloat(type) ? l2.latency + latency.floatLoadExtra : l1d.latency;
    if (!usesFloatUnit(instr)) return latency.alu;
    const moves = isFloat(type) ? 0 : latency.toFloat + latency.fromFloat;
    return this.sequenceOf(instr)?.cycles ?? latency.float + moves;
  }

  private sequenceOf(instr: Instr): { cycles: number; slots: number } | undefined {
    const { sequences } = this.context.machine;
    const { op, type, args } = instr;
    if (op === "sqrt") return type === "f32" ? sequences.sqrtF32 : sequences.sqrtF64;
    if (!isDivision(instr)) return undefined;
    if (isFloat(type)) return type === "f32" ? sequences.divF32 : sequences.divF64;
    if (!isReg(args[1])) return undefined;
    return type === "i32" ? sequences.divI32 : sequences.divI64;
  }
}

/** Integers are multiplied and divided there too, unless shifts can do it. */
function usesFloatUnit(instr: Instr): boolean {
  const { op, type, args, memory } = instr;
  if (memory || op === "call") return false;
  return isFloat(type) || isDivision(instr) || (op === "mul" && args.every(isReg));
}
