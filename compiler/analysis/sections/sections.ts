/**
 * The sections that the instructions of a recursive function read and write (Gupta, Mukhopadhyay and
 * Sinha, "Automatic Parallelization of Recursive Procedures"). A section is a set of bytes, given by
 * inequalities. The function's summary has an extent for the reads, and one for the writes, of each
 * parameter and global. Its bounds are proved by induction: they hold for the function's own accesses,
 * and for its recursive calls if they hold for the callee.
 */
import { directCallee } from "../../ir/instr.ts";
import type { Block, Fn, Instr, Operand, Reg } from "../../ir/ir.ts";
import { at, must } from "../../ir/support.ts";
import type { Site } from "../definitions.ts";
import { magnitude } from "../dependence/omega.ts";
import type { Cases, System } from "../dependence/system.ts";
import { minus, ZERO } from "../evolution/algebra.ts";
import { sitesOf } from "../nests/sequences.ts";
import { Polynomial } from "../polynomial.ts";
import { Facts, integerParams } from "./facts.ts";
import { isFresh, type Root, Roots, UNKNOWN_ROOT } from "./roots.ts";
import type { Touch, Touches } from "./touches.ts";
import { atMost, below, Values } from "./values.ts";

/** Limits on the sizes of elements, and on the parameters, from which bounds are guessed. */
const MAX_SCALES = 4;
const MAX_PARAMS = 6;

export interface Section {
  readonly instr: Instr;
  readonly block: Block;
  readonly root: Root;
  readonly writes: boolean;
  readonly touches: ReadonlySet<Touch>;
  /** For a recursive call, the part of the summary that this restates. */
  readonly extent?: Extent;
}

export interface Extent {
  readonly root: Root;
  readonly writes: boolean;
  readonly touches: Set<Touch>;
  /** Offsets from the root's base, over the parameters: at or below its bytes, and above them. */
  starts: readonly Polynomial[];
  ends: readonly Polynomial[];
}

export class Sections {
  readonly roots: Roots;
  readonly values: Values;
  private readonly own: Section[];
  private readonly calls: Site[];
  private readonly extents: Extent[] = [];
  private readonly all: Section[];
  private knownFacts: Facts | undefined;
  private isBounded = false;

  /** `checkable` are the parameters whose values can be tested at run time, and `guessed` is of them. */
  constructor(
    readonly fn: Fn,
    private readonly touches: Touches,
    readonly checkable: readonly Reg[],
    private readonly guessed: System,
  ) {
    this.roots = new Roots(fn, touches);
    this.values = new Values(fn);
    const sites = sitesOf(touches.ordinaryBlocks(fn));
    const recurs = ({ instr }: Site): boolean => directCallee(instr) === fn.name;
    this.calls = sites.filter(recurs);
    this.own = sites.filter((site) => !recurs(site)).flatMap((site) => this.sectionsAt(site));
    this.all = this.summarise();
  }

  /** Found only when asked for, since plain sets of objects often settle the matter. */
  get facts(): Facts {
    const { fn, values, checkable, guessed } = this;
    this.knownFacts ??= new Facts(fn, values, integerParams(fn, checkable), guessed);
    return this.knownFacts;
  }

  /** Whether sections were compared, and some extent was left without a bound. */
  get lacksBounds(): boolean {
    const isOpen = ({ root, starts, ends }: Extent): boolean =>
      root.base !== undefined && (starts.length === 0 || ends.length === 0);
    return this.isBounded && this.extents.some(isOpen);
  }

  /** The address of any one byte of a section. */
  get byte(): Polynomial {
    return this.values.named(this);
  }

  of(instrs: readonly Instr[]): Section[] {
    return this.all.filter(({ instr }) => instrs.includes(instr));
  }

  /** When `byte` is in the section. */
  casesOf(section: Section): Cases {
    this.bound();
    const bytes = this.bytesOf(section);
    return this.facts.at(section.block).map((path) => [...path, ...bytes]);
  }

  /** The part of the summary that holds the section, if the function's callers can see it. */
  extentOf({ root, writes }: Section): Extent | undefined {
    return this.extents.find((extent) => extent.root === root && extent.writes === writes);
  }

