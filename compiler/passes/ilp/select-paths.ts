/**
 * Choosing a hyperblock by whole paths (Sias, 5.3 and 5.4). The likeliest path to a meeting point
 * comes first. The others follow in order of probability, and each stays if it lowers the expected
 * cycles of the whole. A path is named by the edge where it leaves those already chosen, so a row of
 * n diamonds has n + 1 candidates, not 2^n.
 */
import type { Block } from "../../ir/ir.ts";
import { at, must, sum } from "../../ir/support.ts";
import { expectedCycles } from "./expected-cycles.ts";
import {
  firstInRank,
  innerTargets,
  isDetour,
  makeRegion,
  mayJoin,
  type Region,
  type Selector,
  waysOn,
} from "./region.ts";

/** How many of a branch's meeting points are tried. */
const MAX_SINKS = 3;
/** A meeting point that this share of the paths reach is the last worth trying. */
const NEARLY_ALL = 0.98;
/** The marks of a block that both sides of the first branch lead to. */
const BOTH_SIDES = 0b11;

/** Loop mode: paths from a header back to it, judged as overlapping iterations. */
export function selectLoopBody(header: Block, selector: Selector): Region | undefined {
  const { blocks } = survey(header, selector, "loop");
  const choice = new Paths(blocks, header, selector).choose();
  if (!choice) return undefined;
  const staying = flowToSink(choice.region) / header.weight;
  return staying >= 1 - 1 / selector.knobs.minLoopTrips ? choice.region : undefined;
}

/** Diamond mode: both sides of a branch, with any branches nested in them, up to where they meet. */
export function selectDiamond(seed: Block, selector: Selector): Region | undefined {
  const { blocks, sinks } = survey(seed, selector, "diamond");
  let best: Choice | undefined;
  for (const sink of sinks) {
    const before = blocks.filter((b) => b === seed || selector.rank(b) < selector.rank(sink));
    const choice = new Paths(before, sink, selector).choose();
    if (!choice || innerTargets(choice.region, seed).length < 2) continue;
    if (choice.saving > (best?.saving ?? 0)) best = choice;
  }
  if (!best && sinks.length > 0) {
    const { to } = waysOn(seed).reduce((a, b) => (b.share < a.share ? b : a));
    if (to.weight > 0) selector.decline(to, "its path would cost more than the branch does");
  }
  return best?.region;
}

interface Arrival {
  readonly chance: number;
  readonly edges: number;
  /** A bit for each side of the first branch that leads here. */
  readonly sides: number;
}

/** The blocks ahead that could be predicated, in order, and the likeliest meeting points. */
function survey(seed: Block, selector: Selector, mode: "loop" | "diamond") {
  const blocks: Block[] = [];
  const meetings: { block: Block; chance: number }[] = [];
  const pending = new Map<Block, Arrival>();
  const include = (block: Block, { chance, sides }: Arrival): void => {
    blocks.push(block);
    waysOn(block).forEach(({ to, share }, side) => {
      const earlier = pending.get(to) ?? { chance: 0, edges: 0, sides: 0 };
      pending.set(to, {
        chance: earlier.chance + chance * share,
        edges: earlier.edges + 1,
        sides: earlier.sides | (block === seed ? 1 << side : sides),
      });
    });
  };
  include(seed, { chance: 1, edges: 0, sides: 0 });
  for (let reached = -1; pending.size > 0; ) {
    const waiting = [...pending.values()];
    if (mode === "diamond" && waiting.reduce((all, { sides }) => all | sides, 0) !== BOTH_SIDES)
      break;
    const block = firstInRank(pending.keys(), selector);
    const arrival = must(pending.get(block), "arrival");
    pending.delete(block);
    if (selector.rank(block) <= reached) continue;
    reached = selector.rank(block);
    if (mode === "diamond" && arrival.sides === BOTH_SIDES && arrival.edges > 1) {
      meetings.push({ block, chance: arrival.chance });
      if (arrival.chance >= NEARLY_ALL * sum(waiting.map(({ chance }) => chance))) break;
    }
    if (admits(block, arrival.chance, blocks, selector)) include(block, arrival);
  }
  const likeliest = meetings.sort((a, b) => b.chance - a.chance).slice(0, MAX_SINKS);
  return { blocks, sinks: likeliest.map(({ block }) => block) };
}

function admits(block: Block, chance: number, members: Block[], selector: Selector): boolean {
  const { knobs } = selector;
  const size = block.instrs.length - 1;
  if (!mayJoin(block, members, selector)) return false;
  if (chance < knobs.minPathProb && size > knobs.harmlessOps) return false;
  const hazard = selector.hazard(block);
  if (hazard && chance > 0 && chance < NEARLY_ALL) selector.decline(block, hazard);
  return hazard === undefined;
}

