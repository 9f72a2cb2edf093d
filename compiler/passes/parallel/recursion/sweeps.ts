/**
 * A recursive call in a loop, whose results are unused or added up. The loop can then run ahead and
 * only collect the calls. It needs no trip count. A local array that the callee only reads, such as a
 * board, is copied for each call.
 */
import type { Analyses } from "../../../analysis/analyses.ts";
import { findUses, type Site } from "../../../analysis/definitions.ts";
import type { Edge, Loop } from "../../../analysis/loops.ts";
import { lineOf } from "../../../analysis/nests/wording.ts";
import type { Root } from "../../../analysis/sections/roots.ts";
import { describeDependence } from "../../../analysis/sections/siblings.ts";
import { phiInput, phis } from "../../../ir/cfg.ts";
import { directCallee } from "../../../ir/instr.ts";
import type { Block, Instr, Operand, Reg, Slot } from "../../../ir/ir.ts";
import { isFloat } from "../../../ir/ops.ts";
import { at, must } from "../../../ir/support.ts";
import { blockOf } from "./groups.ts";
import type { Subject } from "./subject.ts";

const MAX_COPIED_BYTES = 512;

export interface Sweep {
  readonly call: Instr;
  readonly loop: Loop;
  readonly exit: Edge;
  readonly sum: Sum | undefined;
  /** The slots that are copied for each call, by the index of the argument that points into one. */
  readonly copied: ReadonlyMap<number, Slot>;
}

export interface Sum {
  /** Widens the call's result, if anything does. */
  readonly extension: Instr | undefined;
  /** The additions and phis that carry the sum. */
  readonly chain: readonly Instr[];
  /** Holds it when the loop is left. */
  readonly total: Reg;
}

/** The call must be in a loop. The outermost that will do is taken. */
export function findSweep(subject: Subject, call: Instr, analyses: Analyses): Sweep | string {
  const innermost = must(analyses.loops().loopOf(blockOf(call, analyses)), "loop");
  let best = judge(subject, call, innermost, analyses);
  for (let loop = innermost.parent; loop && typeof best !== "string"; loop = loop.parent) {
    const wider = judge(subject, call, loop, analyses);
    if (typeof wider === "string") break;
    best = wider;
  }
  return best;
}

/** What rules the loop out, whatever its calls touch. */
export function flawInShape(call: Instr, loop: Loop, analyses: Analyses): string | undefined {
  const instrs = loop.blocks.flatMap((block) => block.instrs);
  if (analyses.loops().exits(loop).length !== 1) return "its loop has not exactly one exit";
  if (instrs.some((instr) => instr !== call && directCallee(instr) === directCallee(call)))
    return "its loop makes another recursive call";
  if (instrs.some(({ op }) => op === "stackrestore"))
    return "its loop holds a variable-length array";
  return undefined;
}

function judge(subject: Subject, call: Instr, loop: Loop, analyses: Analyses): Sweep | string {
  const { fn, siblings } = subject;
  const instrs = loop.blocks.flatMap((block) => block.instrs);
  const flaw = flawInShape(call, loop, analyses);
  if (flaw) return flaw;
  const exit = at(analyses.loops().exits(loop), 0);
  const copied = copiedRoots(subject, call);
  const called = subject
    .sectionsOf(call)
    .filter(({ root }) => ![...copied.values()].includes(root));
  const others = instrs.flatMap((instr) => (instr === call ? called : subject.sectionsOf(instr)));
  const dependence = siblings.sharing(called, others);
  if (dependence) return `its loop carries ${describeDependence(dependence, call.position)}`;
  const uses = findUses(fn);
  const isUsed = call.dests.some((result) => at(uses, result).length > 0);
  const sum = isUsed ? sumOf(call, loop, exit, uses, analyses) : undefined;
  if (isUsed && !sum) {
    const user = at(at(uses, at(call.dests, 0)), 0).instr;
    const place = lineOf(user.position ?? call.position, call.position);
    const note = isFloat(call.type) ? "; floating-point sums are never reordered" : "";
    return `its result is needed at ${place} for more than an integer sum${note}`;
  }
  const slots = [...copied].map(([index, root]) => [index, must(root.slot, "slot")] as const);
  return { call, loop, exit, sum, copied: new Map(slots) };
}

