/** One schedule of a stretch, in which some loads are set free and, if asked for, checked. */
import { ALWAYS } from "../../analysis/predication/bdd.ts";
import { copyInstr, makeInstr } from "../../ir/instr.ts";
import { isExit } from "../../ir/ops.ts";
import { at, must, sum } from "../../ir/support.ts";
import { addEdge, type Node } from "../schedule/graph.ts";
import { orderNodes } from "../schedule/order.ts";
import { addDependences, findHoisted, type Stretch } from "../schedule/stretch.ts";
import { holdBelowCheck } from "./slice.ts";
import { releaseFromStores } from "./stores.ts";

/** What a load may leave behind. */
export interface Freedom {
  readonly exits: boolean;
  readonly guard: boolean;
  readonly stores: boolean;
}

export interface FreeLoad {
  /** The load as the stretch has it, and as this trial does. */
  readonly home: Node;
  readonly node: Node;
  readonly freedom: Freedom;
  readonly check: Node | undefined;
  /** The stores that it would have had to follow. */
  stores: readonly Node[];
  /** What depends on it and may rise above its check. */
  dependents: readonly Node[];
}

export class Trial {
  readonly loads: FreeLoad[] = [];
  readonly order: readonly Node[];
  readonly hoisted: ReadonlySet<Node>;
  private readonly stretch: Stretch;
  private readonly places: ReadonlyMap<Node, number>;
  private readonly cycles = new Map<Node, number>();

  constructor(original: Stretch, freedoms: ReadonlyMap<Node, Freedom>, checked: boolean) {
    const nodes: Node[] = [];
    for (const home of original.nodes) this.add(nodes, home, freedoms.get(home), checked);
    this.stretch = { ...original, nodes };
    addDependences(this.stretch);
    for (const load of this.loads) {
      if (load.freedom.stores) load.stores = releaseFromStores(nodes, load.node);
      if (load.check) load.dependents = placeCheck(nodes, load, load.check);
    }
    const groups = orderNodes(this.stretch).map((group) => group.nodes);
    this.order = groups.flat();
    this.places = new Map(this.order.map((node, place) => [node, place]));
    this.hoisted = new Set(findHoisted(this.stretch, this.order));
    this.time(groups);
  }

  precedes(first: Node, second: Node): boolean {
    return must(this.places.get(first), "place") < must(this.places.get(second), "place");
  }

  passedStore({ node, stores }: FreeLoad): boolean {
    return stores.some((store) => this.precedes(node, store));
  }

  /** Whether the load issues before its guard would have been known. */
  passedGuard({ home, node, freedom }: FreeLoad): boolean {
    const { guard } = home.instr;
    if (!freedom.guard || guard === undefined) return false;
    const earlier = this.stretch.nodes.slice(0, node.index);
    const writer = earlier.findLast(({ instr }) => instr.dests.includes(guard));
    return writer !== undefined && this.cycleOf(node) <= this.cycleOf(writer);
  }

  /** The cycles that so many passes through the stretch take, if every load hits. */
  cost(entering: number): number {
    const { nodes, tail } = this.stretch;
    const taken = (node: Node): number => sum(node.instr.weights);
    const length = Math.max(...nodes.map((node) => this.cycleOf(node) + tail(node)));
    const onward = Math.max(0, entering - sum(nodes.map(taken)));
    return onward * length + sum(nodes.map((node) => taken(node) * this.cycleOf(node)));
  }

  private cycleOf(node: Node): number {
    return must(this.cycles.get(node), "cycle");
  }

  private add(nodes: Node[], home: Node, freedom: Freedom | undefined, checked: boolean): void {
    let node: Node = { ...home, index: nodes.length, successors: [] };
    if (freedom?.exits) node = { ...node, mobility: "marked" };
    if (freedom?.guard) {
      const instr = copyInstr(home.instr);
      instr.guard = undefined;
      node = { ...node, instr, guard: ALWAYS, writes: ALWAYS };
    }
    nodes.push(node);
    if (!freedom) return;
    const check = checked ? makeCheck(home, freedom, nodes.length) : undefined;
    if (check) nodes.push(check);
    this.loads.push({ home, node, freedom, check, stores: [], dependents: [] });
  }

  private time(groups: readonly (readonly Node[])[]): void {
    const earliest = new Int32Array(this.order.length);
    let cycle = 0;
    for (const group of groups) {
      cycle = Math.max(cycle + 1, ...group.map(({ index }) => at(earliest, index)));
      for (const node of group) {
        this.cycles.set(node, cycle);
        for (const { to, latency } of node.successors) {
          earliest[to.index] = Math.max(at(earliest, to.index), cycle + latency);
        }
      }
    }
  }
}

function makeCheck(home: Node, { stores }: Freedom, index: number): Node {
  const { type, dests, guard, position } = home.instr;
  const instr = makeInstr("check", stores ? "i64" : type, [], stores ? [] : dests.slice(), {
    guard,
    position,
  });
  return {
    ...home,
    instr,
    kind: "alu",
    index,
    mobility: "fixed",
    address: undefined,
    successors: [],
  };
}

/** A check stays where its load was: after the same exits and stores. Returns the dependents. */
function placeCheck(nodes: readonly Node[], { node, stores }: FreeLoad, check: Node): Node[] {
  const exit = nodes.slice(0, check.index).findLast(({ instr }) => isExit(instr));
  if (exit) addEdge(exit, check, 0);
  addEdge(node, check, check.instr.args.length);
  for (const store of stores) addEdge(store, check, 0);
  return holdBelowCheck(node, check, nodes.slice(check.index + 1));
}
