/** Keeps a thread on one workload, whose shared stages it holds, for as long as that has cells. */
import { append, at } from "../../compiler/ir/support.ts";
import type { CellJob } from "../jobs.ts";
import { effortOf } from "./effort.ts";

export class CellQueue {
  /** The cells of each workload, which goes by its contents since a cell may have come as JSON. */
  private readonly groups: CellJob[][];
  private started = 0;

  constructor(cells: readonly CellJob[]) {
    const groups = new Map<string, CellJob[]>();
    for (const cell of cells) append(groups, JSON.stringify(cell.workload), cell);
    // The longest go first, so that no thread is left with one at the end.
    this.groups = [...groups.values()]
      .map((group) => ({ group, effort: group.length * effortOf(at(group, 0).workload) }))
      .sort((a, b) => b.effort - a.effort)
      .map(({ group }) => group);
  }

  /** The cells of one thread. */
  *turns(): Generator<CellJob> {
    for (let group = this.another(); group; group = this.another()) {
      for (let cell = group.shift(); cell; cell = group.shift()) yield cell;
    }
  }

  clear(): void {
    for (const group of this.groups) group.length = 0;
  }

  /** A workload that no thread has, or else one to help finish. */
  private another(): CellJob[] | undefined {
    return this.groups[this.started++] ?? this.groups.find((group) => group.length > 0);
  }
}
