/** Finds each access's conflicts with earlier ones, and charges them to the constructs between. */
import type { Position } from "../../compiler/ir/ir.ts";
import { append, at } from "../../compiler/ir/support.ts";
import type { AccessNote } from "../../compiler/link/notes.ts";
import type { ProfiledVariable } from "./format.ts";
import type { Cell, Read, Region } from "./shadow.ts";
import type { Construct, Instance, Timeline } from "./timeline.ts";
import type { Accumulation } from "./updates.ts";

/** One read or write in the source. */
export interface Site {
  readonly position: Position;
  readonly note: AccessNote | undefined;
  /** For the library's accesses, the function that the program called. */
  readonly callee: string | undefined;
  /** It is the read or the write of an update such as `sum += x`. */
  readonly accumulation: Accumulation | undefined;
  /** It writes an induction variable of this loop. */
  readonly steps: Construct | undefined;
}

export type EdgeKind =
  "readAfterWrite" | "writeAfterRead" | "writeAfterWrite" | "reductions" | "distant";

export interface Edge {
  readonly construct: Construct;
  readonly kind: EdgeKind;
  readonly variable: ProfiledVariable;
  readonly head: Site;
  readonly tail: Site;
  distance: number;
}

export class Conflicts {
  readonly edges = new Map<Construct, Edge[]>();
  private readonly bySites = new Map<Site, Map<Site, Edge[]>>();

  constructor(private readonly timeline: Timeline) {}

  access(region: Region, offset: number, size: number, site: Site, writes: boolean): void {
    region.fit(offset, size);
    const { width, variable } = region;
    for (let index = offset / width; index < (offset + size) / width; index++) {
      if (writes) this.write(region.cell(index), variable, site);
      else this.read(region.cell(index), variable, site);
    }
  }

  read(cell: Cell, variable: ProfiledVariable, site: Site): void {
    const { writer, writtenAt, reads } = cell;
    if (writer && writtenAt <= this.timeline.lastChange) {
      const kind = reduces(writer, reads, site) ? "reductions" : "readAfterWrite";
      const exempt = cell.stepped ? writer.steps : undefined;
      this.charge(kind, variable, writer, writtenAt, site, exempt);
    }
    this.remember(reads, site);
  }

  write(cell: Cell, variable: ProfiledVariable, site: Site): void {
    const { writer, writtenAt, reads } = cell;
    const { now, innermost } = this.timeline;
    // A step is none if something else has assigned the variable in this iteration.
    const isOwn = writtenAt <= innermost.entry || (cell.stepped && writer?.steps === site.steps);
    const exempt = isOwn ? site.steps : undefined;
    if (variable.storage !== "temporary") {
      if (writer) this.charge("writeAfterWrite", variable, writer, writtenAt, site, exempt);
      for (const read of reads) {
        this.charge("writeAfterRead", variable, read.site, read.time, site, exempt);
      }
    }
    cell.writer = site;
    cell.writtenAt = now;
    cell.stepped = exempt !== undefined;
    if (reads.length > 0) cell.reads = [];
  }

  /**
   * Adds a read, and drops those of the same site that it makes needless. One is still needed if it
   * could violate a finished instance, or is the site's last in an earlier iteration of a running loop.
   */
  private remember(reads: Read[], site: Site): void {
    const { timeline } = this;
    let later: Instance | undefined;
    for (let index = reads.length - 1; index >= 0; index--) {
      const { site: reader, time } = at(reads, index);
      if (reader !== site) continue;
      const around = timeline.activeAt(time);
      const isLastCarried = around !== later && runningLoop(around) !== undefined;
      later = around;
      if (isLastCarried || timeline.now - time <= (around.childAt(time)?.duration ?? 0)) continue;
      reads.copyWithin(index, index + 1).pop();
    }
    reads.push({ site, time: timeline.now });
  }

  /** Goes through the finished instances around the head, from the outermost in. */
  private charge(
    kind: EdgeKind,
    variable: ProfiledVariable,
    head: Site,
    time: number,
    tail: Site,
    exempt: Construct | undefined,
  ): void {
    const { timeline } = this;
    if (time > timeline.lastChange) return;
    const distance = timeline.now - time;
    const around = timeline.activeAt(time);
    const outermost = around.childAt(time);
    // A loop's end waits for its iterations, so only a loop that is still running is charged.
    const loop = runningLoop(around);
    if (loop && loop !== exempt) {
      const isRead = kind === "readAfterWrite";
      const isDistant = isRead && distance > (outermost?.duration ?? 0);
      const found = isDistant ? "distant" : kind;
      this.record({ construct: loop, kind: found, variable, head, tail, distance });
      if (isRead) outermost?.awaited(distance);
    }
    for (let inner = outermost; inner && distance <= inner.duration; inner = inner.childAt(time)) {
      const { construct } = inner;
      if (construct?.callee === undefined) continue;
      this.record({ construct, kind, variable, head, tail, distance });
      if (kind === "readAfterWrite") inner.awaited(distance);
    }
  }

  private record(edge: Edge): void {
    const { construct, kind, variable, head, tail, distance } = edge;
    let heads = this.bySites.get(tail);
    if (!heads) {
      heads = new Map();
      this.bySites.set(tail, heads);
    }
    const known = heads
      .get(head)
      ?.find(
        (old) => old.construct === construct && old.kind === kind && old.variable === variable,
      );
    if (known) {
      known.distance = Math.min(known.distance, distance);
      return;
    }
    append(heads, head, edge);
    append(this.edges, construct, edge);
  }
}

/** The loop that an active instance is a run of, if it is one. */
function runningLoop({ construct, children }: Instance): Construct | undefined {
  const inner = children.at(-1)?.construct;
  return !construct && inner?.callee === undefined ? inner : undefined;
}

/** One update follows another of its kind, and nothing has looked at the value between them. */
function reduces(writer: Site, reads: readonly Read[], reader: Site): boolean {
  const operator = writer.accumulation?.operator;
  if (operator === undefined || reader.accumulation?.operator !== operator) return false;
  return reads.every(({ site }) => site.accumulation?.operator === operator);
}
