/**
 * Any text as LaTeX. The result is ASCII, needs no package, means the same in the OT1 and T1 font
 * encodings, and is safe in a caption or at the start of a table's row.
 */
import { printable } from "../wording.ts";

/** Reads "x command y command", since a character and a command hold no space. */
function commands(pairs: string, wrap: (command: string) => string): [string, string][] {
  return [...pairs.matchAll(/(\S+) (\S+)/g)].map(([, character = "", command = ""]) => [
    character,
    wrap(command),
  ]);
}

const TEXT = String.raw`
  \ \textbackslash ~ \textasciitilde ^ \textasciicircum < \textless > \textgreater | \textbar
  – \textendash — \textemdash ‘ \textquoteleft ’ \textquoteright “ \textquotedblleft
  ” \textquotedblright … \dots ¡ \textexclamdown ¿ \textquestiondown § \S ¶ \P £ \pounds
  © \copyright ® \textregistered ™ \texttrademark € \texteuro
  ß \ss æ \ae Æ \AE œ \oe Œ \OE ø \o Ø \O ł \l Ł \L ı \i`;

const MATH = String.raw`
  † \dagger ‡ \ddagger × \times ÷ \div − - ± \pm · \cdot • \bullet ° ^\circ ′ ^\prime ¹ ^1 ² ^2 ³ ^3
  ⁿ ^n ≈ \approx ∼ \sim ≠ \neq ≡ \equiv ≤ \leq ≥ \geq ≪ \ll ≫ \gg ∞ \infty √ \surd ∈ \in ¬ \neg
  → \rightarrow ← \leftarrow ↔ \leftrightarrow ⇒ \Rightarrow ↑ \uparrow ↓ \downarrow
  α \alpha β \beta γ \gamma δ \delta ε \varepsilon ζ \zeta η \eta θ \theta ι \iota κ \kappa
  λ \lambda μ \mu µ \mu ν \nu ξ \xi ο o π \pi ρ \rho ς \varsigma σ \sigma τ \tau υ \upsilon
  φ \varphi χ \chi ψ \psi ω \omega Γ \Gamma Δ \Delta Θ \Theta Λ \Lambda Ξ \Xi Π \Pi Σ \Sigma
  Υ \Upsilon Φ \Phi Ψ \Psi Ω \Omega`;

/** TeX has no commands for the Greek capitals that look like Latin ones. */
const LOOKALIKES = "Α A Β B Ε E Ζ Z Η H Ι I Κ K Μ M Ν N Ο O Ρ P Τ T Χ X ‐ - ‑ -";

const CHARACTERS: ReadonlyMap<string, string> = new Map([
  ...[..."#$%&_{}"].map((character): [string, string] => [character, `\\${character}`]),
  // After \\ or a rule, these would be read as an argument.
  ...[..."[]*"].map((character): [string, string] => [character, `{${character}}`]),
  // OT1 has a straight double quote only in its typewriter font.
  ['"', "\\texttt{\\char34}"],
  ["`", "\\`{}"],
  ["\u00a0", "~"],
  ...commands(TEXT, (command) => `${command}{}`),
  ...commands(MATH, (command) => `\\ensuremath{${command}}`),
  ...commands(LOOKALIKES, (letter) => letter),
]);

/** The combining marks that both encodings can set. */
const ACCENTS: Readonly<Record<string, string>> = {
  "\u0300": "`",
  "\u0301": "'",
  "\u0302": "^",
  "\u0303": "~",
  "\u0304": "=",
  "\u0306": "u",
  "\u0307": ".",
  "\u0308": '"',
  "\u030a": "r",
  "\u030b": "H",
  "\u030c": "v",
  "\u0323": "d",
  "\u0327": "c",
};

/** A character that pdfLaTeX has no glyph for is shown by its code, as in [U+4E2D]. */
export function latexText(text: string): string {
  if (/^[A-Za-z\d.]*$/.test(text)) return text;
  const line = printable(text.replace(/[^\S\u00a0]+/g, " ")).normalize();
  // A doubled hyphen, comma or apostrophe would join into a dash or a quotation mark.
  return [...line]
    .map(latexCharacter)
    .join("")
    .replace(/([-,'])(?=\1)/g, "$1{}");
}

function latexCharacter(character: string): string {
  const plain = /[ -~]/.test(character) ? character : undefined;
  return CHARACTERS.get(character) ?? plain ?? accented(character) ?? codeOf(character);
}

function accented(character: string): string | undefined {
  const [base = "", mark = "", ...others] = character.normalize("NFD");
  const accent = ACCENTS[mark];
  if (accent === undefined || others.length > 0) return undefined;
  if (/[A-Za-z]/.test(base)) {
    const losesDot = /[ij]/.test(base) && !"cd".includes(accent);
    return `\\${accent}{${losesDot ? `\\${base}` : base}}`;
  }
  const isGreek = /\p{Script=Greek}/u.test(base) && CHARACTERS.has(base);
  return isGreek && accent === "'" ? `\\ensuremath{\\acute{${CHARACTERS.get(base)}}}` : undefined;
}

function codeOf(character: string): string {
  const code = (character.codePointAt(0) ?? 0).toString(16).toUpperCase().padStart(4, "0");
  return `{[U+${code}]}\\allowbreak{}`;
}
