/** Greedy top-down list scheduling: each cycle takes the most urgent ready operations that fit. */
import type { Node } from "./graph.ts";
import { type Packer, rankOf, type Shape } from "./pack.ts";

/** The operations of one cycle, in an order that respects their dependences, branches last. */
export interface Group {
  readonly nodes: readonly Node[];
  readonly shape: Shape;
}

/**
 * Goes by each node's `priority`. Cycles in which nothing is ready have no group: the scoreboard
 * makes the machine wait.
 */
export function listSchedule(nodes: readonly Node[], packer: Packer): Group[] {
  for (const node of nodes) {
    node.rank = rankOf(node.kind);
    node.earliest = 0;
    node.waiting = 0;
    node.follows = 0;
  }
  for (const { successors } of nodes) for (const { to } of successors) to.waiting++;
  const ready: Node[] = [];
  for (const node of nodes) if (node.waiting === 0) insert(ready, node, isLessUrgent);
  const groups: Group[] = [];
  for (let cycle = 0; ready.length > 0; cycle++) {
    const group = fillCycle(ready, cycle, packer);
    if (group) groups.push(group);
  }
  return groups;
}

/** The most urgent of `ready` is its last. */
function fillCycle(ready: Node[], cycle: number, packer: Packer): Group | undefined {
  const nodes: Node[] = [];
  let shape: Shape | undefined;
  /** A bit for the rank of each class that has been refused. */
  let full = 0;
  for (let place = ready.length - 1; place >= 0; place--) {
    const node = ready[place];
    if (!node || node.earliest > cycle || full & (1 << node.rank)) continue;
    if (node.earliest < cycle) node.follows = 0;
    node.turn = 1 << nodes.length;
    const seat = insert(nodes, node, standsBefore);
    const larger = shapeOf(nodes, packer);
    if (larger.fits) {
      shape = larger;
      remove(ready, place);
      release(node, cycle, ready);
      place = ready.length;
    } else if (shape) {
      remove(nodes, seat);
      full |= 1 << node.rank;
    } else throw new Error(`no bundle can hold ${node.instr.op}`);
  }
  return shape && { nodes, shape };
}

function release({ successors, turn }: Node, cycle: number, ready: Node[]): void {
  for (const { to, latency } of successors) {
    if (to.earliest < cycle + latency) {
      to.earliest = cycle + latency;
      to.follows = 0;
    }
    if (to.earliest === cycle) to.follows |= turn;
    if (--to.waiting === 0) insert(ready, to, isLessUrgent);
  }
}

function shapeOf(group: readonly Node[], packer: Packer): Shape {
  let shape = packer.empty;
  for (const { kind, rank, follows } of group) {
    let after = 0;
    if (follows !== 0 && kind !== "branch") {
      for (let place = 0; place < group.length; place++) {
        if (follows & (group[place]?.turn ?? 0)) after |= 1 << place;
      }
    }
    shape = shape.with(rank, after);
  }
  return shape;
}

function isLessUrgent(a: Node, b: Node): boolean {
  return a.priority === b.priority ? a.index > b.index : a.priority < b.priority;
}

function standsBefore(a: Node, b: Node): boolean {
  const branches = b.kind === "branch";
  return (a.kind === "branch") === branches ? a.index < b.index : branches;
}

/** Keeps the list in order, and returns the node's place. */
function insert(list: Node[], node: Node, precedes: (a: Node, b: Node) => boolean): number {
  let place = list.push(node) - 1;
  for (; place > 0; place--) {
    const other = list[place - 1];
    if (!other || !precedes(node, other)) break;
    list[place] = other;
  }
  list[place] = node;
  return place;
}

/** As `splice`, which takes far longer on lists this short. */
function remove(list: Node[], place: number): void {
  let moved = list.pop();
  for (let to = list.length - 1; moved && to >= place; to--) {
    const next = list[to];
    list[to] = moved;
    moved = next;
  }
}
