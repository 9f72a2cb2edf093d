/**
 * Estimates of how much room text takes in a LaTeX table, in points. They follow Computer Modern,
 * which is a little wider than the ACM's and the IEEE's fonts, so they err on the safe side.
 */
import { printable } from "../../wording.ts";
import { latexText } from "../latex.ts";

export const FONT_SIZE = 8;
export const LINE_HEIGHT = 9.5;

/** A longer word may be broken, into pieces that fit any column. */
export const MAX_WORD = 90;
const MAX_PIECE = 45;

const EMS: readonly (readonly [characters: RegExp, width: number])[] = [
  [/[ijl.,:;!'|[\]]/, 0.31],
  [/[ frstI()-]/, 0.41],
  [/[a-ln-vx-z\d/*_]/, 0.56],
  [/[A-LN-VX-Zw]/, 0.8],
];
const WIDEST_EMS = 1.05;
const CODE_EMS = 5.5;

const ASCII_EMS = Array.from({ length: 128 }, (_, code) => emsOf(String.fromCharCode(code)));

export function textWidth(text: string): number {
  let ems = 0;
  for (const character of printable(text)) {
    ems += ASCII_EMS[character.charCodeAt(0)] ?? emsOf(character);
  }
  return FONT_SIZE * ems;
}

function emsOf(character: string): number {
  const known = EMS.find(([characters]) => characters.test(character));
  return known?.[1] ?? (latexText(character).includes("U+") ? CODE_EMS : WIDEST_EMS);
}

/** The runs of text that stay on one line, each with the space that follows it. */
export function piecesOf(text: string): string[] {
  const words = text.normalize().split(/(?<=\s)/);
  return words.flatMap((word) =>
    textWidth(word) <= MAX_WORD ? [word] : word.split(/(?<=[._=/])(?![\d\s])/).flatMap(chopped),
  );
}

function chopped(word: string): string[] {
  const pieces = [""];
  for (const character of word) {
    const last = pieces.pop() ?? "";
    const fits = textWidth(last + character) <= MAX_PIECE;
    pieces.push(...(fits ? [last + character] : [last, character]));
  }
  return pieces;
}

export function linesOf(text: string, room: number): number {
  if (/^[!-~]*$/.test(text) && textWidth(text) <= MAX_WORD) return 1;
  let [lines, used] = [1, 0];
  for (const piece of piecesOf(text)) {
    if (used > 0 && used + textWidth(piece.trimEnd()) > room) [lines, used] = [lines + 1, 0];
    used += textWidth(piece);
  }
  return lines;
}
