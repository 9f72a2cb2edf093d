/** The pass table: every pass, in the order that it runs. */

import { align } from "./backend/align.ts";
import { branches } from "./backend/branches.ts";
import { checkedLoads } from "./backend/checks/checked-loads.ts";
import { earlyTest } from "./backend/early-test.ts";
import { functionOrder } from "./backend/function-order.ts";
import { layout } from "./backend/layout.ts";
import { leaveSsa } from "./backend/leave-ssa.ts";
import { lowerArguments } from "./backend/lower/arguments.ts";
import { constantArithmetic } from "./backend/lower/constant-arithmetic.ts";
import { lowerSwitches } from "./backend/lower/switches.ts";
import { modulo } from "./backend/modulo/modulo.ts";
import { postIncrement } from "./backend/post-increment.ts";
import { regalloc } from "./backend/registers/allocate.ts";
import { schedule } from "./backend/schedule/order.ts";
import { bundle, prepass } from "./backend/schedule/passes.ts";
import { regroup } from "./backend/select/regroup.ts";
import { select } from "./backend/select/select.ts";
import { widen } from "./backend/select/widen.ts";
import { speculation } from "./backend/speculation.ts";
import type { KnobGroup } from "./knobs.ts";
import type { Pass, Row } from "./pass.ts";
import { classical } from "./passes/classical.ts";
import { height } from "./passes/dependence/height.ts";
import { readMarks } from "./passes/dependence/marks.ts";
import { branchCombine } from "./passes/ilp/branch-combine.ts";
import { dataflow } from "./passes/ilp/dataflow.ts";
import { demotion } from "./passes/ilp/demotion.ts";
import { expand } from "./passes/ilp/expand.ts";
import { hyperblock } from "./passes/ilp/hyperblock.ts";
import { peel } from "./passes/ilp/peel.ts";
import { postRegion } from "./passes/ilp/post-region.ts";
import { superblock } from "./passes/ilp/superblock.ts";
import { unroll } from "./passes/ilp/unroll.ts";
import { wildLoads } from "./passes/ilp/wild-loads.ts";
import { licm } from "./passes/loops/licm.ts";
import { spareCounters } from "./passes/loops/spare-counters.ts";
import { middleEnd } from "./passes/middle-end.ts";
import { dependence } from "./passes/nests/dependence-model.ts";
import { granularity, parallel } from "./passes/parallel/knobs.ts";
import { dce } from "./passes/scalar/dce.ts";
import { gvn } from "./passes/scalar/gvn.ts";
import { pre } from "./passes/scalar/pre.ts";
import { guardedUnroll } from "./passes/store-load/guarded-unroll.ts";
import { storeLoad } from "./passes/store-load/knobs.ts";
import { partialCopy } from "./passes/store-load/partial-copy.ts";
import { byRegion } from "./passes/units/by-region.ts";
import { region } from "./passes/units/region.ts";

const optimising = (...steps: Pass[]): Row => ({ gate: classical, steps });

/** From optimised SSA to plain code that the machine can encode. */
export const selection: readonly Row[] = [
  lowerSwitches,
  wildLoads,
  lowerArguments,
  optimising(spareCounters, constantArithmetic),
  widen,
  select,
  optimising(dce, gvn, regroup, dce, licm, gvn, pre, dce),
  leaveSsa,
];

/** From there to bundles. */
export const afterSelection: readonly Row[] = [
  region,
  dataflow,
  ...byRegion(peel, hyperblock, superblock, expand),
  readMarks,
  { gate: storeLoad, steps: [guardedUnroll] },
  ...byRegion(unroll),
  postRegion,
  branchCombine,
  { gate: storeLoad, steps: [partialCopy] },
  { gate: postRegion.gate, steps: [height] },

  optimising(layout, functionOrder),
  branches,
  // Recovery code would not know to redo what `earlyTest` adds, so checks come after it.
  optimising(earlyTest, prepass),
  demotion,
  checkedLoads,
  regalloc,
  modulo,
  optimising(postIncrement),
  bundle,
  optimising(align),
];

/** No pass here runs the program for a profile. */
export const backEnd: readonly Row[] = [...selection, ...afterSelection];

export const pipeline: readonly Row[] = [...middleEnd, ...backEnd];

/** Each pass once, in order of first appearance. */
export const passes: readonly Pass[] = [
  ...new Set(pipeline.flatMap((row) => ("gate" in row ? row.steps : [row]))),
];

/** Everything that a config can set. */
export const knobGroups: readonly KnobGroup[] = [
  ...new Set(pipeline.flatMap((row) => ("gate" in row ? [row.gate, ...row.steps] : [row]))),
  dependence,
  parallel,
  granularity,
  speculation,
  schedule,
].filter((group) => Object.keys(group.knobs).length > 0);
