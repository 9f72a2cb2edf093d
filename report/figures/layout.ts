/**
 * Fits groups of bars to a width. Bars and type are never shrunk to fit: the groups wrap onto more
 * rows, as words do, and each name wraps under its group.
 */
import { at, largest, sum } from "../support.ts";
import { textWidth, wordsOf } from "./typography.ts";

/** In pixels: what the value axis takes, and the space between panels. */
export const AXIS_WIDTH = 48;
export const PANEL_GAP = 10;

/** A bar must be as wide as the line of type that is set along it. */
const MIN_BAR = 11;
const MAX_BAR = 28;
const GROUP_GAP = 12;
/** The space between neighbouring names. */
export const NAME_GAP = 6;
const MIN_GROUP = 54;
/** A group grows this wide, at most, to keep a word of its name whole. */
const MAX_WORD = 76;

export interface Section<Group> {
  readonly title: string;
  readonly groups: readonly Group[];
}

export interface Layout<Group> {
  /** Rows of panels. A panel is a section, or as much of one as a row holds. */
  readonly rows: readonly (readonly Section<Group>[])[];
  readonly groupWidth: number;
  readonly barWidth: number;
}

export function layOut<Group extends { name: string; bars: readonly unknown[] }>(
  sections: readonly Section<Group>[],
  width: number,
): Layout<Group> {
  const groups = sections.flatMap((section) => section.groups);
  const bars = largest(
    groups.map((group) => group.bars.length),
    1,
  );
  const longestWord = largest(
    groups.flatMap(({ name }) => wordsOf(name)).map((word) => textWidth(word)),
    0,
  );
  const narrowest = Math.max(
    MIN_GROUP,
    bars * MIN_BAR + GROUP_GAP,
    Math.min(MAX_WORD, Math.ceil(longestWord) + NAME_GAP),
  );
  const room = width - AXIS_WIDTH;
  const panels = sections.flatMap((section) =>
    split(section, Math.max(1, Math.floor(room / narrowest))),
  );
  const rows = pack(panels, (row) => groupWidthOf(row, room) >= narrowest);

  const widest = Math.max(MAX_WORD, bars * MAX_BAR + 2 * GROUP_GAP);
  const filling = rows.reduce((least, row) => Math.min(least, groupWidthOf(row, room)), widest);
  const groupWidth = Math.max(narrowest, filling);
  const barWidth = Math.min(MAX_BAR, Math.floor((groupWidth - GROUP_GAP) / bars));
  return { rows, groupWidth, barWidth };
}

/** Into the fewest panels, evenly, so that the means are not left on a row of their own. */
function split<Group>({ title, groups }: Section<Group>, capacity: number): Section<Group>[] {
  const count = Math.ceil(groups.length / capacity);
  const start = (panel: number) => Math.floor((panel * groups.length) / count);
  return Array.from({ length: count }, (_, panel) => ({
    title: panel === 0 ? title : `${title}, continued`,
    groups: groups.slice(start(panel), start(panel + 1)),
  }));
}

function pack<Panel>(
  panels: readonly Panel[],
  fits: (row: readonly Panel[]) => boolean,
): Panel[][] {
  const rows: Panel[][] = [];
  for (const panel of panels) {
    if (rows.length > 0 && fits([...at(rows, -1), panel])) at(rows, -1).push(panel);
    else rows.push([panel]);
  }
  return rows;
}

/** The width of a group if this row is to fill the room. */
function groupWidthOf(row: readonly Section<unknown>[], room: number): number {
  const groups = sum(row.map((panel) => panel.groups.length));
  return Math.floor((room - (row.length - 1) * PANEL_GAP) / groups);
}
