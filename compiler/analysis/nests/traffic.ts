/** How much data loop nests walk, and what it costs them to fetch it from the caches that hold it. */
import type { Instr } from "../../ir/ir.ts";
import { at, sum } from "../../ir/support.ts";
import type { Machine } from "../../target/machine.ts";
import type { Site } from "../definitions.ts";
import { divide, unknownsOf } from "../evolution/algebra.ts";
import type { Evolutions } from "../evolution/evolution.ts";
import type { Loop } from "../loops.ts";
import type { Polynomial } from "../polynomial.ts";
import { type CountedLoop, constantTrips, countedLoop, expectedTrips } from "./counted.ts";
import { sitesOf } from "./sequences.ts";

/** The accesses of a nest to one array that move alike. */
interface Walk {
  /** Equal for walks through one array that the outermost loop moves by the same step. */
  readonly key: string;
  /** The bytes of the lines that it touches, in one iteration of the outermost loop and in all. */
  readonly perIteration: number;
  readonly total: number;
  /** Its trip counts are constants, and not the training run's. */
  readonly isFixed: boolean;
}

/** Data of these shares of a cache's size starts to overflow its sets, and keeps nothing in it. */
const [USABLE, USELESS] = [0.75, 1.25];
/** Training inputs are small, so sizes taken from the profile are also tried this much larger. */
const SCALES = [1, 2, 4];

export class Traffic {
  private readonly walks = new Map<CountedLoop, readonly Walk[]>();

  constructor(
    private readonly evolutions: Evolutions,
    private readonly machine: Machine,
  ) {}

  /** Cycles of waiting for lines that one run saves, if two lists of loops take turns by the iteration. */
  savedByFusing(first: readonly CountedLoop[], second: readonly CountedLoop[]): number {
    const trips = expectedTrips(at(second, 0));
    const [a, b] = [this.walksOf(first), this.walksOf(second)];
    const both = merged([...a, ...b]);
    const size = (walks: readonly Walk[], of: "perIteration" | "total") =>
      sum(walks.map((walk) => walk[of]));
    const shared = size(a, "total") + size(b, "total") - size(both, "total");
    const savedAt = (scale: number): number => {
      const cost = (bytes: number, walks: readonly Walk[], of: "perIteration" | "total") =>
        this.cost(bytes, scale * size(walks, of));
      // What the next iteration touches again comes from the cache that holds a whole iteration.
      const revisits = (walks: readonly Walk[]): number =>
        cost(trips * size(walks, "perIteration") - size(walks, "total"), walks, "perIteration");
      const reuse = cost(shared, both, "total") - cost(shared, both, "perIteration");
      return reuse + revisits(a) + revisits(b) - revisits(both);
    };
    return Math.min(...(both.every(({ isFixed }) => isFixed) ? [1] : SCALES).map(savedAt));
  }

  /** Cycles, beyond those of a hit in L2, to fetch `bytes` that were last used `since` bytes ago. */
  private cost(bytes: number, since: number): number {
    const { l2, l3, memory } = this.machine;
    const missing = ({ sizeKiB }: { sizeKiB: number }): number =>
      Math.min(1, Math.max(0, (since / (sizeKiB * 1024) - USABLE) / (USELESS - USABLE)));
    const wait =
      missing(l2) * (l3.latency - l2.latency) + missing(l3) * (memory.latency - l3.latency);
    return (Math.max(0, bytes) / l2.lineBytes) * wait;
  }

  private walksOf(loops: readonly CountedLoop[]): Walk[] {
    return merged(
      loops.flatMap((counted) => {
        const accesses = () => sitesOf(counted.loop.blocks).filter(({ instr }) => instr.memory);
        const walks = this.walks.get(counted) ?? accesses().map((s) => this.walkOf(s, counted));
        this.walks.set(counted, walks);
        return walks;
      }),
    );
  }

  private walkOf({ instr, block }: Site, outermost: CountedLoop): Walk {
    const { evolutions } = this;
    const address = evolutions.of(at(instr.args, 0));
    const moves: Move[] = [];
    let loop = evolutions.loops.loopOf(block);
    for (; loop && loop !== outermost.loop; loop = loop.parent)
      moves.push(this.moveIn(address, loop));
    const outer = this.moveIn(address, outermost.loop);
    const bases = unknownsOf(address).filter((unknown) => this.isBase(unknown));
    return {
      key: `${bases} by ${outer.step.shape} + ${outer.step.constant}`,
      perIteration: this.bytesOf(instr, moves),
      total: this.bytesOf(instr, [...moves, outer]),
      isFixed: [...moves, outer].every(({ isFixed }) => isFixed),
    };
  }

  private moveIn(address: Polynomial, loop: Loop): Move {
    const { evolutions } = this;
    const iteration = at(unknownsOf(evolutions.unknowns.iteration(loop)), 0);
    const step = divide(address, iteration).quotient;
    const counted = countedLoop(evolutions, loop);
    const trips = typeof counted === "string" ? 1 : expectedTrips(counted);
    const isFixed = typeof counted !== "string" && constantTrips(counted) !== undefined;
    return {
      step,
      trips,
      isFixed,
      stride: step.isConstant ? Math.abs(Number(step.constant)) : Infinity,
    };
  }

  /** Strides within the run so far lengthen it, and the others repeat it. */
  private bytesOf({ memory }: Instr, moves: readonly Move[]): number {
    const { lineBytes } = this.machine.l2;
    let [run, runs] = [memory?.size ?? 0, 1];
    for (const { stride, trips } of moves.toSorted((a, b) => a.stride - b.stride || 0)) {
      if (stride <= Math.max(run, lineBytes)) run += stride * Math.max(0, trips - 1);
      else runs *= Math.max(1, trips);
    }
    return runs * Math.max(run, runs > 1 ? lineBytes : 0);
  }

  private isBase(number: number): boolean {
    const { unknowns, fn } = this.evolutions;
    const unknown = unknowns.at(number);
    if (unknown.kind === "address" || unknown.kind === "iteration")
      return unknown.kind === "address";
    return fn.regTypes[unknown.reg] === "ptr";
  }
}

interface Move {
  readonly step: Polynomial;
  /** In bytes; infinite if it is not constant. */
  readonly stride: number;
  readonly trips: number;
  readonly isFixed: boolean;
}

/** One for each key: the largest. */
function merged(walks: readonly Walk[]): Walk[] {
  const sorted = walks.toSorted((a, b) => a.total - b.total);
  return [...new Map(sorted.map((walk) => [walk.key, walk])).values()];
}
