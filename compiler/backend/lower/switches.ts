/**
 * Switch lowering. Cases, or ranges of them, that the profile favours are tested first;
 * the rest become a search tree whose dense leaves are jump tables.
 */
import { wrap } from "../../ir/bits.ts";
import { Builder } from "../../ir/builder.ts";
import {
  makeJump,
  phis,
  removeUnreachableBlocks,
  renamePhiInputs,
  terminator,
} from "../../ir/cfg.ts";
import { newBlock } from "../../ir/function.ts";
import { symbolRef } from "../../ir/instr.ts";
import type { Block, Fn, Instr, Operand, SymbolRef } from "../../ir/ir.ts";
import { at, last, must, sum } from "../../ir/support.ts";
import { integer, ratio } from "../../knobs.ts";
import { definePass, type PassContext } from "../../pass.ts";

const knobs = {
  hotShare: ratio(0.5, "Share of a switch's weight that gets a case tested ahead of the others."),
  minTableCases: integer(5, 2, 10_000, "Fewest cases that a jump table is made for."),
  minTableDensity: ratio(0.125, "Least share of a jump table's entries that are real cases."),
};
type Context = PassContext<typeof knobs, "lowered" | "tables" | "hotCases">;

const MAX_TABLE_ENTRIES = 1 << 16;
const MAX_CHAIN = 3;
const ENTRY_BYTES = 8;

export const lowerSwitches = definePass({
  name: "switches",
  description: "Lowers each switch to compares and jump tables.",
  knobs,
  counters: {
    lowered: "Switches lowered.",
    tables: "Jump tables made.",
    hotCases: "Cases tested ahead of the others.",
  },
  run(fn, context) {
    const switches = fn.blocks.filter((block) => terminator(block).op === "switch");
    for (const block of switches) {
      splitEdgesToPhis(fn, block);
      new SwitchLowering(fn, must(block.instrs.pop(), "switch"), context).lower(block);
      context.count("lowered");
    }
    if (switches.length > 0) removeUnreachableBlocks(fn);
  },
});

/** With a block of their own in between, phis never see the tests that replace the switch. */
function splitEdgesToPhis(fn: Fn, block: Block): void {
  const { targets, weights, position } = terminator(block);
  const middles = new Map<Block, Block>();
  targets.forEach((to, index) => {
    if (!middles.has(to) && phis(to).length === 0) return;
    const middle = middles.get(to) ?? newBlock(fn);
    middles.set(to, middle);
    middle.weight += at(weights, index);
    targets[index] = middle;
  });
  for (const [to, middle] of middles) {
    const jump = makeJump(to, middle.weight);
    jump.position = position;
    middle.instrs.push(jump);
    renamePhiInputs(to, block, middle);
    fn.blocks.push(middle);
  }
}

interface Case {
  readonly value: bigint;
  readonly target: Block;
  readonly weight: number;
}

/** Cases in order of value, and how often a value that gets this far matches none of them. */
interface Choices {
  readonly cases: readonly Case[];
  readonly missed: number;
}

/** Splits cases into runs of consecutive values with one target, each of which takes one test. */
function runsOf(cases: readonly Case[]): Choices[] {
  const runs: Case[][] = [];
  for (const next of cases) {
    const previous = runs.at(-1)?.at(-1);
    const continues = previous?.target === next.target && previous.value + 1n === next.value;
    if (continues) last(runs).push(next);
    else runs.push([next]);
  }
  return runs.map((run) => ({ cases: run, missed: 0 }));
}

const weightOf = ({ cases, missed }: Choices): number => missed + sum(cases.map((c) => c.weight));

class SwitchLowering {
  private readonly value: Operand;
  private readonly fallback: Block;

  constructor(
    private readonly fn: Fn,
    private readonly instr: Instr,
    private readonly context: Context,
  ) {
    this.value = at(instr.args, 0);
    this.fallback = at(instr.targets, 0);
  }

  lower(block: Block): void {
    const { type, targets, weights } = this.instr;
    const cases = must(this.instr.cases, "cases")
      .map((v, i) => ({
        value: wrap(type, v),
        target: at(targets, i + 1),
        weight: at(weights, i + 1),
      }))
      .sort((a, b) => (a.value < b.value ? -1 : 1));
    this.choose(block, { cases, missed: at(weights, 0) });
  }

