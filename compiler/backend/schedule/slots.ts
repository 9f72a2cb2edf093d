/** Searches for bundle templates, slots and ports that hold the operations of one issue group. */
import { TEMPLATES, type Template } from "../../ir/ir.ts";
import { at, must } from "../../ir/support.ts";
import type { Machine } from "../../target/machine.ts";
import type { OpClass } from "../../target/op-class.ts";
import {
  INNER_STOP,
  portsSuffice,
  portTable,
  TEMPLATE_UNITS,
  type Unit,
} from "../../target/ports.ts";

/** Branches come last in a group's list, in their order. */
export interface Member {
  readonly kind: OpClass;
  /** A bit for each member that must stand before it. */
  readonly after: number;
}

/** A bundle that two groups share, with a stop inside it. */
export type Split = Template | undefined;
export const SPLITS: readonly Split[] = [undefined, ...TEMPLATES.filter((t) => t in INNER_STOP)];

export interface PackedSlot {
  /** Set where a bundle starts. */
  readonly bundle: Template | undefined;
  /** An index into the group; absent for a nop. */
  readonly member: number | undefined;
}

export interface Packing {
  readonly slots: readonly PackedSlot[];
  /** How many start in it. */
  readonly bundles: number;
}

const UNITS: readonly Unit[] = ["M", "I", "F", "B", "L"];
const BRANCH_UNIT = UNITS.indexOf("B");

/** The part of a bundle that a group fills. */
interface Piece {
  readonly starts: Template | undefined;
  /** Places in `UNITS`. */
  readonly units: readonly number[];
}

/** The pieces that may stand at one place. */
interface Step {
  readonly choices: readonly Piece[];
  readonly widest: number;
}

function stepOf(templates: readonly Template[], part: "whole" | "before" | "after"): Step {
  const choices = templates.map((template): Piece => {
    const units = TEMPLATE_UNITS[template].map((unit) => UNITS.indexOf(unit));
    const cut = (INNER_STOP[template] ?? 0) + 1;
    if (part === "after") return { starts: undefined, units: units.slice(cut) };
    return { starts: template, units: units.slice(0, part === "whole" ? undefined : cut) };
  });
  return { choices, widest: Math.max(...choices.map(({ units }) => units.length)) };
}

const WHOLE_BUNDLE = stepOf(TEMPLATES, "whole");
const HEADS = new Map(SPLITS.map((split) => [split, split && stepOf([split], "after")]));
const TAILS = new Map(SPLITS.map((split) => [split, split && stepOf([split], "before")]));

/** The ports that a class may issue to: from each unit's slots, and from any. */
interface Ports {
  readonly byUnit: readonly number[];
  readonly any: number;
  /** A bit that no other class has. */
  readonly bit: number;
}

export class SlotFinder {
  private readonly ports = new Map<string, Ports>();
  private readonly width: number;

  constructor(machine: Machine) {
    this.width = machine.issue.bundles;
    for (const [kind, masks] of Object.entries(portTable(machine))) {
      const byUnit = UNITS.map((unit) => masks[unit]);
      const any = byUnit.reduce((all, mask) => all | mask);
      this.ports.set(kind, { byUnit, any, bit: 1 << this.ports.size });
    }
  }

  /** Finishes the bundle `opens` that the group before began, and leaves `closes` half full. */
  find(group: readonly Member[], opens: Split, closes: Split): Packing | undefined {
    const ports: Ports[] = [];
    for (const { kind } of group) ports.push(must(this.ports.get(kind), "class"));
    const search = new Search(group, ports, must(this.ports.get("nop"), "class"));
    if (!search.portsRemain()) return undefined;
    const head = HEADS.get(opens);
    const tail = TAILS.get(closes);
    const plan: Step[] = [];
    if (head) plan.push(head);
    if (tail) plan.push(tail);
    for (; plan.length <= this.width; plan.splice(head ? 1 : 0, 0, WHOLE_BUNDLE)) {
      const slots = search.follow(plan);
      if (slots) return { slots, bundles: plan.length - (head ? 1 : 0) };
    }
    return undefined;
  }
}

/** Chooses a piece for each step of a plan, and a member or a nop for each of its slots. */
class Search {
  private plan: readonly Step[] = [];
  /** Filled from the end, once the search has succeeded. */
  private readonly slots: PackedSlot[] = [];
  /** The ports of each slot so far. */
  private readonly masks: number[] = [];
  /** Sets of members: those without a slot, that another waits for, and that each unit can hold. */
  private waiting: number;
  private awaited = 0;
  private readonly suited = [0, 0, 0, 0, 0];
  /** For each member, those that must stand before it. */
  private readonly before: number[] = [];
  /** Many orders of bundles lead to one state, and on a wide machine trying each takes minutes. */
  private deadEnds: Set<string> | undefined = undefined;

