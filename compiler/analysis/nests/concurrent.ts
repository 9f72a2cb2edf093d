/** What keeps two pieces of a function from running at once. A call counts by what it exposes. */
import type { Footprint } from "../../ir/footprint.ts";
import type { Instr } from "../../ir/ir.ts";
import { globalName } from "../points-to/objects.ts";
import { Conflicts } from "./conflicts.ts";

/** An allocation that fails sets this. */
const ERRNO = globalName("__errno");

export class ConcurrentConflicts extends Conflicts {
  override hasSideEffect(instr: Instr): boolean {
    if (instr.op !== "call") return super.hasSideEffect(instr);
    const exposed = instr.footprints?.exposed;
    return exposed?.isOrdered ?? (super.hasSideEffect(instr) || this.aliases.isSeenOutside(instr));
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
  return { ...instr, footprints: { ...footprints, reads, writes } };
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
