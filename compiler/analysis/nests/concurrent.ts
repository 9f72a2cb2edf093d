/** What keeps two pieces of a function from running at once. A call counts by what it exposes. */
import type { Footprint } from "../../ir/footprint.ts";
import { copyInstr, directCallee } from "../../ir/instr.ts";
import type { Instr, Operand } from "../../ir/ir.ts";
import type { Loop } from "../loops.ts";
import { globalName, isMadeByCode } from "../points-to/objects.ts";
import { type Conflict, Conflicts } from "./conflicts.ts";

/** An allocation that fails sets this. */
const ERRNO = globalName("__errno");
const FRESH: ReadonlySet<string | undefined> = new Set(["malloc", "calloc"]);

export class ConcurrentConflicts extends Conflicts {
  override hasSideEffect(instr: Instr): boolean {
    if (instr.op !== "call") return super.hasSideEffect(instr);
    const exposed = instr.footprints?.exposed;
    return exposed?.isOrdered ?? (super.hasSideEffect(instr) || this.aliases.isSeenOutside(instr));
  }

  /** Inlining leaves a call's private blocks in the loop around it. */
  override isPrivateTo({ first, second }: Conflict, loop: Loop): boolean {
    return [first.instr, second.instr].every((instr) => {
      if (instr.memory) {
        return !this.aliases.placeOf(instr).origin.unknown && this.isFresh(instr.args[0], loop);
      }
      return (
        directCallee(instr) === "free" &&
        this.isFiltered(instr) &&
        this.isFresh(instr.args[1], loop)
      );
    });
  }

  /** Whether the pointer is into a block that this iteration allocated. */
  private isFresh(pointer: Operand | undefined, loop: Loop): boolean {
    const { defs, loops } = this.evolutions;
    const sources = new Set([pointer]);
    for (const source of sources) {
      const [instr, block] = [defs.of(source), defs.blockOf(source)];
      if (!instr || !block || block === loop.header || !loops.contains(loop, block)) return false;
      const { op, type, args } = instr;
      if (op === "phi") for (const arg of args) sources.add(arg);
      else if (op === "add" && type === "ptr") sources.add(args[0]);
      else if (!FRESH.has(directCallee(instr)) || !this.isFiltered(instr)) return false;
    }
    return true;
  }

  /** A call of the library's allocator, whose own state `parallel.lifetimeFilter` hides. */
  private isFiltered(call: Instr): boolean {
    const writes = call.footprints?.exposed?.writes;
    return this.managesHeap(call) && writes?.every(({ object }) => isMadeByCode(object)) === true;
  }

  protected override mayConflict(a: Instr, b: Instr): boolean {
    if (meetInErrno(a, b)) return true;
    const [x, y] = [exposedPart(a), exposedPart(b)];
    if (a.memory || b.memory) return super.mayConflict(x, y);
    const areKnown = x !== a && y !== b;
    return (
      (!areKnown && this.managesHeap(a) && this.managesHeap(b)) || this.aliases.callsConflict(x, y)
    );
  }
}

/** What an access or a call is known to touch of the memory that others can see. */
export function exposedFootprint(instr: Instr, how: "reads" | "writes"): Footprint | undefined {
  if (instr.op === "call") return (instr.footprints?.exposed ?? instr.footprints)?.[how];
  return instr.op === (how === "reads" ? "load" : "store") ? instr.memory?.tag?.footprint : [];
}

function exposedPart(instr: Instr): Instr {
  const { footprints } = instr;
  if (!footprints?.exposed) return instr;
  const { reads, writes } = footprints.exposed;
  return Object.assign(copyInstr(instr), { footprints: { ...footprints, reads, writes } });
}

/** Whether one allocates, and the other uses `errno`. */
export function meetInErrno(a: Instr, b: Instr): boolean {
  return setsErrnoOf(a, b) || setsErrnoOf(b, a);
}

function setsErrnoOf(call: Instr, other: Instr): boolean {
  if (!call.footprints?.exposed?.allocates) return false;
  return (["reads", "writes"] as const).some((how) =>
    exposedFootprint(other, how)?.some(({ object }) => object === ERRNO),
  );
}