function flowToSink(region: Region): number {
  const { blocks, flow, sink } = region;
  const feeders = blocks.filter((block) => innerTargets(region, block).includes(sink));
  const shareOf = (block: Block) => waysOn(block).find(({ to }) => to === sink)?.share ?? 0;
  return sum(feeders.map((block) => must(flow.get(block), "flow") * shareOf(block)));
}

interface Choice {
  readonly region: Region;
  /** Cycles saved for each entry, against the likeliest path alone. */
  readonly saving: number;
}

interface Edge {
  readonly from: Block;
  readonly to: Block;
}

/** The paths through some blocks, from the first of them to a sink. */
class Paths {
  /** For each block that can reach the sink, the next step of its likeliest way there. */
  private readonly likeliest = new Map<Block, { to: Block; chance: number }>();
  private readonly cyclesAlone = new Map<Block, number>();

  constructor(
    private readonly blocks: readonly Block[],
    private readonly sink: Block,
    private readonly selector: Selector,
  ) {
    for (const block of blocks.toReversed()) {
      for (const { to, share } of waysOn(block)) {
        const onward = to === sink ? 1 : this.likeliest.get(to)?.chance;
        if (onward !== undefined && share * onward > (this.likeliest.get(block)?.chance ?? -1))
          this.likeliest.set(block, { to, chance: share * onward });
      }
    }
  }

  choose(): Choice | undefined {
    const entry = at(this.blocks, 0);
    if (!this.likeliest.has(entry)) return undefined;
    const main = this.pathFrom(entry);
    const tried = new Set<Block>();
    const alone = this.cycles(main);
    let best = { region: main, saving: 0 };
    const consider = (region: Region): void => {
      const saving = alone - this.cycles(region);
      if (saving > best.saving) best = { region, saving };
    };
    for (let edge = this.nextExit(main, tried); edge; edge = this.nextExit(best.region, tried)) {
      tried.add(edge.from);
      consider(this.extend(best.region.inner, edge));
    }
    // Two paths may pay only together, as when each hides the other's height.
    const all = this.completed(best.region);
    if (all !== best.region) consider(all);
    return best;
  }

  /** The heaviest side exit that leads on to the sink. A block has at most one. */
  private nextExit(region: Region, tried: ReadonlySet<Block>): Edge | undefined {
    let best: (Edge & { weight: number }) | undefined;
    for (const from of region.blocks) {
      if (tried.has(from)) continue;
      for (const { to, share } of waysOn(from)) {
        if (innerTargets(region, from).includes(to) || !this.leadsOn(from, to)) continue;
        if (share < this.selector.knobs.minPathProb && !isDetour(from, to)) continue;
        const weight = must(region.flow.get(from), "flow") * share;
        if (!best || weight > best.weight) best = { from, to, weight };
      }
    }
    return best;
  }

  private leadsOn(from: Block, to: Block): boolean {
    const { blocks, likeliest, sink } = this;
    return to === sink || (likeliest.has(to) && blocks.indexOf(to) > blocks.indexOf(from));
  }

  private completed(region: Region): Region {
    const edge = this.nextExit(region, new Set());
    return edge ? this.completed(this.extend(region.inner, edge)) : region;
  }

  private pathFrom(from: Block): Region {
    return this.extend(new Map(), { from, to: this.stepFrom(from) });
  }

  /** Adds the edge, and the likeliest way on from it until that rejoins. */
  private extend(chosen: Region["inner"], { from, to }: Edge): Region {
    const inner = new Map(chosen).set(from, [...(chosen.get(from) ?? []), to]);
    for (let block = to; block !== this.sink && !inner.has(block); block = this.stepFrom(block))
      inner.set(block, [this.stepFrom(block)]);
    const members = this.blocks.filter((block) => inner.has(block));
    return makeRegion(members, inner, this.sink);
  }

  private stepFrom(block: Block): Block {
    return must(this.likeliest.get(block), "way to the sink").to;
  }

  private cycles(region: Region): number {
    return expectedCycles(region, this.selector, (from, to) =>
      this.leadsOn(from, to) ? this.cyclesFrom(to) : undefined,
    );
  }

  /** What is left to do after a side exit, as a superblock of its own. */
  private cyclesFrom(block: Block): number {
    const known = this.cyclesAlone.get(block);
    if (known !== undefined) return known;
    const nothing = { blocks: [], inner: new Map(), flow: new Map(), sink: block };
    const cycles = this.cycles(block === this.sink ? nothing : this.pathFrom(block));
    this.cyclesAlone.set(block, cycles);
    return cycles;
  }
}
