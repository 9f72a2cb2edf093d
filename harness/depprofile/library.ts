/** What the profile must know of the C library, beyond the loads and stores that it makes. */
import type { Bits, Fn } from "../../compiler/ir/ir.ts";

type Arguments = readonly (Bits | undefined)[];

/** What an allocator's call does: it frees the block at `freed`, and gives one of `size` bytes. */
export interface Allocation {
  readonly freed?: number;
  readonly size?: number;
}

const IO_FILE = /^<libc>\/stdio_(file|read|write)\.c$/;
const IO_CALL =
  /^__host_(print|scan|flush|open|open_temporary|close|read|write|seek|remove|rename)$/;

/** The allocators' own bookkeeping is no dependence of the program's. */
export function allocationBy(name: string, [a, b]: Arguments): Allocation | undefined {
  switch (name) {
    case "malloc":
      return { size: Number(a) };
    case "calloc":
      return { size: Number(a) * Number(b) };
    case "allocate_aligned":
      return { size: Number(b) };
    case "realloc":
      return { freed: Number(a), size: Number(b) };
    case "free":
      return { freed: Number(a) };
    default:
      return undefined;
  }
}

/** How many bytes at its first argument the host wrote for a function that gave `result`. */
export function bytesFormatted(name: string, [, capacity]: Arguments, result: Bits): number {
  const length = Number(BigInt.asIntN(32, result)) + 1;
  if (name === "sprintf" || name === "vsprintf") return length;
  if (name !== "snprintf" && name !== "vsnprintf") return 0;
  return Math.min(length, Number(BigInt.asUintN(64, capacity ?? 0n)));
}

export function usesStreams({ position }: Fn): boolean {
  return IO_FILE.test(position?.file ?? "");
}

export function isIoCall(callee: string | undefined): boolean {
  return callee !== undefined && IO_CALL.test(callee);
}
