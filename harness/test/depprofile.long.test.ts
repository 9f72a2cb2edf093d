import { describe, expect } from "vitest";
import { dependenceReport } from "../cli/dependence-report.ts";
import { dependenceJob } from "../depprofile/job.ts";
import { profileDependences } from "../index.ts";
import { runJobOf } from "../program.ts";
import { program, test } from "./support.ts";

const HEADERS = "#include <stdio.h>\n#include <stdlib.h>\n#include <string.h>\n";
const SPIN =
  "int spin(int n) { int x = 1; for (int k = 0; k < n; k++) x = x * 5 + k; return x; }\n";

/** Profiles on this thread. A comment such as `//A` names its line's loop or call. */
function profiled(project, body: string, options = {}) {
  const source = HEADERS + SPIN + body;
  project.write({ "a.c": source });
  const job = runJobOf([project.path("a.c")], options);
  const { profile, error } = dependenceJob({
    ...job,
    top: 1000,
    minDuration: 1,
    poolSize: 64,
    ...options,
  });
  expect(error).toBeUndefined();
  const line = (mark: string) =>
    source.split("\n").findIndex((text) => text.endsWith(`//${mark}`)) + 1;
  const find = (kind: string) => (mark: string) =>
    profile.constructs.find(
      (construct) => construct.kind === kind && construct.line === line(mark),
    );
  return { profile, line, loop: find("loop"), call: find("call") };
}

const names = (edges) => [...new Set(edges.map(({ variable }) => variable.name))].sort();

describe("Alchemist's cases", () => {
  test("a loop over disjoint rows ranks first, and covers its call", ({ project }) => {
    const { profile, loop, call } = profiled(
      project,
      `int rows[12][20];
      void fill(int *row) { for (int j = 0; j < 20; j++) row[j] = spin(2) + (j ? row[j - 1] : 0); }
      int main(void) {
        for (int i = 0; i < 12; i++) //A
          fill(rows[i]); //B
        return rows[11][19] == 0;
      }`,
    );
    expect(profile.constructs[0]).toBe(loop("A"));
    expect(loop("A")).toMatchObject({ verdict: "parallel", instances: 12, readAfterWrite: [] });
    expect(loop("A").share).toBeGreaterThan(0.99);
    expect(loop("A").overlap).toBeCloseTo(11 / 12, 2);
    expect(call("B")).toBeUndefined();
  });

  test("a producer's verdict flips where the distance passes its duration", ({ project }) => {
    const producer = (padding: number) => {
      const { call, line } = profiled(
        project,
        `int made;
        void produce(void) { made = spin(5); } //W
        int main(void) {
          int x = 0;
          produce(); //A
          ${"x = 1;".repeat(padding)}
          return made; //R
        }`,
      );
      return { ...call("A"), lines: [line("W"), line("R")] };
    };
    const { readAfterWrite, meanDuration, verdict, lines } = producer(0);
    // The store is followed by a return, and then the load.
    expect(readAfterWrite).toEqual([
      {
        variable: { name: "made", storage: "global" },
        from: { file: "a.c", line: lines[0] },
        to: { file: "a.c", line: lines[1] },
        distance: 2,
      },
    ]);
    expect(verdict).toBe("serial");
    expect(producer(meanDuration - 2).readAfterWrite).toMatchObject([{ distance: meanDuration }]);
    expect(producer(meanDuration - 1)).toMatchObject({ verdict: "parallel", readAfterWrite: [] });
  });

  test("a shared scratch buffer is to be privatised, and one in the body is not", ({ project }) => {
    const work =
      "for (int j = 0; j < 8; j++) B[j] = i + j; for (int j = 0; j < 8; j++) out[i] += B[j];";
    const { loop, profile } = profiled(
      project,
      `int out[6];
      int main(void) {
        int scratch[8];
        for (int i = 0; i < 6; i++) //A
          { ${work.replaceAll("B", "scratch")} }
        for (int i = 0; i < 6; i++) //B
          { int own[8]; ${work.replaceAll("B", "own")} }
      }`,
    );
    expect(loop("A")).toMatchObject({ verdict: "rewrite", readAfterWrite: [], reductions: [] });
    expect(names(loop("A").writeAfterRead)).toEqual(["scratch"]);
    expect(names(loop("A").writeAfterWrite)).toEqual(["scratch"]);
    expect(loop("B").verdict).toBe("parallel");
    expect(dependenceReport(profile)).toMatch(/privatise +scratch +WAR a\.c:9 -> 9 at \d+/);
  });

  test("one call stack gives four profiles", ({ project }) => {
    const carriers = (put: string, get: string) => {
      const { loop, call } = profiled(
        project,
        `int cell, out[2][3][3];
        void put(void) { cell = 1; }
        int get(void) { return cell; }
        void nest(int n) {
          for (int i = 0; i < 3; i++) //OUTER
            for (int j = 0; j < 3; j++) { //INNER
              if (${put}) put();
              if (${get}) out[n][i][j] = get();
            }
        }
        int main(void) {
          nest(0); //CALL
          nest(1);
        }`,
      );
      const all = { inner: loop("INNER"), outer: loop("OUTER"), call: call("CALL") };
      return Object.keys(all).filter((key) =>
        names([...all[key].readAfterWrite, ...all[key].distant]).includes("cell"),
      );
    };
    expect(carriers("1", "1")).toEqual([]);
    expect(carriers("j == 0", "j == 1")).toEqual(["inner"]);
    expect(carriers("i == 0 && j == 2", "i == 1 && j == 0")).toEqual(["outer"]);
    expect(carriers("n == 0 && i + j == 4", "n == 1 && i + j == 0")).toEqual(["call"]);
  });

  test("a hash chain in a register is not recommended", ({ project }) => {
    const { loop, call } = profiled(
      project,
      `unsigned mix(unsigned h) { for (int k = 0; k < 20; k++) h = h * 31 + k; return h; }
      int main(void) {
        unsigned hash = 1;
        for (int i = 0; i < 10; i++) //A
          hash = mix(hash); //B
        return hash == 0;
      }`,
    );
    expect(loop("A")).toMatchObject({ verdict: "serial", reductions: [] });
    expect(names(loop("A").readAfterWrite)).toEqual(["hash"]);
    expect(loop("A").overlap).toBeLessThan(0.1);
    expect(call("B")?.verdict ?? "serial").toBe("serial");
  });

  test("recursion counts once, and recycling loses no violation", ({ project }) => {
    const source = `int seen[16], deepest;
      int walk(int n) {
        int local[2] = { n, n };
        if (n < 2) return seen[n]++;
        for (int i = 1; i <= 2; i++) { //A
          local[i - 1] = walk(n - i); //B
          if (local[0] % 7 == 6) return n;
        }
        deepest = n;
        return local[0] + local[1] + deepest;
      }
      int main(void) {
        for (int round = 0; round < 3; round++) { seen[5] = seen[5] * 3 + 1; walk(11); }
      }`;
    const { profile: bounded, loop } = profiled(project, source, { poolSize: 1 });
    const { profile: unbounded } = profiled(project, source, { poolSize: 1e9 });
    expect({ ...bounded, records: 0 }).toEqual({ ...unbounded, records: 0 });
    expect(unbounded.records).toBeGreaterThan(unbounded.dynamicConstructs);
    expect(bounded.records).toBeLessThan(unbounded.records / 10);
    expect(loop("A").share).toBeGreaterThan(0.95);
    expect(loop("A").meanDuration * loop("A").instances).toBeGreaterThan(bounded.instructions);
    for (const { share, overlap } of bounded.constructs) {
      expect(share).toBeLessThanOrEqual(1);
      expect(overlap).toBeGreaterThanOrEqual(0);
    }
  });
});

