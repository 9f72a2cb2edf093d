/**
 * The objects that each pointer of a function may point into, and which objects escape. A pointer
 * is followed through moves, merges and pointer arithmetic; any other use of it, but to compare it
 * or to reach memory, lets its object escape. Every other value may point into any escaped object.
 */

import { isReg, isSymbol } from "../ir/instr.ts";
import type { Block, Fn, Global, Instr, Operand, Slot } from "../ir/ir.ts";
import { kindOf } from "../ir/ops.ts";
import { at } from "../ir/support.ts";

/** A global, a frame slot, or all that one call of an allocator returns. */
export interface MemoryObject {
  readonly name: string;
  readonly global?: Global;
  readonly slot?: Slot;
  escaped: boolean;
  /** By an access that is known to reach it. */
  read: boolean;
  written: boolean;
}

export interface Origin {
  readonly objects: readonly MemoryObject[];
  /** It may also point into any escaped object. */
  readonly unknown: boolean;
  /** The unknown part came in as a parameter, and so predates this call's slots and allocations. */
  readonly incoming?: boolean;
}

export const UNKNOWN: Origin = { objects: [], unknown: true, incoming: false };
const PARAMETER: Origin = { objects: [], unknown: true, incoming: true };
const NULL: Origin = { objects: [], unknown: false, incoming: false };

export function makeOrigin({
  name,
  global,
  slot,
}: Pick<MemoryObject, "name" | "global" | "slot">): Origin {
  const object = { name, global, slot, escaped: false, read: false, written: false };
  return { objects: [object], unknown: false, incoming: false };
}

export class Origins {
  /** Whether the function's result is, like an allocator's, memory that nothing else points to. */
  readonly returnsFresh: boolean;
  /** The accesses, calls and other changes of state, in layout order. */
  readonly actions: Instr[] = [];
  private readonly byReg: (Origin | undefined)[];
  private readonly indexed: Uint8Array;

  /** Marks, on the objects, what the function does to them. `order` is a reverse postorder. */
  constructor(
    fn: Fn,
    order: readonly Block[],
    private readonly globals: ReadonlyMap<string, Origin>,
    allocates: (call: Instr) => boolean,
  ) {
    this.byReg = new Array(fn.regTypes.length);
    this.indexed = new Uint8Array(fn.regTypes.length);
    for (const param of fn.params) this.byReg[param] = PARAMETER;
    this.propagate(this.seed(fn, order, allocates));
    let returned = NULL;
    for (const { instrs } of fn.blocks) {
      for (const instr of instrs) {
        if (instr.op === "ret") returned = merge(returned, this.of(instr.args[0] ?? 0n));
        else this.noteUses(instr);
        const kind = kindOf(instr.op);
        if (kind === "memory" || kind === "call" || kind === "state") this.actions.push(instr);
      }
    }
    const { objects, unknown } = returned;
    const isFresh = (object: MemoryObject) => !object.global && !object.slot && !object.escaped;
    this.returnsFresh = !unknown && objects.length > 0 && objects.every(isFresh);
    for (const object of objects) object.escaped = true;
  }

  of(operand: Operand): Origin {
    if (isReg(operand)) return this.byReg[operand] ?? UNKNOWN;
    if (isSymbol(operand)) return this.globals.get(operand.symbol) ?? UNKNOWN;
    return operand === 0n ? NULL : UNKNOWN;
  }

  /** Whether a variable was added to the pointer on its way from its origin. */
  isIndexed(pointer: Operand): boolean {
    return isReg(pointer) && this.indexed[pointer] === 1;
  }

