/**
 * After interchange, all outer iterations' sums are under way at once, and each needs a place. No array
 * is made for that: a sum waits in an element that its outer iteration writes anyway.
 */
import type { Site } from "../../../analysis/definitions.ts";
import { minus } from "../../../analysis/evolution/algebra.ts";
import { acts, sitesIn } from "../../../analysis/nests/body.ts";
import { isCarried, reversed } from "../../../analysis/nests/carried.ts";
import type { Conflicts } from "../../../analysis/nests/conflicts.ts";
import { carriedScalars } from "../../../analysis/nests/scalars.ts";
import { phiInput } from "../../../ir/cfg.ts";
import { sameOperand } from "../../../ir/instr.ts";
import type { Instr, Operand } from "../../../ir/ir.ts";
import { sizeOf } from "../../../ir/ops.ts";
import { at } from "../../../ir/support.ts";
import type { Shape } from "./nest.ts";

export interface Home {
  /** An access to the element, which every outer iteration makes. */
  readonly access: Instr;
  /** The program keeps the element equal to the scalar already, as register promotion leaves it. */
  readonly isMirror: boolean;
}

export function homeOf(
  phi: Instr,
  shape: Shape,
  taken: readonly Home[],
  conflicts: Conflicts,
): Home | undefined {
  const finder = new Finder(phi, shape, conflicts);
  const mirror = finder.mirror();
  const access = mirror ?? finder.destination(taken.map((home) => home.access));
  return access && { access, isMirror: access === mirror };
}

class Finder {
  constructor(
    private readonly phi: Instr,
    private readonly shape: Shape,
    private readonly conflicts: Conflicts,
  ) {}

  /** An access before the inner loop to the first value, where each iteration then stores the next. */
  mirror(): Instr | undefined {
    const { phi, shape, conflicts } = this;
    const { inner, before, middle } = shape;
    const { preheader, latch } = inner.counted;
    const addressOf = ({ instr }: Site) => conflicts.evolutions.of(at(instr.args, 0));
    const store = this.plainAccesses(inner.items).find(
      (site) => site.instr.op === "store" && holds(site, phiInput(phi, latch)),
    );
    const first = this.plainAccesses(before).findLast(
      (site) =>
        store &&
        holds(site, phiInput(phi, preheader)) &&
        minus(addressOf(site), addressOf(store)).isZero,
    );
    if (!store || !first || !this.isOwn(store, first)) return undefined;
    const sites = sitesIn([...before, middle]);
    const writers = sites
      .slice(sites.indexOf(first) + 1)
      .filter(({ instr }) => instr !== store.instr && instr.op !== "load");
    return this.meets(store, writers) || this.meets(first, writers) ? undefined : first.instr;
  }

  /** A store after the inner loop, to an element that nothing needs from the loop's start until then. */
  destination(taken: readonly Instr[]): Instr | undefined {
    const { middle, after } = this.shape;
    const later = sitesIn([middle, ...after]);
    const holdsIt = (site: Site): number => Number(holds(site, at(this.phi.dests, 0)));
    const isFree = (store: Site): boolean => {
      const others = later.filter((site) => site !== store);
      return this.isOwn(store, store) && !this.meets(store, others);
    };
    return this.plainAccesses(after)
      .filter(({ instr }) => instr.op === "store" && !taken.includes(instr))
      .sort((a, b) => holdsIt(b) - holdsIt(a))
      .find(isFree)?.instr;
  }

  /** Those that always run, and move a whole value of the scalar's type. */
  private plainAccesses(items: Shape["before"]): Site[] {
    const { type } = this.phi;
    return sitesIn(items.filter(({ span }) => !span)).filter(
      ({ instr }) => instr.type === type && instr.memory?.size === sizeOf(type),
    );
  }

  /** Whether no other outer iteration touches the element, and any part of the nest can find it. */
  private isOwn(store: Site, access: Site): boolean {
    const { conflicts } = this;
    const { outer } = this.shape;
    const { loop } = outer.counted;
    const { items, phis } = outer.slice([], [at(access.instr.args, 0)]);
    // A mirror's element may be accessed in iterations where the inner loop does not store it.
    const shared = [...conflicts.across([store, access], sitesIn(outer.items))].some(
      (c) => isCarried(c, loop, conflicts) || isCarried(reversed(c), loop, conflicts),
    );
    return (
      !shared &&
      !items.some((item) => item.span || acts(item) || item.sites[0]?.instr.memory) &&
      !phis.some((phi) => carriedScalars(outer.counted).includes(phi))
    );
  }

  private meets(access: Site, others: readonly Site[]): boolean {
    const { conflicts } = this;
    const { parent } = this.shape.outer.counted.loop;
    return [...conflicts.across([access], others)].some((c) => conflicts.arises(c, parent));
  }
}

function holds({ instr: { op, args, dests } }: Site, value: Operand): boolean {
  return sameOperand(op === "store" ? args[1] : dests[0], value);
}
