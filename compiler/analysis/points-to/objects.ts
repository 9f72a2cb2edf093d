/** The objects of a program, and their names. */
import type { Offsets } from "../../ir/footprint.ts";
import {
  type Fn,
  HOST_PREFIX,
  type Instr,
  type Program,
  type Slot,
  type SymbolRef,
} from "../../ir/ir.ts";
import { CONSTANTS, type Graph, type Pointer, pointerTo, type Target } from "./graph.ts";
import type { Memory } from "./memory.ts";
import { exactly, join } from "./offsets.ts";

const POINTER_BYTES = 8;

export function globalName(symbol: string): string {
  return `@${symbol}`;
}

/** Whether the name is that of heap blocks or of a slot, and not of what is there from the start. */
export function isMadeByCode(object: string): boolean {
  return /^heap\d|^[^@].*\//.test(object);
}

export class Objects {
  private readonly symbols = new Map<string, Pointer>();
  private readonly heaps = new Map<string, Target>();
  private readonly callIds = new Map<Instr, number>();

  /** Also notes the addresses that globals start with. */
  constructor(
    { functions, globals }: Program,
    private readonly graph: Graph,
    memory: Memory,
    private readonly heapCloneDepth: number,
  ) {
    const constants = graph.addressOf(CONSTANTS);
    for (const { name } of functions) this.define(name, { name, code: name });
    for (const { name, size, readOnly, relocations } of globals) {
      if (readOnly && relocations.length === 0) this.symbols.set(name, constants);
      else this.define(name, { name: globalName(name), size: exactly(size), readOnly });
    }
    for (const { name, relocations } of globals) {
      for (const { at, target } of relocations) {
        memory.store(this.symbol({ symbol: name, offset: at }), POINTER_BYTES, this.symbol(target));
      }
    }
  }

  symbol({ symbol, offset }: SymbolRef): Pointer | undefined {
    if (!this.symbols.has(symbol) && symbol.startsWith(HOST_PREFIX)) {
      this.define(symbol, { name: symbol, code: symbol });
    }
    const start = this.symbols.get(symbol);
    return start && pointerTo(start.set, exactly(offset));
  }

  /** Gives addresses in a new copy of the function's frame. No slot means what `alloca` takes. */
  frame(fn: Fn): (slot: Slot | undefined, offsets: Offsets) => Pointer {
    const starts = new Map<Slot | undefined, Pointer>();
    return (slot, offsets) => {
      const start = starts.get(slot) ?? this.graph.addressOf(slotTarget(fn, slot));
      starts.set(slot, start);
      return pointerTo(start.set, offsets);
    };
  }

  /** The blocks from one call of an allocator, which is followed by the calls that led to it. */
  heap(calls: readonly Instr[], size: Offsets): Pointer {
    const key = calls
      .slice(0, 1 + this.heapCloneDepth)
      .map((call) => this.idOf(call))
      .join();
    const target = this.heaps.get(key) ?? { name: `heap${this.heaps.size}` };
    target.size = join(target.size ?? size, size);
    this.heaps.set(key, target);
    return this.graph.addressOf(target);
  }

  get heapCount(): number {
    return this.heaps.size;
  }

  private idOf(call: Instr): number {
    const id = this.callIds.get(call) ?? this.callIds.size;
    this.callIds.set(call, id);
    return id;
  }

  private define(symbol: string, target: Target): void {
    this.symbols.set(symbol, this.graph.addressOf(target));
  }
}

function slotTarget(fn: Fn, slot: Slot | undefined): Target {
  if (!slot) return { name: `${fn.name}/alloca` };
  return { name: `${fn.name}/${fn.slots.indexOf(slot)}`, size: exactly(slot.size) };
}
