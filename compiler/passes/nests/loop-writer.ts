/**
 * Writes new loops from the parts of a counted one, in its place. The copies assign the same registers
 * as the original, so SSA must be repaired afterwards.
 */
import { type CountedLoop, type Counter, expectedTrips } from "../../analysis/nests/counted.ts";
import type { Item } from "../../analysis/nests/sequences.ts";
import { phiInput, phis, renamePhiInputs, terminator } from "../../ir/cfg.ts";
import { copyBlocks, scaleWeights } from "../../ir/clone.ts";
import { copyInstr } from "../../ir/instr.ts";
import type { Block, Fn, Instr } from "../../ir/ir.ts";
import { at } from "../../ir/support.ts";
import { loopPosition } from "../loops/preheader.ts";
import { Flow } from "./flow.ts";

export class LoopWriter extends Flow {
  /** Leaves the loop unreachable. What `write` writes must give the header's phis their last values. */
  static replace(fn: Fn, counted: CountedLoop, write: (writer: LoopWriter) => void): void {
    const { loop, preheader, exit } = counted;
    preheader.instrs.pop();
    const writer = new LoopWriter(fn, preheader);
    writer.position = loopPosition(loop);
    write(writer);
    writer.copyHeader(counted);
    renamePhiInputs(exit, loop.header, writer.block);
    writer.goTo(exit);
  }

  /** A loop with the same test, which carries `scalars` and `counters` round `writeBody`. */
  loop(
    counted: CountedLoop,
    scalars: readonly Instr[],
    writeBody: () => void,
    counters: readonly Counter[] = counted.counters,
  ): void {
    const { position, block } = this;
    const weight = block.weight * expectedTrips(counted);
    const [header, exit] = [this.newBlock(block.weight + weight), this.newBlock(block.weight)];
    const carried = [...counters.map(({ phi }) => phi), ...scalars];
    this.position = loopPosition(counted.loop);
    this.start(counted, carried);
    this.goTo(header);
    this.test(counted, exit, weight);
    writeBody();
    for (const { increment } of counters) this.instrs.push(copyInstr(increment));
    // One may take the value that another had, so all are read before any is assigned.
    const nexts = carried.map((phi) => this.value("mov", phi.type, [phiInput(phi, counted.latch)]));
    carried.forEach((phi, index) => {
      this.emit("mov", phi.type, phi.dests.slice(), [at(nexts, index)]);
    });
    this.goTo(header, exit);
    this.position = position;
  }

  /** Gives these phis of the header their first values. */
  start({ preheader }: CountedLoop, carried: readonly Instr[]): void {
    for (const phi of carried) {
      this.emit("mov", phi.type, phi.dests.slice(), [phiInput(phi, preheader)]);
    }
  }

  /** Leaves for `exit` unless the loop's test holds, which it does `weight` times. */
  test(counted: CountedLoop, exit: Block, weight: number): void {
    const { args, targets } = terminator(counted.loop.header);
    const [from, body] = [this.block, this.newBlock(weight)];
    const weights = targets.map((to) =>
      to === counted.body ? weight : Math.max(0, from.weight - weight),
    );
    const ways = targets.map((to) => (to === counted.body ? body : exit));
    this.copyHeader(counted);
    this.branch(at(args, 0), at(ways, 0), at(ways, 1), weights);
    this.resume(body);
  }

  /** What the header computes from its phis. */
  copyHeader({ loop: { header } }: CountedLoop): void {
    this.instrs.push(...header.instrs.slice(phis(header).length, -1).map(copyInstr));
  }

  copy(items: readonly Item[]): void {
    for (const { sites, span } of items) {
      const first = copyInstr(at(sites, 0).instr);
      this.instrs.push(first);
      if (!span) continue;
      const { head, inside, join } = span;
      const [from, end] = [this.block, this.newBlock(this.block.weight)];
      const scale = head.weight > 0 ? from.weight / head.weight : 0;
      const copies = copyBlocks(inside, ({ weight }) => this.newBlock(weight));
      for (const copy of copies.values()) scaleWeights(copy, scale);
      first.weights = first.weights.map((weight) => weight * scale);
      end.instrs = phis(join).map(copyInstr);
      const within = [...copies.values()].flatMap(({ instrs }) => instrs);
      for (const instr of [first, ...within, ...end.instrs]) {
        instr.targets = instr.targets.map((to) => (to === join ? end : (copies.get(to) ?? to)));
        instr.incoming = instr.incoming?.map((b) => (b === head ? from : (copies.get(b) ?? b)));
      }
      this.resume(end);
    }
  }
}
