/** Finds the first difference between what a run did and what it should have done. */
import { counted } from "../../report/wording.ts";
import type { GuestOutput, Run } from "../../simulator/index.ts";
import type { Tolerance } from "../jobs.ts";

export interface Behaviour extends GuestOutput {
  readonly exitCode: number;
}

/** Characters shown on each side of a difference. */
const CONTEXT = 40;
/** Digits within a word, such as a hexadecimal checksum, are not a number. */
const NUMBER = /(?<![\w.])[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?(?!\w|\.\d)/g;

export function behaviourOf({ outcome, output }: Run): Behaviour {
  if (outcome.kind !== "exited") throw new Error("only a run that exited can be compared");
  return { ...output, exitCode: outcome.status };
}

export function firstDifference(
  actual: Behaviour,
  wanted: Behaviour,
  tolerance?: Tolerance,
): string | undefined {
  const compare = (what: string, got: Uint8Array | undefined, want: Uint8Array | undefined) => {
    if (!got) return `${what} was not written`;
    if (!want) return `${what} was written, and should not have been`;
    return Buffer.compare(got, want) === 0 ? undefined : textDifference(what, got, want, tolerance);
  };
  const names = [...new Set([...wanted.files.keys(), ...actual.files.keys()])].sort();
  const differences = [
    compare("stdout", actual.stdout, wanted.stdout),
    compare("stderr", actual.stderr, wanted.stderr),
    actual.exitCode === wanted.exitCode
      ? undefined
      : `the exit status is ${actual.exitCode}, and should be ${wanted.exitCode}`,
    ...names.map((name) => compare(`file ${name}`, actual.files.get(name), wanted.files.get(name))),
  ];
  return differences.find((difference) => difference !== undefined);
}

function textDifference(
  what: string,
  gotBytes: Uint8Array,
  wantBytes: Uint8Array,
  tolerance: Tolerance | undefined,
): string | undefined {
  const got = Buffer.from(gotBytes).toString("latin1");
  const want = Buffer.from(wantBytes).toString("latin1");
  const offsets = tolerance ? beyondTolerance(got, want, tolerance) : unequal(got, want, [0, 0]);
  if (!offsets) return undefined;
  const [gotAt, wantAt] = offsets;
  const lines = want.slice(0, wantAt).split("\n");
  const column = (lines.at(-1) ?? "").length + 1;
  const allowance = tolerance ? ", beyond the tolerance" : "";
  return [
    `${what} differs at line ${lines.length}, column ${column}${allowance}`,
    `  expected: ${excerpt(want, wantAt)}`,
    `  actual:   ${excerpt(got, gotAt)}`,
  ].join("\n");
}

/** Where two texts part: an offset in the actual one, and one in the wanted one. */
type Offsets = readonly [number, number];

function unequal(got: string, want: string, [gotStart, wantStart]: Offsets): Offsets | undefined {
  if (got === want) return undefined;
  let same = 0;
  while (got[same] === want[same]) same++;
  return [gotStart + same, wantStart + same];
}

/** Numbers may differ by `abs`, or by `rel` times the wanted one. The text between them may not. */
function beyondTolerance(got: string, want: string, tolerance: Tolerance): Offsets | undefined {
  const { abs = 0, rel = 0 } = tolerance;
  const gotNumbers = got.matchAll(NUMBER);
  let [gotAt, wantAt] = [0, 0];
  for (const wanted of want.matchAll(NUMBER)) {
    const { value: found } = gotNumbers.next();
    if (!found) break;
    const between = unequal(
      withoutPadding(got.slice(gotAt, found.index)),
      withoutPadding(want.slice(wantAt, wanted.index)),
      [gotAt, wantAt],
    );
    if (between) return between;
    const error = Math.abs(Number(found[0]) - Number(wanted[0]));
    const close =
      Number.isFinite(error) && error <= Math.max(abs, rel * Math.abs(Number(wanted[0])));
    if (!close && found[0] !== wanted[0]) return [found.index, wanted.index];
    [gotAt, wantAt] = [found.index + found[0].length, wanted.index + wanted[0].length];
  }
  return unequal(got.slice(gotAt), want.slice(wantAt), [gotAt, wantAt]);
}

/** The spaces before a number depend on its width, as with 9.99 and 10.00 under `%6.2f`. */
function withoutPadding(text: string): string {
  let end = text.length;
  while (text[end - 1] === " ") end--;
  return text.slice(0, end);
}

/** The line around `offset`, quoted so that white space and line endings show. */
function excerpt(text: string, offset: number): string {
  const lineStart = offset === 0 ? 0 : text.lastIndexOf("\n", offset - 1) + 1;
  if (lineStart === text.length) return `nothing more, after ${counted(text.length, "byte")}`;
  const lineEnd = text.indexOf("\n", offset) + 1 || text.length;
  const start = Math.max(lineStart, offset - CONTEXT);
  const end = Math.min(lineEnd, offset + CONTEXT);
  const shown = JSON.stringify(Buffer.from(text.slice(start, end), "latin1").toString());
  return `${start > lineStart ? "..." : ""}${shown}${end < lineEnd ? "..." : ""}`;
}
