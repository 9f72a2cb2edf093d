/** Errors and warnings in gcc's format: position, source line and caret, with the macro trail. */
import { CompileError } from "../errors.ts";
import { decodeUtf8, type Location } from "./source.ts";

const MAX_WARNINGS = 100;
const MAX_TRAIL = 8;
/** Characters shown on each side of the caret. */
const EXCERPT_RADIUS = 120;

/** Stops the translation at its first error. */
export function fail(location: Location, message: string): never {
  throw new CompileError(describe(location, `error: ${message}`));
}

export class Warnings {
  readonly messages: string[] = [];

  add(location: Location, message: string): void {
    if (this.messages.length < MAX_WARNINGS) {
      this.messages.push(describe(location, `warning: ${message}`));
    }
  }
}

function describe(location: Location, message: string): string {
  const expansions: string[] = [];
  for (let use = location.expansion; use; use = use.site.expansion) {
    // A long trail keeps its start and its end, which is the line that the user wrote.
    if (expansions.length < MAX_TRAIL || !use.site.expansion) {
      expansions.push(excerpt(use.site, `note: in expansion of macro '${use.macro}'`));
    }
  }
  return [...includeTrail(location), excerpt(location, message), ...expansions].join("\n");
}

function includeTrail(location: Location): string[] {
  const lines: string[] = [];
  let from = location.file.includedFrom;
  for (; from && lines.length < MAX_TRAIL; from = from.file.includedFrom) {
    const { path, line } = from.file.position(from.offset);
    lines.unshift(`In file included from ${path}:${line}:`);
  }
  return lines;
}

function excerpt({ file, offset }: Location, message: string): string {
  const { path, line, column } = file.position(offset);
  const text = file.lineText(offset);
  const caret = column - 1;
  const before = printable(text.slice(Math.max(0, caret - EXCERPT_RADIUS), caret));
  const after = printable(text.slice(caret, caret + EXCERPT_RADIUS));
  const number = String(line).padStart(5);
  return [
    `${path}:${line}:${column}: ${printable(message)}`,
    `${number} | ${before}${after}`,
    `${" ".repeat(number.length)} | ${before.replace(/[^\t]/gu, " ")}^`,
  ].join("\n");
}

function printable(bytes: string): string {
  return decodeUtf8(bytes).replace(/(?!\t)\p{Cc}/gu, "?");
}
