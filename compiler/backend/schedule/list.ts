/** Greedy top-down list scheduling: each cycle takes the most urgent ready operations that fit. */
import { at } from "../../ir/support.ts";
import type { Node } from "./graph.ts";
import type { Member, Packer } from "./pack.ts";

/** The operations of one cycle, in an order that respects their dependences, branches last. */
export interface Group {
  readonly nodes: readonly Node[];
  readonly members: readonly Member[];
}

/** Cycles in which nothing is ready have no group: the scoreboard makes the machine wait. */
export function listSchedule(
  nodes: readonly Node[],
  priority: Float64Array,
  packer: Packer,
): Group[] {
  const first = at(nodes, 0).index;
  const place = (node: Node): number => node.index - first;
  const waitingFor = new Int32Array(nodes.length);
  const earliest = new Int32Array(nodes.length);
  for (const { successors } of nodes) {
    for (const { to } of successors) waitingFor[place(to)] = at(waitingFor, place(to)) + 1;
  }
  const byUrgency = (a: Node, b: Node): number =>
    at(priority, place(b)) - at(priority, place(a)) || a.index - b.index;
  const ready = nodes.filter((node) => waitingFor[place(node)] === 0).sort(byUrgency);
  const release = (node: Node, cycle: number): void => {
    for (const { to, latency } of node.successors) {
      earliest[place(to)] = Math.max(at(earliest, place(to)), cycle + latency);
      waitingFor[place(to)] = at(waitingFor, place(to)) - 1;
      if (waitingFor[place(to)] !== 0) continue;
      const before = ready.findIndex((other) => byUrgency(to, other) < 0);
      ready.splice(before < 0 ? ready.length : before, 0, to);
    }
  };

  const groups: Group[] = [];
  for (let cycle = 0; ready.length > 0; cycle++) {
    let group: Group = { nodes: [], members: [] };
    const full = new Set<Node["kind"]>();
    const mayJoin = (node: Node) => at(earliest, place(node)) <= cycle && !full.has(node.kind);
    for (let node = ready.find(mayJoin); node; node = ready.find(mayJoin)) {
      const larger = groupOf([...group.nodes, node]);
      if (packer.pack(larger.members)) {
        group = larger;
        ready.splice(ready.indexOf(node), 1);
        release(node, cycle);
      } else if (group.nodes.length > 0) full.add(node.kind);
      else throw new Error(`no bundle can hold ${node.instr.op}`);
    }
    if (group.nodes.length > 0) groups.push(group);
  }
  return groups;
}

function groupOf(unordered: Node[]): Group {
  const isBranch = (node: Node): number => Number(node.kind === "branch");
  const nodes = unordered.sort((a, b) => isBranch(a) - isBranch(b) || a.index - b.index);
  const members = nodes.map((node, place) => {
    let after = 0;
    for (let earlier = 0; earlier < place && node.kind !== "branch"; earlier++) {
      if (at(nodes, earlier).successors.some(({ to }) => to === node)) after |= 1 << earlier;
    }
    return { kind: node.kind, after };
  });
  return { nodes, members };
}
