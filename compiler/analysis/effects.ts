/** What each function, with all that it calls, may read and write of its callers' memory. */
import { forkedTask } from "../ir/fork.ts";
import { directCallee } from "../ir/instr.ts";
import { type Fn, HOST_LONGJMP, type Instr } from "../ir/ir.ts";
import { must } from "../ir/support.ts";
import type { CallGraph } from "./call-graph.ts";
import type { MemoryObject, Origin } from "./origins.ts";

/** Sets of objects are masks, with a bit for each global after these two. */
const THROUGH_POINTER = 1n;
const SOME_ESCAPED_GLOBAL = 2n;

export interface Effects {
  reads: bigint;
  writes: bigint;
  /** It may end the program, so what follows the call need not run. */
  mayExit: boolean;
  /** It may make a volatile access, or pass a bound of the measured region. */
  isSeen: boolean;
}

/** The host touches only memory whose address it was given. */
const HOST: Readonly<Effects> = {
  reads: THROUGH_POINTER,
  writes: THROUGH_POINTER,
  mayExit: true,
  isSeen: false,
};
/** The program goes on elsewhere, and may read whatever was stored before. */
const LONGJMP: Readonly<Effects> = { ...HOST, reads: -1n };

export class CallEffects {
  private readonly byFunction = new Map<Fn, Effects>();
  private readonly indirect: Effects = { ...HOST };
  private readonly bits = new Map<MemoryObject, bigint>();

  constructor(
    private readonly graph: CallGraph,
    actionsOf: (fn: Fn) => readonly Instr[],
    originOf: (fn: Fn, access: Instr) => Origin,
  ) {
    const calls = new Map<Fn, Instr[]>();
    for (const fn of graph.bottomUp) {
      const own: Effects = { reads: 0n, writes: 0n, mayExit: false, isSeen: false };
      const made: Instr[] = [];
      for (const instr of actionsOf(fn)) {
        if (instr.op === "call") made.push(instr);
        own.isSeen ||= isSeenOutside(instr);
        if (!instr.memory) continue;
        const touched = this.touched(originOf(fn, instr));
        if (instr.op === "load") own.reads |= touched;
        else own.writes |= touched;
      }
      this.byFunction.set(fn, own);
      calls.set(fn, made);
    }
    const callers = [...this.byFunction].map(([fn, effects]) => ({
      effects,
      callees: new Set(must(calls.get(fn), "calls").map((call) => this.of(call))),
      isAddressTaken: graph.addressTaken.has(fn),
    }));
    for (let changed = true; changed; ) {
      changed = false;
      for (const { effects, callees, isAddressTaken } of callers) {
        for (const callee of callees) if (include(effects, callee)) changed = true;
        if (isAddressTaken && include(this.indirect, effects)) changed = true;
      }
    }
  }

  of(call: Instr): Readonly<Effects> {
    const name = directCallee(call);
    if (name === undefined) return this.indirect;
    if (name === HOST_LONGJMP) return LONGJMP;
    const callee = this.graph.named(forkedTask(call) ?? name);
    return (callee && this.byFunction.get(callee)) ?? HOST;
  }

  /** The bits of an effect that concern memory with this origin. */
  sensitivity({ objects, unknown }: Origin): bigint {
    let mask = unknown ? THROUGH_POINTER | SOME_ESCAPED_GLOBAL : 0n;
    for (const object of objects) {
      mask |= (this.bits.get(object) ?? 0n) | (object.escaped ? THROUGH_POINTER : 0n);
    }
    return mask;
  }

  /** A function's own slots are no concern of its callers. */
  private touched({ objects, unknown }: Origin): bigint {
    let mask = unknown ? THROUGH_POINTER : 0n;
    for (const object of objects) {
      if (object.global) mask |= this.bit(object) | (object.escaped ? SOME_ESCAPED_GLOBAL : 0n);
      else if (!object.slot && object.escaped) mask |= THROUGH_POINTER;
    }
    return mask;
  }

  private bit(object: MemoryObject): bigint {
    const bit = this.bits.get(object) ?? 4n << BigInt(this.bits.size);
    this.bits.set(object, bit);
    return bit;
  }
}

export function isSeenOutside({ op, memory }: Instr): boolean {
  return op === "regionbegin" || op === "regionend" || memory?.volatile === true;
}

/** Whether two sets of objects may have one in common. */
export function effectsMeet(a: bigint, b: bigint): boolean {
  const reaches = (pointers: bigint, globals: bigint): boolean =>
    (pointers & THROUGH_POINTER) !== 0n && (globals & SOME_ESCAPED_GLOBAL) !== 0n;
  return (a & b & ~SOME_ESCAPED_GLOBAL) !== 0n || reaches(a, b) || reaches(b, a);
}

/** Returns whether `into` grew. */
function include(into: Effects, other: Readonly<Effects>): boolean {
  const { reads, writes, mayExit, isSeen } = into;
  into.reads |= other.reads;
  into.writes |= other.writes;
  into.mayExit ||= other.mayExit;
  into.isSeen ||= other.isSeen;
  const flagsGrew = into.mayExit !== mayExit || into.isSeen !== isSeen;
  return flagsGrew || into.reads !== reads || into.writes !== writes;
}
