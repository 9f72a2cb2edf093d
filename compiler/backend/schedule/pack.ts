/** Fits the operations of one issue group into bundle templates and ports. */
import { TEMPLATES, type Template } from "../../ir/ir.ts";
import { at } from "../../ir/support.ts";
import type { Machine } from "../../target/machine.ts";
import type { OpClass } from "../../target/op-class.ts";
import {
  INNER_STOP,
  type PortTable,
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

/** The part of a bundle that a group fills. */
interface Piece {
  readonly starts: Template | undefined;
  readonly units: readonly Unit[];
}

const WHOLE_BUNDLES = TEMPLATES.map((starts): Piece => ({ starts, units: TEMPLATE_UNITS[starts] }));

function half(template: Template, side: "before" | "after"): Piece[] {
  const cut = (INNER_STOP[template] ?? 0) + 1;
  const units = TEMPLATE_UNITS[template];
  if (side === "after") return [{ starts: undefined, units: units.slice(cut) }];
  return [{ starts: template, units: units.slice(0, cut) }];
}

/** Remembers its answers, since programs ask the same few over and over. */
export class Packer {
  private readonly ports: PortTable;
  private readonly known = new Map<string, (PackedSlot[] | null)[]>();

  constructor(private readonly machine: Machine) {
    this.ports = portTable(machine);
  }

  /**
   * The group's slots in the fewest bundles, if it can issue in one cycle. It finishes the bundle
   * `opens` that the group before began, and leaves `closes` half full for the next.
   */
  pack(group: readonly Member[], opens?: Split, closes?: Split): PackedSlot[] | undefined {
    let key = "";
    for (const { kind, after } of group) key += `${kind}${after}`;
    const answers = this.known.get(key) ?? [];
    this.known.set(key, answers);
    const variant = SPLITS.indexOf(opens) * SPLITS.length + SPLITS.indexOf(closes);
    if (answers[variant] === undefined)
      answers[variant] = this.search(group, opens, closes) ?? null;
    return answers[variant] ?? undefined;
  }

  private search(group: readonly Member[], opens: Split, closes: Split): PackedSlot[] | undefined {
    const anyPort = group.map(({ kind }) =>
      Object.values(this.ports[kind]).reduce((a, b) => a | b),
    );
    if (!portsSuffice(anyPort)) return undefined;
    const head = opens ? [half(opens, "after")] : [];
    const tail = closes ? [half(closes, "before")] : [];
    for (let whole = 0; head.length + whole + tail.length <= this.machine.issue.bundles; whole++) {
      const plan = [...head, ...new Array<Piece[]>(whole).fill(WHOLE_BUNDLES), ...tail];
      const slots = this.fill(group, plan, 0, [], []);
      if (slots) return slots;
    }
    return undefined;
  }

  /** Chooses a piece for each step of `plan`. `placed` has a bit for each member that has a slot. */
  private fill(
    group: readonly Member[],
    plan: readonly (readonly Piece[])[],
    placed: number,
    slots: PackedSlot[],
    masks: number[],
  ): PackedSlot[] | undefined {
    const waiting = group.filter((_, i) => (placed & (1 << i)) === 0).length;
    const [choices, ...later] = plan;
    if (!choices) return waiting === 0 && portsSuffice(masks) ? slots : undefined;
    if (waiting > plan.length * 3 || !portsSuffice(masks)) return undefined;
    const fillSlot = (
      piece: Piece,
      slot: number,
      done: number,
      sofar: PackedSlot[],
      ports: number[],
    ): PackedSlot[] | undefined => {
      const unit = piece.units[slot];
      if (!unit) return this.fill(group, later, done, sofar, ports);
      // Issue splits after a bundle that holds a branch, so only the last may have one.
      const candidates = unit === "B" && later.length > 0 ? [] : this.candidates(group, done, unit);
      for (const member of candidates.length > 0 ? candidates : [undefined]) {
        const kind = member === undefined ? "nop" : at(group, member).kind;
        const found = fillSlot(
          piece,
          slot + 1,
          member === undefined ? done : done | (1 << member),
          [...sofar, { bundle: slot === 0 ? piece.starts : undefined, member }],
          [...ports, this.ports[kind][unit]],
        );
        if (found) return found;
      }
      return undefined;
    };
    for (const piece of choices) {
      const found = fillSlot(piece, 0, placed, slots, masks);
      if (found) return found;
    }
    return undefined;
  }

  /** Of members that are alike and that nothing waits for, only the first is worth trying. */
  private candidates(group: readonly Member[], placed: number, unit: Unit): number[] {
    const awaited = group.reduce(
      (all, { kind, after }) => (kind === "branch" ? all : all | after),
      0,
    );
    const found: number[] = [];
    group.forEach(({ kind, after }, i) => {
      const before = kind === "branch" ? (1 << i) - 1 : after;
      if (placed & (1 << i) || before & ~placed || this.ports[kind][unit] === 0) return;
      if (awaited & (1 << i) || !found.some((j) => at(group, j).kind === kind)) found.push(i);
    });
    return found;
  }
}
