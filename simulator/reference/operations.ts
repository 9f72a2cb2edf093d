/** The instructions that stay within a block: arithmetic, compares, loads and stores. */
import { wrap } from "../../compiler/ir/bits.ts";
import { evaluate } from "../../compiler/ir/evaluate.ts";
import { isReg, isSymbol } from "../../compiler/ir/instr.ts";
import type { Bits, Instr, Operand } from "../../compiler/ir/ir.ts";
import { isDivision, isFloat, operandType } from "../../compiler/ir/ops.ts";
import { at, must } from "../../compiler/ir/support.ts";
import { Trap } from "../host/index.ts";
import type { Image } from "../loader/image.ts";
import type { Memory } from "../loader/memory.ts";
import type { Observer } from "../observer.ts";
import { CAUSES, unmappedAccess } from "../stops.ts";
import { type Activation, clean, POISON, type Value } from "./activation.ts";
import type { Pipeline } from "./pipeline.ts";

export class Operations {
  constructor(
    private readonly image: Image,
    private readonly memory: Memory,
    private readonly pipeline: Pipeline | undefined,
    private readonly observer: Observer | undefined,
  ) {}

  value(activation: Activation, operand: Operand): Value {
    if (isReg(operand)) return activation.read(operand);
    return clean(isSymbol(operand) ? this.image.addressOf(operand) : operand);
  }

  /** An operand of an instruction that has an effect, where poison traps. */
  consume(activation: Activation, operand: Operand): Bits {
    const { bits, poisoned } = this.value(activation, operand);
    if (poisoned) throw new Trap(CAUSES.poison);
    return bits;
  }

  /** An operand as its instruction reads it. Poison traps. */
  argument(activation: Activation, instr: Instr, index: number): Bits {
    const bits = this.consume(activation, at(instr.args, index));
    const type = operandType(instr, index);
    return type === "integer" ? bits : wrap(type, bits);
  }

  compute(activation: Activation, instr: Instr): void {
    const values = instr.args.map((arg) => this.value(activation, arg));
    const args = values.map(({ bits }) => bits);
    const poisoned = values.some((value) => value.poisoned);
    const skipped = poisoned && isDivision(instr) && !isFloat(instr.type);
    const bits = skipped ? 0n : evaluate(instr, args);
    if (bits === undefined) {
      const byZero = wrap(instr.type, at(args, 1)) === 0n;
      throw new Trap(byZero ? CAUSES.divisionByZero : CAUSES.divisionOverflow);
    }
    if (instr.op === "cmp") this.writeTargets(activation, instr, poisoned ? undefined : bits);
    else activation.write(at(instr.dests, 0), { bits, poisoned });
  }

  /** Writes a compare's targets. It has no outcome if it read poison or its guard was false. */
  writeTargets(activation: Activation, { dests, mode }: Instr, outcome: Bits | undefined): void {
    dests.forEach((reg, index) => {
      if (mode === "or") {
        if (outcome === 1n) activation.write(reg, clean(1n));
      } else if (mode === "and") {
        if (outcome !== 1n) activation.write(reg, clean(0n));
      } else {
        activation.write(reg, clean(outcome === undefined ? 0n : outcome ^ BigInt(index)));
      }
    });
  }

  load(activation: Activation, instr: Instr): void {
    const pointer = at(instr.args, 0);
    if (!instr.speculative) this.consume(activation, pointer);
    const address = this.value(activation, pointer);
    const loaded = this.defers(instr, address) ? POISON : this.fetch(activation, instr, address);
    if (instr.advanced !== undefined) {
      const place = loaded === POISON ? undefined : Number(address.bits);
      this.pipeline?.alat.loaded(instr.advanced, place, must(instr.memory, "memory access").size);
    }
    this.postIncrement(activation, instr, 1);
    activation.write(at(instr.dests, 0), loaded);
  }

  store(activation: Activation, instr: Instr): void {
    const { size, spillSlot } = must(instr.memory, "memory access");
    const address = this.consume(activation, at(instr.args, 0));
    const { bits, poisoned } = this.value(activation, at(instr.args, 1));
    if (spillSlot === undefined) this.consume(activation, at(instr.args, 1));
    else if (poisoned) activation.poisonedSpills.add(spillSlot);
    else activation.poisonedSpills.delete(spillSlot);
    if (this.memory.mappedLength(address) < size) {
      throw new Trap(unmappedAccess("store", address, size));
    }
    this.observer?.accessed?.(instr, Number(address));
    this.pipeline?.store(Number(address), size);
    this.memory.write(Number(address), size, bits);
    this.postIncrement(activation, instr, 0);
  }

  /** Whether a check has to leave for its recovery code. */
  fails(activation: Activation, { advanced, args }: Instr): boolean {
    if (advanced === undefined) return this.value(activation, at(args, 0)).poisoned;
    return !this.pipeline?.alat.take(advanced);
  }

  private defers({ defers, memory }: Instr, { bits, poisoned }: Value): boolean {
    const { pipeline } = this;
    if (!defers || poisoned || !pipeline) return false;
    const mapped = this.memory.mappedLength(bits) >= must(memory, "memory access").size;
    if (mapped && !pipeline.needsWalk(Number(bits))) return false;
    pipeline.deferredLoad();
    return true;
  }

  private fetch(activation: Activation, instr: Instr, address: Value): Value {
    const { size, signed, spillSlot } = must(instr.memory, "memory access");
    if (address.poisoned || this.memory.mappedLength(address.bits) < size) {
      if (!instr.speculative) throw new Trap(unmappedAccess("load", address.bits, size));
      this.pipeline?.failedLoad(address.poisoned ? undefined : address.bits);
      return POISON;
    }
    this.observer?.accessed?.(instr, Number(address.bits));
    this.pipeline?.load(Number(address.bits), size);
    const raw = this.memory.read(Number(address.bits), size);
    return {
      bits: wrap(instr.type, signed ? BigInt.asIntN(8 * size, raw) : raw),
      poisoned: spillSlot !== undefined && activation.poisonedSpills.has(spillSlot),
    };
  }

  /** The step is the last operand. */
  private postIncrement(activation: Activation, { dests, args }: Instr, dest: number): void {
    const next = dests[dest];
    if (next === undefined) return;
    const address = this.value(activation, at(args, 0));
    const step = this.value(activation, at(args, args.length - 1));
    const bits = wrap("ptr", address.bits + step.bits);
    activation.write(next, { bits, poisoned: address.poisoned || step.poisoned });
  }
}
