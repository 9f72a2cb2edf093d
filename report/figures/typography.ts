/** Measures and fits text without a browser or a font file, and so the same way everywhere. */
import { at, distinct, largest } from "../support.ts";
import { printable } from "../wording.ts";

/** Four faces with the same widths. */
export const FONT = "Arimo, Liberation Sans, Arial, Helvetica, sans-serif";

/** In ems, as every width here is. */
export const LINE_HEIGHT = 1.15;

/** The widths of the printable ASCII characters, in thousandths of the font size. */
const ASCII_WIDTHS = [
  278, 278, 355, 556, 556, 889, 667, 191, 333, 333, 389, 584, 278, 333, 278, 278, 556, 556, 556,
  556, 556, 556, 556, 556, 556, 556, 278, 278, 584, 584, 584, 556, 1015, 667, 667, 722, 722, 667,
  611, 778, 722, 278, 500, 667, 556, 833, 722, 778, 667, 778, 722, 667, 611, 722, 667, 944, 667,
  667, 611, 278, 278, 278, 469, 556, 333, 556, 556, 500, 556, 556, 278, 556, 556, 222, 222, 500,
  222, 833, 556, 556, 556, 556, 333, 500, 278, 556, 500, 722, 500, 500, 500, 334, 260, 334, 584,
];

const SIGN_WIDTHS: Readonly<Record<string, number>> = { "×": 584, "†": 556, "≈": 549, "–": 556 };

/** Bold text is at most about this much wider. */
export const BOLD_WIDENING = 1.12;

export function textWidth(text: string): number {
  // An accented letter is as wide as its base, and an unknown character is taken to be square.
  let width = 0;
  for (const character of text.normalize("NFD").replace(/\p{M}/gu, "")) {
    width += ASCII_WIDTHS[character.charCodeAt(0) - 32] ?? SIGN_WIDTHS[character] ?? 1000;
  }
  return width / 1000;
}

export function widest(texts: readonly string[]): number {
  return largest(texts.map(textWidth), 0);
}

/** A user's text as one line that any file can hold. */
export function legible(text: string): string {
  return printable(text).replace(/\s/g, " ");
}

/** The pieces of a name that a line may end after: it breaks at punctuation and in camelCase. */
export function wordsOf(text: string): string[] {
  return text.split(/(?<=[\s_/=-])|(?<=\D\.)|(?<=\p{Ll})(?=\p{Lu})/u);
}

/** Lines no wider than `width`. Past `maxLines` the middle goes, since names often differ at the end. */
export function wrap(text: string, width: number, maxLines = Number.POSITIVE_INFINITY): string[] {
  const fits = (line: string) => textWidth(line.trimEnd()) <= width;
  const pieces = text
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

/** Names no wider than `width`. Each loses its middle, or whichever part keeps them all apart. */
export function shortened(names: readonly string[], width: number): string[] {
  const whole = distinct(names);
  const cuts = [0.5, 0.8, 0.2, 1, 0].map((head) => whole.map((name) => cut(name, width, head)));
  const short =
    cuts.find((texts) => distinct(texts).length === whole.length) ??
    whole.map((name, index) =>
      textWidth(name) <= width ? name : `${cut(name, width - 2.5, 0.5)} (${index + 1})`,
    );
  return names.map((name) => at(short, whole.indexOf(name)));
}

/** `head` is the share of what is kept that comes before the ellipsis. */
function cut(name: string, width: number, head: number): string {
  const characters = [...name];
  let text = name;
  for (let kept = characters.length - 1; kept > 0 && textWidth(text) > width; kept--) {
    const front = Math.round(kept * head);
    text = characters.toSpliced(front, characters.length - kept, "…").join("");
  }
  return text;
}
