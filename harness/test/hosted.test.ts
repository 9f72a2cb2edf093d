/** Programs for which the linker, the library and the engines must work together. */
import { afterAll, describe, expect } from "vitest";
import { assetPath } from "../assets.ts";
import { type RunOptions, runJobOf } from "../program.ts";
import { Thread } from "../workers/thread.ts";
import { type Project, test } from "./support.ts";

const thread = new Thread();
afterAll(() => thread.close());

async function runIn(folder: string, files: string[], options: RunOptions) {
  const job = runJobOf(files, { verify: true, ...options });
  const result = await thread.call("run", { ...job, sources: { ...job.sources, folder } });
  return { ...result, text: Buffer.from(result.stdout).toString() };
}

/** The sources become a.c, b.c and so on. */
function run(project: Project, sources: string[], options: RunOptions = {}) {
  const files = Object.fromEntries(sources.map((text, i) => [`${"abc"[i]}.c`, text]));
  return runIn(project.write(files).folder, Object.keys(files), options);
}

describe("longjmp", () => {
  test.for(["O0", "I-CS"])("is timed alike by both engines under %s", async (config) => {
    const folder = assetPath("compiler/test/programs");
    const fast = await runIn(folder, ["setjmp.c"], { config, engine: "fast" });
    const reference = await runIn(folder, ["setjmp.c"], { config, engine: "reference" });
    expect(fast.exitCode).toBe(0);
    expect(fast).toEqual(reference);
  });

  describe.for(["fast", "reference"] as const)("on %s", (engine) => {
    test.for([
      ["an unset buffer", "jump(0);"],
      ["a function that has returned", "jump(1); longjmp(place, 1);"],
      ["an earlier call of the same function", "jump(1); jump(0);"],
    ])("to %s traps", async ([, body], { project }) => {
      const source = `#include <setjmp.h>
        jmp_buf place;
        void jump(int set) { if (set) setjmp(place); else longjmp(place, 1); }
        int main(void) { ${body} }`;
      const { record } = await run(project, [source], { engine });
      expect(record?.error).toMatch(/never set, or whose function has returned.*in main at a.c:4/s);
    });
  });
});
