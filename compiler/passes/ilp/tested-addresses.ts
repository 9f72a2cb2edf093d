/**
 * Finds, in SSA, the addresses that may be far from any object where a nearby test fails. A loop's
 * counter is not among the causes: one step too far is nearly always still mapped.
 */
import type { Analyses } from "../../analysis/analyses.ts";
import { Definitions } from "../../analysis/definitions.ts";
import { terminator } from "../../ir/cfg.ts";
import { isReg, SWAPPED } from "../../ir/instr.ts";
import type { Block, Condition, Fn, Instr, Operand, Reg } from "../../ir/ir.ts";
import { isFloat } from "../../ir/ops.ts";
import { append, at } from "../../ir/support.ts";

export type Doubt = "tagged" | "nearNull" | "ranged";

const NULL_PAGE_BYTES = 4096n;
/** The bits that alignment leaves free in a pointer. */
const LOW_TAG_MASK = 15n;
/** How many values are followed back from one address or one test. */
const MAX_STEPS = 24;

/** What a branch asks of a value: its tag, whether it is zero or below a bound, or something else. */
interface Test {
  readonly asks: "tag" | "zero" | "bound" | "other";
  readonly block: Block;
  /** For a bound: where control goes if the value is below it. */
  readonly within: Block | undefined;
}

/** A value on the way back from an address. */
interface Part {
  readonly value: Operand | undefined;
  /** The block that uses it, and for a phi's input the one that it comes from. */
  readonly block: Block;
  readonly from: Block | undefined;
  /** An `unsigned` index is extended from 32 bits, so that below zero it is 4 GiB away. */
  readonly role: "base" | "index" | "unsigned" | "decremented";
  /** From a base to the address, if that is a constant. */
  readonly offset: bigint | undefined;
}

/** Another value in the same place. */
function partFor(
  value: Operand | undefined,
  like: Part,
  role = like.role,
  offset = like.offset,
): Part {
  return { value, block: like.block, from: like.from, role, offset };
}

export class TestedAddresses {
  private readonly definitions: Definitions;
  private readonly tests = new Map<Reg, Test[]>();

  constructor(
    fn: Fn,
    private readonly analyses: Analyses,
  ) {
    this.definitions = new Definitions(fn);
    for (const block of fn.blocks) {
      const { op, args } = terminator(block);
      const compare = op === "branch" ? this.definitions.of(args[0]) : undefined;
      if (!compare?.condition || isFloat(compare.type)) continue;
      const [left, right] = compare.args;
      this.noteTest(block, left, compare.condition, right);
      this.noteTest(block, right, SWAPPED[compare.condition], left);
    }
  }

  /** Why a load in `block` should not use this address early, if there is a reason. */
  doubtAbout(address: Reg, block: Block): Doubt | undefined {
    const parts: Part[] = [{ value: address, block, from: undefined, role: "base", offset: 0n }];
    for (const part of parts) {
      if (!isReg(part.value)) continue;
      for (const test of this.tests.get(part.value) ?? []) {
        const doubt = doubtFrom(test, part);
        if (doubt && this.protects(test, part, block)) return doubt;
      }
      if (parts.length < MAX_STEPS) parts.push(...this.partsOf(part));
    }
    return undefined;
  }

  private noteTest(
    block: Block,
    value: Operand | undefined,
    condition: Condition,
    other: Operand | undefined,
  ): void {
    const chain: Reg[] = [];
    let asks: Test["asks"] = "other";
    const equality = condition === "eq" || condition === "ne";
    if (equality && typeof other === "bigint") asks = other === 0n ? "zero" : "tag";
    for (let next = value; isReg(next) && chain.length < MAX_STEPS; ) {
      chain.push(next);
      const instr = this.definitions.of(next);
      if (!instr || !readsOneValue(instr)) break;
      if (extractsTag(instr)) asks = "tag";
      next = instr.args[0];
    }
    const { targets } = terminator(block);
    const test: Test =
      asks === "other" && !equality && this.rangesWidely(chain.at(-1), condition)
        ? { asks: "bound", block, within: at(targets, condition.startsWith("l") ? 0 : 1) }
        : { asks, block, within: undefined };
    for (const reg of chain) append(this.tests, reg, test);
  }

  /** Whether a value that fails its bound may be anything, as data from outside may. */
  private rangesWidely(value: Reg | undefined, condition: Condition): boolean {
    const instr = this.definitions.of(value);
    const block = this.definitions.blockOf(value);
    if (!instr || !block) return true;
    if (instr.op === "phi") return !this.analyses.loops().isHeader(block);
    if (instr.op === "sub") return condition.endsWith("u");
    return instr.op === "call" || (instr.memory?.size ?? 0) >= 4;
  }

