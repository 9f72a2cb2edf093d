/** Fits the operations of one issue group into bundle templates and ports. */
import { TEMPLATES, type Template } from "../../ir/ir.ts";
import { at, sum } from "../../ir/support.ts";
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

/** The first is as wide as any. */
const WHOLE_BUNDLES = TEMPLATES.map((starts): Piece => ({ starts, units: TEMPLATE_UNITS[starts] }));

function half(template: Template, side: "before" | "after"): Piece[] {
  const cut = (INNER_STOP[template] ?? 0) + 1;
  const units = TEMPLATE_UNITS[template];
  if (side === "after") return [{ starts: undefined, units: units.slice(cut) }];
  return [{ starts: template, units: units.slice(0, cut) }];
}

/** The answers for one group, and for the longer groups that begin with it. */
interface Known {
  /** By the splits at either end; null where the group does not fit. */
  readonly answers: (PackedSlot[] | null | undefined)[];
  readonly longer: Map<OpClass, (Known | undefined)[]>;
}

/** Remembers its answers, since programs ask the same few over and over. */
export class Packer {
  private readonly ports: PortTable;
  private readonly known: Known = { answers: [], longer: new Map() };

  constructor(private readonly machine: Machine) {
    this.ports = portTable(machine);
  }

  /**
   * The group's slots in the fewest bundles, if it can issue in one cycle. It finishes the bundle
   * `opens` that the group before began, and leaves `closes` half full for the next.
   */
  pack(group: readonly Member[], opens?: Split, closes?: Split): PackedSlot[] | undefined {
    const { answers } = group.reduce(extend, this.known);
    const variant = SPLITS.indexOf(opens) * SPLITS.length + SPLITS.indexOf(closes);
    if (answers[variant] === undefined)
      answers[variant] = this.search(group, opens, closes) ?? null;
    return answers[variant] ?? undefined;
  }

  private search(group: readonly Member[], opens: Split, closes: Split): PackedSlot[] | undefined {
    if (!portsSuffice(group.map(({ kind }) => anyPort(this.ports, kind)))) return undefined;
    const head = opens ? [half(opens, "after")] : [];
    const tail = closes ? [half(closes, "before")] : [];
    for (let whole = 0; head.length + whole + tail.length <= this.machine.issue.bundles; whole++) {
      const plan = [...head, ...new Array<Piece[]>(whole).fill(WHOLE_BUNDLES), ...tail];
      const search = new Search(group, plan, this.ports);
      if (search.succeeds()) return search.slots;
    }
    return undefined;
  }
}

function anyPort(ports: PortTable, kind: OpClass): number {
  const { M, I, F, B, L } = ports[kind];
  return M | I | F | B | L;
}

function extend({ longer }: Known, { kind, after }: Member): Known {
  let alike = longer.get(kind);
  if (!alike) {
    alike = [];
    longer.set(kind, alike);
  }
  alike[after] ??= { answers: [], longer: new Map() };
  return alike[after];
}

/** Chooses a piece for each step of a plan, and a member or a nop for each of its slots. */
class Search {
  readonly slots: PackedSlot[] = [];
  private readonly masks: number[] = [];
  /** A bit for each member that has a slot. */
  private placed = 0;
  /** A bit for each member that another waits for. */
  private readonly awaited: number;
  /** Many orders of bundles lead to one state, and on a wide machine trying each takes minutes. */
  private readonly deadEnds = new Set<string>();

  constructor(
    private readonly group: readonly Member[],
    private readonly plan: readonly (readonly Piece[])[],
    private readonly ports: PortTable,
  ) {
    this.awaited = group.reduce(
      (all, { kind, after }) => (kind === "branch" ? all : all | after),
      0,
    );
  }

  succeeds(): boolean {
    const room = sum(this.plan.map((choices) => at(choices, 0).units.length));
    return this.fillStep(0, room - this.group.length);
  }

  /** `spare` is how many more slots may go without a member. */
  private fillStep(step: number, spare: number): boolean {
    if (spare < 0) return false;
    const state = `${step} ${spare} ${this.placed} ${this.masks.toSorted((a, b) => a - b)}`;
    if (this.deadEnds.has(state)) return false;
    this.deadEnds.add(state);
    if (!this.portsRemain()) return false;
    const choices = this.plan[step];
    if (!choices) return true;
    const widest = at(choices, 0).units.length;
    return choices.some((piece) =>
      this.fillSlot(step, piece, 0, spare - widest + piece.units.length),
    );
  }

  /** Whether the slots so far leave a port for each member that has none yet. */
  private portsRemain(): boolean {
    const waiting = this.group.filter((_, i) => !(this.placed & (1 << i)));
    return portsSuffice([...this.masks, ...waiting.map(({ kind }) => anyPort(this.ports, kind))]);
  }

  private fillSlot(step: number, piece: Piece, slot: number, spare: number): boolean {
    const unit = piece.units[slot];
    if (!unit || spare < 0) return this.fillStep(step + 1, spare);
    const bundle = slot === 0 ? piece.starts : undefined;
    const attempt = (member: number | undefined, kind: OpClass): boolean => {
      const bit = member === undefined ? 0 : 1 << member;
      this.placed ^= bit;
      this.slots.push({ bundle, member });
      this.masks.push(this.ports[kind][unit]);
      if (this.fillSlot(step, piece, slot + 1, bit ? spare : spare - 1)) return true;
      this.placed ^= bit;
      this.slots.pop();
      this.masks.pop();
      return false;
    };
    // Issue splits after a bundle that holds a branch, so only the last may have one.
    const candidates = unit === "B" && step < this.plan.length - 1 ? [] : this.candidates(unit);
    if (candidates.length === 0) return spare > 0 && attempt(undefined, "nop");
    return candidates.some((member) => attempt(member, at(this.group, member).kind));
  }

  /** Of members that are alike and that nothing waits for, only the first is worth trying. */
  private candidates(unit: Unit): number[] {
    const { group, placed, awaited } = this;
    const found: number[] = [];
    group.forEach(({ kind, after }, i) => {
      const before = kind === "branch" ? (1 << i) - 1 : after;
      if (placed & (1 << i) || before & ~placed || this.ports[kind][unit] === 0) return;
      if (awaited & (1 << i) || !found.some((j) => at(group, j).kind === kind)) found.push(i);
    });
    return found;
  }
}