  /** Names the slots and allocations, and returns the instructions that pass pointers on. */
  private seed(fn: Fn, order: readonly Block[], allocates: (call: Instr) => boolean): Instr[] {
    const slots =
      fn.slots.length > 0
        ? new Map(fn.slots.map((slot, i) => [slot, makeOrigin({ name: `slot${i}`, slot })]))
        : undefined;
    const carriers: Instr[] = [];
    let allocations = 0;
    for (const { instrs } of order) {
      for (const instr of instrs) {
        if (instr.dests.length === 0) continue;
        const dest = instr.dests[0] ?? 0;
        if (instr.slot) this.byReg[dest] = slots?.get(instr.slot);
        else if (instr.op === "call" && allocates(instr)) {
          this.byReg[dest] = makeOrigin({ name: `heap${allocations++}` });
        } else if (carries(instr, instr.op === "select" ? 1 : 0) && instr.args.length > 0) {
          this.byReg[dest] = NULL;
          carriers.push(instr);
        }
      }
    }
    return carriers;
  }

  private propagate(carriers: readonly Instr[]): void {
    for (let changed = true; changed; ) {
      changed = false;
      for (const instr of carriers) if (this.passOn(instr)) changed = true;
    }
  }

  /** Returns whether that told anything new of the result. */
  private passOn(instr: Instr): boolean {
    const { op, args, dests } = instr;
    const dest = dests[0] ?? 0;
    const before = this.of(dest);
    let after = before;
    let isIndexed = false;
    for (let i = 0; i < args.length; i++) {
      const arg = args[i] ?? 0n;
      if (carries(instr, i)) {
        after = merge(after, this.of(arg));
        isIndexed ||= this.isIndexed(arg);
      } else isIndexed ||= isReg(arg) && op !== "select";
    }
    this.byReg[dest] = after;
    if (!isIndexed || this.indexed[dest]) return after !== before;
    this.indexed[dest] = 1;
    return true;
  }

  private noteUses(instr: Instr): void {
    const { op, args, memory } = instr;
    if (op === "cmp" || this.isDistance(instr)) return;
    for (let index = 0; index < args.length; index++) {
      const arg = args[index] ?? 0n;
      const origin = typeof arg === "bigint" ? NULL : this.of(arg);
      if (origin === UNKNOWN || origin === PARAMETER || origin === NULL) continue;
      for (const object of origin.objects) {
        if (!memory || index > 0 || memory.volatile) object.escaped ||= !carries(instr, index);
        else if (op === "load") object.read = true;
        else object.written = true;
      }
    }
  }

  /** The distance between two places in one object tells nothing of where that is. */
  private isDistance({ op, args }: Instr): boolean {
    if (op !== "sub") return false;
    const left = this.of(at(args, 0));
    return left === this.of(at(args, 1)) && !left.unknown && left.objects.length === 1;
  }
}

/** Whether the result points wherever that operand does. */
export function carries({ op, type }: Instr, index: number): boolean {
  if (type !== "ptr" && type !== "i64") return false;
  if (op === "add" || op === "sub") return type === "ptr" && index === 0;
  return op === "mov" || op === "phi" || (op === "select" && index > 0);
}

/** Returns `a` itself if `b` adds nothing to it. */
function merge(a: Origin, b: Origin): Origin {
  if (a === b || b === NULL) return a;
  if (a === NULL) return b;
  if (b.objects.length === 0 && pointsAnywhere(a)) return a;
  const added = b.objects.filter((object) => !a.objects.includes(object));
  const unknown = a.unknown || b.unknown;
  const anywhere = pointsAnywhere(a) || pointsAnywhere(b);
  if (added.length === 0 && unknown === a.unknown && anywhere === pointsAnywhere(a)) return a;
  return { objects: [...a.objects, ...added], unknown, incoming: !anywhere };
}

function pointsAnywhere({ unknown, incoming }: Origin): boolean {
  return unknown && !incoming;
}

export function originsOverlap(a: Origin, b: Origin): boolean {
  if (a.unknown && b.unknown) return true;
  for (const object of a.objects) if (reaches(b, object) || b.objects.includes(object)) return true;
  if (a.unknown) for (const object of b.objects) if (reaches(a, object)) return true;
  return false;
}

function reaches({ unknown, incoming }: Origin, object: MemoryObject): boolean {
  return unknown && object.escaped && (!incoming || object.global !== undefined);
}
