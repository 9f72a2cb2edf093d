/** Whether anything else in the program may read what a store writes. */
import { footprintsMeet } from "../../ir/footprint.ts";
import { directCallee } from "../../ir/instr.ts";
import type { Fn, Instr } from "../../ir/ir.ts";
import { CallGraph } from "../call-graph.ts";
import type { Conflicts } from "./conflicts.ts";

/**
 * The first such operation, apart from `known`. The library is judged by the calls made of it, since
 * pointer analysis summarises some of it; and to `free` a block is not to read it.
 */
export function otherReader(
  store: Instr,
  known: ReadonlySet<Instr>,
  { program, fn, aliases }: Conflicts,
): Instr | undefined {
  const place = aliases.placeOf(store);
  const { objects, unknown } = place.origin;
  const isPrivate = !unknown && objects.every(({ global, escaped }) => !global && !escaped);
  const own = program.functions.filter(({ attributes }) => !attributes.includes("library"));
  const names = new Set<string | undefined>(own.map(({ name }) => name));
  const isOwn = [...new CallGraph(program).addressTaken].every(({ name }) => names.has(name));
  // A call through a pointer then leads to one of these too.
  if (isOwn) names.add(undefined);
  const mayRead = (instr: Instr, home: Fn): boolean => {
    if (instr.op !== "load" && instr.op !== "call") return false;
    const callee = directCallee(instr);
    if (known.has(instr) || (!instr.memory && names.has(callee)) || callee === "free") return false;
    const footprint = instr.memory ? instr.memory.tag?.footprint : instr.footprints?.reads;
    if (!footprintsMeet(footprint, place.memory.tag?.footprint)) return false;
    if (home !== fn || !instr.memory) return !isPrivate;
    // Offsets and `restrict` speak of one moment or one call, so only objects count here.
    const other = aliases.placeOf(instr).origin;
    if (!isPrivate && (unknown || other.unknown)) return true;
    return other.objects.some((object) => objects.includes(object));
  };
  for (const home of isPrivate ? [fn] : own) {
    for (const { instrs } of home.blocks) {
      const reader = instrs.find((instr) => mayRead(instr, home));
      if (reader) return reader;
    }
  }
  return undefined;
}