  private choose(block: Block, choices: Choices): void {
    const { cases } = choices;
    const builder = this.builder(block);
    if (cases.length === 0) {
      builder.jump(this.fallback, choices.missed);
      return;
    }
    const runs = runsOf(cases);
    const heaviest = runs.reduce((a, b) => (weightOf(a) >= weightOf(b) ? a : b));
    const weight = weightOf(heaviest);
    const hot = weight > 0 && weight >= this.context.knobs.hotShare * weightOf(choices);
    if (hot && runs.length > MAX_CHAIN) this.context.count("hotCases");
    if (!hot && this.isDense(cases, runs.length)) this.jumpTable(builder, choices);
    else if (hot || runs.length <= MAX_CHAIN) this.testRun(builder, heaviest, choices);
    else this.halve(builder, choices);
  }

  private testRun(builder: Builder, run: Choices, { cases, missed }: Choices): void {
    const { type } = this.instr;
    const { value: low, target } = at(run.cases, 0);
    const high = last(run.cases).value;
    const rest = { cases: cases.filter(({ value }) => value < low || value > high), missed };
    const matches =
      low === high
        ? builder.compare("eq", type, this.value, low)
        : builder.compare("leu", type, this.offsetFrom(builder, low), high - low);
    builder.branch(matches, target, this.blockFor(rest), [run, rest].map(weightOf));
  }

  private offsetFrom(builder: Builder, first: bigint): Operand {
    return first === 0n ? this.value : builder.value("sub", this.instr.type, [this.value, first]);
  }

  private halve(builder: Builder, { cases, missed }: Choices): void {
    const middle = cases.length >> 1;
    const low = { cases: cases.slice(0, middle), missed: missed / 2 };
    const high = { cases: cases.slice(middle), missed: missed / 2 };
    const below = builder.compare("lt", this.instr.type, this.value, at(cases, middle).value);
    builder.branch(below, this.blockFor(low), this.blockFor(high), [low, high].map(weightOf));
  }

  private jumpTable(builder: Builder, { cases, missed }: Choices): void {
    const { type } = this.instr;
    const first = at(cases, 0).value;
    const span = last(cases).value - first;
    const targets = new Array<Block>(Number(span) + 1).fill(this.fallback);
    const weights = targets.map(() => 0);
    for (const { value, target, weight } of cases) {
      targets[Number(value - first)] = target;
      weights[Number(value - first)] = weight;
    }
    const offset = this.offsetFrom(builder, first);
    const dispatch = this.newBlock(sum(weights));
    const inRange = builder.compare("leu", type, offset, span);
    builder.branch(inRange, dispatch, this.fallback, [dispatch.weight, missed]);

    const tail = this.builder(dispatch);
    const table = this.newTable(targets.length);
    const index = type === "i32" ? tail.value("zext", "i64", [offset], { width: 32 }) : offset;
    const entry = tail.value("shladd", "ptr", [index, BigInt(Math.log2(ENTRY_BYTES)), table]);
    const memory = {
      size: ENTRY_BYTES,
      tag: { objects: [table.symbol], reach: "private" },
    } as const;
    const destination = tail.value("load", "i64", [entry], { memory });
    tail.emit("tospecial", "i64", [], [destination], { special: "b6" });
    tail.emit("jumptable", "i64", [], [destination], { targets, weights });
    this.context.count("tables");
  }

  /** An entry holds its own index where hardware would hold an address, at the same cost. */
  private newTable(entries: number): SymbolRef {
    const data = new DataView(new ArrayBuffer(entries * ENTRY_BYTES));
    for (let i = 0; i < entries; i++) data.setUint32(i * ENTRY_BYTES, i, true);
    const name = `${this.fn.name}.table${this.fn.blockIds}`;
    this.context.program.globals.push({
      name,
      linkage: "internal",
      size: data.byteLength,
      align: ENTRY_BYTES,
      readOnly: true,
      bytes: new Uint8Array(data.buffer),
      relocations: [],
    });
    return symbolRef(name);
  }

  private isDense(cases: readonly Case[], runs: number): boolean {
    const { minTableCases, minTableDensity } = this.context.knobs;
    const entries = Number(last(cases).value - at(cases, 0).value) + 1;
    return (
      cases.length >= minTableCases &&
      (runs === cases.length || runs > MAX_CHAIN) &&
      entries <= MAX_TABLE_ENTRIES &&
      cases.length >= entries * minTableDensity
    );
  }

  private blockFor(choices: Choices): Block {
    if (choices.cases.length === 0) return this.fallback;
    const block = this.newBlock(weightOf(choices));
    this.choose(block, choices);
    return block;
  }

  private newBlock(weight: number): Block {
    const block = newBlock(this.fn, weight);
    this.fn.blocks.push(block);
    return block;
  }

  private builder(block: Block): Builder {
    const builder = new Builder(this.fn, block.instrs);
    builder.position = this.instr.position;
    return builder;
  }
}
