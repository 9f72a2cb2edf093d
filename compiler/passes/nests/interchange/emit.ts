/** Writes the three parts of a nest, which `nest.ts` describes, in its place. */
import { type Counter, registerOf } from "../../../analysis/nests/counted.ts";
import { carriedScalars } from "../../../analysis/nests/scalars.ts";
import { phiInput, phis } from "../../../ir/cfg.ts";
import { newReg } from "../../../ir/function.ts";
import type { Fn, Instr, Operand, Reg } from "../../../ir/ir.ts";
import { at, must } from "../../../ir/support.ts";
import { LoopWriter } from "../loop-writer.ts";
import type { Nest } from "./nest.ts";

export function writeInterchanged(fn: Fn, nest: Nest): void {
  const { counted } = nest.outer;
  LoopWriter.replace(fn, counted, (writer) => {
    const { weight } = writer.block;
    const done = writer.newBlock(weight);
    // The inner bounds may be anything if the outer loop makes no iteration.
    writer.start(counted, phis(counted.loop.header));
    writer.test(counted, done, weight);
    const parts = new Parts(writer, nest);
    parts.writePrologue();
    parts.writeCore();
    parts.writeEpilogue();
    writer.goTo(done);
  });
}

class Parts {
  /** How many iterations the inner loop has made. */
  private readonly trips: Reg;
  private readonly lastValues: ReadonlyMap<Instr, Reg>;

  constructor(
    private readonly writer: LoopWriter,
    private readonly nest: Nest,
  ) {
    this.trips = writer.value("mov", "i64", [0n]);
    this.lastValues = new Map(nest.lastValues.map((phi) => [phi, newReg(writer.fn, phi.type)]));
  }

  writePrologue(): void {
    const { outer, inner, prologue } = this.nest;
    if (!prologue) return;
    this.writer.loop(outer.counted, [], () => {
      this.writer.copy(prologue);
      this.storeToHomes((phi) => phiInput(phi, inner.counted.preheader));
    });
  }

  writeCore(): void {
    const { writer, trips } = this;
    const { outer, inner, core, derived } = this.nest;
    const nextOf = (phi: Instr): Operand => phiInput(phi, inner.counted.latch);
    const writeBody = (): void => {
      writer.copy(core);
      this.resumeInner(derived);
      writer.copy(inner.items);
      this.storeToHomes(nextOf);
      for (const [phi, last] of this.lastValues)
        writer.emit("mov", phi.type, [last], [nextOf(phi)]);
    };
    const writeRow = (): void => {
      writer.loop(outer.counted, [], writeBody);
      writer.emit("add", "i64", [trips], [trips, 1n], { noOverflow: true });
    };
    const own = inner.counted.counters.filter((counter) => !derived.includes(counter));
    writer.loop(inner.counted, [], writeRow, own);
  }

  writeEpilogue(): void {
    const { writer } = this;
    const { outer, inner, epilogue, before, after, derived } = this.nest;
    if (!epilogue) return;
    const addresses = [...this.nest.homes.values()].map(({ access }) => at(access.args, 0));
    const early = outer.slice([], addresses).items;
    writer.loop(outer.counted, carriedScalars(outer.counted), () => {
      writer.copy(epilogue.filter((item) => before.includes(item) || early.includes(item)));
      writer.start(inner.counted, this.nest.lastValues);
      for (const [phi, last] of this.lastValues) {
        const ran = writer.compare("ne", "i64", this.trips, 0n);
        writer.when(ran, writer.block.weight, () =>
          writer.emit("mov", phi.type, phi.dests.slice(), [last]),
        );
      }
      this.resumeInner(derived);
      writer.copy(epilogue.filter((item) => after.includes(item)));
    });
  }

  /** Gives the inner header's registers their values for this outer iteration. */
  private resumeInner(derived: readonly Counter[]): void {
    const { writer, trips } = this;
    const { counted } = this.nest.inner;
    for (const counter of derived) {
      const { phi, increment, amount } = counter;
      const type = phi.type === "i32" ? phi.type : "i64";
      const times = type === "i32" ? writer.value("trunc", type, [trips]) : trips;
      const args = [phiInput(phi, counted.preheader), writer.value("mul", type, [amount, times])];
      writer.emit(increment.op, phi.type, [registerOf(counter)], args);
    }
    for (const [phi, { access }] of this.nest.homes) {
      const { args, memory } = access;
      writer.emit("load", phi.type, phi.dests.slice(), [at(args, 0)], { memory });
    }
    writer.copyHeader(counted);
  }

  private storeToHomes(valueFor: (phi: Instr) => Operand): void {
    for (const [phi, { access, isMirror }] of this.nest.homes) {
      if (isMirror) continue;
      const { args, memory, position } = access;
      const details = { memory: must(memory, "access"), position };
      this.writer.emit("store", phi.type, [], [at(args, 0), valueFor(phi)], details);
    }
  }
}
