/** What keeps two pieces of a function in order: registers, memory and effects on the world. */
import { isLibraryAllocator } from "../../ir/function.ts";
import { directCallee } from "../../ir/instr.ts";
import type { Fn, Instr, Program } from "../../ir/ir.ts";
import { mayAlias } from "../../ir/memory.ts";
import { kindOf } from "../../ir/ops.ts";
import type { Aliases } from "../aliases.ts";
import type { Analyses } from "../analyses.ts";
import type { Site } from "../definitions.ts";
import { Dependences, type Pair } from "../dependence/dependences.ts";
import { Effort } from "../dependence/omega.ts";
import { minus } from "../evolution/algebra.ts";
import type { Evolutions } from "../evolution/evolution.ts";
import type { Loop } from "../loops.ts";
import { LiveRanges } from "./live-ranges.ts";

/** Two accesses or calls that may touch the same bytes, and of which one writes. */
export interface Conflict {
  readonly first: Site;
  readonly second: Site;
}

/** Inequalities that the solver may handle for one conflict. */
const MAX_EFFORT = 50_000;

export class Conflicts {
  readonly dependences: Dependences;
  readonly evolutions: Evolutions;
  readonly liveRanges: LiveRanges;
  private allocators: ReadonlySet<string | undefined> | undefined;

  constructor(
    readonly program: Program,
    readonly fn: Fn,
    readonly analyses: Analyses,
    readonly aliases: Aliases,
    readonly model: "memory" | "liveRange" = "liveRange",
  ) {
    this.dependences = new Dependences(fn, analyses, true);
    this.evolutions = this.dependences.evolutions;
    this.liveRanges = new LiveRanges(this);
  }

  /** What nothing may be moved across: volatile accesses, I/O, region markers and changes to the stack. */
  hasSideEffect(instr: Instr): boolean {
    if (instr.op === "call") return this.aliases.mayExit(instr) && !this.managesHeap(instr);
    return kindOf(instr.op) === "state" || instr.memory?.volatile === true;
  }

  /** A call of the library's `malloc`, `free` or the like. */
  managesHeap(instr: Instr): boolean {
    this.allocators ??= new Set(
      this.program.functions.filter(isLibraryAllocator).map(({ name }) => name),
    );
    return this.allocators.has(directCallee(instr));
  }

  /** The pairs that alias analysis cannot tell apart, whatever their iterations. */
  *between(firsts: readonly Site[], seconds: readonly Site[]): Generator<Conflict> {
    const later = seconds.filter(usesMemory);
    for (const first of later.length > 0 ? firsts.filter(usesMemory) : []) {
      for (const second of later) {
        if (this.mayConflict(first.instr, second.instr)) yield { first, second };
      }
    }
  }

  /** The same, within one loop: `a[i]` and `a[i + 1]` are apart only while `i` stays the same. */
  *across(firsts: readonly Site[], seconds: readonly Site[]): Generator<Conflict> {
    const later = seconds.filter(usesMemory);
    for (const first of firsts.filter(usesMemory)) {
      for (const second of later) {
        const [a, b] = [first.instr, second.instr];
        if (this.mayConflict(a, b) || this.sharesRoot(a, b)) yield { first, second };
      }
    }
  }

  /** Whether both touch only objects that their own iteration makes. Only what forks asks more. */
  isPrivateTo(_conflict: Conflict, _loop: Loop): boolean {
    return false;
  }

  /** The iterations in which they meet, within one of `shared`; nothing if that cannot be told. */
  pair({ first, second }: Conflict, shared: Loop | undefined): Pair | undefined {
    if (!first.instr.memory || !second.instr.memory) return undefined;
    return this.dependences.pair(first, second, shared, new Effort(MAX_EFFORT));
  }

  /** Whether the conflict may arise within one iteration of `shared`. */
  arises(conflict: Conflict, shared: Loop | undefined): boolean {
    return this.pair(conflict, shared)?.overlap.isPossible() ?? true;
  }

  /**
   * For a conflict between sibling loops, how many iterations ahead of its own number the second may
   * reach into the first: minus the least distance, or 0. Nothing, if the addresses cannot be compared.
   */
  reachAhead(conflict: Conflict, first: Loop, second: Loop): number | undefined {
    const pair = this.pair(conflict, first.parent);
    if (!pair) return undefined;
    if (!pair.overlap.isPossible()) return -Infinity;
    const ahead = pair.distance(first, second).scaled(-1n);
    return pair.overlap.where(minus(ahead, 1n)).intervalOf(ahead)?.most ?? 0;
  }

  private sharesRoot(a: Instr, b: Instr): boolean {
    if (!a.memory || !b.memory || (a.op === "load" && b.op === "load")) return false;
    const [x, y] = [this.aliases.placeOf(a), this.aliases.placeOf(b)];
    return x.extent.root === y.extent.root && mayAlias(a.memory, b.memory);
  }

  protected mayConflict(a: Instr, b: Instr): boolean {
    const { aliases } = this;
    if (!a.memory && !b.memory) {
      // To allocate before a release, and not after it, only takes more room.
      const isHeap = this.managesHeap(a) && this.managesHeap(b);
      const commutes = directCallee(a) === "free" && directCallee(b) === "malloc";
      return isHeap ? !commutes : aliases.callsConflict(a, b);
    }
    const [access, other] = a.memory ? [a, b] : [b, a];
    const place = aliases.placeOf(access);
    return (
      aliases.mayWrite(other, place) || (access.op === "store" && aliases.mayRead(other, place))
    );
  }
}

export function usesMemory({ instr }: Site): boolean {
  return instr.memory !== undefined || instr.op === "call";
}
