/**
 * Branch combining (Sias, 4.2.3). A run of rare side exits becomes one: OR compares gather their
 * conditions, and a decoding block repeats the tests to find which it was. What stood between the
 * exits now runs before any is taken, so it must be speculable and overwrite nothing that an earlier
 * exit or test wants. Stores sink below the combined exit, and the decoding block has copies of them.
 */
import { Liveness } from "../../analysis/predication/liveness.ts";
import { findMobility, type Mobility, speculation } from "../../backend/speculation.ts";
import { makeJump } from "../../ir/cfg.ts";
import { newBlock, newReg } from "../../ir/function.ts";
import { copyInstr, forEachUse, isReg, makeInstr, NEGATED } from "../../ir/instr.ts";
import type { Block, Fn, Instr, Reg } from "../../ir/ir.ts";
import { mayAlias } from "../../ir/memory.ts";
import { isExit } from "../../ir/ops.ts";
import { at, last, must, sum } from "../../ir/support.ts";
import { flag, integer, type KnobValues, ratio } from "../../knobs.ts";
import { definePass } from "../../pass.ts";
import { mayBeParallel } from "../../target/encoding.ts";

const knobs = {
  enabled: flag(false, "Combine runs of rare side exits."),
  maxExitProb: ratio(0.05, "Highest chance that a combined exit is taken."),
  minExits: integer(3, 2, 64, "Fewest exits worth combining."),
  minWeight: integer(100, 1, 1e9, "Fewest executions of the block."),
};

export const branchCombine = definePass({
  name: "branchCombine",
  description: "Replaces runs of rare side exits with one, and a block that tells them apart.",
  knobs,
  counters: { combined: "Runs of exits combined.", exits: "Exits in them." },
  run(fn, { knobs, knobsOf, count, remark }) {
    const blocks = fn.blocks.filter(
      ({ weight, instrs }) =>
        weight >= knobs.minWeight && instrs.filter(isExit).length > knobs.minExits,
    );
    if (blocks.length === 0) return;
    const liveness = new Liveness(fn);
    const runs = blocks.map((block) => {
      const mobility = findMobility(block.instrs, knobsOf(speculation));
      return findRuns(block, mobility, liveness, knobs, (instr) =>
        remark(instr.position, "exits not combined: this cannot run before the exit above it"),
      );
    });
    blocks.forEach((block, place) => {
      for (const run of at(runs, place)) {
        combine(fn, block, run);
        count("combined");
        count("exits", run.exits.length);
      }
    });
  },
});

/** The code from one exit to a later one. */
class Run {
  readonly exits: { jump: Instr; test: Instr | undefined }[] = [];
  readonly instrs: Instr[] = [];
  readonly marked = new Set<Instr>();
  weight = 0;
  /** What the decoding block reads, and what is live where it leads. */
  private readonly held = new Set<Reg>();
  private readonly stores: Instr[] = [];

  constructor(private readonly liveness: Liveness) {}

  /** `test` is the compare behind its guard, if that could be repeated here. */
  addExit(jump: Instr, test: Instr | undefined): void {
    this.exits.push({ jump, test });
    this.instrs.push(jump);
    this.weight += sum(jump.weights);
    for (const reg of this.liveness.liveIn(at(jump.targets, 0))) this.held.add(reg);
    forEachUse(test ?? jump, (reg) => this.held.add(reg));
  }

  /** Returns whether the instruction can stand among the exits. */
  add(instr: Instr, mobility: Mobility): boolean {
    const { memory } = instr;
    const sinks = instr.op === "store" && !memory?.volatile;
    const passesStore = (store: Instr) => memory && store.memory && mayAlias(store.memory, memory);
    if (instr.dests.some((dest) => this.held.has(dest))) return false;
    if (!sinks && (mobility === "fixed" || this.stores.some(passesStore))) return false;
    if (sinks) {
      this.stores.push(instr);
      forEachUse(instr, (reg) => this.held.add(reg));
    }
    if (mobility === "marked") this.marked.add(instr);
    this.instrs.push(instr);
    return true;
  }
}

function findRuns(
  block: Block,
  mobility: readonly Mobility[],
  liveness: Liveness,
  { maxExitProb, minExits }: KnobValues<typeof knobs>,
  onObstacle: (instr: Instr) => void,
): Run[] {
  const runs: Run[] = [];
  let open: Run | undefined;
  block.instrs.forEach((instr, index) => {
    if (isExit(instr)) {
      const fits = (weight: number) => weight + sum(instr.weights) <= maxExitProb * block.weight;
      if (open && !fits(open.weight)) open = undefined;
      if (instr.op !== "jump" || instr.guard === undefined || !fits(0)) open = undefined;
      else {
        if (!open) runs.push(new Run(liveness));
        open = last(runs);
        open.addExit(instr, repeatableTest(block.instrs, index));
      }
    } else if (open && !open.add(instr, at(mobility, index))) {
      if (open.exits.length === minExits - 1) onObstacle(instr);
      open = undefined;
    }
  });
  return runs.filter(({ exits }) => exits.length >= minExits);
}

/** A compare with a parallel form that gives the guard of the exit at `index`, standing there. */
function repeatableTest(instrs: readonly Instr[], index: number): Instr | undefined {
  const guard = must(at(instrs, index).guard, "guard");
  let place = index - 1;
  while (place >= 0 && !at(instrs, place).dests.includes(guard)) place--;
  const compare = instrs[place];
  if (!compare?.condition || compare.guard !== undefined || !mayBeParallel(compare)) return;
  const { type, args, condition, position, mode } = compare;
  const changes = ({ dests }: Instr) => args.some((arg) => isReg(arg) && dests.includes(arg));
  if ((mode && mode !== "unc") || instrs.slice(place, index).some(changes)) return;
  return makeInstr("cmp", type, [], args.slice(), {
    condition: compare.dests[0] === guard ? condition : NEGATED[condition],
    position,
  });
}

function combine(fn: Fn, block: Block, run: Run): void {
  const final = last(run.exits).jump;
  const span = run.instrs.slice(0, run.instrs.indexOf(final) + 1);
  const any = newReg(fn, "pred");
  const decoder = newBlock(fn, run.weight);
  const above = [makeInstr("mov", "pred", [any], [0n], { position: final.position })];
  const stores: Instr[] = [];
  let exits = 0;
  for (const instr of span) {
    const { guard, position } = instr;
    if (instr.op === "store") {
      stores.push(instr);
      decoder.instrs.push(copyInstr(instr));
    } else if (isExit(instr)) {
      const { test } = at(run.exits, exits++);
      const always = makeInstr("cmp", "i64", [], [0n, 0n], { condition: "eq", guard, position });
      const gathering = copyInstr(test ?? always);
      gathering.dests = [any];
      gathering.mode = "or";
      above.push(gathering);
      if (instr === final) instr.guard = undefined;
      else if (test) {
        instr.guard = newReg(fn, "pred");
        test.dests = [instr.guard];
        decoder.instrs.push(test);
      }
      decoder.instrs.push(instr);
    } else {
      if (run.marked.has(instr)) instr.speculative = true;
      above.push(instr);
    }
  }
  const exit = makeJump(decoder, decoder.weight);
  exit.guard = any;
  exit.position = final.position;
  block.instrs.splice(block.instrs.indexOf(at(span, 0)), span.length, ...above, exit, ...stores);
  fn.blocks.push(decoder);
}
