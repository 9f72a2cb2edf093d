/** Markers of a line chart that would hide one another stand side by side. */
import { at, groupBy } from "../../support.ts";
import { ratioScale } from "../axis.ts";
import { isAbsent } from "../reading.ts";
import type { Stop } from "./lines.ts";

/** Values this close, as a share of the chart's range, are under half a marker apart. */
const CLOSE = 0.02;

/** The groups of a panel's stops that tie, each in the order of its lines. `values` are the whole chart's. */
export function tiesAmong(stops: readonly Stop[], values: readonly number[]): Stop[][] {
  const scaled = ratioScale(values) === "log" ? Math.log : (value: number) => value;
  const reach = CLOSE * (scaled(Math.max(1, ...values)) - scaled(Math.min(1, ...values)));
  const points = stops.flatMap((stop) =>
    isAbsent(stop.reading) ? [] : { stop, y: scaled(stop.reading.value) },
  );
  const groups: (typeof points)[] = [];
  for (const column of groupBy(points, ({ stop }) => String(stop.step))) {
    for (const [index, point] of column.sort((a, b) => a.y - b.y).entries()) {
      if (index > 0 && point.y - at(column, index - 1).y <= reach) at(groups, -1).push(point);
      else groups.push([point]);
    }
  }
  return groups
    .filter((group) => group.length > 1)
    .map((group) => group.map(({ stop }) => stop).sort((a, b) => a.line - b.line));
}

/** How far each tied marker stands from its step: `size` from the next, if the group has room for that. */
export function shiftsOf(ties: readonly Stop[][], size: number, room: number): Map<Stop, number> {
  return new Map(
    ties.flatMap((group) => {
      const pitch = Math.min(size, room / (group.length - 1));
      return group.map((stop, index) => [stop, (index - (group.length - 1) / 2) * pitch] as const);
    }),
  );
}
