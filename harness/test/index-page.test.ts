import { existsSync, truncateSync } from "node:fs";
import { expect } from "vitest";
import { pageOf } from "../../report/test/page-samples.ts";
import { resultsOf, smallStudy } from "../../report/test/samples.ts";
import { resultsJson } from "../../report/write.ts";
import { drawReport } from "../study/draw.ts";
import { updateIndex } from "../study/index-page.ts";
import { test } from "./support.ts";

const wordsOf = (page: string) => page.replace(/<style>.*<\/style>|<.*?>/gs, "");

test("the index gives each report's verdict, findings and claims", async ({ project }) => {
  const { study, cells } = smallStudy();
  const claims = [{ text: "It pays.", citation: "", untestable: "no such counter" }];
  const results = resultsOf(cells, { ...study, description: "Three kernels.", claims });
  project.write({ "a #1/report.html": await pageOf(results), "unreported/results.json": "" });
  expect(updateIndex(project.folder, true)).toBe(project.path("index.html"));
  const page = project.read("index.html");
  expect(page.match(/<a href=".*?"/g)).toEqual(['<a href="a%20%231/report.html"']);
  expect(wordsOf(page)).toMatch(
    /demo.*a #1.*Three kernels\..*1 of 9 cells failed\..*I-CS runs at 4\.00×.*1 claim: 1 not tested/s,
  );
});

test("a damaged or huge report is listed by its folder", ({ project }) => {
  const summary = (json: string) => `<meta name="epicbench-summary" content="${btoa(json)}">`;
  project.write({
    "cut/report.html": summary('{"name'),
    "huge/report.html": "",
    "odd/report.html": summary('{"name":5}'),
    "unreported/report.html/file": "",
  });
  // Too long for a string, so reading all of it would fail.
  truncateSync(project.path("huge/report.html"), 2 ** 31);
  updateIndex(project.folder, true);
  expect(wordsOf(project.read("index.html")).match(/\w+(?=\nThis report has no summary)/g)).toEqual(
    ["cut", "huge", "odd"],
  );
});

test("a user's own index is left alone", ({ project }) => {
  project.write({ "index.html": "mine", "a/report.html": "" });
  expect(updateIndex(project.folder, true)).toBeUndefined();
  expect(project.read("index.html")).toBe("mine");
});

test("drawing a report updates an index, but starts none", async ({ project }) => {
  project.write({ "a/results.json": resultsJson(resultsOf([])) });
  expect((await drawReport(project.path("a"))).index).toBeUndefined();
  expect(existsSync(project.path("index.html"))).toBe(false);
  updateIndex(project.folder, true);
  project.write({ "a/results.json": resultsJson(resultsOf([], { name: "renamed" })) });
  expect((await drawReport(project.path("a"))).index).toBe(project.path("index.html"));
  expect(project.read("index.html")).toContain("renamed");
});
