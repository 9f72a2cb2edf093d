/** A record's `lines` and `remarks`. */
import type { Remark as PassRemark } from "../../../compiler/index.ts";
import type { Position } from "../../../compiler/ir/ir.ts";
import { at, must } from "../../../compiler/ir/support.ts";
import type { Remark, SourceLine } from "../../../report/format.ts";
import { compareSettings } from "../../../report/key.ts";
import { type Charged, cyclesOf, type Share, shares, writtenIn } from "./origins.ts";
import { type SourceText, shownFile } from "./source-text.ts";

const MAX_LINES = 40;
const MAX_REMARKS = 24;
/** Of all cycles: what a line needs to be listed, and a block for its remarks to be. */
const LEAST_LINE_SHARE = 0.001;
const LEAST_BLOCK_SHARE = 0.01;

export interface HotLines {
  readonly lines: SourceLine[];
  readonly remarks: Remark[];
}

export function hotLines(
  charged: readonly Charged[],
  remarks: readonly PassRemark[],
  source: SourceText,
): HotLines {
  const cycles = cyclesOf(charged);
  const placed = charged.filter(({ position }) => position);
  const lineOf = (each: Charged) => `${writtenIn(each)} ${lineKey(positionOf(each))}`;
  const hottest = shares(placed, lineOf, LEAST_LINE_SHARE * cycles).slice(0, MAX_LINES);
  const blocks = shares(charged, ({ block }) => block, LEAST_BLOCK_SHARE * cycles);
  const heat = new Map<string, number>();
  const warm = (key: string, more: number) => heat.set(key, (heat.get(key) ?? 0) + more);
  for (const line of hottest) warm(lineKey(positionOf(at(line.members, 0))), line.cycles);
  for (const block of blocks) {
    const positions = block.key.instrs.flatMap(({ position }) => inlineChain(position));
    for (const key of new Set(positions.map(lineKey))) warm(key, block.cycles);
  }
  return {
    lines: hottest.map((line) => sourceLine(line, source)),
    remarks: hottestRemarks(remarks, heat),
  };
}

function sourceLine(
  { members, cycles, accounting }: Share<string>,
  source: SourceText,
): SourceLine {
  const first = at(members, 0);
  const { file, line } = positionOf(first);
  const text = source.line(file, line)?.trim();
  const place = { file: shownFile(file), line, function: writtenIn(first) };
  return { ...place, ...(text ? { text } : {}), cycles, accounting };
}

/** `heat` has the cycles of each line that matters, plus those of the hot blocks with code of it. */
function hottestRemarks(
  remarks: readonly PassRemark[],
  heat: ReadonlyMap<string, number>,
): Remark[] {
  const distinct = new Map<string, { remark: Remark; cycles: number }>();
  for (const { pass, position, reason } of remarks) {
    const cycles = position && heat.get(lineKey(position));
    if (!position || !cycles) continue;
    const remark = { pass, file: shownFile(position.file), line: position.line, reason };
    distinct.set(JSON.stringify(remark), { remark, cycles });
  }
  return [...distinct.values()]
    .sort((a, b) => b.cycles - a.cycles)
    .slice(0, MAX_REMARKS)
    .map(({ remark }) => remark)
    .sort((a, b) => compareSettings(a.file, b.file) || a.line - b.line);
}

function inlineChain(position: Position | undefined): Position[] {
  return position ? [position, ...inlineChain(position.inlined?.at)] : [];
}

function positionOf({ position }: Charged): Position {
  return must(position, "position");
}

function lineKey({ file, line }: Position): string {
  return `${file}:${line}`;
}
