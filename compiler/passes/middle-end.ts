/** The passes that take the linked program from plain form to optimised SSA, in order. */
import type { Row } from "../pass.ts";
import { classical } from "./classical.ts";
import { cleanup } from "./control/cleanup.ts";
import { inline } from "./inline/inline.ts";
import { licm } from "./loops/licm.ts";
import { profile, reprofile } from "./profile/profile.ts";
import { copies } from "./scalar/copies.ts";
import { dce } from "./scalar/dce.ts";
import { gvn } from "./scalar/gvn.ts";
import { sccp } from "./scalar/sccp.ts";
import { ssa } from "./ssa/construct.ts";

const tidy: Row = { gate: classical, repeat: true, steps: [copies, sccp, gvn, dce, cleanup] };

export const middleEnd: readonly Row[] = [
  profile,
  ssa,
  tidy,
  inline,
  tidy,
  { gate: classical, steps: [licm] },
  tidy,
  reprofile,
];
