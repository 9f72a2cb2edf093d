/**
 * Source text and places in it. Text is held one byte to a character, so string literals keep their
 * bytes whatever the file's encoding.
 */
import { at } from "../ir/support.ts";

/** Where a token was spelled and, if that is in a macro's body, where the macro was used. */
export interface Location {
  readonly file: SourceFile;
  readonly offset: number;
  readonly expansion: Expansion | undefined;
}

export interface Expansion {
  readonly macro: string;
  readonly site: Location;
}

/** The file and line that a location claims to have, after `#line`. */
export interface PresumedPosition {
  readonly path: string;
  readonly line: number;
  readonly column: number;
}

interface Renumbering {
  readonly path: string;
  /** Added to the index of a physical line. */
  readonly shift: number;
}

/** One inclusion of a file, with its line endings normalised and its continued lines joined. */
export class SourceFile {
  readonly text: string;
  /** Where each physical line starts in `text`. */
  private readonly lineStarts = [0];
  private readonly renumberings: Renumbering[];
  private readonly renumberingStarts = [0];

  constructor(
    readonly path: string,
    bytes: string,
    readonly includedFrom?: Location,
  ) {
    this.renumberings = [{ path, shift: 1 }];
    const text = bytes.replace(/^\xef\xbb\xbf/, "").replace(/\r\n?/g, "\n");
    let removed = 0;
    for (let end = text.indexOf("\n"); end >= 0; end = text.indexOf("\n", end + 1)) {
      let last = end - 1;
      while (text[last] === " " || text[last] === "\t") last--;
      if (text[last] === "\\") removed += end + 1 - last;
      this.lineStarts.push(end + 1 - removed);
    }
    this.text = removed > 0 ? text.replace(/\\[ \t]*\n/g, "") : text;
  }

  /** Gives the line after the one holding `offset` a new number and, optionally, a new path. */
  renumber(offset: number, line: number, path = this.position(offset).path): void {
    const next = lastAtOrBefore(this.lineStarts, offset) + 1;
    this.renumberings.push({ path, shift: line - next });
    this.renumberingStarts.push(next);
  }

  position(offset: number): PresumedPosition {
    const index = lastAtOrBefore(this.lineStarts, offset);
    const { path, shift } = at(this.renumberings, lastAtOrBefore(this.renumberingStarts, index));
    return { path, line: index + shift, column: offset - at(this.lineStarts, index) + 1 };
  }

  /** The bytes of the physical line that holds `offset`. */
  lineText(offset: number): string {
    const index = lastAtOrBefore(this.lineStarts, offset);
    return this.text.slice(this.lineStarts[index], this.lineStarts[index + 1]).replace("\n", "");
  }
}

function lastAtOrBefore(sorted: readonly number[], value: number): number {
  let low = 0;
  let high = sorted.length - 1;
  while (low < high) {
    const middle = (low + high + 1) >> 1;
    if ((sorted[middle] ?? 0) <= value) low = middle;
    else high = middle - 1;
  }
  return low;
}

/** The position of a location or, inside macros, of the outermost macro's use. */
export function presumedPosition(location: Location): PresumedPosition {
  const { file, offset } = outermost(location);
  return file.position(offset);
}

/** The location itself or, inside macros, that of the outermost macro's use. */
export function outermost(location: Location): Location {
  let site = location;
  while (site.expansion) site = site.expansion.site;
  return site;
}

export function byteString(bytes: Uint8Array): string {
  const chunk = 8192;
  let text = "";
  for (let start = 0; start < bytes.length; start += chunk) {
    text += Reflect.apply(String.fromCharCode, undefined, bytes.subarray(start, start + chunk));
  }
  return text;
}

export function encodeUtf8(text: string): string {
  return byteString(new TextEncoder().encode(text));
}

export function decodeUtf8(bytes: string): string {
  if (!/[\x80-\xff]/.test(bytes)) return bytes;
  return new TextDecoder().decode(Uint8Array.from(bytes, (byte) => byte.charCodeAt(0)));
}
