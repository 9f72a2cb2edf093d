import { CORE_VARIABLE, HOST_FORK } from "../../compiler/ir/fork.ts";
import { STACK_ALIGNMENT } from "../../compiler/ir/function.ts";
import { directCallee, isSymbol } from "../../compiler/ir/instr.ts";
import { ENTRY_FUNCTION, type Instr, type Program, type SymbolRef } from "../../compiler/ir/ir.ts";
import { alignUp, must } from "../../compiler/ir/support.ts";
import { isHostCall } from "../host/index.ts";
import { SimulationError } from "../types.ts";
import {
  DATA_START,
  FUNCTION_POINTER_STEP,
  FUNCTION_POINTERS,
  HEAP_START,
  STACK_BOTTOM,
  STACK_TOP,
  taskStackBytes,
} from "./address-space.ts";
import type { Placement } from "./placement.ts";
import { Routine } from "./routine.ts";

/** Shifts each segment to any set of the first two caches, and any place in a page. */
const SEGMENT_GAPS = 64 * 1024;

export interface StackRange {
  readonly bottom: number;
  readonly top: number;
}

/** A linked program with an address for every symbol. */
export class Image {
  readonly routines: readonly Routine[];
  readonly entry: Routine;
  /** The functions whose address is taken, in the order of their pointers. */
  readonly pointedTo: readonly Routine[];
  readonly dataEnd: number;
  readonly forks: boolean;
  /** One for each core that the program can use, in the order of their addresses. */
  readonly stacks: readonly StackRange[];
  /** The address of the variable that tells the program which core it is on, if it has that. */
  readonly coreVariable: number | undefined;
  /** The bytes of the heap that lie below the first that the program gets. */
  readonly heapGap: number;
  private readonly byName: ReadonlyMap<string, Routine>;
  private readonly addresses = new Map<string, number>();

  constructor(
    readonly program: Program,
    placement: Placement,
    cores = 1,
  ) {
    this.routines = program.functions.map((fn, index) => new Routine(fn, index));
    this.forks = this.routines.some(({ callees }) => callees.has(HOST_FORK));
    const gap = placement.gap("the stack", STACK_ALIGNMENT, SEGMENT_GAPS);
    this.stacks = Array.from({ length: this.forks ? cores : 1 }, (_, core) => {
      if (core === 0) return { bottom: STACK_BOTTOM, top: STACK_TOP - gap };
      const top = STACK_TOP + core * taskStackBytes(cores);
      return { bottom: top - taskStackBytes(cores), top: top - gap };
    });
    this.heapGap = placement.gap("the heap", STACK_ALIGNMENT, SEGMENT_GAPS);
    this.byName = new Map(this.routines.map((routine) => [routine.fn.name, routine]));
    const entry = this.byName.get(ENTRY_FUNCTION);
    if (!entry) throw new SimulationError(`the program has no function ${ENTRY_FUNCTION}`);
    this.entry = entry;
    this.dataEnd = this.placeGlobals(placement);
    const variable = program.globals.find(({ name }) => name === CORE_VARIABLE);
    this.coreVariable = variable && this.forks ? this.addresses.get(variable.name) : undefined;
    const taken = this.takenAddresses();
    this.pointedTo = this.routines.filter(({ fn }) => taken.has(fn.name));
    this.pointedTo.forEach(({ fn }, index) => {
      this.addresses.set(fn.name, FUNCTION_POINTERS + index * FUNCTION_POINTER_STEP);
    });
  }

  addressOf({ symbol, offset }: SymbolRef): bigint {
    return BigInt(must(this.addresses.get(symbol), `address of ${symbol}`)) + BigInt(offset);
  }

  /** The function that a call names, or the name of its host call; neither, through a pointer. */
  calleeOf(call: Instr): Routine | string | undefined {
    const name = directCallee(call);
    if (name === undefined) return undefined;
    return this.byName.get(name) ?? (isHostCall(name) ? name : undefined);
  }

  routineAt(pointer: bigint): Routine | undefined {
    return this.pointedTo[(Number(pointer) - FUNCTION_POINTERS) / FUNCTION_POINTER_STEP];
  }

  private placeGlobals(placement: Placement): number {
    let end = DATA_START + placement.gap("the data", STACK_ALIGNMENT, SEGMENT_GAPS);
    for (const { name, size, align } of placement.order(this.program.globals)) {
      const start = alignUp(end, align);
      this.addresses.set(name, start);
      end = start + Math.max(1, size);
      if (end > HEAP_START) {
        const limit = (HEAP_START - DATA_START) / 2 ** 20;
        throw new SimulationError(`static data exceeds the limit of ${limit} MiB at ${name}`);
      }
    }
    return end;
  }

  /** The symbols that are used as values. All must be defined. */
  private takenAddresses(): Set<string> {
    const taken = new Set<string>();
    const take = ({ symbol }: SymbolRef, user: string): void => {
      if (!this.byName.has(symbol) && !this.addresses.has(symbol)) {
        throw new SimulationError(`${user} refers to ${symbol}, which is not defined`);
      }
      taken.add(symbol);
    };
    for (const { name, relocations } of this.program.globals) {
      for (const { target } of relocations) take(target, name);
    }
    for (const { fn, symbolUsers } of this.routines) {
      for (const instr of symbolUsers) {
        instr.args.forEach((arg, index) => {
          if (isSymbol(arg) && (index > 0 || !this.calleeOf(instr))) take(arg, fn.name);
        });
      }
    }
    return taken;
  }
}
