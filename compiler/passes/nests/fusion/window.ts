/** The registers that hold a stream's latest elements while the fused loop runs. */
import { Builder } from "../../../ir/builder.ts";
import type { Block, Instr, Operand } from "../../../ir/ir.ts";
import { at } from "../../../ir/support.ts";
import { Cell } from "../../memory/cell.ts";
import type { Flow } from "../flow.ts";
import type { OpenLoop } from "../open-loop.ts";
import { longestLag, type Stream } from "./streams.ts";

export class Window {
  /** By lag: the first holds this iteration's element. */
  private readonly cells: Cell[];

  /** Loads the elements that the first iterations need, where `flow` is. */
  constructor(
    private readonly flow: Flow,
    private readonly stream: Stream,
    private readonly producer: OpenLoop,
    private readonly isContracted: boolean,
  ) {
    const accesses = [stream.store, ...stream.taps.map(({ load }) => load)];
    const length = longestLag(stream) + 1;
    this.cells = Array.from({ length }, () => new Cell(flow.fn, accesses, stream.place));
    this.forEachEarlier((cell, address) => cell.load(flow, address));
  }

  /** Reroutes a copy of one of the members' instructions, if it is the stream's. */
  intercept(original: Instr, copy: { instr: Instr; block: Block }): void {
    const { store, taps } = this.stream;
    const tap = taps.find(({ load }) => load === original);
    if (!tap && original !== store) return;
    const { instr, block } = copy;
    const builder = new Builder(this.flow.fn, tap || this.isContracted ? [] : [instr]);
    builder.position = instr.position;
    if (tap) at(this.cells, tap.lag).supply(builder, instr);
    else at(this.cells, 0).capture(builder, instr);
    block.instrs.splice(block.instrs.indexOf(instr), 1, ...builder.instrs);
  }

  /** At the end of an iteration. */
  slide(): void {
    for (let lag = this.cells.length - 1; lag > 0; lag--) {
      at(this.cells, lag).copy(this.flow, at(this.cells, lag - 1));
    }
  }

  /** After the loop: the members' remaining iterations read these from memory. */
  flush(): void {
    if (this.isContracted) this.forEachEarlier((cell, address) => cell.store(this.flow, address));
  }

  private forEachEarlier(visit: (cell: Cell, address: Operand) => void): void {
    const { flow, stream } = this;
    this.producer.foresee(flow, stream.slice);
    this.cells.slice(1).forEach((cell, index) => {
      const back = -stream.stride * BigInt(index + 1);
      visit(cell, flow.value("add", "ptr", [at(stream.store.args, 0), back]));
    });
  }
}
