/** Keeps a thread on one workload, whose shared stages it holds, for as long as that has cells. */
import { statSync } from "node:fs";
import { resolve } from "node:path";
import { append, sum } from "../../compiler/ir/support.ts";
import type { CellJob } from "../jobs.ts";

export class CellQueue {
  /** The cells of each workload, which goes by its contents since a cell may have come as JSON. */
  private readonly groups: CellJob[][];
  private started = 0;

  constructor(cells: readonly CellJob[]) {
    const groups = new Map<string, CellJob[]>();
    for (const cell of cells) append(groups, JSON.stringify(cell.workload), cell);
    // The longest go first, so that no thread is left with one at the end.
    this.groups = [...groups.values()]
      .map((group) => ({ group, effort: group.length * sourceBytes(group[0]) }))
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

/** Compiling takes most of a cell's time, and this is all that is known of it beforehand. */
function sourceBytes(cell: CellJob | undefined): number {
  if (!cell) return 0;
  const { folder, files, copies } = cell.workload.sources;
  try {
    return sum(files.map((name) => statSync(resolve(folder, copies?.[name] ?? name)).size));
  } catch {
    // The cell itself will report the file.
    return 0;
  }
}
