/** A rough idea of when each value of a block is ready, for choosing between equal ways to compute. */
import type { Definitions } from "../../analysis/definitions.ts";
import type { Loop, Loops } from "../../analysis/loops.ts";
import { isReg } from "../../ir/instr.ts";
import type { Block, Instr, Operand, Reg } from "../../ir/ir.ts";
import { isFloat, kindOf } from "../../ir/ops.ts";
import { at } from "../../ir/support.ts";
import { runsInFloatUnit } from "../../target/encoding.ts";

/** The depth of a constant, and of what is or will be computed outside the loop. */
const INVARIANT = -1;

/** Only the order of these matters much, so they need not follow the machine. */
export function roughLatency(instr: Instr): number {
  if (isFloat(instr.type) || runsInFloatUnit(instr)) return 4;
  const shifts = instr.op === "shl" || instr.op === "shr" || instr.op === "sar";
  return shifts && isReg(instr.args[1]) ? 3 : 1;
}

/** Cycles from the top of one block, in SSA form. Its instructions are recorded in order. */
export class Depths {
  private depths: Map<Reg, number> | undefined = undefined;
  /** Most blocks are never asked about, so these wait until one is. */
  private readonly recorded: Instr[] = [];
  private done = 0;

  constructor(
    private readonly block: Block,
    private readonly defs: Definitions,
    private readonly loops: () => Loops,
  ) {}

  of(operand: Operand): number {
    while (this.done < this.recorded.length) this.evaluate(at(this.recorded, this.done++));
    return this.known(operand);
  }

  /** The depth of a pure operation whose latest operand has this depth. */
  after(latest: number, latency = 1): number {
    return latest === INVARIANT && this.loop ? INVARIANT : Math.max(0, latest) + latency;
  }

  /** The same, for one on these operands. */
  afterAll(operands: readonly Operand[]): number {
    let latest = INVARIANT;
    for (const operand of operands) latest = Math.max(latest, this.of(operand));
    return this.after(latest);
  }

  record(instr: Instr): void {
    if (instr.op !== "phi" && instr.dests.length > 0) this.recorded.push(instr);
  }

  private get loop(): Loop | undefined {
    return this.loops().loopOf(this.block);
  }

  private known(operand: Operand): number {
    if (!isReg(operand)) return INVARIANT;
    const depth = this.depths?.get(operand);
    if (depth !== undefined) return depth;
    const { loop } = this;
    const home = loop && this.defs.blockOf(operand);
    return loop && home && !this.loops().contains(loop, home) ? INVARIANT : 0;
  }

  private evaluate(instr: Instr): void {
    let latest = kindOf(instr.op) === "pure" ? INVARIANT : 0;
    for (const arg of instr.args) latest = Math.max(latest, this.known(arg));
    this.depths ??= new Map();
    for (const dest of instr.dests) this.depths.set(dest, this.after(latest, roughLatency(instr)));
  }
}
