/** A dependence profile as text: the ranking, and then what is in each construct's way. */
import { basename } from "node:path";
import { append, at } from "../../compiler/ir/support.ts";
import { counted, grouped, listed, percent, printable } from "../../report/wording.ts";
import type {
  Dependence,
  DependenceProfile,
  ProfiledConstruct,
  ProfiledVariable,
  SourceLine,
} from "../depprofile/format.ts";
import { columns } from "./terminal.ts";

/** How many variables of each kind a construct shows. */
const MAX_ROWS = 4;
const MAX_NAME_LENGTH = 32;

export function dependenceReport(profile: DependenceProfile): string {
  const { instructions, staticConstructs, constructs, heavySerial } = profile;
  const ran = `${counted(instructions, "instruction")} ran`;
  if (staticConstructs === 0) return `${ran}, in no loop or call.`;
  const heading = `${ran}, in ${grouped(staticConstructs)} of the program's loops and calls.`;
  if (constructs.length === 0) return `${heading}\nNone lasts as long as --min-duration.`;
  const shown = [...constructs, ...heavySerial];
  const place = placeWriter(shown);
  const labels = shown.map((_, index) => (index < constructs.length ? `${index + 1}` : "-"));
  const table = columns(
    [
      ["", "Construct", "Line", "Share", "Instances", "Mean", "Overlap", "Verdict"],
      ...shown.map((construct, index) => [
        labels[index] ?? "",
        clipped(title(construct)),
        place(construct),
        percent(construct.share),
        grouped(construct.instances),
        grouped(construct.meanDuration),
        `${Math.round(100 * construct.overlap)}%`,
        verdictText(construct),
      ]),
    ],
    "rllrrrrl",
  );
  if (heavySerial.length > 0) table.splice(1 + constructs.length, 0, "     Heavy, but serial:");
  const details = shown.flatMap((construct, index) => {
    const lines = obstacles(construct, place);
    const label = index < constructs.length ? `${index + 1}. ` : "";
    return lines.length > 0
      ? ["", `${label}${title(construct)}, ${place(construct)}`, ...lines]
      : [];
  });
  return [
    heading,
    "The fittest come first. Overlap is the time that could run beside what follows.",
    "",
    ...table,
    ...details,
    ...(details.length > 0 ? ["", LEGEND] : []),
  ].join("\n");
}

const LEGEND = `A -> B at N (+M): line B follows line A by N instructions at least (and M more pairs).
RAW: read after write. WAR: write after read. WAW: write after write.`;

function title({ callee, function: holder }: ProfiledConstruct): string {
  return oneLine(callee === undefined ? `loop in ${holder}` : `call ${callee}`);
}

function verdictText({ verdict, io, reductions }: ProfiledConstruct): string {
  if (verdict === "io") return "I/O";
  if (verdict === "rewrite") return reductions.length > 0 ? "reduce" : "privatise";
  return io ? `${verdict}, I/O` : verdict;
}

type PlaceWriter = (line: SourceLine) => string;

/** A file goes without its folder, unless another that is shown has the same name. */
function placeWriter(constructs: readonly ProfiledConstruct[]): PlaceWriter {
  const lines = constructs.flatMap((construct) => [
    construct,
    ...dependencesOf(construct).flatMap(({ from, to, variable }) => [
      from,
      to,
      variable.allocatedAt ?? to,
    ]),
  ]);
  const files = [...new Set(lines.map(({ file }) => file))];
  return ({ file, line }) => {
    const isAmbiguous = files.some((other) => other !== file && basename(other) === basename(file));
    return `${oneLine(isAmbiguous ? file : basename(file))}:${line}`;
  };
}

function dependencesOf(construct: ProfiledConstruct): Dependence[] {
  const { readAfterWrite, distant, reductions, writeAfterRead, writeAfterWrite } = construct;
  return [...readAfterWrite, ...distant, ...reductions, ...writeAfterRead, ...writeAfterWrite];
}

/** An edge, with its kind or its operator. */
type Tagged = Dependence & { readonly tag: string };

/** A row for each variable, under the first advice that applies to it, with its shortest edge. */
function obstacles(construct: ProfiledConstruct, place: PlaceWriter): string[] {
  const advised = new Set<string>();
  const rows: string[][] = [];
  const blocks = new Map<string, string[]>();
  for (const [advice, edges] of Object.entries(edgesByAdvice(construct))) {
    const byVariable = new Map<string, Tagged[]>();
    for (const edge of edges) {
      const key = JSON.stringify(edge.variable);
      if (!advised.has(key)) append(byVariable, key, edge);
    }
    for (const key of byVariable.keys()) advised.add(key);
    [...byVariable.values()].slice(0, MAX_ROWS).forEach((own, index) => {
      const { variable, from, to, distance, tag } = at(own, 0);
      const name = variableText(variable, construct);
      const end = from.file === to.file ? `${to.line}` : place(to);
      const more = own.length > 1 ? ` (+${own.length - 1})` : "";
      const edge = `${tag} ${place(from)} -> ${end} at ${grouped(distance)}${more}`;
      rows.push([index === 0 ? advice : "", name, edge]);
      if (variable.allocatedAt) append(blocks, place(variable.allocatedAt), name);
    });
    if (byVariable.size > MAX_ROWS) rows.push(["", `and ${byVariable.size - MAX_ROWS} more`]);
  }
  const inexact = construct.reductions.filter(({ rounds }) => rounds);
  const rounding = inexact.map(({ variable }) => clipped(variable.name));
  const notes = [
    ...[...blocks].map(([line, names]) => `Allocated at ${line}: ${few(names)}.`),
    ...(inexact.length > 0 ? [`Another order would round ${few(rounding)} differently.`] : []),
    ...(construct.io ? ["It does input or output, which must stay in order."] : []),
  ];
  return [...columns(rows, "lll"), ...notes.map((note) => `  ${note}`)].map((line) => ` ${line}`);
}

function edgesByAdvice(construct: ProfiledConstruct): Record<string, Tagged[]> {
  const { readAfterWrite, distant, reductions, writeAfterRead, writeAfterWrite } = construct;
  const tagged = (edges: readonly Dependence[], tag: string) =>
    edges.map((edge) => ({ ...edge, tag }));
  return {
    "waits for": tagged(readAfterWrite, "RAW"),
    "needs later": tagged(distant, "RAW"),
    reduce: reductions.map((edge) => ({ ...edge, tag: `by ${edge.operator}` })),
    privatise: [...tagged(writeAfterRead, "WAR"), ...tagged(writeAfterWrite, "WAW")],
  };
}

function variableText(variable: ProfiledVariable, construct: ProfiledConstruct): string {
  const { name, storage, function: holder = construct.function } = variable;
  if (storage === "global") return `${clipped(name)} (global)`;
  const full = `${name} (in ${holder})`;
  return clipped(holder === construct.function || full.length > MAX_NAME_LENGTH ? name : full);
}

function few(names: readonly string[]): string {
  return listed([...new Set(names)], 2);
}

function clipped(name: string): string {
  const letters = [...oneLine(name)];
  if (letters.length <= MAX_NAME_LENGTH) return letters.join("");
  return `${letters.slice(0, MAX_NAME_LENGTH - 3).join("")}...`;
}

/** A name must not break a row, or turn the text around. */
function oneLine(name: string): string {
  return printable(name).replace(/[\n\t\p{Cf}\p{Zl}\p{Zp}]/gu, (character) =>
    character.length > 1 ? "?" : `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );
}
