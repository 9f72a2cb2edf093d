/** Finds each cell's baseline, and the speedup over it or the reason that there is none. */
import type { CellKey, CellRecord, FailedCell, PassedCell, Results, StudyInfo } from "../format.ts";
import { cellId } from "../key.ts";

export interface Measured {
  readonly cell: PassedCell;
  readonly baseline: PassedCell;
  /** The baseline's cycles over the cell's, not yet rounded. */
  readonly speedup: number;
}

export interface Unmeasured {
  readonly cell: CellRecord | undefined;
  readonly baseline: CellRecord | undefined;
  readonly speedup: null;
  readonly reason:
    | FailedCell["status"]
    | "not run"
    | "no cycles"
    | "other scope"
    | "baseline failed"
    | "no baseline";
}

export type Outcome = Measured | Unmeasured;

/** The cell to compare with: the baseline's config and settings, with all else the same. */
export function baselineKey(key: CellKey, baseline: StudyInfo["baseline"]): CellKey {
  const { suite, benchmark, input, machine, layout } = key;
  const point = { ...key.point, ...baseline.set };
  return { suite, benchmark, input, config: baseline.config, variant: [], machine, point, layout };
}

/** Returns a look-up of the outcome at any key, whether or not that cell was run. */
export function matchBaselines({ study, cells }: Results): (key: CellKey) => Outcome {
  const byId = new Map(cells.map((cell) => [cellId(cell), cell]));
  return (key) => judge(byId.get(cellId(key)), byId.get(cellId(baselineKey(key, study.baseline))));
}

function judge(cell: CellRecord | undefined, baseline: CellRecord | undefined): Outcome {
  const none = (reason: Unmeasured["reason"]) => ({ cell, baseline, speedup: null, reason });
  if (cell === undefined) return none("not run");
  if (cell.status !== "ok") return none(cell.status);
  if (cell.cycles === 0) return none("no cycles");
  if (baseline === undefined || baseline.cycles === 0) return none("no baseline");
  if (baseline.status !== "ok") return none("baseline failed");
  if (baseline.scope !== cell.scope) return none("other scope");
  return { cell, baseline, speedup: baseline.cycles / cell.cycles };
}

export function isMeasured(outcome: Outcome): outcome is Measured {
  return outcome.speedup !== null;
}

export function hasFailed({ cell }: Outcome): boolean {
  return cell !== undefined && cell.status !== "ok";
}

/** Whether the cell is sound, and lacks a speedup only because of its baseline. */
export function lacksOnlyBaseline({ reason }: Unmeasured): boolean {
  return reason === "no baseline" || reason === "baseline failed";
}
