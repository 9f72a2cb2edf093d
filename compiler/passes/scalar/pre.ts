/**
 * Partial redundancy elimination at joins (after Morel and Renvoise, "Global Optimization by
 * Suppression of Partial Redundancies", in the value-based form of VanDrunen and Hosking). Where most
 * ways into a block have already computed one of its operations, the others compute it too, and a
 * phi replaces it. What may trap stays put, so a copy may also go above a branch, if the
 * profile says that fewer run in all.
 */
import { Definitions, type Site } from "../../analysis/definitions.ts";
import type { Dominators } from "../../analysis/dominators.ts";
import { edgeWeight, phiInput, splitEdge, terminator } from "../../ir/cfg.ts";
import { forEachInstr, newReg, regType } from "../../ir/function.ts";
import { copyInstr, isReg } from "../../ir/instr.ts";
import type { Block, Fn, Instr, Operand } from "../../ir/ir.ts";
import { kindOf, mayTrap } from "../../ir/ops.ts";
import { append, at, sum } from "../../ir/support.ts";
import { flag, type KnobValues, ratio } from "../../knobs.ts";
import { definePass } from "../../pass.ts";
import { insertBeforeExit, makePhi } from "../ssa/edit.ts";
import { isFloating, isRegionMarker } from "./kinds.ts";
import { valueKey } from "./value-table.ts";

const MAX_PREDECESSORS = 8;
/** Bounds the search among copies of a very common value, such as a constant. */
const MAX_COPIES = 32;
/** A block of its own costs an edge a jump, which only a rare one can afford. */
const MAX_SPLIT_SHARE = 0.1;

const knobs = {
  enabled: flag(true, "Eliminate partial redundancies."),
  minShare: ratio(0.5, "Least share of an operation's runs that must be saved."),
  speculative: flag(true, "Also put copies above branches, where other paths pay for them."),
};

export const pre = definePass({
  name: "pre",
  description: "Removes operations that most paths to them have already done.",
  knobs,
  counters: {
    removed: "Operations replaced by a phi.",
    inserted: "Copies put on the other paths.",
  },
  run(fn, { knobs, analyses, count }) {
    const joins = analyses.dominators().order.filter((block) => {
      const { length } = at(analyses.predecessors(), block.id);
      const small = length > 1 && length <= MAX_PREDECESSORS;
      return small && block.weight > 0 && !analyses.loops().isHeader(block);
    });
    if (joins.length === 0) return;
    const values = new Values(fn, analyses.dominators());
    for (const join of joins) {
      const ways = at(analyses.predecessors(), join.id).map((from) => ({
        from,
        end: from,
        weight: edgeWeight(from, join),
      }));
      for (const instr of join.instrs.filter((each) => values.isMovable(each))) {
        const inserted = values.eliminate(instr, join, ways, knobs);
        if (inserted === undefined) continue;
        count("removed");
        count("inserted", inserted);
      }
    }
  },
});

/** An edge into a join. It ends in `from` itself, until it is split. */
interface Way {
  readonly from: Block;
  end: Block;
  readonly weight: number;
}

class Values {
  private readonly defs: Definitions;
  private readonly computed = new Map<string, Site[]>();
  private readonly marked: boolean;

  constructor(
    private readonly fn: Fn,
    private readonly dominators: Dominators,
  ) {
    this.defs = new Definitions(fn);
    this.marked = fn.blocks.some((block) => block.instrs.some(isRegionMarker));
    forEachInstr(fn, (instr, block) => {
      if (block.weight === 0 || !this.isMovable(instr)) return;
      const key = valueKey(fn, instr, block);
      const room = (this.computed.get(key)?.length ?? 0) < MAX_COPIES;
      if (room) append(this.computed, key, { instr, block });
    });
  }

  /** Compares stay beside their branches, and a short constant is as cheap as the phi's move. */
  isMovable(instr: Instr): boolean {
    const { op, args } = instr;
    if (kindOf(op) !== "pure" || op === "cmp" || op === "step" || mayTrap(instr)) return false;
    if (op === "mov" && typeof args[0] === "bigint") return false;
    return instr.type !== "pred" && !(this.marked && isFloating(instr));
  }

  /** Returns how many copies it took, if the operation went. */
  eliminate(
    instr: Instr,
    join: Block,
    ways: readonly Way[],
    { minShare, speculative }: KnobValues<typeof knobs>,
  ): number | undefined {
    const isLocal = (arg: Operand) => this.defs.blockOf(arg) === join;
    if (instr.args.some((arg) => isLocal(arg) && this.defs.of(arg)?.op !== "phi")) return undefined;
    const seen = ways.map((way) => {
      const copy = copyInstr(instr);
      copy.args = instr.args.map((arg) => {
        const phi = isLocal(arg) && this.defs.of(arg);
        return phi ? phiInput(phi, way.end) : arg;
      });
      return { way, copy, earlier: this.findBefore(way.from, copy, instr) };
    });
    const missing = seen.filter(({ earlier }) => !earlier);
    const branches = ({ end }: Way) => terminator(end).op !== "jump";
    const splits = (way: Way) => branches(way) && way.weight <= MAX_SPLIT_SHARE * join.weight;
    const speculates = (way: Way) => branches(way) && !splits(way);
    const cost = sum(missing.map(({ way }) => (speculates(way) ? way.end : way).weight));
    const fits = ({ way, copy }: { way: Way; copy: Instr }): boolean =>
      copy.args.every((arg, i) => isReg(arg) || !isReg(instr.args[i])) &&
      (speculative || !speculates(way));
    const pays = missing.length < ways.length && cost <= (1 - minShare) * join.weight;
    if (!pays || !missing.every(fits)) return undefined;

    const dest = at(instr.dests, 0);
    for (const { way, copy } of missing) {
      if (splits(way)) way.end = splitEdge(this.fn, way.from, join);
      copy.dests = [newReg(this.fn, regType(this.fn, dest))];
      copy.noOverflow &&= !branches(way);
      insertBeforeExit(way.end, [copy]);
    }
    const inputs = seen.map(({ copy, earlier = copy }) => {
      earlier.noOverflow &&= instr.noOverflow;
      return at(earlier.dests, 0);
    });
    const phi = makePhi(
      regType(this.fn, dest),
      dest,
      ways.map(({ end }) => end),
      inputs,
    );
    phi.position = instr.position;
    join.instrs = [phi, ...join.instrs.filter((other) => other !== instr)];
    this.defs.record(phi, join);
    return missing.length;
  }

  /** An operation, other than `original`, that has computed `wanted` by the end of the block. */
  private findBefore(end: Block, wanted: Instr, original: Instr): Instr | undefined {
    return this.computed
      .get(valueKey(this.fn, wanted, end))
      ?.find(({ instr, block }) => instr !== original && this.dominators.dominates(block, end))
      ?.instr;
  }
}
