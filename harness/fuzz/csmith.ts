/** Programs from Csmith (Yang, Chen, Eide and Regehr, "Finding and Understanding Bugs in C Compilers"). */
import { join } from "node:path";
import { execa } from "execa";
import { isFile } from "../disk.ts";
import { InputError } from "../errors.ts";
import type { Generator } from "./generator.ts";
import { Random } from "./random.ts";

const DEBIAN_HEADERS = "/usr/include/csmith";
/** Each is given to some programs, since leaving one feature out makes room for the others. */
const SWITCHES = [
  "--no-volatiles",
  "--no-bitfields",
  "--no-structs",
  "--no-unions",
  "--no-pointers",
  "--no-jumps",
  "--no-consts",
  "--inline-function",
];
/** Smaller programs do next to nothing. Larger ones are mostly dead code, and slow to compile. */
const BYTES = { least: 6_000, most: 30_000 };
const MAX_ATTEMPTS = 30;

export const csmith: Generator = {
  name: "csmith",
  async generate(seed, folder) {
    const headers = process.env.CSMITH_INCLUDE ?? DEBIAN_HEADERS;
    const random = new Random(`csmith options ${seed}`);
    for (let attempt = 0; attempt < MAX_ATTEMPTS; attempt++) {
      const options = drawOptions(random);
      // Csmith leaves a file in its working folder.
      const { code, failed, stdout } = await execa("csmith", options, {
        cwd: folder,
        reject: false,
      });
      if (code === "ENOENT" || !isFile(join(headers, "csmith.h"))) throw missing(headers);
      if (failed || stdout.length < BYTES.least || stdout.length > BYTES.most) continue;
      const source = `/* csmith ${options.join(" ")} */\n${withTraining(stdout, random)}\n`;
      return { source, includeDirs: [headers], args: [], trainArgs: ["train"] };
    }
    return undefined;
  },
};

/** A test on a line of its own. Those of gotos are left alone, since they may end a loop. */
const TEST = /^( +if )(\(.*\))$(?!\s*goto)/gm;

/**
 * Csmith's programs take no input. Given an argument, this one inverts about half of its tests, so
 * that training takes other branches. That is safe, since Csmith guards its arithmetic and keeps its
 * pointers valid whichever way a branch goes.
 */
function withTraining(source: string, random: Random): string {
  const body = source
    .replace(TEST, (line, head, test) =>
      random.chance(0.5) ? `${head}(!${test} == training)` : line,
    )
    .replace(/^ *platform_main_begin/m, "    training = argc > 1;\n$&");
  return `static int training;\n${body}`;
}

function drawOptions(random: Random): string[] {
  const limit = (flag: string, least: number, most: number) => [
    flag,
    `${random.integer(least, most)}`,
  ];
  return [
    "--concise",
    ...limit("--seed", 1, 2 ** 31),
    ...limit("--max-funcs", 2, 6),
    ...limit("--max-block-depth", 2, 4),
    ...limit("--max-expr-complexity", 3, 10),
    ...limit("--max-array-len-per-dim", 3, 7),
    ...SWITCHES.filter(() => random.chance(0.2)),
  ];
}

function missing(headers: string): InputError {
  return new InputError(
    `error: this needs csmith on the PATH and csmith.h in ${headers} (or in $CSMITH_INCLUDE); ` +
      "Debian has them as csmith and libcsmith-dev",
  );
}
