/** The passes that take the linked program from plain form to optimised SSA, in order. */
import type { Pass, Row } from "../pass.ts";
import { classical } from "./classical.ts";
import { cleanup } from "./control/cleanup.ts";
import { correlate } from "./control/correlate.ts";
import { thread } from "./control/thread.ts";
import { inline } from "./inline/inline.ts";
import { counters } from "./loops/counters.ts";
import { licm } from "./loops/licm.ts";
import { reassociate } from "./loops/reassociate.ts";
import { rotate } from "./loops/rotate.ts";
import { strength } from "./loops/strength.ts";
import { alias } from "./memory/alias.ts";
import { constantLoads } from "./memory/constant-loads.ts";
import { loads } from "./memory/loads.ts";
import { promote } from "./memory/promote.ts";
import { slots } from "./memory/slots.ts";
import { stores } from "./memory/stores.ts";
import { profile, reprofile } from "./profile/profile.ts";
import { copies } from "./scalar/copies.ts";
import { dce } from "./scalar/dce.ts";
import { gvn } from "./scalar/gvn.ts";
import { sccp } from "./scalar/sccp.ts";
import { simplify } from "./scalar/simplify.ts";
import { ssa } from "./ssa/construct.ts";

function once(...steps: Pass[]): Row {
  return { gate: classical, steps };
}

function untilStable(...steps: Pass[]): Row {
  return { gate: classical, steps, repeat: true };
}

const scalar = untilStable(copies, simplify, gvn, correlate, dce, cleanup, slots, thread);

export const middleEnd: readonly Row[] = [
  profile,
  ssa,
  scalar,
  inline,
  once(sccp),
  scalar,
  once(constantLoads, loads, copies, sccp, cleanup, rotate),
  scalar,
  once(promote, copies, gvn, loads, stores),
  scalar,
  once(licm, strength),
  scalar,
  once(counters, simplify, dce, reassociate, licm, gvn, dce, cleanup),
  alias,
  reprofile,
];
