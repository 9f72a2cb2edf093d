/** The passes that take the linked program from plain form to optimised SSA, in order. */
import type { Pass, Row } from "../pass.ts";
import { pluginsAt } from "../plugin/pass.ts";
import { classical } from "./classical.ts";
import { cleanup } from "./control/cleanup.ts";
import { correlate } from "./control/correlate.ts";
import { tailCalls } from "./control/tail-calls.ts";
import { thread } from "./control/thread.ts";
import { distances } from "./dependence/distances.ts";
import { inline } from "./inline/inline.ts";
import { counters } from "./loops/counters.ts";
import { extensions } from "./loops/extensions.ts";
import { induction } from "./loops/induction.ts";
import { licm } from "./loops/licm.ts";
import { reassociate } from "./loops/reassociate.ts";
import { rotate } from "./loops/rotate.ts";
import { unswitch } from "./loops/unswitch.ts";
import { alias } from "./memory/alias.ts";
import { builtins } from "./memory/builtins.ts";
import { constantLoads } from "./memory/constant-loads.ts";
import { loads } from "./memory/loads.ts";
import { pointsTo } from "./memory/points-to.ts";
import { promote } from "./memory/promote.ts";
import { slots } from "./memory/slots.ts";
import { stores } from "./memory/stores.ts";
import { deadLoops } from "./nests/dead-loops.ts";
import { distribution } from "./nests/distribution/distribution.ts";
import { fusion } from "./nests/fusion/fusion.ts";
import { interchange } from "./nests/interchange/interchange.ts";
import { versioning } from "./nests/versioning.ts";
import { arenas } from "./parallel/arenas.ts";
import { parallelLoops } from "./parallel/loops.ts";
import { parallelRecursion } from "./parallel/recursion/recursion.ts";
import { parallelTasks } from "./parallel/tasks/tasks.ts";
import { profile } from "./profile/profile.ts";
import { reprofile } from "./profile/reprofile.ts";
import { copies } from "./scalar/copies.ts";
import { dce } from "./scalar/dce.ts";
import { gvn } from "./scalar/gvn.ts";
import { merge } from "./scalar/merge.ts";
import { narrow } from "./scalar/narrow.ts";
import { sccp } from "./scalar/sccp.ts";
import { signs } from "./scalar/signs.ts";
import { simplify } from "./scalar/simplify.ts";
import { sink } from "./scalar/sink.ts";
import { ssa } from "./ssa/construct.ts";
import { carry } from "./store-load/carry.ts";

function once(...steps: Pass[]): Row {
  return { gate: classical, steps };
}

function untilStable(...steps: Pass[]): Row {
  return { gate: classical, steps, repeat: true, local: true };
}

const scalar = untilStable(copies, simplify, gvn, correlate, dce, cleanup, slots, thread);

export const middleEnd: readonly Row[] = [
  profile,
  ssa,
  // Sizes mean little to the inliner until the callees are tidy.
  once(copies, sccp, builtins),
  scalar,
  parallelRecursion,
  once(tailCalls),
  inline,
  once(copies, sccp, builtins),
  scalar,
  pluginsAt("early"),
  pointsTo,
  interchange,
  fusion,
  distribution,
  deadLoops,
  parallelTasks,
  parallelLoops,
  arenas,
  versioning,
  once(constantLoads, loads, copies, rotate, sccp),
  scalar,
  once(promote, copies, gvn, constantLoads, loads, stores, merge, unswitch),
  scalar,
  // `carry` runs twice: subscripts are plainest before strength reduction, and tags come after it.
  once(carry),
  once(licm, induction, simplify, gvn, dce),
  // `simplify` would undo `reassociate` and `extensions`, so it does not run after them.
  once(counters, simplify, dce, reassociate, licm, extensions, gvn, dce),
  once(narrow, signs, sink, cleanup),
  pluginsAt("late"),
  alias,
  once(carry),
  distances,
  reprofile,
];