  constructor(
    group: readonly Member[],
    private readonly ports: readonly Ports[],
    private readonly nop: Ports,
  ) {
    this.waiting = (1 << group.length) - 1;
    for (const { kind, after } of group) {
      const bit = 1 << this.before.length;
      const { byUnit } = at(ports, this.before.length);
      for (let unit = 0; unit < UNITS.length; unit++) {
        if (byUnit[unit] !== 0) this.suited[unit] = (this.suited[unit] ?? 0) | bit;
      }
      this.before.push(kind === "branch" ? bit - 1 : after);
      if (kind !== "branch") this.awaited |= after;
    }
  }

  follow(plan: readonly Step[]): PackedSlot[] | undefined {
    this.plan = plan;
    this.deadEnds = undefined;
    let room = 0;
    for (const { widest } of plan) room += widest;
    return this.fillStep(0, room - this.ports.length) ? this.slots.reverse() : undefined;
  }

  /** Whether the slots so far leave a port for each member that has none yet. */
  portsRemain(): boolean {
    const wanted = this.masks.slice();
    for (let left = this.waiting; left !== 0; left &= left - 1) {
      wanted.push(this.ports[lowestBit(left)]?.any ?? 0);
    }
    return portsSuffice(wanted);
  }

  /** `spare` is how many more slots may go without a member. */
  private fillStep(place: number, spare: number): boolean {
    if (spare < 0 || (place > 0 && !this.portsRemain())) return false;
    if (place === this.plan.length) return true;
    const isLast = place === this.plan.length - 1;
    if (place > 0 && !isLast && this.wasTried(place, spare)) return false;
    const { choices, widest } = at(this.plan, place);
    for (const piece of choices) {
      if (isLast && !this.suitsAllWaiting(piece)) continue;
      if (this.fillSlot(place, piece, 0, spare - widest + piece.units.length)) return true;
    }
    return false;
  }

  private wasTried(place: number, spare: number): boolean {
    const state = `${place} ${spare} ${this.waiting} ${this.masks.toSorted((a, b) => a - b)}`;
    this.deadEnds ??= new Set();
    return this.deadEnds.size === this.deadEnds.add(state).size;
  }

  private suitsAllWaiting({ units }: Piece): boolean {
    let left = this.waiting;
    for (const unit of units) left &= ~(this.suited[unit] ?? 0);
    return left === 0;
  }

  /** A slot takes a nop only if no member can have it. */
  private fillSlot(place: number, piece: Piece, slot: number, spare: number): boolean {
    if (slot === piece.units.length || spare < 0) return this.fillStep(place + 1, spare);
    const unit = piece.units[slot] ?? 0;
    // Issue splits after a bundle that holds a branch, so only the last may have one.
    const barred = unit === BRANCH_UNIT && place < this.plan.length - 1;
    let left = barred ? 0 : this.candidates(unit);
    if (left === 0 && spare === 0) return false;
    do {
      const bit = left & -left;
      const member = bit === 0 ? undefined : lowestBit(bit);
      const ports = member === undefined ? this.nop : this.ports[member];
      this.waiting ^= bit;
      this.masks.push(ports?.byUnit[unit] ?? 0);
      if (this.fillSlot(place, piece, slot + 1, bit === 0 ? spare - 1 : spare)) {
        this.slots.push({ bundle: slot === 0 ? piece.starts : undefined, member });
        return true;
      }
      this.waiting ^= bit;
      this.masks.pop();
      left ^= bit;
    } while (left !== 0);
    return false;
  }

  /** Of members that are alike and that nothing waits for, only the first is worth trying. */
  private candidates(unit: number): number {
    const { waiting, awaited } = this;
    let found = 0;
    let classes = 0;
    for (let left = waiting & (this.suited[unit] ?? 0); left !== 0; left &= left - 1) {
      const member = lowestBit(left);
      if ((this.before[member] ?? 0) & waiting) continue;
      const kind = this.ports[member]?.bit ?? 0;
      if (awaited & (1 << member) || !(classes & kind)) found |= 1 << member;
      classes |= kind;
    }
    return found;
  }
}

function lowestBit(bits: number): number {
  return 31 - Math.clz32(bits & -bits);
}
