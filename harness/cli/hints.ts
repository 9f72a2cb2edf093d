/** Advice for command lines that were written with the habits of a C compiler or a shell. */
import { isFile } from "../disk.ts";
import { InputError } from "../errors.ts";

const ADVICE: readonly (readonly [error: RegExp, advice: string])[] = [
  [/unknown command '.*\.c'/, 'To run a program, write "epicbench run FILE.c".'],
  [/unknown option '-O.?'/, "A config chooses the optimisations, as in --config O-NS."],
  [/unknown option '-l[cm]'/, "The C library is always linked, with its mathematics."],
  [/unknown option '-o'/, "No executable is made, and listings go to standard output."],
  [
    /unknown option '--configs?'/,
    "A study names its own configs; --filter NAME runs one of them alone.",
  ],
];

/** One of the parser's complaints, with any advice on a further line. */
export function advised(complaint: string): string {
  const [, advice] = ADVICE.find(([error]) => error.test(complaint)) ?? [];
  return advice === undefined || complaint.includes("Did you mean")
    ? complaint
    : `${complaint}${advice}\n`;
}

/** In `run sort.c 1000`, the last word is taken for a source file. */
export function refuseStrayArguments(files: readonly string[]): void {
  const stray = files.slice(1).find((file) => !/\.c$/i.test(file) && !isFile(file));
  if (stray === undefined) return;
  throw new InputError(`${stray}: error: no such file; the program's arguments go after --`);
}
