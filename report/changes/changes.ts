/** What changed between two runs of a study, cell by cell. It is plain data, as `--json` prints it. */
import {
  CATEGORIES,
  type CellRecord,
  type PassedCell,
  type Results,
  type Status,
} from "../format.ts";
import { cellId, compareKeys, compareSettings } from "../key.ts";
import { geomean } from "../statistics/estimate.ts";
import { at, distinct, groupBy } from "../support.ts";
import { rounded } from "../wording.ts";

/** A cycle category or a function whose cycles changed. */
export interface PartChange {
  readonly name: string;
  readonly old: number;
  readonly new: number;
}

/** A cell that passed both times, with other figures or other code. */
export interface CellChange {
  readonly id: string;
  readonly old: number;
  readonly new: number;
  /** Of the old cycles; above 0 is slower. Null if the two cannot be compared. */
  readonly percent: number | null;
  /** Null if either record has no `codeHash`. */
  readonly codeChanged: boolean | null;
  /** The old and the new count, if either is above 1. The parts are summed over them. */
  readonly cores?: readonly [number, number];
  /** The largest change first. */
  readonly categories: readonly PartChange[];
  readonly functions: readonly PartChange[];
}

export interface StatusChange {
  readonly id: string;
  readonly old: Status;
  readonly new: Status;
  /** The cause of the new failure. */
  readonly error: string | null;
}

/** The change in geomean cycles over the `n` of `N` matched cells that can be compared. */
export interface GeomeanChange extends Pick<CellRecord, "suite" | "input" | "config" | "machine"> {
  readonly old: number | null;
  readonly new: number | null;
  readonly percent: number | null;
  readonly n: number;
  readonly N: number;
}

export interface Changes {
  /** With no limit, whether nothing differs. With one, whether nothing got worse by more. */
  readonly ok: boolean;
  readonly failOver: number | null;
  /** The ids of the cells that break the limit or newly fail. Without a limit, any slowdown does. */
  readonly regressions: readonly string[];
  /** How many cells are in both runs, and how many of those failed in both. */
  readonly matched: number;
  readonly failedInBoth: number;
  readonly geomeans: readonly GeomeanChange[];
  /** The worst slowdown first. */
  readonly changed: readonly CellChange[];
  readonly statusChanges: readonly StatusChange[];
  readonly onlyOld: readonly string[];
  readonly onlyNew: readonly string[];
}

type Match<Cell = CellRecord> = readonly [before: Cell, after: Cell];

/** `failOver` is the slowdown, in percent, that a cell is allowed. */
export function changesBetween(before: Results, after: Results, failOver?: number): Changes {
  const [olds, news] = [byId(before), byId(after)];
  const matches = [...news].flatMap(([id, cell]): Match[] => {
    const old = olds.get(id);
    return old ? [[old, cell]] : [];
  });
  const changed = matches
    .filter(bothPassed)
    .flatMap(cellChange)
    .sort((a, b) => (b.percent ?? Number.MAX_VALUE) - (a.percent ?? Number.MAX_VALUE));
  const statusChanges = matches
    .filter(([old, cell]) => old.status !== cell.status)
    .map(statusChange);
  const onlyOld = [...olds.keys()].filter((id) => !news.has(id));
  const onlyNew = [...news.keys()].filter((id) => !olds.has(id));
  const regressions = [
    ...[...news]
      .filter(([id, { status }]) => status !== "ok" && (olds.get(id)?.status ?? "ok") === "ok")
      .map(([id]) => id),
    ...changed
      .filter(({ percent }) => percent === null || percent > (failOver ?? 0))
      .map(({ id }) => id),
  ];
  const isSame = [changed, statusChanges, onlyOld, onlyNew].every(({ length }) => length === 0);
  return {
    ok: isSame || (failOver !== undefined && matches.length > 0 && regressions.length === 0),
    failOver: failOver ?? null,
    regressions,
    matched: matches.length,
    failedInBoth: matches.filter((match) => match.every(({ status }) => status !== "ok")).length,
    geomeans: groupBy(matches, ([{ suite, input, config, machine }]) =>
      JSON.stringify([suite, input, config, machine]),
    ).map(geomeanChange),
    changed,
    statusChanges,
    onlyOld,
    onlyNew,
  };
}

function byId({ cells }: Results): Map<string, CellRecord> {
  return new Map(cells.toSorted(compareKeys).map((cell) => [cellId(cell), cell]));
}

function bothPassed(match: Match): match is Match<PassedCell> {
  return match.every(({ status }) => status === "ok");
}

function isComparable([old, cell]: Match<PassedCell>): boolean {
  return old.scope === cell.scope && old.cycles > 0 && cell.cycles > 0;
}

function cellChange(match: Match<PassedCell>): CellChange[] {
  const [old, cell] = match;
  const codeChanged = old.codeHash && cell.codeHash ? old.codeHash !== cell.codeHash : null;
  const categories = partChanges(match, ({ accounting }) =>
    CATEGORIES.map((name) => [name, accounting[name]]),
  );
  const functions = partChanges(match, (one) =>
    one.functions.map(({ name, cycles }) => [name, cycles]),
  );
  const figures = ({
    scope,
    cycles,
    programCycles,
    codeBytes,
    instructions: { useful, squashed, nop },
  }: PassedCell) => [scope, cycles, programCycles, codeBytes, useful, squashed, nop].join();
  if (!codeChanged && categories.length + functions.length === 0 && figures(old) === figures(cell))
    return [];
  const percent = isComparable(match) ? percentChange(old.cycles, cell.cycles) : null;
  return [
    {
      id: cellId(cell),
      old: old.cycles,
      new: cell.cycles,
      percent,
      codeChanged,
      ...(old.cores + cell.cores > 2 && { cores: [old.cores, cell.cores] as const }),
      categories,
      functions,
    },
  ];
}

function partChanges(
  [old, cell]: Match<PassedCell>,
  partsOf: (cell: PassedCell) => [name: string, cycles: number][],
): PartChange[] {
  const totals = (one: PassedCell) => {
    const byName = new Map<string, number>();
    for (const [name, cycles] of partsOf(one)) byName.set(name, (byName.get(name) ?? 0) + cycles);
    return byName;
  };
  const [before, after] = [totals(old), totals(cell)];
  return distinct([...before.keys(), ...after.keys()])
    .map((name) => ({ name, old: before.get(name) ?? 0, new: after.get(name) ?? 0 }))
    .filter((part) => part.old !== part.new)
    .sort(
      (a, b) =>
        Math.abs(b.new - b.old) - Math.abs(a.new - a.old) || compareSettings(a.name, b.name),
    );
}

function statusChange([old, cell]: Match): StatusChange {
  return {
    id: cellId(cell),
    old: old.status,
    new: cell.status,
    error: cell.status === "ok" ? null : cell.error,
  };
}

function geomeanChange(matches: readonly Match[]): GeomeanChange {
  const [{ suite, input, config, machine }] = at(matches, 0);
  const counting = matches.filter(bothPassed).filter(isComparable);
  const group = { suite, input, config, machine, n: counting.length, N: matches.length };
  if (counting.length === 0) return { ...group, old: null, new: null, percent: null };
  const mean = (side: 0 | 1) => geomean(counting.map((match) => match[side].cycles));
  return {
    ...group,
    old: Math.round(mean(0)),
    new: Math.round(mean(1)),
    percent: percentChange(mean(0), mean(1)),
  };
}

/** The last bits of a geomean are the host's, so they are dropped. */
function percentChange(old: number, now: number): number {
  return rounded(Number((((now - old) / old) * 100).toFixed(11))) || 0;
}
