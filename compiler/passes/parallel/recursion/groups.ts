/**
 * Finds the recursive calls that can run at once. As in Gupta's scheme, the statements between them go
 * before all of them or after. The calls need not share a block, so long as no loop separates them and
 * no result decides whether another is made.
 */
import type { Analyses } from "../../../analysis/analyses.ts";
import { lineOf } from "../../../analysis/nests/wording.ts";
import { describeDependence, type Premises } from "../../../analysis/sections/siblings.ts";
import { successors } from "../../../ir/cfg.ts";
import { directCallee } from "../../../ir/instr.ts";
import type { Block, Instr, Operand, Position } from "../../../ir/ir.ts";
import { isExit } from "../../../ir/ops.ts";
import { at, must } from "../../../ir/support.ts";
import type { Subject } from "./subject.ts";

/** The code from the first call to the last. It is entered at its first block alone. */
export interface Region {
  /** In reverse postorder. */
  readonly blocks: readonly Block[];
  readonly instrs: readonly Instr[];
}

export interface Group {
  readonly calls: readonly Instr[];
  /** The other instructions of the region that wait for the calls. */
  readonly waiting: ReadonlySet<Instr>;
  readonly premises: Premises;
}

export type Refuse = (position: Position | undefined, reason: string) => void;

export function findGroups(subject: Subject, analyses: Analyses, refuse: Refuse): Group[] {
  const { order } = analyses.dominators();
  const calls = order
    .flatMap(({ instrs }) => instrs)
    .filter((instr) => directCallee(instr) === subject.fn.name);
  const taken = new Set<Instr>();
  const refused = new Set<Instr>();
  return calls.flatMap((first, index) => {
    let found: { group: Group; region: Region } | undefined;
    for (const call of taken.has(first) ? [] : calls.slice(index + 1)) {
      if (!leadsTo(first, call, analyses)) continue;
      const members = [...(found?.group.calls ?? [first]), call];
      const region = regionOf(members, analyses);
      if (region?.instrs.some((instr) => taken.has(instr))) continue;
      const group = region ? separate(subject, members, region) : "a loop lies between them";
      if (typeof group !== "string") found = region && { group, region };
      else if (!refused.has(call)) {
        refused.add(call);
        const sibling = lineOf(first.position, call.position);
        refuse(call.position, `not parallel with the call at ${sibling}: ${group}`);
      }
    }
    for (const instr of found?.region.instrs ?? []) taken.add(instr);
    return found?.group ?? [];
  });
}

/** Nothing, if the calls are in different loops or a loop lies between them. */
export function regionOf(calls: readonly Instr[], analyses: Analyses): Region | undefined {
  const dominators = analyses.dominators();
  const inside = new Set(calls.map((call) => blockOf(call, analyses)));
  const homes = [...inside];
  const head = must(
    dominators.order.findLast((block) => homes.every((home) => dominators.dominates(block, home))),
    "common dominator",
  );
  for (const block of inside) {
    for (const from of block === head ? [] : at(analyses.predecessors(), block.id)) {
      if (dominators.place(from) >= dominators.place(block)) return undefined;
      inside.add(from);
    }
  }
  const blocks = dominators.order.filter((block) => inside.has(block));
  const isCall = (instr: Instr): boolean => calls.includes(instr);
  const instrs = blocks.flatMap((block) => {
    const start = block === head ? block.instrs.findIndex((i) => isCall(i) || isExit(i)) : 0;
    const goesOn = successors(block).some((next) => next !== head && inside.has(next));
    return block.instrs.slice(start, goesOn ? undefined : block.instrs.findLastIndex(isCall) + 1);
  });
  return { blocks, instrs };
}

export function blockOf(instr: Instr, analyses: Analyses): Block {
  const block = analyses.dominators().order.find(({ instrs }) => instrs.includes(instr));
  return must(block, "block of an instruction");
}

/** Whether one call may follow the other with no back edge in between. */
export function leadsTo(first: Instr, second: Instr, analyses: Analyses): boolean {
  const dominators = analyses.dominators();
  const reached = new Set([blockOf(first, analyses)]);
  for (const block of reached)
    for (const next of successors(block))
      if (dominators.place(next) > dominators.place(block)) reached.add(next);
  return reached.has(blockOf(second, analyses));
}

/** Sorts the region's instructions into those that wait for a call and the rest, or says what is in the way. */
function separate(subject: Subject, calls: readonly Instr[], { instrs }: Region): Group | string {
  const from = at(calls, 0).position;
  const premises: Premises = { usesFacts: false, apart: [] };
  /** The calls so far and what waits for them; their results, with what ties each to a call. */
  const late: Instr[] = [];
  const lateValues = new Map<Operand, string>();
  const tieOf = (instr: Instr): string | undefined => {
    const [byValue] = instr.args.flatMap((arg) => lateValues.get(arg) ?? []);
    if (byValue) return byValue;
    for (const earlier of late) {
      const [a, b] = [subject.sectionsOf(earlier), subject.sectionsOf(instr)];
      const dependence = subject.siblings.dependence(a, b, premises);
      if (dependence) return describeDependence(dependence, from);
    }
    return undefined;
  };
  for (const instr of instrs) {
    if (instr.op === "stackrestore") return "a variable-length array ends between them";
    const tie = tieOf(instr);
    if (tie && isExit(instr)) return `whether it is made is decided by ${tie}`;
    // Moved past a `stacksave`, the array would be released with an inner scope.
    if (tie && instr.op === "alloca") return `an array between them is sized by ${tie}`;
    if (tie && calls.includes(instr)) return `it is held back by ${tie}`;
    const result = `the result of the call at ${lineOf(instr.position, from)}`;
    const reason = calls.includes(instr) ? result : tie;
    if (!reason) continue;
    late.push(instr);
    for (const dest of instr.dests) lateValues.set(dest, reason);
  }
  return { calls, waiting: new Set(late.filter((i) => !calls.includes(i))), premises };
}