  private sectionsAt(site: Site): Section[] {
    const touches = this.touches.of(site.instr);
    const distant = [false, true].flatMap((writes) => {
      const some = touches.filter(
        (touch) => touch.pointer === undefined && touch.writes === writes,
      );
      return some[0] ? { ...site, root: UNKNOWN_ROOT, writes, touches: new Set(some) } : [];
    });
    const near = touches.flatMap((touch) =>
      (touch.pointer === undefined ? [] : this.roots.of(touch.pointer)).map((root) => ({
        ...site,
        root,
        writes: touch.writes,
        touches: new Set([touch]),
      })),
    );
    return [...near, ...distant];
  }

  /** Gathers the accesses of each extent, and returns every section of the function. */
  private summarise(): Section[] {
    for (;;) {
      const sections = [...this.own, ...this.calls.flatMap((call) => this.sectionsOfCall(call))];
      if (sections.filter((section) => this.expose(section)).length === 0) return sections;
    }
  }

  private sectionsOfCall(site: Site): Section[] {
    return this.extents.flatMap((extent) => {
      const { root, writes, touches } = extent;
      const index = (this.fn.params as Operand[]).indexOf(root.base ?? 0n);
      const roots = index < 0 ? [root] : this.roots.of(at(site.instr.args, index + 1));
      return roots.map((passed) => ({ ...site, root: passed, writes, touches, extent }));
    });
  }

  /** Returns whether the summary grew. */
  private expose(section: Section): boolean {
    if (isFresh(section.root) && this.touches.hidesFresh) return false;
    const root = isFresh(section.root) ? UNKNOWN_ROOT : section.root;
    let extent = this.extentOf({ ...section, root });
    if (!extent) {
      extent = { root, writes: section.writes, touches: new Set(), starts: [], ends: [] };
      this.extents.push(extent);
    }
    const before = extent.touches.size;
    for (const touch of section.touches) extent.touches.add(touch);
    return extent.touches.size > before;
  }

  private bound(): void {
    if (this.isBounded) return;
    this.isBounded = true;
    const guesses = this.guessOffsets();
    for (const extent of this.extents.filter(({ root }) => root.base !== undefined))
      [extent.starts, extent.ends] = [guesses, guesses];
    while (this.all.filter((section) => this.weed(section)).length > 0);
  }

  /** Drops the bounds that the section may break, and returns whether there were any. */
  private weed(section: Section): boolean {
    const extent = this.extentOf(section);
    if (extent?.root.base === undefined) return false;
    const { starts, ends } = extent;
    const cases = this.casesOf(section);
    const holds = (claim: Polynomial) => cases.every((each) => this.facts.implies(each, claim));
    const offset = this.offsetIn(extent);
    extent.starts = starts.filter((start) => holds(atMost(start, offset)));
    extent.ends = ends.filter((end) => holds(below(offset, end)));
    return extent.starts.length < starts.length || extent.ends.length < ends.length;
  }

  /** Elements near index zero, near a parameter, and near the sum of two. */
  private guessOffsets(): Polynomial[] {
    const params = integerParams(this.fn).slice(0, MAX_PARAMS).map(Polynomial.of);
    const sums = params.flatMap((a, i) => params.slice(0, i).map((b) => a.plus(b)));
    const scales = this.own.flatMap(({ root, touches }) => {
      const { pointer = 0n, access } = at([...touches], 0);
      if (root.base === undefined) return [];
      const { terms } = minus(this.values.roughly(pointer), this.values.of(root.base));
      const strides = terms.map(({ coefficient }) => magnitude(coefficient));
      return [...strides, BigInt(access.memory?.size ?? 1)];
    });
    const largest = [...new Set(scales)].sort((a, b) => Number(b - a)).slice(0, MAX_SCALES);
    return largest.flatMap((scale) =>
      [ZERO, ...params, ...sums].flatMap((index) =>
        [-1n, 0n, 1n].map((shift) => minus(index, shift).scaled(scale)),
      ),
    );
  }

  private bytesOf({ instr, touches, extent }: Section): System {
    const { values, byte } = this;
    if (extent) {
      if (extent.root.base === undefined) return [];
      const offset = this.offsetIn(extent);
      const starts = extent.starts.map((start) => atMost(start, offset));
      const ends = extent.ends.map((end) => below(offset, end));
      return [...starts, ...ends].map((bound) => this.facts.passed(bound, instr));
    }
    const { pointer, size } = at([...touches], 0);
    if (pointer === undefined || size === undefined) return [];
    return [
      atMost(values.of(pointer), byte),
      below(byte, values.of(pointer).plus(values.of(size))),
    ];
  }

  private offsetIn({ root }: Extent): Polynomial {
    return minus(this.byte, this.values.of(must(root.base, "base")));
  }
}
