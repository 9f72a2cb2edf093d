/** Whether two statements of one activation of a recursive function depend on each other. */
import { type Footprint, footprintsMeet } from "../../ir/footprint.ts";
import { isReg } from "../../ir/instr.ts";
import type { Operand, Position } from "../../ir/ir.ts";
import { substitute, unknownsOf } from "../evolution/algebra.ts";
import { describeOperation } from "../nests/wording.ts";
import { Polynomial } from "../polynomial.ts";
import type { Section, Sections } from "./sections.ts";
import type { Touch } from "./touches.ts";

/** Added to the number of an unknown, to make another. */
const RENAMED = 2 ** 30;

export interface Dependence {
  readonly source: Touch;
  readonly sink: Touch;
  /** Why the sections could not be told apart, if that is more than their overlap. */
  readonly doubt?: "unbounded" | "linked";
}

/** The bytes from `base + start` up to `base + end`, over the parameters. */
export interface Span {
  readonly base: Operand;
  readonly start: Polynomial;
  readonly end: Polynomial;
}

/** What a proof of independence rests on. */
export interface Premises {
  /** The facts about the function's integers, and so the range that they assume of its parameters. */
  usesFacts: boolean;
  /** Pairs of spans that must be apart when the function is entered. */
  readonly apart: (readonly [Span, Span])[];
}

export class Siblings {
  /** Registers from `firstLocal` on belong to the helpers that were expanded in the function. */
  constructor(
    readonly sections: Sections,
    private readonly firstLocal: number,
  ) {}

  /** By objects alone, so that it holds for statements in different iterations of a loop. */
  sharing(first: readonly Section[], second: readonly Section[]): Dependence | undefined {
    for (const a of first) {
      for (const b of second) {
        const dependence = this.shared(a, b);
        if (dependence) return dependence;
      }
    }
    return undefined;
  }

  /** No back edge may lie between the two statements. Adds to `premises` what it relies on. */
  dependence(
    first: readonly Section[],
    second: readonly Section[],
    premises: Premises,
  ): Dependence | undefined {
    for (const a of first) {
      for (const b of second) {
        const dependence = this.shared(a, b);
        if (!dependence) continue;
        if (isLinked(a) || isLinked(b)) return { ...dependence, doubt: "linked" };
        premises.usesFacts = true;
        if (!this.mayOverlap(a, b)) continue;
        const [x, y] = a.root === b.root ? [] : [this.spanOf(a), this.spanOf(b)];
        if (x && y) premises.apart.push([x, y]);
        else return { ...dependence, doubt: doubtAbout(a) ?? doubtAbout(b) };
      }
    }
    return undefined;
  }

  private shared(a: Section, b: Section): Dependence | undefined {
    if (!(a.writes || b.writes) || !this.sections.roots.mayMeet(a.root, b.root)) return undefined;
    const [first, second] = [exposedBy(a), exposedBy(b)];
    if (!footprintsMeet(first, second)) return undefined;
    const within = ({ touches }: Section): Touch[] =>
      [...touches].filter(({ footprint }) =>
        [first, second].every((each) => footprintsMeet(footprint, each)),
      );
    const sinks = within(b);
    for (const source of within(a))
      for (const sink of sinks)
        if (footprintsMeet(source.footprint, sink.footprint)) return { source, sink };
    return undefined;
  }

  /**
   * The first section may lie in a helper's loop, of whose last iteration the second knows. So its
   * helpers' variables get new names.
   */
  private mayOverlap(a: Section, b: Section): boolean {
    const { sections, firstLocal } = this;
    const [byte] = unknownsOf(sections.byte);
    const isShared = (unknown: number): boolean =>
      unknown < firstLocal || unknown === byte || sections.values.isAddressOfGlobal(unknown);
    const rename = (unknown: number) => Polynomial.of(unknown + (isShared(unknown) ? 0 : RENAMED));
    const seconds = sections.casesOf(b);
    return sections.casesOf(a).some((first) => {
      const renamed = first.map((fact) => substitute(fact, rename));
      return seconds.some((second) => sections.facts.mayHold([...renamed, ...second]));
    });
  }

  /** All that the function does to the section's array, if a run-time check can compute that. */
  private spanOf(section: Section): Span | undefined {
    const { checkable } = this.sections;
    const extent = this.sections.extentOf(section);
    const base = extent?.root.base;
    if (!extent || base === undefined || (isReg(base) && !checkable.includes(base)))
      return undefined;
    const tightest = (bounds: readonly Polynomial[], sign: bigint): Polynomial | undefined =>
      bounds
        .filter((bound) => unknownsOf(bound).every((unknown) => checkable.includes(unknown)))
        .sort((x, y) => Number(sign * (x.constant - y.constant)) || order(x, y, sign))[0];
    const [start, end] = [tightest(extent.starts, -1n), tightest(extent.ends, 1n)];
    return start && end && { base, start, end };
  }
}

/** Pointer analysis may know that a call reaches some objects only when it has made them itself. */
function exposedBy({ instr, writes }: Section): Footprint | undefined {
  return instr.footprints?.exposed?.[writes ? "writes" : "reads"];
}

/** Parameters are taken to be positive, so more of them make a higher bound. */
function order(x: Polynomial, y: Polynomial, sign: bigint): number {
  return Number(sign) * (x.terms.length - y.terms.length);
}

/** Reached through a pointer that came from memory, or from a callee that was not expanded. */
function isLinked({ root, extent }: Section): boolean {
  return (extent?.root ?? root).kind === "unknown";
}

function doubtAbout({ root, extent }: Section): Dependence["doubt"] {
  if (root.kind === "unknown") return "linked";
  return extent && (extent.starts.length === 0 || extent.ends.length === 0)
    ? "unbounded"
    : undefined;
}

const DOUBTS = {
  unbounded: "; no bounds were found on the elements that a call touches",
  linked: "; what pointers in memory lead to is not told apart",
};

/** "a flow dependence from the store at line 4 to the load at line 6" */
export function describeDependence(
  { source, sink, doubt }: Dependence,
  from: Position | undefined,
): string {
  const kind = source.writes ? (sink.writes ? "an output" : "a flow") : "an anti";
  const [first, second] = [source, sink].map(({ access }) => describeOperation(access, from));
  return `${kind} dependence from ${first} to ${second}${doubt ? DOUBTS[doubt] : ""}`;
}
