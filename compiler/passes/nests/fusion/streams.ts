/**
 * Arrays that one member of a group writes and later members read a fixed number of iterations
 * afterwards. The fused loop passes those elements in registers. If nothing else reads the array, it
 * stores none but the last few: the array is contracted to scalars, as in with-loop folding (Grelck,
 * Hinckfuß and Scholz, "With-Loop Fusion for Data Locality and Parallelism").
 */

import type { Place } from "../../../analysis/aliases.ts";
import type { Site } from "../../../analysis/definitions.ts";
import { minus } from "../../../analysis/evolution/algebra.ts";
import type { Conflicts } from "../../../analysis/nests/conflicts.ts";
import { sliceOf } from "../../../analysis/nests/counted.ts";
import { settles } from "../../../analysis/nests/overlap-checks.ts";
import { otherReader } from "../../../analysis/nests/readers.ts";
import { commonPlace } from "../../../analysis/promises.ts";
import { instrsWhere } from "../../../ir/function.ts";
import { isSymbol } from "../../../ir/instr.ts";
import type { Instr } from "../../../ir/ir.ts";
import { at } from "../../../ir/support.ts";
import { memoryOf } from "../../dependence/loops.ts";
import { checkOf, type Group, type Member, sitesOfGroup } from "./group.ts";

export interface Tap {
  readonly member: Member;
  readonly load: Instr;
  /** How many iterations of the fused loop earlier its element was stored. */
  readonly lag: number;
}

export interface Stream {
  readonly producer: Member;
  readonly store: Instr;
  readonly place: Place;
  /** The operations that give the store's address, which moves by `stride` in each iteration. */
  readonly slice: readonly Instr[];
  readonly stride: bigint;
  readonly taps: readonly Tap[];
  /** What keeps the stores alive: an operation that may read them, or a later run of the group. */
  readonly keptBy: Instr | undefined;
}

const MAX_LAG = 8;

export function streamsOf(group: Group, conflicts: Conflicts): Stream[] {
  if (group.some(({ counted }) => counted.loop.children.length > 0)) return [];
  return group.flatMap((producer) =>
    producer.item.sites.flatMap((site) => {
      const stores = site.instr.op === "store" && alwaysRuns(site, producer, conflicts);
      return (stores && streamFrom(site, producer, group, conflicts)) || [];
    }),
  );
}

export function longestLag({ taps }: Stream): number {
  return Math.max(...taps.map(({ lag }) => lag));
}

function streamFrom(
  source: Site,
  producer: Member,
  group: Group,
  conflicts: Conflicts,
): Stream | undefined {
  const { aliases, evolutions } = conflicts;
  const store = source.instr;
  const written = addressOf(source, producer, conflicts);
  const slice = sliceOf(evolutions, producer.counted, at(store.args, 0));
  if (!written?.step.isConstant || !slice) return undefined;
  const { size } = memoryOf(source);
  const stride = written.step.constant;
  const others = sitesOfGroup(group).filter(({ instr }) => instr !== store && instr.op !== "load");
  const isOverwritten = [...conflicts.across([source], others)].some(
    (conflict) =>
      !settles(checkOf(group), conflict) &&
      conflicts.arises(conflict, producer.counted.loop.parent),
  );
  if (isOverwritten || (stride < size && stride > -size)) return undefined;

  const taps = group.slice(group.indexOf(producer) + 1).flatMap((member) =>
    member.item.sites.flatMap((site): Tap | [] => {
      const read = site.instr.op === "load" ? addressOf(site, member, conflicts) : undefined;
      if (!read || memoryOf(site).size !== size || !minus(read.step, stride).isZero) return [];
      const gap = minus(read.start, written.start);
      if (!gap.isConstant || gap.constant % stride !== 0n) return [];
      const lag = member.shift - producer.shift - Number(gap.constant / stride);
      // The first elements are loaded ahead of the loop, so the program must be sure to load them.
      const fits = lag === 0 || (lag > 0 && lag <= MAX_LAG && alwaysRuns(site, member, conflicts));
      return fits ? { member, load: site.instr, lag } : [];
    }),
  );
  if (taps.length === 0) return undefined;
  const loads = taps.map(({ load }) => load);
  const stray = taps.find((tap) => !readsOnlyWhatWasWritten(tap, producer));
  const keptBy =
    otherReader(store, new Set(loads), conflicts) ??
    (stray && !alwaysWritesTheSame(source, producer, conflicts) ? stray.load : undefined);
  const place = commonPlace([store, ...loads].map((access) => aliases.placeOf(access)));
  return { producer, store, place, slice, stride, taps, keptBy };
}

function readsOnlyWhatWasWritten({ member, lag }: Tap, producer: Member): boolean {
  const ahead = member.shift - producer.shift - lag;
  return ahead >= 0 && member.extra + ahead <= producer.extra;
}

/** Whether every run of the loop writes the same elements of one object, so that its borders are no run's. */
function alwaysWritesTheSame(source: Site, producer: Member, conflicts: Conflicts): boolean {
  const { aliases, dependences, evolutions, fn, program } = conflicts;
  const { objects, unknown } = aliases.placeOf(source.instr).origin;
  const mentions = ({ args }: Instr) => args.some((a) => isSymbol(a) && a.symbol === fn.name);
  const runsOnce =
    fn.name === "main" &&
    program.functions.flatMap((each) => instrsWhere(each, mentions)).length === 1;
  const isOwn = !unknown && objects.every(({ global }) => !global);
  const outermost = at(dependences.nestOf(source.block), 0);
  const bounds = [addressOf(source, producer, conflicts)?.start, producer.counted.limit.distance];
  return (
    (runsOnce || isOwn) &&
    bounds.every((value) => value && evolutions.isInvariant(value, outermost))
  );
}

function addressOf({ instr }: Site, { counted }: Member, { evolutions }: Conflicts) {
  return evolutions.affineIn(evolutions.of(at(instr.args, 0)), counted.loop);
}

function alwaysRuns({ block }: Site, { counted }: Member, { analyses }: Conflicts): boolean {
  return analyses.dominators().dominates(block, counted.latch);
}
