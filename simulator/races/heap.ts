/** What a call of the library's allocator did, told from its arguments and its result. */
import type { Bits, Position } from "../../compiler/ir/ir.ts";
import type { Memory } from "../loader/memory.ts";

export interface HeapBlock {
  readonly start: number;
  readonly size: number;
  /** Where it was allocated. */
  readonly position: Position | undefined;
}

export interface AllocatorCall {
  readonly name: string;
  readonly args: readonly (Bits | undefined)[];
  readonly position: Position | undefined;
}

interface Outcome {
  readonly freed?: HeapBlock;
  readonly made?: HeapBlock;
  /** The address at which it stored a pointer for the program. */
  readonly stored?: number;
}

export const POINTER_BYTES = 8;

export class Heap {
  /** A freed block stays until another starts in its place, so that a late access can be named. */
  private readonly blocks = new Map<number, HeapBlock>();

  constructor(private readonly memory: Memory) {}

  returned(call: AllocatorCall, result: Bits): Outcome {
    const [first = 0, second = 0, third = 0] = call.args.map((arg) => Number(arg ?? 0n));
    const make = (size: number, start = result) => this.add(Number(start), size, call.position);
    switch (call.name) {
      case "free":
        return { freed: this.blocks.get(first) };
      case "malloc":
        return { made: make(first) };
      case "calloc":
        return { made: make(first * second) };
      case "realloc":
        if (result === 0n && second !== 0) return {};
        return { freed: this.blocks.get(first), made: make(second) };
      case "posix_memalign":
        if (result !== 0n) return {};
        return { made: make(third, this.memory.read(first, POINTER_BYTES)), stored: first };
      default:
        return { made: make(second) };
    }
  }

  /** The latest block that holds the address. */
  blockAt(address: number): HeapBlock | undefined {
    return [...this.blocks.values()].findLast(
      ({ start, size }) => start <= address && address < start + size,
    );
  }

  private add(start: number, size: number, position: Position | undefined): HeapBlock | undefined {
    if (start === 0) return undefined;
    const block = { start, size, position };
    this.blocks.delete(start);
    this.blocks.set(start, block);
    return block;
  }
}
