/** The notes that follow a load or store in the text form. */

import { byObject, type Span, type Window } from "../footprint.ts";
import type { MemoryAccess } from "../ir.ts";
import { changeAccess } from "../memory.ts";
import { distancesNote, parseDistances } from "./distances.ts";
import type { Line } from "./line.ts";

export function memoryNotes(memory: MemoryAccess): string[] {
  const { restrict, checked, tag, distances, spillSlot } = memory;
  const notes: string[] = [];
  if (restrict) notes.push(`restrict(${restrict.scope}, ${restrict.base})`);
  if (checked) notes.push(`checked(${checked.check}, ${checked.array}, ${checked.depth})`);
  if (tag)
    notes.push(`${tag.reach}(${tag.objects.map((name) => JSON.stringify(name)).join(", ")})`);
  if (tag?.footprint) notes.push(`within(${tag.footprint.map(spanText).join(", ")})`);
  if (tag?.margins) notes.push(`margins(${tag.margins.before}, ${tag.margins.after})`);
  if (distances) notes.push(distancesNote(distances));
  if (spillSlot !== undefined) notes.push(`spill(${spillSlot})`);
  return notes;
}

export function parseMemoryNotes(line: Line, plain: MemoryAccess): MemoryAccess {
  let memory = plain;
  if (line.accept("restrict")) {
    const [scope = 0, base = 0] = line.tuple(() => line.number());
    memory = changeAccess(memory, { restrict: { scope, base } });
  }
  if (line.accept("checked")) {
    const [check = 0, array = 0, depth = 0] = line.tuple(() => line.number());
    memory = changeAccess(memory, { checked: { check, array, depth } });
  }
  const reach = line.acceptOneOf(["private", "escaped", "unknown"]);
  if (reach) {
    const objects = line.tuple(() => line.string());
    const footprint =
      line.accept("within") && line.tuple(() => parseSpan(line, plain.size)).sort(byObject);
    const [before, after = 0] = line.accept("margins") ? line.tuple(() => line.number()) : [];
    const margins = before !== undefined && { margins: { before, after } };
    memory = changeAccess(memory, {
      tag: { objects, reach, ...(footprint && { footprint }), ...margins },
    });
  }
  if (line.peek() === "distances")
    memory = changeAccess(memory, { distances: parseDistances(line) });
  return line.peek() === "spill"
    ? changeAccess(memory, { spillSlot: line.named("spill") })
    : memory;
}

/** As in `"heap2" 16`, or `"heap2" 8 to * by 24 at 8`, where a star is no bound. Windows follow. */
function spanText({ object, low, high, stride, phase, windows = [] }: Span): string {
  const bound = (offset: number) => (Number.isFinite(offset) ? offset : "*");
  const rest = stride === 0 ? "" : ` to ${bound(high)} by ${stride} at ${phase}`;
  const inner = windows.map(
    ({ period, from, width }) => ` and ${from} to ${from + width} in ${period}`,
  );
  return `${JSON.stringify(object)} ${bound(low)}${rest}${inner.join("")}`;
}

function parseSpan(line: Line, size: number): Span {
  const object = line.string();
  const low = line.accept("*") ? -Infinity : line.number();
  if (!line.accept("to")) return { object, low, high: low, stride: 0, phase: low, size };
  const high = line.accept("*") ? Infinity : line.number();
  line.expect("by");
  const stride = line.number();
  line.expect("at");
  const phase = line.number();
  const windows: Window[] = [];
  while (line.accept("and")) windows.push(parseWindow(line));
  return { object, low, high, stride, phase, size, ...(windows.length > 0 && { windows }) };
}

function parseWindow(line: Line): Window {
  const from = line.number();
  line.expect("to");
  const width = line.number() - from;
  line.expect("in");
  const period = line.number();
  if (period < 1 || width < 0) line.fail("a window needs a period, and its ends in order");
  return { period, from, width };
}
