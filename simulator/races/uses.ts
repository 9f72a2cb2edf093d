/**
 * Holds each load back until its value is used. Speculation, promotion and pipelining load what the source
 * would not have, and that is no race so long as the value never reaches a store, branch, call or return.
 */
import { phiInput, phis } from "../../compiler/ir/cfg.ts";
import { evaluate } from "../../compiler/ir/evaluate.ts";
import { isParallelCompare, isReg } from "../../compiler/ir/instr.ts";
import type { Bits, Block, Instr, Operand, Reg } from "../../compiler/ir/ir.ts";
import { hasEffect } from "../../compiler/ir/ops.ts";
import { at } from "../../compiler/ir/support.ts";
import { type Activation, rotated } from "../reference/activation.ts";
import type { Access } from "./shadow.ts";

export interface Load {
  readonly access: Access;
  readonly address: number;
  readonly size: number;
}

/** The loads that a value depends on. Once it is used, it holds none. */
interface Source {
  load: Load | undefined;
  parts: readonly Source[];
  /** The value is the load's, with every byte in its place. */
  readonly isWhole: boolean;
}

const WORD = 8;

/** Follows one activation's registers. */
export class Uses {
  private sources = new Map<Reg, Source>();
  private readonly spilled = new Map<number, Source | undefined>();

  constructor(
    private readonly activation: Activation,
    private readonly bitsOf: (operand: Operand) => Bits,
    private readonly used: (load: Load) => void,
  ) {}

  /** The instruction is about to run. */
  step(instr: Instr): void {
    const { op, dests, args, memory } = instr;
    if (op === "nop" || op === "phi" || op === "check") return;
    const guard = this.of(instr.guard);
    const acts = hasEffect(instr) && memory?.spillSlot === undefined;
    if (acts) this.use(guard);
    if (!this.activation.allows(instr.guard)) {
      for (const dest of dests)
        this.set(dest, instr.mode === "unc" ? guard : join(this.of(dest), guard));
    } else if (acts) {
      for (const arg of args) this.use(this.of(arg));
      for (const dest of dests) this.set(dest, undefined);
    } else if (memory?.spillSlot !== undefined) {
      if (op === "store") this.spilled.set(memory.spillSlot, this.of(args[1]));
      else this.set(at(dests, 0), this.spilled.get(memory.spillSlot));
    } else if (isParallelCompare(instr)) this.compareInParallel(instr, guard);
    else {
      const source = this.result(instr, guard);
      for (const dest of dests) this.set(dest, source);
    }
    if (instr.rotates) this.sources = rotated(this.sources, this.activation.routine);
  }

  /** The load that was last stepped has read memory. */
  loaded(instr: Instr, load: Load): void {
    const dest = at(instr.dests, 0);
    const address = this.of(dest);
    if (hasEffect(instr)) this.used(load);
    else this.set(dest, { load, parts: address ? [address] : [], isWhole: true });
  }

  /** Control is about to pass to the block. */
  enter(block: Block): void {
    if (block.instrs[0]?.op !== "phi") return;
    const moves = phis(block).map(
      (phi) => [at(phi.dests, 0), this.of(phiInput(phi, this.activation.block))] as const,
    );
    for (const [dest, source] of moves) this.set(dest, source);
  }

  private result(instr: Instr, guard: Source | undefined): Source | undefined {
    const { op, args } = instr;
    let source = guard;
    if (op === "select") {
      const chosen = args[this.bitsOf(at(args, 0)) === 0n ? 2 : 1];
      source = join(source, join(this.of(args[0]), this.of(chosen)));
    } else {
      source = join(source, this.firstOperand(instr));
      for (let index = 1; index < args.length; index++) source = join(source, this.of(args[index]));
    }
    const movesBytes = op !== "mov" && source?.isWhole;
    return source && movesBytes ? { load: undefined, parts: [source], isWhole: false } : source;
  }

  /** A shift drops bytes, which is how `memcpy` passes over those beside a block that is not aligned. */
  private firstOperand({ op, type, args }: Instr): Source | undefined {
    const source = this.of(args[0]);
    const isShift = (op === "shl" || op === "shr") && type === "i64";
    if (!isShift || !source?.isWhole || source.load?.size !== WORD) return source;
    const { access, address } = source.load;
    const dropped = Number(this.bitsOf(at(args, 1)) & 63n) >> 3;
    const load = { access, address: address + (op === "shr" ? dropped : 0), size: WORD - dropped };
    return { load, parts: source.parts, isWhole: false };
  }

  /** A target that one compare has decided owes nothing to the others, and if two have, to neither. */
  private compareInParallel(instr: Instr, guard: Source | undefined): void {
    const decisive = instr.mode === "or" ? 1n : 0n;
    const decides = evaluate(instr, instr.args.map(this.bitsOf)) === decisive;
    const own = this.result(instr, guard);
    for (const dest of instr.dests) {
      const isDecided = this.bitsOf(dest) === decisive;
      if (decides) this.set(dest, isDecided ? undefined : own);
      else if (!isDecided) this.set(dest, join(this.of(dest), own));
    }
  }

  private use(source: Source | undefined): void {
    if (!source) return;
    const waiting = [source];
    for (let next = waiting.pop(); next; next = waiting.pop()) {
      if (next.load) this.used(next.load);
      waiting.push(...next.parts);
      next.load = undefined;
      next.parts = [];
    }
  }

  private of(operand: Operand | undefined): Source | undefined {
    const source = isReg(operand) ? this.sources.get(operand) : undefined;
    return source?.load || source?.parts.length ? source : undefined;
  }

  private set(reg: Reg, source: Source | undefined): void {
    if (source) this.sources.set(reg, source);
    else this.sources.delete(reg);
  }
}

function join(a: Source | undefined, b: Source | undefined): Source | undefined {
  return a && b && a !== b ? { load: undefined, parts: [a, b], isWhole: false } : (a ?? b);
}
