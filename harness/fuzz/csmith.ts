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

export const csmith: Generator = {
  name: "csmith",
  async generate(seed, folder) {
    const headers = process.env.CSMITH_INCLUDE ?? DEBIAN_HEADERS;
    const random = new Random(`csmith options ${seed}`);
    const options = [
      ...["--seed", `${seed}`, "--concise", "--max-funcs", `${random.integer(3, 10)}`],
      ...SWITCHES.filter(() => random.chance(0.2)),
    ];
    // Csmith leaves a file in its working folder.
    const result = await execa("csmith", options, { cwd: folder, reject: false });
    if (result.code === "ENOENT" || !isFile(join(headers, "csmith.h"))) {
      throw new InputError(
        `error: this needs csmith on the PATH and csmith.h in ${headers} (or in $CSMITH_INCLUDE); ` +
          "Debian has them as csmith and libcsmith-dev",
      );
    }
    if (result.failed) return undefined;
    return { source: `${result.stdout}\n`, includeDirs: [headers], args: [] };
  },
};
