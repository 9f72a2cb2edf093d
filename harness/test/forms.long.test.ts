/** Every sample file, saved as people save files, plans the same as the clean one. */
import { cpSync, readdirSync, readFileSync, symlinkSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect } from "vitest";
import { assetPath, builtInFiles } from "../assets.ts";
import { makePlan } from "../study/plan.ts";
import { planOf } from "./planning.ts";
import { test } from "./support.ts";

/** Keys whose values, or whose members' keys, are paths or the user's own words. */
const OWN_TEXT =
  /^(\$schema|name|description|models|sources|includeDirs|defines|args|stdin|files|expected|stdout|stderr|id|text|citation|caption|title|untestable)$/;
const OWN_KEYS = /^(cases|factors|metric)$/;

/** The labels of a sweep's cases are the user's own words too, wherever they stand. */
function shouted(file: { sweep?: object }): unknown {
  const labels = Object.entries(file.sweep ?? {}).flatMap(([key, axis]) => (axis.cases ? key : []));
  const shout = (value: unknown, parent = ""): unknown => {
    if (typeof value === "string") return /^\.?\//.test(value) ? value : value.toUpperCase();
    if (Array.isArray(value)) return value.map((element) => shout(element));
    if (typeof value !== "object") return value;
    return Object.fromEntries(
      Object.entries(value).map(([key, member]) => [
        OWN_KEYS.test(parent) || labels.includes(key) ? key : key.toUpperCase(),
        OWN_TEXT.test(key) ? member : shout(member, key),
      ]),
    );
  };
  return shout(file);
}

const utf16 = (text: string) => Buffer.from(text, "utf16le");
const FORMS = {
  "a byte order mark": (text) => `\uFEFF${text}`,
  CRLF: (text) => text.replaceAll("\n", "\r\n"),
  "UTF-16LE": (text) => utf16(`\uFEFF${text}`),
  "UTF-16BE": (text) => utf16(`\uFEFF${text}`).swap16(),
  "UTF-16 without a mark": utf16,
  comments: (text) => `/* é */ ${text.replaceAll("\n", ' // "why"\n')}`,
  "trailing commas": (text) => text.replace(/(?<![[{])\n(?= *[\]}])/g, ",\n"),
  "upper case": (text) => JSON.stringify(shouted(JSON.parse(text))),
};

const EVERYTHING = {
  name: "everything",
  suites: ["polybench-like"],
  include: ["gemm"],
  exclude: "*/*/O0",
  configs: ["O0", { name: "mine", extends: "S-CS", alias: { level: "none" } }],
  machine: "itanium2",
  input: ["test"],
  set: { "profile.input": "ref" },
  sweep: {
    "speculation.model": ["none", "general"],
    "machine.l2.sizeKiB": { from: 128, to: 256, factor: 2 },
    width: { cases: { narrow: { "machine.issue.bundles": 1 }, wide: {} } },
  },
  ablate: { from: "mine", mode: "add-one", factors: { inlining: { "inline.enabled": false } } },
  baseline: { config: "mine", set: { width: "wide" } },
  slurm: { cpusPerTask: 2 },
};

const PLANNERS = {
  config: (path) => planOf({ configs: [path] }),
  machine: (path) => planOf({ machine: path }),
  suite: (path) => planOf({ suites: [path], include: undefined }),
  study: (path) => makePlan(path, {}),
};

const samples = [
  ...Object.keys(PLANNERS).flatMap((kind) =>
    [...builtInFiles(kind)].map(([name, path]) => [kind, name, path]),
  ),
  ["config", "of init", assetPath("configs/template/more-unrolling.json")],
  ["suite", "of init", assetPath("configs/template/benchmarks/suite.json")],
  ["study", "of init", assetPath("configs/template/study.json")],
];

function expectFormsAlike(project, kind: string, clean: string) {
  const planned = (contents: string | Buffer) =>
    PLANNERS[kind](project.write({ "saved.json": contents }).path("saved.json"));
  const wanted = JSON.stringify(planned(clean));
  for (const [form, save] of Object.entries(FORMS)) {
    expect(save(clean), form).not.toEqual(clean);
    expect(JSON.stringify(planned(save(clean))), form).toBe(wanted);
  }
}

test.for(samples)("the %s %s plans the same in every form", ([kind, , path], { project }) => {
  for (const name of readdirSync(dirname(path)))
    symlinkSync(join(dirname(path), name), project.path(name));
  const above = JSON.stringify(`${dirname(dirname(path))}/`).slice(0, -1);
  expectFormsAlike(project, kind, readFileSync(path, "utf8").replaceAll('"../', above));
});

test("a study with every key plans the same in every form", ({ project }) => {
  expectFormsAlike(project, "study", JSON.stringify(EVERYTHING, null, 2));
});

test("options are read in any letter case", () => {
  const more = { include: undefined };
  const typed = {
    filters: ["GEMM/i-cs"],
    input: "TEST",
    set: { "GVN.Enabled": "False", "Alias.Level": "NONE" },
  };
  const clean = {
    filters: ["gemm/I-CS"],
    input: "test",
    set: { "gvn.enabled": false, "alias.level": "none" },
  };
  expect(planOf(more, typed)).toEqual(planOf(more, clean));
});

test("letter case tells apart two names that differ in nothing else", () => {
  const { cells } = planOf(
    { configs: [{ name: "fast" }, { name: "FAST" }] },
    { filters: ["FAST"] },
  );
  expect(cells.map(({ key }) => key.config)).toEqual(["FAST"]);
});

test.for([
  ['{ "name": "a",\n "Name": "b" }', ':2:2: error: "name" is given twice'],
  ['{ "gvn.enabled": true,\n "GVN.enabled": true }', ":2:2: error: gvn.enabled is set twice"],
  ['{ "gvn.enabled": True }', "unexpected True; write true"],
  [
    '{ "Extends":\n "C.json" }',
    ':1:3: error: there is no config file "C.json"; did you mean "c.json"?',
  ],
])("%j is refused", ([text, message], { project }) => {
  expect(() => PLANNERS.config(project.write({ "c.json": text }).path("c.json"))).toThrow(message);
});

test("a suite in place of a study is answered with a study that runs it", ({ project }) => {
  cpSync(assetPath("configs/template/benchmarks"), project.path("mine"), { recursive: true });
  for (const suite of ["Polybench-Like", project.path("mine"), project.path("mine/suite.json")]) {
    const shown = `{ "suites": [${JSON.stringify(suite)}], "configs": ["O-NS", "I-CS"] }`;
    expect(() => makePlan(suite, {})).toThrow("this is a suite, and eval needs a study");
    expect(() => makePlan(suite, {})).toThrow(shown);
    const { cells } = makePlan(project.write({ "study.json": shown }).path("study.json"), {});
    expect(cells.length).toBeGreaterThan(1);
  }
});

test("a plan lists every file that was read for it", ({ project }) => {
  project.write({
    "base.json": { extends: "O0" },
    "s.json": { suites: ["spec-like"], configs: [{ name: "c", extends: "./base.json" }] },
  });
  expect(makePlan(project.path("s.json"), {}).files).toEqual([
    project.path("s.json"),
    assetPath("suites/spec-like/suite.json"),
    project.path("base.json"),
    assetPath("configs/O0.json"),
    assetPath("configs/machines/itanium2.json"),
  ]);
});
