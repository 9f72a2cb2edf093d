/**
 * The objects that each pointer of a function may point into, and which objects escape. A pointer
 * is followed through moves, merges and pointer arithmetic; any other use of it, but to compare it
 * or to reach memory, lets its object escape. Every other value may point into any escaped object.
 */
import { forEachInstr } from "../ir/function.ts";
import { isReg, isSymbol } from "../ir/instr.ts";
import type { Block, Fn, Global, Instr, Operand, Slot } from "../ir/ir.ts";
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

export const UNKNOWN: Origin = { objects: [], unknown: true };
const PARAMETER: Origin = { objects: [], unknown: true, incoming: true };
const NULL: Origin = { objects: [], unknown: false };

export function makeOrigin(object: Pick<MemoryObject, "name" | "global" | "slot">): Origin {
  return { objects: [{ ...object, escaped: false, read: false, written: false }], unknown: false };
}

export class Origins {
  /** Whether the function's result is, like an allocator's, memory that nothing else points to. */
  readonly returnsFresh: boolean;
  private readonly byReg: (Origin | undefined)[];
  private readonly indexed = new Set<Operand>();

  /** Marks, on the objects, what the function does to them. `order` is a reverse postorder. */
  constructor(
    fn: Fn,
    order: readonly Block[],
    private readonly globals: ReadonlyMap<string, Origin>,
    allocates: (call: Instr) => boolean,
  ) {
    this.byReg = new Array(fn.regTypes.length);
    for (const param of fn.params) this.byReg[param] = PARAMETER;
    this.propagate(this.seed(fn, order, allocates));
    let returned = NULL;
    forEachInstr(fn, (instr) => {
      if (instr.op === "ret") returned = merge(returned, this.of(instr.args[0] ?? 0n));
      else this.noteUses(instr);
    });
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
    return this.indexed.has(pointer);
  }

  /** Names the slots and allocations, and returns the instructions that pass pointers on. */
  private seed(fn: Fn, order: readonly Block[], allocates: (call: Instr) => boolean): Instr[] {
    const slots = new Map(
      fn.slots.map((slot, i) => [slot, makeOrigin({ name: `slot${i}`, slot })]),
    );
    const carriers: Instr[] = [];
    let allocations = 0;
    for (const { instrs } of order) {
      for (const instr of instrs) {
        const [dest] = instr.dests;
        if (dest === undefined) continue;
        if (instr.slot) this.byReg[dest] = slots.get(instr.slot);
        else if (instr.op === "call" && allocates(instr)) {
          this.byReg[dest] = makeOrigin({ name: `heap${allocations++}` });
        } else if (instr.args.some((_, index) => carries(instr, index))) {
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
      for (const instr of carriers) {
        const dest = at(instr.dests, 0);
        const before = this.of(dest);
        const after = instr.args.reduce(
          (origin: Origin, arg, i) => (carries(instr, i) ? merge(origin, this.of(arg)) : origin),
          before,
        );
        this.byReg[dest] = after;
        changed ||= after !== before;
        const indexes = (arg: Operand, i: number): boolean =>
          carries(instr, i) ? this.isIndexed(arg) : isReg(arg) && instr.op !== "select";
        if (!this.isIndexed(dest) && instr.args.some(indexes)) {
          this.indexed.add(dest);
          changed = true;
        }
      }
    }
  }

  private noteUses(instr: Instr): void {
    const { op, args, memory } = instr;
    if (op === "cmp" || this.isDistance(instr)) return;
    args.forEach((arg, index) => {
      for (const object of this.of(arg).objects) {
        if (!memory || index > 0 || memory.volatile) object.escaped ||= !carries(instr, index);
        else if (op === "load") object.read = true;
        else object.written = true;
      }
    });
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
  const reaches = (origin: Origin, object: MemoryObject): boolean =>
    origin.unknown && object.escaped && (!origin.incoming || object.global !== undefined);
  return (
    a.objects.some((object) => reaches(b, object) || b.objects.includes(object)) ||
    b.objects.some((object) => reaches(a, object))
  );
}
