/**
 * A loop with one loop inside it, taken apart for interchange. What stands around the inner loop gets
 * loops of its own, so the nest becomes
 *
 *     for (outer) before;    for (inner) for (outer) body;    for (outer) after;
 *
 * Values pass between these by being computed again. One that the inner loop carries, such as a sum,
 * waits in an element of an array: see `homes.ts`.
 */
import { findUses } from "../../../analysis/definitions.ts";
import { isInvariant } from "../../../analysis/invariance.ts";
import type { Loop } from "../../../analysis/loops.ts";
import { acts, Body, operandsOf, type Slice } from "../../../analysis/nests/body.ts";
import type { Conflicts } from "../../../analysis/nests/conflicts.ts";
import type { Counter } from "../../../analysis/nests/counted.ts";
import { carriedScalars, readersIn } from "../../../analysis/nests/scalars.ts";
import type { Item } from "../../../analysis/nests/sequences.ts";
import { describeScalar, lineOf } from "../../../analysis/nests/wording.ts";
import { phiInput, phis } from "../../../ir/cfg.ts";
import type { Instr, Operand } from "../../../ir/ir.ts";
import { at } from "../../../ir/support.ts";
import { loopPosition } from "../../loops/preheader.ts";
import { type Home, homeOf } from "./homes.ts";
import { Refusal } from "./knobs.ts";

export interface Nest {
  readonly outer: Body;
  readonly inner: Body;
  /** The outer body, as it stands. */
  readonly before: readonly Item[];
  readonly middle: Item;
  readonly after: readonly Item[];
  /** The inner loop's counters that start or step differently in each outer iteration. */
  readonly derived: readonly Counter[];
  /** Its other phis: those that only the code after the nest needs, and those kept in memory. */
  readonly lastValues: readonly Instr[];
  readonly homes: ReadonlyMap<Instr, Home>;
  /** The outer body's items that each of the three parts runs. The first and last may not be needed. */
  readonly prologue: readonly Item[] | undefined;
  readonly core: readonly Item[];
  readonly epilogue: readonly Item[] | undefined;
}

export type Shape = Pick<Nest, "outer" | "inner" | "before" | "middle" | "after" | "derived">;

export function nestOf(loop: Loop, conflicts: Conflicts): Nest | Refusal {
  const shape = shapeOf(loop, conflicts);
  if (shape instanceof Refusal) return shape;
  const { outer, inner, before, middle, after, derived } = shape;
  const lastValues = lastValuesOf(shape);
  const homes = new Map<Instr, Home>();
  const scalar = (phi: Instr): string =>
    describeScalar(phi, conflicts.evolutions.defs, loopPosition(loop));
  const initialOf = (phi: Instr): Operand => phiInput(phi, inner.counted.preheader);
  const slice = (roots: readonly Item[], values: readonly Operand[]): Slice =>
    outer.slice(roots, values, (item) => item === middle);
  const carried = carriedScalars(outer.counted);
  const kept = carriedScalars(inner.counted).filter((phi) => !lastValues.includes(phi));
  const startsOf = (counters: readonly Counter[]): Operand[] =>
    counters.flatMap(({ phi, amount }) => [initialOf(phi), amount]);
  const inHeader = inner.counted.loop.header.instrs.flatMap((i) => (i.op === "phi" ? [] : i.args));
  const needs = [
    ...inner.items.flatMap(operandsOf),
    ...carriedScalars(inner.counted).map((phi) => phiInput(phi, inner.counted.latch)),
    ...startsOf(derived),
    ...inHeader,
  ];
  const early = slice(before.filter(acts), [...needs, ...kept.map(initialOf)]);
  const recurrence = early.phis.find((phi) => carried.includes(phi));
  if (recurrence) {
    const reason = `a flow dependence on ${scalar(recurrence)} runs from one outer iteration to the next`;
    return new Refusal("dependent", reason);
  }
  for (const phi of kept) {
    const home = homeOf(phi, shape, [...homes.values()], conflicts);
    if (!home) return new Refusal("imperfect", `${scalar(phi)} would need an array of its own`);
    homes.set(phi, home);
  }

  const addresses = [...homes.values()].map(({ access }) => at(access.args, 0));
  const isHome = ({ sites }: Item): boolean =>
    [...homes].some(
      ([phi, { access }]) => access === sites[0]?.instr && access.args[1] === phi.dests[0],
    );
  const closing = after.filter((item) => acts(item) && !isHome(item));
  const nexts = carried.map((phi) => phiInput(phi, outer.counted.latch));
  const resumed = [...addresses, ...startsOf(derived), ...inHeader, ...lastValues.map(initialOf)];
  const hasPrologue = [...homes.values()].some(({ isMirror }) => !isMirror) || before.some(acts);
  const hasEpilogue = closing.length > 0 || carried.length > 0 || isReadAfterwards(loop, conflicts);
  const itemsOf = ({ items }: Slice): Item[] => items.filter((item) => item !== middle);
  return {
    ...shape,
    lastValues,
    homes,
    prologue: hasPrologue
      ? itemsOf(slice(before.filter(acts), [...addresses, ...kept.map(initialOf)]))
      : undefined,
    core: itemsOf(slice([], [...needs, ...addresses])),
    epilogue: hasEpilogue ? itemsOf(slice(closing, [...nexts, ...resumed])) : undefined,
  };
}

