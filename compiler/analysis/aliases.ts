/**
 * Local alias analysis: which accesses and calls of a function may touch the same memory. It knows
 * the form of addresses, the objects that pointers come from, restrict promises, and what callees do
 * to globals. It trusts no types, and follows pointers through memory and into calls only by way of
 * the footprints that whole-program analysis has left on the code.
 */
import { reversePostorder } from "../ir/cfg.ts";
import { type Footprint, footprintsMeet } from "../ir/footprint.ts";
import { directCallee } from "../ir/instr.ts";
import type { Block, Fn, Instr, MemoryAccess, Program, Slot } from "../ir/ir.ts";
import { mayAlias } from "../ir/memory.ts";
import { at, must } from "../ir/support.ts";
import { apart, type Extent, extentOf } from "./address.ts";
import { CallGraph } from "./call-graph.ts";
import { Definitions } from "./definitions.ts";
import { CallEffects, type Effects, effectsMeet } from "./effects.ts";
import {
  type MemoryObject,
  makeOrigin,
  type Origin,
  Origins,
  originsOverlap,
  UNKNOWN,
} from "./origins.ts";

/** The memory that a load or store touches. */
export interface Place {
  readonly extent: Extent;
  readonly origin: Origin;
  readonly memory: MemoryAccess;
  /** Equal for addresses that differ only by a constant. */
  readonly base: string;
  /** Equal for accesses to exactly the same bytes. */
  readonly key: string;
  /** Nothing ever writes here. */
  readonly constant: boolean;
  /** The bytes lie inside a global or a slot, whatever the indices hold. */
  readonly safe: boolean;
  /** The bits of a call's effects that concern it. */
  readonly sensitivity: bigint;
}

export class ProgramAliases {
  readonly effects: CallEffects;
  private readonly origins = new Map<Fn, Origins>();

  /** Without `disambiguate`, any two accesses may overlap, and a call may touch anything. */
  constructor(
    program: Program,
    readonly disambiguate: boolean,
    orderOf: (fn: Fn) => readonly Block[] = reversePostorder,
  ) {
    const graph = new CallGraph(program);
    const globals = new Map(
      program.globals.map((global) => [
        global.name,
        makeOrigin({ name: `@${global.name}`, global }),
      ]),
    );
    for (const { target } of program.globals.flatMap((global) => global.relocations)) {
      for (const object of globals.get(target.symbol)?.objects ?? []) object.escaped = true;
    }
    for (const fn of graph.bottomUp) {
      // An allocator reaches from one block into the next, so to it they are not separate objects.
      const allocates = (call: Instr): boolean =>
        !fn.attributes.includes("allocator") && this.isAllocator(graph.named(directCallee(call)));
      this.origins.set(fn, new Origins(fn, orderOf(fn), globals, allocates));
    }
    this.effects = new CallEffects(
      graph,
      (fn) => this.originsOf(fn).actions,
      (fn, access) => this.originOf(fn, access),
    );
  }

  originOf(fn: Fn, { args, memory }: Instr): Origin {
    const origins = this.originsOf(fn);
    const address = must(args[0], "address");
    const origin = origins.of(address);
    if (!origin.unknown && origin.objects.length === 0) return UNKNOWN;
    const strays = origins.isIndexed(address) && mayStray(origin, memory?.tag?.footprint);
    return strays ? { objects: origin.objects, unknown: true, incoming: false } : origin;
  }

  /** Its loads of what nothing ever writes, in layout order. */
  constantLoadsIn(fn: Fn): Instr[] {
    return this.originsOf(fn).actions.filter(
      (instr) =>
        instr.op === "load" &&
        !instr.memory?.volatile &&
        isConstantOrigin(this.originOf(fn, instr)),
    );
  }

  private originsOf(fn: Fn): Origins {
    return must(this.origins.get(fn), "origins");
  }

  private isAllocator(fn: Fn | undefined): boolean {
    return !!fn && (fn.attributes.includes("allocator") || !!this.origins.get(fn)?.returnsFresh);
  }
}

/** The questions that a pass asks about one function. */
export class Aliases {
  readonly defs: Definitions;
  private readonly places = new Map<Instr, Place>();
  private slotNumbers: Map<Slot, number> | undefined;
  /** Passes ask about one call and many places. */
  private lastCall: { call: Instr; effects: Readonly<Effects> } | undefined;

  constructor(
    private readonly program: ProgramAliases,
    private readonly fn: Fn,
  ) {
    this.defs = new Definitions(fn);
  }

