/** Measures and wraps text without a browser or a canvas, and so the same way on every host. */
import { at, sum } from "../support.ts";

/** Four faces with the same widths. */
export const FONT = "Arimo, Liberation Sans, Arial, Helvetica, sans-serif";

/** In CSS pixels: 7.5 pt. */
export const FONT_SIZE = 10;

/** The widths of the printable ASCII characters, in thousandths of the font size. */
const ASCII_WIDTHS = [
  278, 278, 355, 556, 556, 889, 667, 191, 333, 333, 389, 584, 278, 333, 278, 278, 556, 556, 556,
  556, 556, 556, 556, 556, 556, 556, 278, 278, 584, 584, 584, 556, 1015, 667, 667, 722, 722, 667,
  611, 778, 722, 278, 500, 667, 556, 833, 722, 778, 667, 778, 722, 667, 611, 722, 667, 944, 667,
  667, 611, 278, 278, 278, 469, 556, 333, 556, 556, 500, 556, 556, 278, 556, 556, 222, 222, 500,
  222, 833, 556, 556, 556, 556, 333, 500, 278, 556, 500, 722, 500, 500, 500, 334, 260, 334, 584,
];

/** Bold text is at most about this much wider. */
export const BOLD_WIDENING = 1.1;

export function textWidth(text: string, fontSize = FONT_SIZE): number {
  // An accented letter is as wide as its base, and an unknown character is taken to be square.
  const characters = [...text.normalize("NFD").replace(/\p{M}/gu, "")];
  const widths = characters.map((character) => ASCII_WIDTHS[character.charCodeAt(0) - 32] ?? 1000);
  return (sum(widths) * fontSize) / 1000;
}

/** The pieces of a name that a line may end after: it breaks at punctuation and in camelCase. */
export function wordsOf(text: string): string[] {
  return text.split(/(?<=[\s_/=-])|(?<=\D\.)|(?<=\p{Ll})(?=\p{Lu})/u);
}

/** Lines no wider than `width`. Past `maxLines` the middle goes, since names often differ at the end. */
export function wrap(text: string, width: number, maxLines: number): string[] {
  const fits = (line: string) => textWidth(line.trimEnd()) <= width;
  const pieces = text
    .replace(/\s/g, " ")
    .split(/(?<= )/)
    .flatMap((phrase) => (fits(phrase) ? phrase : wordsOf(phrase)))
    .flatMap((word) => (fits(word) ? word : [...word]));
  const lines = [""];
  for (const piece of pieces) {
    const line = at(lines, -1);
    if (line === "" || fits(line + piece)) lines[lines.length - 1] = line + piece;
    else lines.push(piece);
  }
  const kept =
    lines.length > maxLines ? [...lines.slice(0, maxLines - 2), "…", at(lines, -1)] : lines;
  return kept.map((line) => line.trim());
}
