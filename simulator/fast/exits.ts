/** The edges between blocks, and the instructions that choose among them. */
import { wrap } from "../../compiler/ir/bits.ts";
import { phiInput, phis } from "../../compiler/ir/cfg.ts";
import { isReg } from "../../compiler/ir/instr.ts";
import type { Bits, Block, Instr } from "../../compiler/ir/ir.ts";
import { at, last, must } from "../../compiler/ir/support.ts";
import type { Context } from "./context.ts";
import type { ControlFlow } from "./control-flow.ts";
import { valueType } from "./registers.ts";
import {
  branch,
  branchIf,
  branchTable,
  type Code,
  END,
  Label,
  type Local,
  openBlock,
  seldom,
  setAll,
  when,
} from "./wasm/code.ts";
import { MAX_BRANCH_TABLE } from "./wasm/module.ts";
import { i32, i64, recast } from "./wasm/numeric.ts";

interface Case {
  readonly value: Bits;
  readonly label: Label;
}

/** A table may have this many entries for each case. Sparser cases are searched. */
const TABLE_SPARSENESS = 8;

export class Exits {
  constructor(
    private readonly context: Context,
    private readonly flow: ControlFlow,
  ) {}

  translate(from: Block, exit: Instr): Code {
    const { registers, pipeline } = this.context;
    if (exit.op === "jump") return this.take(from, exit, 0);
    if (exit.op === "check") return this.check(from, exit);
    const checked = this.context.consume(exit, exit.args);
    if (exit.op !== "branch") return [checked, this.multiway(from, exit)];
    const test = registers.read(at(exit.args, 0), "pred");
    return [
      checked,
      exit.guard === undefined && pipeline?.control.conditional(test),
      when(test, this.take(from, exit, 0)),
      this.take(from, exit, 1),
    ];
  }

  fallInto(target: Block): Code {
    const { now, pipeline } = this.context;
    return [now.settle(), pipeline?.settle(), this.flow.goTo(target)];
  }

  private check(from: Block, check: Instr): Code {
    const { pipeline, poison } = this.context;
    const fails =
      check.advanced === undefined
        ? poison.of(check, check.args)
        : (pipeline?.alat.lacks(check.advanced) ?? i32.const(1));
    return (
      fails !== undefined &&
      when(seldom(fails), [pipeline?.recovering(), this.take(from, check, 0)])
    );
  }

  private take(from: Block, exit: Instr, index: number): Code {
    const { context } = this;
    const target = at(exit.targets, index);
    return [
      context.shared.profiler?.took(exit, index),
      context.pipeline?.control.jumping(target),
      context.routine.isBackward(from, target) && this.checkBudget(exit, target),
      this.phiMoves(from, target),
      this.fallInto(target),
    ];
  }

  private checkBudget(exit: Instr, target: Block): Code {
    const { context } = this;
    const site = context.site(exit);
    const endless = context.routine.endless.has(target);
    return endless ? context.runtime.spendBudget(site, true) : context.checkBudget(site);
  }

  private phiMoves(from: Block, to: Block): Code {
    const { registers, poison } = this.context;
    const moves = phis(to).flatMap((phi): [Local, Code][] => {
      const input = phiInput(phi, from);
      const dest = at(phi.dests, 0);
      const local = registers.local(dest);
      const value = recast(registers.read(input, phi.type), valueType(phi.type), local.type);
      if (!poison.possible) return [[local, value]];
      const flag = isReg(input) ? poison.flag(input).get : i32.const(0);
      return [
        [local, value],
        [poison.flag(dest), flag],
      ];
    });
    return setAll(moves);
  }

  /** A `switch` or `jumptable`. Edges to one block share their code unless each is counted. */
  private multiway(from: Block, exit: Instr): Code {
    const { context } = this;
    const arms = new Map<Block | number, { label: Label; code: Code }>();
    const labels = exit.targets.map((target, index) => {
      const key = context.shared.profiler ? index : target;
      const arm = arms.get(key) ?? {
        label: new Label(),
        code: [
          context.pipeline?.control.indirect(i32.const(target.id)),
          this.take(from, exit, index),
        ],
      };
      arms.set(key, arm);
      return arm.label;
    });
    const selector = context.registers.temporary("selector", "i64");
    const given = context.registers.read(at(exit.args, 0), exit.type);
    const outOfRange = new Label();
    const isSwitch = exit.op === "switch";
    const cases = isSwitch
      ? casesOf(exit, labels)
      : labels.map((label, index) => ({ value: BigInt(index), label }));
    const all = [...arms.values()];
    if (!isSwitch) all.push({ label: outOfRange, code: context.trap(exit, "badTableIndex") });
    return [
      selector.set(recast(given, valueType(exit.type), "i64")),
      all.map(({ label }) => openBlock(label)).reverse(),
      search(selector.get, cases, isSwitch ? at(labels, 0) : outOfRange),
      all.map(({ code }) => [END, code]),
    ];
  }
}

function casesOf({ cases, type }: Instr, labels: readonly Label[]): Case[] {
  return must(cases, "cases")
    .map((value, index) => ({ value: wrap(type, value), label: at(labels, index + 1) }))
    .sort((a, b) => Number(a.value - b.value));
}

/** Branches to the label of the sorted case that an i64 selects. */
function search(selector: Code, cases: readonly Case[], otherwise: Label): Code {
  if (cases.length === 0) return branch(otherwise);
  const least = at(cases, 0).value;
  const span = Number(last(cases).value - least) + 1;
  if (span > Math.min(TABLE_SPARSENESS * cases.length, MAX_BRANCH_TABLE)) {
    const middle = cases.length >> 1;
    const below = i64.lt(selector, i64.const(at(cases, middle).value));
    return [
      when(below, search(selector, cases.slice(0, middle), otherwise)),
      search(selector, cases.slice(middle), otherwise),
    ];
  }
  const table = new Array<Label>(span).fill(otherwise);
  for (const { value, label } of cases) table[Number(value - least)] = label;
  const index = i64.sub(selector, i64.const(least));
  return [
    branchIf(i64.geu(index, i64.const(span)), otherwise),
    branchTable(i32.wrap(index), table, otherwise),
  ];
}
