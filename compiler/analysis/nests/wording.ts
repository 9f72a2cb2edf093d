/** How remarks name places in the source, and dependences between them. */
import { directCallee } from "../../ir/instr.ts";
import type { Instr, Position } from "../../ir/ir.ts";
import type { Definitions } from "../definitions.ts";
import type { Conflict, Conflicts } from "./conflicts.ts";

/** "line 12", or with its file if that is not the one that the remark points into. */
export function lineOf(position: Position | undefined, from: Position | undefined): string {
  if (!position) return "an unknown line";
  const { file, line, inlined } = position;
  const place = file === from?.file ? `line ${line}` : `${file}:${line}`;
  // Two copies of one function differ only in where they were called.
  const isOtherCopy = inlined && inlined.at.line !== from?.inlined?.at.line;
  return isOtherCopy ? `${place} (called from ${lineOf(inlined.at, from)})` : place;
}

/** "the store at line 12". What was inlined from another file is named by its call in this one. */
export function describeOperation(instr: Instr, from: Position | undefined): string {
  for (let at = instr.position; at?.inlined && at.file !== from?.file; at = at.inlined.at) {
    const { callee, at: call } = at.inlined;
    if (call.file === from?.file) return `the call of ${callee} at ${lineOf(call, from)}`;
  }
  return `the ${nameOf(instr)} at ${lineOf(instr.position, from)}`;
}

/** "a flow dependence on x from the store at line 4 to the load at line 6" */
export function describeConflict(
  { first, second }: Conflict,
  { aliases }: Conflicts,
  from: Position | undefined,
): string {
  const [source, sink] = [first.instr, second.instr];
  const [object, another] = source.memory ? aliases.placeOf(source).origin.objects : [];
  const subject = object?.global && !another ? ` on ${object.global.name}` : "";
  const ends = `from ${describeOperation(source, from)} to ${describeOperation(sink, from)}`;
  return `${kindOf(source, sink)}${subject} ${ends}`;
}

function kindOf(source: Instr, sink: Instr): string {
  if (!source.memory || !sink.memory) return "a dependence";
  if (source.op === "load") return "an anti dependence";
  return sink.op === "load" ? "a flow dependence" : "an output dependence";
}

function nameOf(instr: Instr): string {
  const { op, memory } = instr;
  if (memory) return memory.volatile ? `volatile ${op}` : op;
  if (op === "call") return `call of ${directCallee(instr) ?? "a pointer"}`;
  if (op === "regionbegin" || op === "regionend") return "bound of the measured region";
  return op === "alloca" || op.startsWith("stack") ? "change to the stack" : "operation";
}

/** "the scalar assigned at line 7". A phi has no line, so it is named by what flows into it. */
export function describeScalar(
  definition: Instr,
  defs: Definitions,
  from: Position | undefined,
): string {
  const sources = new Set([definition]);
  for (const { op, args, position } of sources) {
    if (op !== "phi" && position) return `the scalar assigned at ${lineOf(position, from)}`;
    for (const source of args.toReversed().flatMap((arg) => defs.of(arg) ?? []))
      sources.add(source);
  }
  return "a scalar";
}