  /** Whether the test comes before the use, near enough for one region to hold both. */
  private protects(test: Test, { block, from }: Part, loadBlock: Block): boolean {
    const dominators = this.analyses.dominators();
    const loops = this.analyses.loops();
    if (loops.loopOf(test.block) !== loops.loopOf(loadBlock)) return false;
    const { within } = test;
    if (from === test.block) return !within || within === block;
    const user = from ?? block;
    if (!within) return test.block !== user && dominators.dominates(test.block, user);
    const entrances = at(this.analyses.predecessors(), within.id);
    return entrances.length === 1 && dominators.dominates(within, user);
  }

  private partsOf(part: Part): Part[] {
    const instr = this.definitions.of(part.value);
    const block = this.definitions.blockOf(part.value);
    if (!instr || !block) return [];
    const { op, args, incoming } = instr;
    if (incoming) {
      const { role, offset } = part;
      // Each input is judged where it arrives, and the phi itself where it is used.
      return incoming.map((from, index) => ({ value: args[index], block, from, role, offset }));
    }
    if (op === "select") return args.slice(1).map((value) => partFor(value, part));
    return part.role === "base" ? partsOfBase(instr, part) : partsOfIndex(instr, part);
  }
}

function doubtFrom({ asks }: Test, { role, offset }: Part): Doubt | undefined {
  if (role === "decremented") return "ranged";
  if (role !== "base") return asks === "bound" ? "ranged" : undefined;
  if (asks === "tag") return "tagged";
  const staysInNullPage = offset !== undefined && offset >= 0n && offset < NULL_PAGE_BYTES;
  return asks === "zero" && !staysInNullPage ? "nearNull" : undefined;
}

function partsOfBase(instr: Instr, part: Part): Part[] {
  const [first, second, third] = instr.args;
  const step = constantStep(instr);
  if (step !== undefined) {
    const offset = part.offset === undefined ? undefined : part.offset + step;
    return [partFor(first, part, "base", offset)];
  }
  const indexed = (base: Operand | undefined, index: Operand | undefined): Part[] => [
    { value: base, block: part.block, from: part.from, role: "base", offset: undefined },
    partFor(index, part, "index"),
  ];
  if (instr.op === "add" || instr.op === "sub") return indexed(first, second);
  if (instr.op === "shladd") return indexed(third, first);
  return readsOneValue(instr) ? [partFor(first, part)] : [];
}

function partsOfIndex(instr: Instr, part: Part): Part[] {
  const { op, args, width } = instr;
  const [first, second] = args;
  if (part.role === "decremented") return [];
  if (op === "zext" && width === 32) return [partFor(first, part, "unsigned")];
  if (part.role === "unsigned" && (constantStep(instr) ?? 0n) < 0n) {
    return [partFor(first, part, "decremented")];
  }
  const masksSmall = op === "and" && typeof second === "bigint" && second >> 16n === 0n;
  if (masksSmall || (width ?? 32) < 32) return [];
  if (op === "add" || op === "sub" || op === "mul" || op === "shladd") {
    return args.map((value) => partFor(value, part));
  }
  return readsOneValue(instr) ? [partFor(first, part)] : [];
}

function constantStep({ op, args: [, step] }: Instr): bigint | undefined {
  if (typeof step !== "bigint") return undefined;
  if (op === "add") return step;
  return op === "sub" ? -step : undefined;
}

const RESHAPING = ["mov", "bitcast", "trunc", "sext", "zext", "add", "sub", "and", "xor"];
const SHIFTS = ["shl", "shr", "sar", "extract", "extractu"];

/** Whether it only converts, masks, shifts or displaces its first operand. */
function readsOneValue({ op, args }: Instr): boolean {
  return (RESHAPING.includes(op) || SHIFTS.includes(op)) && args.findLastIndex(isReg) <= 0;
}

/** Tags live in a pointer's lowest bits, or above those of an address. */
function extractsTag({ op, args: [, operand] }: Instr): boolean {
  if (typeof operand !== "bigint") return false;
  if (op === "and") return (operand & ~LOW_TAG_MASK) === 0n || BigInt.asUintN(32, operand) === 0n;
  return op !== "shl" && SHIFTS.includes(op) && operand >= 32n;
}
