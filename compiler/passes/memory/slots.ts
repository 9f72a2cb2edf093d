/**
 * Scalar replacement of frame slots. A slot whose address only ever serves to load and store at
 * constant offsets is cut wherever an access begins or ends, and each piece becomes a register.
 */
import type { Definitions } from "../../analysis/definitions.ts";
import { wrap } from "../../ir/bits.ts";
import { Builder } from "../../ir/builder.ts";
import { newReg, regType } from "../../ir/function.ts";
import type { Fn, Instr, Operand, Reg, Slot } from "../../ir/ir.ts";
import { isFloat } from "../../ir/ops.ts";
import { append, at, must } from "../../ir/support.ts";
import { flag, integer } from "../../knobs.ts";
import { definePass } from "../../pass.ts";
import { repairSsa } from "../ssa/repair.ts";
import { loadedValue, reinterpret } from "./values.ts";

interface Span {
  readonly start: number;
  readonly end: number;
}

interface Access extends Span {
  readonly instr: Instr;
}

/** Its register holds the bytes in its low bits; the bits above them mean nothing. */
interface Piece extends Span {
  readonly reg: Reg;
}

export const slots = definePass({
  name: "slots",
  description: "Keeps local variables, and the fields of local structs and arrays, in registers.",
  knobs: {
    enabled: flag(true, "Promote frame slots to registers."),
    maxPieces: integer(32, 1, 1000, "Limit on the number of registers that replace one slot."),
  },
  counters: { promoted: "Slots replaced by registers." },
  run(fn, { knobs, analyses, count }) {
    if (fn.slots.length === 0) return;
    const plan = new Map<Instr, Piece[]>();
    const promoted = new Set<Slot | undefined>();
    for (const [slot, accesses] of directlyAccessedSlots(fn, analyses.definitions())) {
      const spans = cut(accesses);
      if (spans.length > knobs.maxPieces) continue;
      const pieces = spans.map((span) => makePiece(fn, span, accesses));
      for (const access of accesses) {
        plan.set(
          access.instr,
          pieces.filter((piece) => covers(access, piece)),
        );
      }
      promoted.add(slot);
    }
    if (promoted.size === 0) return;
    for (const block of fn.blocks) {
      const builder = new Builder(fn);
      for (const instr of block.instrs) {
        const pieces = plan.get(instr);
        builder.position = instr.position;
        if (pieces) (instr.op === "load" ? gather : scatter)(builder, instr, pieces);
        else if (!promoted.has(instr.slot)) builder.instrs.push(instr);
      }
      block.instrs = builder.instrs;
    }
    fn.slots = fn.slots.filter((slot) => !promoted.has(slot));
    repairSsa(fn, analyses);
    count("promoted", promoted.size);
  },
});

function directlyAccessedSlots(fn: Fn, defs: Definitions): Map<Slot, Access[]> {
  const accesses = new Map<Slot, Access[]>();
  const pinned = new Set<Slot>();
  for (const { instrs } of fn.blocks) {
    for (const instr of instrs) {
      const { args, memory } = instr;
      for (let index = 0; index < args.length; index++) {
        const frame = defs.of(args[index]);
        if (frame?.op !== "frame" || !frame.slot || pinned.has(frame.slot)) continue;
        const start = Number(frame.args[0]);
        const end = start + (memory?.size ?? 0);
        const isAccess = index === 0 && memory && !memory.volatile;
        if (isAccess && start >= 0 && end <= frame.slot.size) {
          append(accesses, frame.slot, { instr, start, end });
        } else pinned.add(frame.slot);
      }
    }
  }
  for (const slot of pinned) accesses.delete(slot);
  return accesses;
}

function covers(outer: Span, inner: Span): boolean {
  return outer.start <= inner.start && inner.end <= outer.end;
}

/** The stretches that every access either covers or misses, in order. */
function cut(accesses: readonly Access[]): Span[] {
  const depthChange = new Map<number, number>();
  for (const { start, end } of accesses) {
    depthChange.set(start, (depthChange.get(start) ?? 0) + 1);
    depthChange.set(end, (depthChange.get(end) ?? 0) - 1);
  }
  const points = [...depthChange].sort(([a], [b]) => a - b);
  let depth = 0;
  return points.flatMap(([start, change], i) => {
    depth += change;
    return depth > 0 ? [{ start, end: at(points, i + 1)[0] }] : [];
  });
}

/** Struct copies move floats as integers, so a floating access has the last word on the type. */
function makePiece(fn: Fn, span: Span, accesses: readonly Access[]): Piece {
  const types = accesses.filter((access) => covers(span, access)).map(({ instr }) => instr.type);
  const type = types.find(isFloat) ?? types[0] ?? (span.end - span.start > 4 ? "i64" : "i32");
  return { start: span.start, end: span.end, reg: newReg(fn, type) };
}

function scatter(builder: Builder, store: Instr, pieces: readonly Piece[]): void {
  const value = at(store.args, 1);
  for (const { start, reg } of pieces) {
    const type = regType(builder.fn, reg);
    const shift = BigInt(8 * (start - at(pieces, 0).start));
    const shifted = (): Operand =>
      builder.value("shr", "i64", [reinterpret(builder, value, store.type, "i64"), shift]);
    const part =
      shift === 0n
        ? reinterpret(builder, value, store.type, type)
        : reinterpret(builder, shifted(), "i64", type);
    builder.emit("mov", type, [reg], [part]);
  }
}

function gather(builder: Builder, load: Instr, pieces: readonly Piece[]): void {
  const first = at(pieces, 0);
  const memory = must(load.memory, "access");
  const inPlace = ({ start, end, reg }: Piece): Operand => {
    const wide = reinterpret(builder, reg, regType(builder.fn, reg), "i64");
    const mask = wrap("i64", (1n << BigInt(8 * (end - start))) - 1n);
    const bytes = builder.value("and", "i64", [wide, mask]);
    return builder.value("shl", "i64", [bytes, BigInt(8 * (start - first.start))]);
  };
  const joined = (): Operand =>
    pieces.map(inPlace).reduce((low, high) => builder.value("or", "i64", [low, high]));
  const value =
    pieces.length === 1
      ? loadedValue(builder, first.reg, regType(builder.fn, first.reg), load.type, memory)
      : loadedValue(builder, joined(), "i64", load.type, memory);
  builder.emit("mov", load.type, load.dests, [value]);
}
