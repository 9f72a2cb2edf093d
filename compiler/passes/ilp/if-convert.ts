/**
 * If-conversion (Allen, Kennedy, Porterfield and Warren, "Conversion of Control Dependence to Data
 * Dependence"), of forward branches. The blocks of a region follow each other, each under a
 * predicate that holds exactly when it would have run. Blocks that always run together share one;
 * a block with one way in uses that edge's; at a join, parallel OR compares gather the edges.
 */
import { complement, finalTestOf } from "../../backend/complement.ts";
import { renameDests } from "../../backend/rewrite.ts";
import { makeJump, terminator } from "../../ir/cfg.ts";
import { newReg } from "../../ir/function.ts";
import { alwaysWrites, copyInstr, makeInstr, NEGATED, renameUses } from "../../ir/instr.ts";
import type { Block, Fn, Instr, Reg } from "../../ir/ir.ts";
import { isExit } from "../../ir/ops.ts";
import { at, last, must } from "../../ir/support.ts";
import { mayBeParallel } from "../../target/encoding.ts";
import { takeCopy } from "./append.ts";
import { innerTargets, placesOf, type Region } from "./region.ts";

/** The region's code as one block. Its members give up the weight that passes through it. */
export function ifConvert(fn: Fn, region: Region): Instr[] {
  const places = placesOf(region);
  const guards = new Map<Block, Reg | undefined>();
  const result: Instr[] = [];
  const taken = new Set<Reg>();
  let sinkWeight = 0;
  for (const [place, block] of region.blocks.entries()) {
    const { dominator, guardFrom } = at(places, place);
    if (guardFrom === "dominator") guards.set(block, guards.get(at(region.blocks, dominator)));
    const guard = guards.get(block);
    const code =
      place === 0
        ? block.instrs.map(copyInstr)
        : takeCopy(fn, block, must(region.flow.get(block), "flow"));
    separatePredicates(fn, code, taken);
    const body = code.filter((instr) => !isExit(instr));
    const jumps = guardedJumps(fn, code, body, guard);
    if (guard !== undefined) for (const instr of body) predicate(instr, guard);
    const inner = innerTargets(region, block);
    const sideExits: Instr[] = [];
    for (const jump of jumps) {
      const to = at(jump.targets, 0);
      const source = places[region.blocks.indexOf(to)]?.guardFrom;
      if (!inner.includes(to)) sideExits.push(jump);
      else if (to === region.sink) sinkWeight += at(jump.weights, 0);
      else if (source === "edge") guards.set(to, jump.guard);
      else if (source === "join") gather(fn, body, jump, guards);
    }
    result.push(...body, ...sideExits);
  }
  const end = makeJump(region.sink, sinkWeight);
  end.position = terminator(last(region.blocks)).position;
  return [...result, end];
}

/**
 * Two members may be copies of one block, as peeled iterations are. The later must not overwrite the
 * predicates of the earlier, which may be its own guard. No member's predicate outlives its block.
 */
function separatePredicates(fn: Fn, code: readonly Instr[], taken: Set<Reg>): void {
  const names = new Map<Reg, Reg>();
  const written = new Set<Reg>();
  for (const { op, dests } of code) if (op === "cmp") for (const dest of dests) written.add(dest);
  for (const reg of written) if (taken.has(reg)) names.set(reg, newReg(fn, "pred"));
  const rename = (reg: Reg): Reg => names.get(reg) ?? reg;
  for (const instr of names.size > 0 ? code : []) {
    renameUses(instr, rename);
    renameDests(instr, rename);
  }
  for (const reg of written) taken.add(reg);
}

/** The block's jumps, each guarded by the predicate of its own edge. */
function guardedJumps(fn: Fn, code: Instr[], body: Instr[], guard: Reg | undefined): Instr[] {
  const test = finalTestOf(code);
  const end = last(code);
  end.guard = test ? complement(fn, body, must(test.guard, "guard")) : guard;
  return test ? [test, end] : [end];
}

/** What already has a guard got it from a compare in the same block, which now implies this one. */
function predicate(instr: Instr, guard: Reg): void {
  instr.guard ??= guard;
  if (instr.op === "cmp") instr.mode = "unc";
}

/** Adds the jump's edge to the predicate of the join that it leads to. */
function gather(fn: Fn, body: Instr[], jump: Instr, guards: Map<Block, Reg | undefined>): void {
  const to = at(jump.targets, 0);
  const { guard, position } = jump;
  const added: Instr[] = [];
  let join = guards.get(to);
  if (join === undefined) {
    join = newReg(fn, "pred");
    guards.set(to, join);
    added.push(makeInstr("mov", "pred", [join], [0n], { position }));
  }
  const place = body.findLastIndex(({ dests }) => dests.some((dest) => dest === guard));
  const compare = body[place];
  if (compare?.condition && alwaysWrites(compare) && mayBeParallel(compare)) {
    // Repeating the test sets the join in the same cycle as the edge's own predicate.
    const condition = compare.dests[0] === guard ? compare.condition : NEGATED[compare.condition];
    const details = { condition, mode: "or", guard: compare.guard, position } as const;
    body.splice(
      place + 1,
      0,
      ...added,
      makeInstr("cmp", compare.type, [join], compare.args.slice(), details),
    );
  } else {
    const details = { condition: "eq", mode: "or", guard, position } as const;
    body.push(...added, makeInstr("cmp", "i64", [join], [0n, 0n], details));
  }
}