function shapeOf(loop: Loop, conflicts: Conflicts): Shape | Refusal {
  const from = loopPosition(loop);
  const child = at(loop.children, 0);
  const [outer, inner] = [Body.of(loop, conflicts, from), Body.of(child, conflicts, from)];
  const subject = `the loop at ${lineOf(loopPosition(child), from)}`;
  if (typeof outer === "string") return new Refusal("unanalysable", `this loop ${outer}`);
  if (typeof inner === "string") return new Refusal("unanalysable", `${subject} ${inner}`);
  if (loop.children.length > 1)
    return new Refusal("imperfect", "other loops stand beside that one");
  const index = outer.items.findIndex((item) => item.loop === child);
  if (index < 0 || phis(inner.counted.exit).length > 0) {
    return new Refusal("imperfect", `${subject} runs only under a condition`);
  }
  const { counters, preheader } = inner.counted;
  const { loops, defs } = conflicts.evolutions;
  const isFixed = (value: Operand) => isInvariant({ loop, loops, defs }, value);
  const derived = counters.filter((c) => ![phiInput(c.phi, preheader), c.amount].every(isFixed));
  const { phis: tested, inputs } = inner.control;
  if (!inputs.every(isFixed) || derived.some(({ phi }) => tested.includes(phi))) {
    return new Refusal("triangular", `the bounds of ${subject} change with this loop's iterations`);
  }
  const [before, after] = [outer.items.slice(0, index), outer.items.slice(index + 1)];
  return { outer, inner, before, middle: at(outer.items, index), after, derived };
}

/** The inner phis whose values only pass between the two headers until the nest ends. */
function lastValuesOf({ outer, inner }: Shape): Instr[] {
  const { loop } = outer.counted;
  const passOn = (phi: Instr, to: readonly Instr[]): Instr[] | undefined => {
    const readers = readersIn(loop, phi).map(({ instr }) => instr);
    return readers.every((reader) => to.includes(reader)) ? readers : undefined;
  };
  return carriedScalars(inner.counted).filter((phi) =>
    passOn(phi, carriedScalars(outer.counted))?.every(
      (next) => passOn(next, [phi]) && phiInput(phi, inner.counted.latch) !== next.dests[0],
    ),
  );
}

function isReadAfterwards(loop: Loop, { fn, evolutions }: Conflicts): boolean {
  const uses = findUses(fn);
  return loop.header.instrs
    .flatMap(({ dests }) => dests.flatMap((dest) => at(uses, dest)))
    .some(({ block }) => !evolutions.loops.contains(loop, block));
}
