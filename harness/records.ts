/** Makes a cell's record from how its run ended. */
import type { CellKey, CellRecord, FailedCell, PassedCell } from "../report/format.ts";
import { cellId } from "../report/key.ts";
import { NO_FIGURES } from "../report/no-figures.ts";
import type { Statistics } from "../simulator/types.ts";

export type Circumstances = Pick<PassedCell, "verifiedAgainst" | "profiledOn" | "warnings">;
export type Failure = Pick<FailedCell, "status" | "error">;

interface Named {
  readonly key: CellKey;
  readonly repeat: string;
}

interface Placed extends Named {
  readonly machine: { readonly cores: number };
}

export function passedRecord(
  key: CellKey,
  circumstances: Circumstances,
  { sites: _, ...statistics }: Statistics,
  passes: PassedCell["passes"],
): PassedCell {
  return {
    ...identity(key, statistics),
    status: "ok",
    ...circumstances,
    ...statistics,
    passes,
    functions: [...statistics.functions],
  };
}

export function failedRecord(
  { key, repeat, machine }: Placed,
  failure: Failure,
  circumstances: Circumstances = { verifiedAgainst: null, profiledOn: null, warnings: [] },
): FailedCell {
  return { ...identity(key, machine), ...failure, repeat, ...circumstances, ...NO_FIGURES };
}

/** The record of a cell that differs from this one only in what it is called. */
export function renamedRecord(record: CellRecord, { key, repeat }: Named): CellRecord {
  const renamed = { ...record, ...identity(key, record) };
  return renamed.status === "ok" ? renamed : { ...renamed, repeat };
}

export function withoutLines(record: CellRecord): CellRecord {
  if (record.status !== "ok") return record;
  const { lines: _lines, remarks: _remarks, ...rest } = record;
  return rest;
}

function identity(key: CellKey, { cores }: Placed["machine"]) {
  return { id: cellId(key), ...key, variant: [...key.variant], cores };
}
