/**
 * Writes a parallel loop. The original stays behind it, for runs that hold too little work:
 *
 *     if (the loop holds two tasks, and its arrays are apart) {
 *       fork n tasks, each with an equal run of iterations
 *       combine their reductions, and move the counters to their ends
 *     }
 *     what is left of the loop: all of it, or nothing
 */
import type { Conflicts } from "../../analysis/nests/conflicts.ts";
import { type CountedLoop, expectedTrips } from "../../analysis/nests/counted.ts";
import type { OverlapCheck } from "../../analysis/nests/overlap-checks.ts";
import type { Reduction } from "../../analysis/nests/reductions.ts";
import { renamePhiInputs } from "../../ir/cfg.ts";
import { newReg } from "../../ir/function.ts";
import type { Instr, Operand, Reg } from "../../ir/ir.ts";
import { loopPosition } from "../loops/preheader.ts";
import { Flow } from "../nests/flow.ts";
import { OpenLoop } from "../nests/open-loop.ts";
import { WrittenCheck } from "../nests/overlap-check.ts";
import { Fork, type Result } from "./fork.ts";
import { type LoopWork, PARTS } from "./loop-work.ts";

export interface ParallelLoop {
  readonly counted: CountedLoop;
  readonly reductions: readonly Reduction[];
  /** Phis of the header that take the last iteration's values. */
  readonly lastValues: readonly Instr[];
  readonly check: OverlapCheck | undefined;
  readonly size: LoopWork;
}

/** The share of a loop's runs that are taken to fork, until the second profile knows. */
const FORKING_SHARE = 0.5;

export class LoopSharer {
  private readonly flow: Flow;
  private readonly open: OpenLoop;

  /** A task holds `least` cycles or more, and there are at `most` so many. */
  constructor(
    private readonly conflicts: Conflicts,
    private readonly plan: ParallelLoop,
    private readonly limits: {
      readonly least: number;
      readonly most: number;
      readonly cores: number;
    },
  ) {
    const { loop, preheader } = plan.counted;
    preheader.instrs.pop();
    this.flow = new Flow(conflicts.fn, preheader);
    this.flow.position = loopPosition(loop);
    this.open = new OpenLoop(conflicts.fn, plan.counted, this.flow);
  }

  write(): void {
    const { flow, open, plan, limits } = this;
    const { loop, preheader } = plan.counted;
    const runs = FORKING_SHARE * preheader.weight;
    const sequential = flow.newBlock(preheader.weight);
    const trips = open.tripsLeft(flow);
    const leastParts = BigInt(Math.ceil(limits.least * PARTS));
    const parts = flow.value("mul", "i64", [trips, plan.size.write(flow)]);
    flow.require(flow.compare("geu", "i64", parts, 2n * leastParts), sequential, runs);
    flow.require(flow.compare("geu", "i64", trips, 2n), sequential, runs);
    const check = plan.check && new WrittenCheck(flow, plan.check);
    if (check) flow.require(check.passes, sequential, runs);
    const affordable = leastParts > 0n ? flow.value("divu", "i64", [parts, leastParts]) : trips;
    this.fork(trips, this.taskCount(lesser(flow, trips, affordable)), check);
    open.seek(flow, trips);
    flow.goTo(sequential);
    renamePhiInputs(loop.header, preheader, sequential);
    flow.goTo(loop.header);
    open.close(false);
  }

  /** Beyond one for each core, a whole number for each. */
  private taskCount(possible: Reg): Reg {
    const { flow } = this;
    const cores = BigInt(this.limits.cores);
    const count = lesser(flow, possible, BigInt(this.limits.most));
    const even = flow.value("sub", "i64", [count, flow.value("remu", "i64", [count, cores])]);
    return flow.value("select", "i64", [flow.compare("gtu", "i64", count, cores), even, count]);
  }

  private fork(trips: Reg, count: Reg, check: WrittenCheck | undefined): void {
    const { flow, open, plan, limits } = this;
    const { counted, reductions, lastValues } = plan;
    const runs = flow.block.weight;
    const share = flow.value("divu", "i64", [trips, count]);
    const extra = flow.value("sub", "i64", [trips, flow.value("mul", "i64", [share, count])]);
    const fork = new Fork(
      this.conflicts.program,
      flow,
      runs * Math.min(limits.most, expectedTrips(counted)),
    );
    const { task, index } = fork;
    const first = task.value("add", "i64", [
      task.value("mul", "i64", [index, share]),
      lesser(task, index, extra),
    ]);
    const longer = task.value("select", "i64", [task.compare("ltu", "i64", index, extra), 1n, 0n]);
    open.seek(task, first);
    for (const { phi, by, chain } of reductions) {
      if ("op" in by) task.emit("mov", phi.type, [open.variableOf(phi)], [by.identity]);
      for (const instr of chain) instr.noOverflow = false;
    }
    const weight = runs * expectedTrips(counted);
    repeat(task, task.value("add", "i64", [share, longer]), weight, () => {
      const copies = open.iterate(task, weight);
      check?.promise(copies);
      open.advance(task);
    });
    const results = new Map(
      [...reductions.map(({ phi }) => phi), ...lastValues].map((phi) => [
        phi,
        fork.reserve(phi.type, limits.most),
      ]),
    );
    for (const [phi, result] of results) fork.put(task, result, open.variableOf(phi), index);
    fork.finish(count);
    this.gather(fork, results, count);
  }

  private gather(fork: Fork, results: ReadonlyMap<Instr, Result>, count: Reg): void {
    const { flow, open, plan } = this;
    if (results.size === 0) return;
    repeat(flow, count, flow.block.weight * this.limits.most, (which) => {
      for (const [phi, result] of results) {
        const [variable, value] = [open.variableOf(phi), fork.get(flow, result, which)];
        const by = plan.reductions.find((reduction) => reduction.phi === phi)?.by;
        if (!by) flow.emit("mov", phi.type, [variable], [value]);
        else if ("op" in by) flow.emit(by.op, phi.type, [variable], [variable, value]);
        else {
          const wins = flow.compare(by.wins, phi.type, value, variable);
          flow.emit("select", phi.type, [variable], [wins, value, variable]);
        }
      }
    });
  }
}

function lesser(flow: Flow, a: Operand, b: Operand): Reg {
  return flow.value("select", "i64", [flow.compare("ltu", "i64", a, b), a, b]);
}

/** A loop that runs `times` times, and so `weight` times in all. */
function repeat(flow: Flow, times: Reg, weight: number, writeBody: (round: Reg) => void): void {
  const entries = flow.block.weight;
  const [header, exit] = [flow.newBlock(entries + weight), flow.newBlock(entries)];
  const round = newReg(flow.fn, "i64");
  flow.emit("mov", "i64", [round], [0n]);
  flow.goTo(header);
  flow.require(flow.compare("lt", "i64", round, times), exit, weight);
  writeBody(round);
  flow.emit("add", "i64", [round], [round, 1n], { noOverflow: true });
  flow.goTo(header, exit);
}
