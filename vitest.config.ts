import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    testTimeout: 120_000,
    maxWorkers: "100%",
    // The source keeps no global state, so test files can share loaded modules.
    isolate: false,
    // The compiler makes much short-lived garbage, which is cheaper to collect seldom.
    execArgv: ["--max-semi-space-size=64"],
    projects: [
      {
        extends: true,
        test: {
          name: "node",
          include: ["*/test/**/*.test.ts"],
          exclude: [
            "**/*.long.test.ts",
            "**/*.native.test.ts",
            "**/*.browser.test.ts",
            "**/*.slurm.test.ts",
            "**/*.paper.test.ts",
          ],
        },
      },
      { extends: true, test: { name: "long", include: ["*/test/**/*.long.test.ts"] } },
      { extends: true, test: { name: "native", include: ["*/test/**/*.native.test.ts"] } },
      { extends: true, test: { name: "browser", include: ["*/test/**/*.browser.test.ts"] } },
      { extends: true, test: { name: "paper", include: ["*/test/**/*.paper.test.ts"] } },
      { extends: true, test: { name: "slurm", include: ["*/test/**/*.slurm.test.ts"] } },
    ],
  },
});
