/** Which items of a run wait for which (Nicolay, step 3), and the words for why. */
import type { Site } from "../../../analysis/definitions.ts";
import { exposedFootprint, meetInErrno } from "../../../analysis/nests/concurrent.ts";
import { type Conflict, type Conflicts, usesMemory } from "../../../analysis/nests/conflicts.ts";
import type { Item } from "../../../analysis/nests/sequences.ts";
import {
  describeConflict,
  describeOperation,
  describeScalar,
} from "../../../analysis/nests/wording.ts";
import { footprintsMeet } from "../../../ir/footprint.ts";
import type { Instr, Operand, Position } from "../../../ir/ir.ts";
import { at, must } from "../../../ir/support.ts";

type Edge = { readonly source: number } & (
  | { readonly conflict: Conflict }
  | { readonly definition: Instr }
);

export class Edges {
  /** For each item, the edges into it that no others imply, and the mask of all that it waits for. */
  private readonly into: Edge[][] = [];
  private readonly needs: bigint[] = [];

  constructor(
    items: readonly Item[],
    private readonly conflicts: Conflicts,
  ) {
    const accesses = items.map(({ sites }) => sites.filter(usesMemory));
    const definers = new Map<Operand, { source: number; definition: Instr }>();
    for (const [number, { sites }] of items.entries()) {
      const operands = sites.flatMap(({ instr }) => instr.args);
      const values = operands.flatMap((operand) => definers.get(operand) ?? []);
      const edges: Edge[] = [];
      let needs = 0n;
      for (let source = number - 1; source >= 0; source--) {
        if ((needs >> BigInt(source)) & 1n) continue;
        const edge =
          values.find((value) => value.source === source) ??
          this.throughMemory(source, at(accesses, source), at(accesses, number), at(sites, 0));
        if (!edge) continue;
        edges.push(edge);
        needs |= (1n << BigInt(source)) | at(this.needs, source);
      }
      this.into.push(edges);
      this.needs.push(needs);
      for (const { instr } of sites) {
        for (const dest of instr.dests) definers.set(dest, { source: number, definition: instr });
      }
    }
  }

  sourcesOf(item: number): number[] {
    return at(this.into, item).map(({ source }) => source);
  }

  waitsFor(later: number, earlier: number): boolean {
    return ((at(this.needs, later) >> BigInt(earlier)) & 1n) === 1n;
  }

  /** Names a dependence on the way from one item to another that waits for it. */
  describe(earlier: number, later: number, from: Position | undefined): string {
    const leadsOn = ({ source }: Edge) => source === earlier || this.waitsFor(source, earlier);
    for (let item = later; ; ) {
      const edge = must(at(this.into, item).findLast(leadsOn), "path");
      if ("conflict" in edge) return this.describeMemory(edge.conflict, from);
      if (edge.source === earlier) {
        const scalar = describeScalar(edge.definition, this.conflicts.evolutions.defs, from);
        return `a flow dependence through ${scalar}`;
      }
      item = edge.source;
    }
  }

  private throughMemory(
    source: number,
    firsts: readonly Site[],
    seconds: readonly Site[],
    { block }: Site,
  ): Edge | undefined {
    const { conflicts } = this;
    for (const conflict of conflicts.between(firsts, seconds)) {
      if (conflicts.arises(conflict, conflicts.evolutions.loops.loopOf(block))) {
        return { source, conflict };
      }
    }
    return undefined;
  }

  private describeMemory(conflict: Conflict, from: Position | undefined): string {
    const [first, second] = [conflict.first.instr, conflict.second.instr];
    const ends = `from ${describeOperation(first, from)} to ${describeOperation(second, from)}`;
    if (meetInErrno(first, second)) return `a dependence on errno ${ends}`;
    for (const [kind, earlier, later] of first.memory && second.memory ? [] : KINDS) {
      const others = exposedFootprint(second, later) ?? [];
      const shared = exposedFootprint(first, earlier)?.filter((s) => footprintsMeet([s], others));
      if (!shared?.[0]) continue;
      return `${kind} dependence on ${describeObject(shared[0].object)} ${ends}`;
    }
    return describeConflict(conflict, this.conflicts, from);
  }
}

const KINDS = [
  ["a flow", "writes", "reads"],
  ["an anti", "reads", "writes"],
  ["an output", "writes", "writes"],
] as const;

function describeObject(name: string): string {
  if (name.startsWith("@")) return name.slice(1);
  return name.includes("/") ? `a local variable of ${name.split("/")[0]}` : "heap memory";
}
