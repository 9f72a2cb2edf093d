/** How a run ends, in the same words from both engines. */
import { Exit, Trap } from "./host/index.ts";
import { MAX_DEPTH, PAGE_BYTES, STACK_BOTTOM, STACK_TOP } from "./loader/address-space.ts";
import type { Routine } from "./loader/routine.ts";
import type { Outcome, StackFrame } from "./types.ts";

/** The most activations that a trap reports. */
export const REPORTED_FRAMES = 32;

export class BudgetSpent extends Error {
  constructor(readonly endless: boolean) {
    super();
  }
}

export const CAUSES = {
  divisionByZero: "integer division by zero",
  divisionOverflow: "integer division overflows",
  poison: "use of a poisoned value",
  stackOverflow: `stack overflow: the limits are ${(STACK_TOP - STACK_BOTTOM) / 2 ** 20} MiB and ${MAX_DEPTH} nested calls`,
  badStackRestore: "the stack pointer is restored to a place outside the frame",
  badTableIndex: "jump table index out of range",
  unreachable: "control reached a point marked unreachable",
  ranOffEnd: "control ran off the end of the function",
  badLongjmp: "longjmp to a buffer that was never set, or whose function has returned",
  entryReturned: "the entry function returned without exiting",
} as const;

export function taskStackOverflow(core: number, bytes: number): string {
  return `stack overflow in a task: the limits on core ${core} are ${bytes / 1024} KiB and ${MAX_DEPTH} nested calls`;
}

function hex(address: bigint): string {
  return `0x${BigInt.asUintN(64, address).toString(16)}`;
}

export function inNullPage(address: bigint): boolean {
  return address >= 0n && address < PAGE_BYTES;
}

export function unmappedAccess(what: string, address: bigint, size: number): string {
  const fault = inNullPage(address) ? "null pointer dereference" : "unmapped address";
  return `${fault}: ${size}-byte ${what} at ${hex(address)}`;
}

/** The frame of a function that stopped before its first instruction. */
export function frameAtEntry({ fn }: Routine): StackFrame {
  return { function: fn.name, position: fn.position };
}

export function badCall(pointer: bigint): string {
  if (pointer === 0n) return "call through a null pointer";
  return `call through ${hex(pointer)}, which is not a function`;
}

/** Runs a guest until it stops. `callStack` is asked for only if it did not exit. */
export function outcomeOf(run: () => void, callStack: () => StackFrame[]): Outcome {
  try {
    run();
    throw new Trap(CAUSES.entryReturned);
  } catch (error) {
    if (error instanceof Exit) return { kind: "exited", status: error.status };
    if (error instanceof BudgetSpent) {
      return { kind: "budgetSpent", stack: callStack(), endless: error.endless };
    }
    if (!(error instanceof Trap)) throw error;
    const stack = callStack();
    return { kind: "trapped", cause: error.message, position: stack[0]?.position, stack };
  }
}
