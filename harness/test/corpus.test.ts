/** Every C test program, under every built-in config and with the verifier on, prints what gcc's build does. */
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, describe, expect, test } from "vitest";
import { assetPath, builtInFiles } from "../assets.ts";
import { runJobOf } from "../program.ts";
import { Thread } from "../workers/thread.ts";

// One thread for all, which has the deep stack and keeps the compiler warm.
const thread = new Thread();
afterAll(() => thread.close());

describe.for(["compiler/test/programs", "compiler/test/libc"])("%s", (corpus) => {
  const folder = assetPath(corpus);
  describe.for(readdirSync(folder).filter((file) => file.endsWith(".c")))("%s", (file) => {
    test.for([...builtInFiles("config").keys()])("%s", async (config) => {
      const job = runJobOf([file], { config, verify: true });
      const { record, stdout, exitCode, warnings } = await thread.call("run", {
        ...job,
        sources: { ...job.sources, folder },
      });
      expect(record?.error).toBeUndefined();
      expect(Buffer.from(stdout).toString("latin1")).toBe(
        readFileSync(join(folder, file.replace(/c$/, "out")), "latin1"),
      );
      expect({ exitCode, warnings }).toEqual({ exitCode: 0, warnings: [] });
    });
  });
});
