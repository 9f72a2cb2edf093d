/**
 * The parallel version of a recursive function. It takes two more parameters, the tasks and the levels
 * that are left to it, and calls the original when either runs out or a run-time test fails.
 */
import { Analyses } from "../../../analysis/analyses.ts";
import type { System } from "../../../analysis/dependence/system.ts";
import { unknownsOf } from "../../../analysis/evolution/algebra.ts";
import { guessRange } from "../../../analysis/sections/guesses.ts";
import type { Span } from "../../../analysis/sections/siblings.ts";
import { Builder } from "../../../ir/builder.ts";
import { entryBlock, newBlock, newReg, regType } from "../../../ir/function.ts";
import { directCallee, symbolRef } from "../../../ir/instr.ts";
import type { Block, Fn, Program } from "../../../ir/ir.ts";
import { expand } from "../../loops/expand.ts";
import { Flow } from "../../nests/flow.ts";
import { operandKey } from "../../ssa/edit.ts";
import { repairSsa } from "../../ssa/repair.ts";
import type { Group } from "./groups.ts";
import { type Allowance, callInParallel } from "./queue.ts";
import { instrsOf } from "./subject.ts";
import type { Sweep } from "./sweeps.ts";
import { writeGroup, writeSweep } from "./write-forks.ts";

export interface Plan {
  /** A copy of the function, to which the groups and the sweeps refer. */
  readonly fn: Fn;
  readonly groups: readonly Group[];
  readonly sweeps: readonly Sweep[];
  /** What the parameters must satisfy, and the spans that must be apart, for the calls to fork. */
  readonly requires: System;
  readonly apart: readonly (readonly [Span, Span])[];
  /** How many tasks a call from outside is cut into. Without a limit, every level forks. */
  readonly tasks: number | undefined;
}

export function parallelName(name: string): string {
  return `${name}.parallel`;
}

export function writeVersion(program: Program, plan: Plan): void {
  const { fn, groups, sweeps } = plan;
  const { name } = fn;
  const [tasks, levels] = [newReg(fn, "i64"), newReg(fn, "i64")];
  const allowance = { tasks, levels, isShared: plan.tasks !== undefined };
  const forked = [...groups.flatMap(({ calls }) => calls), ...sweeps.map(({ call }) => call)];
  const lone = instrsOf(fn).filter((i) => directCallee(i) === name && !forked.includes(i));
  const sequential = callOriginal(fn);
  Object.assign(fn, { name: parallelName(name), linkage: "internal", attributes: ["noinline"] });
  fn.params.push(tasks, levels);
  program.functions.push(fn);

  const flow = new Flow(fn, newBlock(fn, entryBlock(fn).weight));
  const body = entryBlock(fn);
  fn.blocks.unshift(flow.block);
  fn.blocks.push(sequential);
  flow.position = fn.position;
  const deeper = flow.value("add", "i64", [levels, -1n]);
  writeTests(flow, plan, allowance, sequential);
  flow.goTo(body);

  for (const call of lone) callInParallel(call, fn.name, tasks, deeper);
  for (const sweep of sweeps) writeSweep(program, fn, sweep, allowance);
  for (const group of groups) writeGroup(program, fn, group, allowance);
  repairSsa(fn, new Analyses(fn));
}

/** It has no weight, so that the inliner leaves the call. */
function callOriginal(fn: Fn): Block {
  const block = newBlock(fn);
  const builder = new Builder(fn, block.instrs);
  builder.position = fn.position;
  const type = fn.returnType ?? "i64";
  const result = fn.returnType ? [newReg(fn, type)] : [];
  const argTypes = fn.params.map((param) => regType(fn, param));
  builder.emit("call", type, result, [symbolRef(fn.name), ...fn.params], { argTypes });
  builder.emit("ret", type, [], [...result]);
  return block;
}

function writeTests(flow: Flow, plan: Plan, allowance: Allowance, otherwise: Block): void {
  const { weight } = flow.block;
  flow.require(flow.compare("gt", "i64", allowance.levels, 0n), otherwise, weight);
  if (allowance.isShared)
    flow.require(flow.compare("gt", "i64", allowance.tasks, 1n), otherwise, weight);
  // The bounds of a span must not wrap as they are computed.
  const bounds = plan.apart.flat().flatMap(({ start, end }) => [start, end]);
  const wide = [...new Set(bounds.flatMap(unknownsOf))].filter(
    (p) => regType(flow.fn, p) !== "i32",
  );
  for (const claim of [...plan.requires, ...wide.flatMap((param) => guessRange(flow.fn, param))])
    flow.require(flow.compare("ge", "i64", expand(flow, "i64", claim), 0n), otherwise, weight);
  // A loose bound may lie below address zero, so the comparison is signed.
  const precedes = (a: Span, b: Span) =>
    flow.compare(
      "le",
      "ptr",
      expand(flow, "ptr", a.end, a.base),
      expand(flow, "ptr", b.start, b.base),
    );
  for (const [a, b] of distinct(plan.apart)) {
    const apart = flow.newBlock(weight);
    const later = flow.newBlock(weight / 2);
    flow.branch(precedes(a, b), apart, later, [weight / 2, weight / 2]);
    flow.resume(later);
    flow.branch(precedes(b, a), apart, otherwise, [weight / 2, 0]);
    flow.resume(apart);
  }
}

function distinct(pairs: Plan["apart"]): Plan["apart"] {
  const keyOf = ({ base, start, end }: Span): string =>
    [operandKey(base), start.shape, start.constant, end.shape, end.constant].join();
  return [...new Map(pairs.map((pair) => [pair.map(keyOf).sort().join(" "), pair])).values()];
}