  placeOf(access: Instr): Place {
    const known = this.places.get(access);
    if (known) return known;
    const memory = must(access.memory, "access");
    const address = at(access.args, 0);
    const extent = extentOf(this.defs, address, memory.size);
    const origin = this.program.originOf(this.fn, access);
    const { root, indices, offset, low, high } = extent;
    const base = `${this.nameOf(root)} ${indices}`;
    const object = rootObject(extent, origin);
    const place: Place = {
      extent,
      origin,
      memory,
      base,
      key: `${base} ${offset} ${memory.size}`,
      constant: isConstantOrigin(origin),
      safe: low >= 0 && high <= ((object?.global ?? object?.slot)?.size ?? 0),
      sensitivity: this.program.effects.sensitivity(origin),
    };
    this.places.set(access, place);
    return place;
  }

  mayRead(instr: Instr, place: Place): boolean {
    return instr.op !== "store" && this.mayTouch(instr, "reads", place);
  }

  mayWrite(instr: Instr, place: Place): boolean {
    return instr.op !== "load" && this.mayTouch(instr, "writes", place);
  }

  mayFree(instr: Instr, place: Place): boolean {
    return instr.op === "call" && instr.footprints?.frees !== false && this.mayWrite(instr, place);
  }

  mayExit(instr: Instr): boolean {
    return instr.op === "call" && this.program.effects.of(instr).mayExit;
  }

  isSeenOutside(call: Instr): boolean {
    return this.program.effects.of(call).isSeen;
  }

  /** Whether one call may write what the other reads or writes. */
  callsConflict(a: Instr, b: Instr): boolean {
    const { effects, disambiguate } = this.program;
    const disturbs = (writer: Instr, other: Instr, how: "reads" | "writes"): boolean =>
      effectsMeet(effects.of(writer).writes, effects.of(other)[how]) &&
      footprintsMeet(writer.footprints?.writes, other.footprints?.[how]);
    return (
      !disambiguate ||
      disturbs(a, b, "reads") ||
      disturbs(b, a, "reads") ||
      disturbs(a, b, "writes")
    );
  }

  private mayTouch(instr: Instr, how: "reads" | "writes", place: Place): boolean {
    if (!touchesMemory(instr)) return false;
    if (!this.program.disambiguate || (!instr.memory && instr.op !== "call")) return true;
    if (place.constant) return false;
    if (instr.memory) return mayOverlap(this.placeOf(instr), place);
    const effects = this.effectsOf(instr);
    if (((how === "reads" ? effects.reads : effects.writes) & place.sensitivity) === 0n)
      return false;
    const footprint = how === "reads" ? instr.footprints?.reads : instr.footprints?.writes;
    return footprintsMeet(footprint, place.memory.tag?.footprint);
  }

  private effectsOf(call: Instr): Readonly<Effects> {
    if (this.lastCall?.call !== call)
      this.lastCall = { call, effects: this.program.effects.of(call) };
    return this.lastCall.effects;
  }

  private nameOf(root: Extent["root"]): string {
    if (typeof root === "number") return `%${root}`;
    if (typeof root !== "object") return root === undefined ? "" : `@${root}`;
    if (!this.slotNumbers?.has(root))
      this.slotNumbers = new Map(this.fn.slots.map((slot, i) => [slot, i]));
    return `s${this.slotNumbers.get(root)}`;
  }
}

/** Region markers, and the release of stack space, count as touching everything. */
export function touchesMemory({ op, memory }: Instr): boolean {
  if (memory) return true;
  return op === "call" || op === "regionbegin" || op === "regionend" || op === "stackrestore";
}

/** The global or slot at whose start the extent is rooted. */
export function rootObject({ root }: Extent, { objects }: Origin): MemoryObject | undefined {
  return typeof root === "string" || typeof root === "object" ? objects[0] : undefined;
}

/**
 * Origins take an index to stay in its object. One that is the distance to another object does not,
 * and shows as a footprint with more objects than expected. Taking a distance lets both escape.
 */
function mayStray({ objects, incoming }: Origin, footprint: Footprint = []): boolean {
  if (!(incoming || objects.some(({ escaped }) => escaped))) return false;
  let room = Math.max(1, objects.length);
  let previous: string | undefined;
  for (const { object } of footprint) {
    if (object !== previous && room-- === 0) return true;
    previous = object;
  }
  return false;
}

function isConstantOrigin({ unknown, objects }: Origin): boolean {
  return !unknown && objects.every(isConstant);
}

function isConstant({ global, escaped, written }: MemoryObject): boolean {
  return global !== undefined && (global.readOnly || (!escaped && !written));
}

function mayOverlap(a: Place, b: Place): boolean {
  if (a.constant || !originsOverlap(a.origin, b.origin)) return false;
  return !apart(a.extent, b.extent) && mayAlias(a.memory, b.memory);
}