/** The small slots that the callee reaches through one argument alone, and never writes. */
function copiedRoots(subject: Subject, call: Instr): Map<number, Root> {
  const { roots } = subject.sections;
  const copy = subject.copyOf(call);
  const passed = copy.args.slice(1).map((arg) => roots.of(arg));
  const sections = subject.sectionsOf(call);
  const isLinked = sections.some(({ root }) => root.kind === "unknown");
  const entries = passed.flatMap(([root, another], index) => {
    if (!root?.slot || another || root.slot.size > MAX_COPIED_BYTES) return [];
    const isPrivate =
      roots.escapesOf(root).every((instr) => instr === copy) &&
      passed.flat().filter((each) => each === root).length === 1;
    const isWritten = sections.some((section) => section.root === root && section.writes);
    const isOwn = subject.fn.slots.includes(root.slot);
    return isPrivate && isOwn && !isWritten && !isLinked ? [[index, root] as const] : [];
  });
  return new Map(entries);
}

function sumOf(
  call: Instr,
  loop: Loop,
  exit: Edge,
  uses: readonly Site[][],
  analyses: Analyses,
): Sum | undefined {
  const onlyUse = ({ dests }: Instr): Instr | undefined => {
    const [use, another] = at(uses, at(dests, 0));
    return !another && use?.block === blockOf(call, analyses) ? use.instr : undefined;
  };
  const first = onlyUse(call);
  const extension = first?.op === "sext" || first?.op === "zext" ? first : undefined;
  const addition = extension ? onlyUse(extension) : first;
  if (addition?.op !== "add" || !["i32", "i64"].includes(addition.type)) return undefined;
  const chain = new Set([addition]);
  const outside = new Set<Operand>();
  for (const { dests } of chain) {
    for (const { instr, block } of at(uses, at(dests, 0))) {
      if (!loop.blocks.includes(block)) outside.add(at(dests, 0));
      else if (instr.op === "phi" || instr.op === "add") chain.add(instr);
      else return undefined;
    }
  }
  const total = runningSums(loop, [...chain], analyses)?.get(exit.from);
  if (total === undefined || [...outside].some((value) => value !== total)) return undefined;
  return { extension, chain: [...chain], total };
}

/** The register that holds the sum after each block, if every path adds each term just once. */
function runningSums(
  loop: Loop,
  chain: readonly Instr[],
  analyses: Analyses,
): Map<Block, Reg> | undefined {
  const sums = new Map<Block, Reg>();
  const entering = new Map<Block, Reg>();
  const regs: Operand[] = chain.flatMap(({ dests }) => dests);
  const sourcesOf = (block: Block): Block[] =>
    at(analyses.predecessors(), block.id).filter((from) => loop.blocks.includes(from));
  const mergeOf = (block: Block): Instr[] => phis(block).filter((phi) => chain.includes(phi));
  for (const block of loop.blocks) {
    const [merge, another] = mergeOf(block);
    let sum = merge?.dests[0] ?? sourcesOf(block).flatMap((from) => sums.get(from) ?? [])[0];
    if (sum === undefined || another) return undefined;
    entering.set(block, sum);
    for (const { op, dests, args } of block.instrs.filter((instr) => chain.includes(instr))) {
      if (op === "phi") continue;
      const [term, second] = args.filter((arg) => regs.includes(arg));
      if (term !== sum || second !== undefined) return undefined;
      sum = at(dests, 0);
    }
    sums.set(block, sum);
  }
  const agrees = (block: Block, from: Block): boolean => {
    const [merge] = mergeOf(block);
    return sums.get(from) === (merge ? phiInput(merge, from) : entering.get(block));
  };
  const isExact = loop.blocks.every((block) => sourcesOf(block).every((f) => agrees(block, f)));
  return isExact ? sums : undefined;
}
