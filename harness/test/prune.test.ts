import { readdirSync } from "node:fs";
import { expect } from "vitest";
import { pruneBuild } from "../build/prune.ts";
import { test } from "./support.ts";

test("the build removes only what it made of sources that are gone", ({ project }) => {
  const built = ["kept.js", "kept.d.ts", "gone.js", "gone.d.ts", "data.json"];
  project.write({ "a/kept.ts": "", ...Object.fromEntries(built.map((f) => [`dist/a/${f}`, ""])) });
  pruneBuild(project.folder);
  expect(readdirSync(project.path("dist/a")).sort()).toEqual(["data.json", "kept.d.ts", "kept.js"]);
});
