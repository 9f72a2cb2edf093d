/**
 * The dependence graph of a loop's body. A statement is a store, a call, an inner loop or a carried
 * scalar, with all the loads and arithmetic that it needs. Statements that share those each get a
 * copy; one that needs another's own value stays with it, since scalars are not expanded.
 */
import type { Site } from "../../../analysis/definitions.ts";
import { isZero } from "../../../analysis/dependence/system.ts";
import { acts, type Body, type Slice } from "../../../analysis/nests/body.ts";
import { isCarried, reversed } from "../../../analysis/nests/carried.ts";
import type { Conflict, Conflicts } from "../../../analysis/nests/conflicts.ts";
import { carriedScalars, scalarCells } from "../../../analysis/nests/scalars.ts";
import type { Item } from "../../../analysis/nests/sequences.ts";
import { phiInput } from "../../../ir/cfg.ts";
import type { Instr } from "../../../ir/ir.ts";
import { append, at } from "../../../ir/support.ts";

export interface Statement extends Slice {
  /** The item that it must run, or else the phi that it must carry. */
  readonly root?: Item;
  readonly phi?: Instr;
}

export interface Edge {
  readonly from: Statement;
  readonly to: Statement;
  /** A dependence in memory, or the definition of a scalar. */
  readonly cause: Conflict | Instr;
  /** It runs against the body's order. */
  readonly isBackward: boolean;
}

export class DependenceGraph {
  readonly statements: readonly Statement[];
  readonly edges: Edge[] = [];
  private readonly successors = new Map<Statement, Statement[]>();
  private readonly users = new Map<Instr, Statement[]>();

  constructor(
    private readonly body: Body,
    private readonly conflicts: Conflicts,
  ) {
    const { counted, items } = body;
    const { loops } = conflicts.evolutions;
    const roots = items.filter(
      (item) => acts(item) || item.span?.inside.some((block) => loops.isHeader(block)),
    );
    const isRoot = (item: Item): boolean => roots.includes(item);
    this.statements = [
      ...roots.map((root) => ({ root, ...body.slice([root], [], isRoot) })),
      ...carriedScalars(counted).map((phi) => ({
        phi,
        ...body.slice([], [phiInput(phi, counted.latch)], isRoot),
      })),
    ];
    if (this.statements.length < 2) return;
    for (const statement of this.statements) {
      const own = statement.items.filter((item) => item === statement.root || !isRoot(item));
      for (const { instr } of own.flatMap(({ sites }) => sites))
        append(this.users, instr, statement);
    }
    this.addMemoryEdges();
    this.addScalarEdges();
  }

  /** All that must run no earlier than one of these, with them. */
  reachedFrom(statements: readonly Statement[]): Set<Statement> {
    const reached = new Set(statements);
    for (const from of reached) for (const to of this.successors.get(from) ?? []) reached.add(to);
    return reached;
  }

  /** The strongly connected components, by their first statements. */
  components(): Statement[][] {
    const reach = new Map(this.statements.map((each) => [each, this.reachedFrom([each])]));
    const components = new Map<Statement | undefined, Statement[]>();
    for (const a of this.statements) {
      const leader = this.statements.find((b) => reach.get(a)?.has(b) && reach.get(b)?.has(a));
      append(components, leader, a);
    }
    return [...components.values()];
  }

  private addScalarEdges(): void {
    const { model, evolutions } = this.conflicts;
    for (const user of this.statements) {
      for (const source of this.statements) {
        const { root, phi } = source;
        if (phi && user.phis.includes(phi)) this.tie([source], [user], phi);
        if (!root || root === user.root || !user.items.includes(root)) continue;
        const definitions = root.sites.map(({ instr }) => instr).filter((i) => i.dests.length > 0);
        const isRead = ({ dests }: Instr): boolean =>
          user.items.some(
            (item) => item !== root && item.sites.some((s) => s.instr.args.includes(at(dests, 0))),
          );
        this.tie([source], [user], definitions.find(isRead) ?? at(definitions, 0));
      }
    }
    for (const cell of model === "memory" ? scalarCells(evolutions, this.body.counted.loop) : []) {
      const users = this.users.get(cell) ?? [];
      if (users.length > 1) this.tie(users.slice(0, 1), users.slice(1), cell);
    }
  }

  private addMemoryEdges(): void {
    const { conflicts } = this;
    const { loop } = this.body.counted;
    const places = new Map(this.body.items.flatMap(({ sites }, i) => sites.map((s) => [s, i])));
    const sites = [...places.keys()];
    for (const conflict of conflicts.across(sites, sites)) {
      const { first, second } = conflict;
      if ((places.get(first) ?? 0) < (places.get(second) ?? 0)) {
        const pair = conflicts.pair(conflict, loop.parent);
        const isForward =
          pair?.overlap.where(...isZero(pair.distance(loop))).isPossible() !== false ||
          isCarried(conflict, loop, conflicts);
        if (isForward) this.link(this.usersOf(first), this.usersOf(second), conflict);
      } else if (isCarried(conflict, loop, conflicts)) this.addBackwardEdge(conflict);
    }
  }

  /** A false one gives way to what keeps each live range whole, and the last write last. */
  private addBackwardEdge(conflict: Conflict): void {
    const [later, earlier] = [this.usersOf(conflict.first), this.usersOf(conflict.second)];
    const scope = { loops: [this.body.counted.loop] };
    const reuse = this.conflicts.liveRanges.reuse(reversed(conflict), scope);
    if (!reuse) {
      this.link(later, earlier, conflict, true);
      return;
    }
    if (reuse.isLiveOut) this.link(earlier, later, reversed(conflict));
    for (const { store, load } of reuse.ranges) {
      const [writers, readers] = [this.usersOf(store), this.usersOf(load)];
      this.link(writers, readers, { first: store, second: load });
      const others = readers.filter((reader) => !writers.includes(reader));
      this.link(others, writers, { first: load, second: store }, true);
    }
  }

  private usersOf({ instr }: Site): Statement[] {
    return this.users.get(instr) ?? [];
  }

  private tie(some: readonly Statement[], others: readonly Statement[], cause: Instr): void {
    this.link(some, others, cause);
    this.link(others, some, cause, true);
  }

  private link(
    sources: readonly Statement[],
    sinks: readonly Statement[],
    cause: Edge["cause"],
    isBackward = false,
  ): void {
    for (const from of sources) {
      for (const to of sinks) {
        append(this.successors, from, to);
        this.edges.push({ from, to, cause, isBackward });
      }
    }
  }
}