describe("variables", () => {
  const LOOPS = {
    // Induction variables, and what only looks like one.
    "for (g = 0; g < 8; g++) a[g] = 1;": "parallel",
    "for (int *p = a; p < a + 8; p += n / 8) *p = 1;": "parallel",
    "EACH a[s++] = i;": "parallel",
    "EACH if (i & 1) a[s++] = i;": "waits s",
    "for (int i = 0; i < 8; i++) { if (i == 2) i++; a[i] = 1; }": "waits i",
    // Reductions, and what only looks like one.
    "EACH s += a[i];": "+ s",
    "EACH s = a[i] + s - i;": "+ s",
    "EACH g ^= i;": "^ g",
    "EACH a[i & 1]++;": "+ a",
    "EACH if (i + 1 > s) s = i + 1;": "max s",
    "EACH if (g > -i) g = -i;": "min g",
    "EACH stats.sum += i;": "+ stats.sum",
    "EACH { s += i; a[i] = s; }": "waits s",
    "EACH if (i + 1 > s) { s = i + 1; a[i] = 1; }": "waits s",
    "EACH s = i - s;": "waits s",
    "EACH s = s * 3 + i;": "waits s",
    "EACH { s += i; s *= 3; }": "waits s",
    // Reuse, at any distance and through any reader.
    "EACH { s = i * i; a[i] = s; }": "private s",
    "EACH { int t = 0; for (int k = 0; k < 3; k++) t += a[i + k]; a[i] = t; }": "private a",
    "EACH a[i + 4] = a[i];": "waits a",
    "EACH ((char *)a)[i] = i;": "parallel",
    'EACH { sprintf(text, "%d", i); a[i] = text[0]; }': "private text",
    "EACH { memset(text, i, 8); }": "private text",
    "EACH { vla[0] = i; }": "private vla",
    "EACH { block->sum = i; }": "private block->sum",
    "EACH a[i] = rand();": "waits the state of rand",
    // Dead frames and freed blocks.
    "EACH a[i] = framed(i);": "parallel",
    "EACH { int *p = malloc(8); *p = i; a[i] = *p; free(p); }": "parallel",
    "EACH { int own[n]; own[0] = i; a[i] = own[0]; }": "parallel",
    // Streams.
    "EACH putchar('x');": "io",
    'EACH printf("%d", i);': "io",
  };

  test("each kind of loop gets its advice", ({ project }) => {
    const loops = Object.keys(LOOPS);
    const { loop, line } = profiled(
      project,
      `int a[16], g;
      struct stats { int count, sum; } stats;
      int framed(int i) { int own[2] = { i, i }; return own[1]; }
      void *obtain(int size) { return malloc(size); }
      int main(void) {
        int n = 8, s, vla[n];
        char text[16];
        struct stats *block = obtain(sizeof *block); //HEAP
        ${loops.map((text, i) => `s = g = 0; ${text.replace("EACH", "for (int i = 0; i < 8; i++)")} //${i}`).join("\n")}
      }`,
    );
    const advice = ({
      verdict,
      readAfterWrite,
      distant,
      reductions,
      writeAfterRead,
      writeAfterWrite,
    }) => {
      if (verdict === "parallel" || verdict === "io") return verdict;
      if (verdict !== "rewrite") return `waits ${names([...readAfterWrite, ...distant])}`;
      if (reductions.length > 0) return `${reductions[0].operator} ${names(reductions)}`;
      return `private ${names([...writeAfterRead, ...writeAfterWrite])}`;
    };
    loops.forEach((text, i) => {
      expect.soft(advice(loop(`${i}`)), text).toBe(LOOPS[text]);
    });
    const [{ variable }] = loop(
      `${loops.findIndex((text) => text.includes("block"))}`,
    ).writeAfterWrite;
    expect(variable.allocatedAt).toEqual({ file: "a.c", line: line("HEAP") });
  });

  test("longjmp and exit leave the timeline balanced", ({ project }) => {
    const { loop } = profiled(
      project,
      `#include <setjmp.h>
      jmp_buf back;
      void dive(int n) { for (;;) { if (n == 0) longjmp(back, 1); dive(n - 1); continue; } }
      int main(void) {
        if (!setjmp(back)) dive(3);
        for (int i = 0; ; i++) //A
          if (spin(20) && i == 4) exit(0);
      }`,
    );
    expect(loop("A").instances).toBe(5);
    expect(loop("A").share).toBeGreaterThan(0.7);
  });
});

describe("the command", () => {
  const ECHO = program(`int n = atoi(argv[1]) * SCALE + getchar() - '0';
for (int i = 0; i < n; i++) printf("guest %d\\n", i);`);

  test("takes run's options, and keeps the program's output out of its own", async ({
    project,
  }) => {
    project.write({ "a.c": ECHO });
    const { stdout, stderr, exitCode } = await project.epicbench(
      "depprofile a.c -DSCALE=10 --top 1 --min-duration 5 --json -- 4",
      { input: "2" },
    );
    expect([stderr, exitCode]).toEqual(["", 0]);
    expect(JSON.parse(stdout).constructs).toMatchObject([
      { line: 5, instances: 42, verdict: "io" },
    ]);
  });

  test("a spent budget gives status 1, with the profile so far", async ({ project }) => {
    project.write({ "a.c": program("for (int i = 0; i < 1e9; i++) argc += i;") });
    const { stdout, stderr, exitCode } = await project.epicbench(
      "depprofile a.c --max-cycles 5000",
    );
    expect(stdout).toMatch(/1 +loop in main +a\.c:4 .* reduce\n/);
    expect(stderr).toMatch(/a\.c:4:\d+: error: the program spent its budget of 5,000 instructions/);
    expect(exitCode).toBe(1);
  });

  test("bad options are refused", async () => {
    await expect(profileDependences(["a.c"], { top: 0 })).rejects.toThrow("top must be");
  });

  test("hostile names stay text, on one line", ({ project }) => {
    const name = "v".repeat(500);
    const { profile } = profiled(
      project,
      `#line 1 "\\033[2Jx\\ny.c"
      int main(void) { int ${name}, __proto__; for (int i = 0; i < 4; i++) __proto__ = ${name} = i; }`,
    );
    const report = dependenceReport(profile);
    expect(report).toContain("__proto__");
    expect(report).not.toMatch(/[^\P{Cc}\n]|^y\.c/mu);
    for (const line of report.split("\n")) expect(line.length).toBeLessThanOrEqual(100);
  });
});
