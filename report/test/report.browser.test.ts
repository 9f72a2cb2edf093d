/** Drives the report as a reader would. Each test also fails on a console message or a request. */
import type { BrowserContextOptions, Locator, Page } from "playwright-core";
import { describe, expect, test } from "vitest";
import type { Results } from "../format.ts";
import { indexPage } from "../page/index-page.ts";
import { summaryIn } from "../page/summary.ts";
import { DESKTOP, PHONE, scrollsSideways, useBrowser } from "./browser.ts";
import { line, pageOf, studyWithLines } from "./page-samples.ts";
import {
  ablationStudy,
  grid,
  HOSTILE,
  hostileStudy,
  largeStudy,
  layouts,
  passed,
  resultsOf,
  smallStudy,
  sweepStudy,
} from "./samples.ts";

const openFiles = useBrowser();

async function open(results: Results, options: BrowserContextOptions = DESKTOP): Promise<Page> {
  const page = await openFiles({ "report.html": await pageOf(results) }, options);
  await drawn(page);
  return page;
}

const drawn = (page: Page) =>
  page.waitForSelector("#figures[aria-busy=false]", { state: "attached" });
const textOf = (locator: Locator) => expect.poll(() => locator.innerText(), { timeout: 20_000 });
const baselineMenu = (page: Page) => page.locator("select[name=baseline]");
const chartOf = (page: Page, id: string) => page.locator(`[data-figure=${id}] .chart`);
const barOf = (page: Page, words: string) =>
  chartOf(page, "speedup").locator(`path[aria-label*="${words}"]`).first();

/** The rows under the headings of the first table of a kind, with " | " between entries. */
function rowsOf(page: Page, kind: string): Promise<string[]> {
  const rows = page.locator(`[data-kind=${kind}]`).first().locator("tbody tr, tfoot tr");
  return rows.evaluateAll((all) =>
    all.map((row) => Array.from(row.children, ({ textContent }) => textContent).join(" | ")),
  );
}

const namesOf = async (page: Page, kind: string) =>
  (await rowsOf(page, kind)).map((row) => row.split(" | ")[0]);

describe("the view", () => {
  test("another baseline changes findings, charts and tables, and says so", async () => {
    const page = await open(smallStudy());
    expect(await page.locator("#notice").innerText()).toBe("");
    await baselineMenu(page).selectOption("S-CS");
    // The geomeans are the square roots of 1.25 × 0.2 and of 2.5 × 1.6.
    expect(await rowsOf(page, "speedup")).toEqual([
      "hash | 1,250 | 1.250 | 2.500",
      "sort | 1,600 | 0.200 | 1.600",
      "tree | 1,000,000 | 0.810 | mismatch",
      "geomean, 2 of 3 | 1,414 | 0.500 | 2.000",
    ]);
    await textOf(page.locator("#findings")).toContain("I-CS runs at 2.00× the speed of S-CS");
    await textOf(chartOf(page, "speedup")).toContain("over S-CS");
    await textOf(page.locator("#notice")).toBe(
      "The baseline is S-CS. The files for your paper show the whole study against O-NS. Reset",
    );
    await page.getByRole("link", { name: "Reset" }).click();
    await textOf(page.locator("#findings")).toContain("I-CS runs at 4.00× the speed of O-NS");
    expect(await page.locator("#notice").innerText()).toBe("");
  });

  test("a sweep's baseline can be any point", async () => {
    const page = await open(sweepStudy());
    await page.getByLabel("Baseline's machine.l2.sizeKiB").selectOption("64");
    // Against 9,000 and 1,000 cycles.
    expect(await rowsOf(page, "sweep")).toEqual([
      "256 | false | 3,000 | 2,000 | 1.500 | 2 of 2",
      "256 | true | 3,000 | 1,000 | 3.000 | 2 of 2",
      "64 | false | 3,000 | 3,000 | baseline | ",
      "64 | true | 3,000 | 1,000 | 3.000 | 1 of 2",
    ]);
  });

  test("filters change the means, but hide no failure", async () => {
    const page = await open(smallStudy());
    await page.getByRole("checkbox", { name: "I-CS" }).uncheck();
    // With the failure gone, tree counts: the cube root of 0.8 × 5 × 1.234567.
    expect((await rowsOf(page, "speedup")).at(-1)).toMatch(/^geomean, 3 of 3 .* 1\.703$/);
    await page.getByRole("searchbox").fill("HAS, ort");
    await textOf(page.locator("#notice")).toContain(
      "Filtered to 4 of 9 cells (benchmarks matching “HAS” or “ort”, without I-CS).",
    );
    expect((await rowsOf(page, "speedup")).at(-1)).toBe("geomean, 2 of 2 | 2,828 | 2.000");
    await drawn(page);
    expect(await chartOf(page, "speedup").innerText()).not.toContain("tree");
    expect(await page.locator("#failures").innerText()).toContain("stdout differs at line 3");
    await page.getByRole("searchbox").fill("nothing");
    await textOf(page.locator("#findings")).toContain("There are no cells to show.");
  });

  test("one suite can be chosen", async () => {
    const cells = ["one", "two"].flatMap((suite) => grid(["a"], ["O-NS", "I-CS"], { suite }));
    const page = await open(resultsOf(cells));
    await page.locator("select[name=suite]").selectOption("two");
    expect(await page.locator(".finding > h3").allInnerTexts()).toEqual(["two"]);
  });

  test("a heading sorts down, up and back, from the keyboard", async () => {
    const page = await open(smallStudy());
    await page.locator("[data-kind=speedup]").getByRole("link", { name: "I-CS" }).focus();
    const orders = [];
    for (let press = 0; press < 3; press++) {
      await page.keyboard.press("Enter");
      orders.push((await namesOf(page, "speedup")).slice(0, 3).join(" "));
    }
    expect(orders).toEqual(["sort hash tree", "hash sort tree", "hash sort tree"]);
    expect(await page.locator("[aria-sort]").count()).toBe(0);
  });

  test("it survives a link to a section and a reload, and Back undoes it", async () => {
    const page = await open(smallStudy());
    await baselineMenu(page).selectOption("S-CS");
    await page.locator("[data-kind=speedup]").getByRole("link", { name: "S-CS cycles" }).click();
    await page.getByRole("link", { name: "provenance" }).click();
    await page.reload();
    await drawn(page);
    expect(await baselineMenu(page).inputValue()).toBe("S-CS");
    expect((await namesOf(page, "speedup")).slice(0, 3)).toEqual(["tree", "sort", "hash"]);
    await page.goBack();
    await page.goBack();
    await textOf(page.locator("#tables")).toContain("speedup over O-NS");
    expect(await baselineMenu(page).inputValue()).toBe("O-NS");
  });

  test("a link to what the study lacks says so", async () => {
    const page = await open(smallStudy());
    await page.goto(`${page.url()}#baseline=<img src=x>&cell=%E0%A4%A&up.__proto__=x`);
    await textOf(page.locator("#notice")).toContain(
      "This study has no config “<img src=x>” and cell",
    );
    expect(await page.locator("#tables").innerText()).toContain("speedup over O-NS");
  });
});

describe("charts", () => {
  test("order their benchmarks by name or by value", async () => {
    const cells = Object.entries({ alpha: 500, beta: 250, gamma: 800 }).flatMap(
      ([name, cycles]) => [passed(name, "O-NS", 1000), passed(name, "I-CS", cycles)],
    );
    const page = await open(resultsOf(cells));
    const leftToRight = async () => {
      const names = chartOf(page, "speedup").getByText(/^(alpha|beta|gamma)$/);
      const placed = await names.evaluateAll((all) =>
        all.map((name) => ({ text: name.textContent, x: name.getBoundingClientRect().x })),
      );
      return placed.sort((a, b) => a.x - b.x).map(({ text }) => text);
    };
    expect(await leftToRight()).toEqual(["alpha", "beta", "gamma"]);
    await page.getByLabel("Order charts by").selectOption("value");
    await drawn(page);
    expect(await leftToRight()).toEqual(["beta", "alpha", "gamma"]);
  });

  test("are drawn again for a narrower window", async () => {
    const page = await open(largeStudy());
    await page.setViewportSize(PHONE.viewport);
    const overflow = () =>
      chartOf(page, "speedup").evaluate((box) => box.scrollWidth - box.clientWidth);
    await expect.poll(overflow, { timeout: 30_000 }).toBe(0);
    await drawn(page);
    expect(await overflow()).toBe(0);
  });

  test("keep a name as text in a tooltip", async () => {
    const page = await open(resultsOf(grid([`<img src=x>&`], ["O-NS", "</script>"])));
    await barOf(page, "img src").hover();
    await textOf(page.locator("#vg-tooltip-element")).toMatch(/<img src=x>&.*<\/script>/s);
  });

  test("show a user's faulty spec as an error, in its place alone", async () => {
    const figures = [
      { id: "unparsed", spec: { mark: "bar", transform: [{ filter: "1 +" }] } },
      { id: "throwing", spec: { mark: "bar", transform: [{ filter: "datum.no.such" }] } },
      { id: "speedup", kind: "speedup" as const },
    ];
    const page = await open(resultsOf(smallStudy().cells, { figures }));
    for (const id of ["unparsed", "throwing"]) {
      expect(await chartOf(page, id).innerText()).toMatch(/^This chart cannot be drawn: \w+/);
    }
    expect(await chartOf(page, "speedup").innerText()).toContain("over O-NS");
  });
});

describe("the drill-down", () => {
  test.for([DESKTOP, PHONE])("one click on a bar gives the line behind it (%#)", async (size) => {
    const page = await open(studyWithLines(), size);
    await barOf(page, "hash").click();
    const line = page.getByRole("dialog").locator(".foremost");
    await textOf(line).toMatch(
      /hash\.c:12.*\+400.*node = node->next;.*load bubble \+400.*too large under S-CS/s,
    );
    await page.goBack();
    await line.waitFor({ state: "detached" });
  });

  test("a table's entry opens its cell, and Escape gives the focus back", async () => {
    const page = await open(studyWithLines());
    await page.getByRole("link", { name: "0.800" }).press("Enter");
    const dialog = page.getByRole("dialog");
    await textOf(dialog).toContain("S-CS runs at 0.80× the speed of O-NS.");
    expect(await rowsOf(page, "categories")).toEqual([
      "unstalled | 600 | 600 | 0",
      "load bubble | 400 | 650 | +250",
    ]);
    expect(await rowsOf(page, "functions")).toEqual(["main | 1,000 | 1,250 | +250"]);
    expect(await rowsOf(page, "counters")).toEqual(["loads | 7 | 14 | +100.0%"]);
    expect(await rowsOf(page, "passes")).toEqual(["superblock.formed | 0 | 2 | from 0"]);
    expect(await dialog.locator(".lines > li").nth(1).innerText()).toMatch(
      /hash\.c:20.*at least −180.*300.*≤ 120/s,
    );
    await page.keyboard.press("Escape");
    await expect.poll(() => page.url()).not.toContain("cell=");
    expect(await page.locator(":focus").innerText()).toBe("0.800");
  });

  test("a record with no lines, and one that failed, say so", async () => {
    const page = await open(smallStudy());
    await page.getByRole("link", { name: "1.235" }).click();
    const dialog = page.getByRole("dialog");
    await textOf(dialog).toContain("This record has no source lines");
    await dialog.locator("[name=against]").selectOption({ label: "I-CS" });
    await textOf(dialog).toContain("It cannot be compared with I-CS: mismatch.");
    await dialog.locator("[name=cell]").selectOption({ label: "I-CS" });
    await textOf(dialog).toContain("stdout differs at line 3");
  });

  test("a factor's speedup opens the two variants that it is the ratio of", async () => {
    const cycles = (off: readonly string[]) =>
      (off.includes("a") ? 3 : 1) * (off.includes("b") ? 200 : 100);
    const page = await open(ablationStudy("add-one", ["a", "b"], { sort: cycles }));
    await page.locator("[data-kind=effects]").getByRole("link", { name: "3.000" }).click();
    await textOf(page.getByRole("dialog")).toContain(
      "I-CS (no b) runs at 3.00× the speed of I-CS (all off).",
    );
  });

  test("with layouts, it gives the mean that the table has", async () => {
    const cells = [...layouts("a", "O-NS", [400, 400]), ...layouts("a", "I-CS", [200, 50])];
    const page = await open(resultsOf(cells, { layouts: 2 }));
    await page.getByRole("link", { name: /4\.000/ }).click();
    await textOf(page.getByRole("dialog")).toMatch(
      /2\.00×.*layout 0, one of 2.*speedup is ≈4\.000/s,
    );
  });
});

test("names stay text in the controls, the hash and the drill-down", async () => {
  const text = HOSTILE.join(" ");
  const results = hostileStudy();
  const cells = results.cells.map((cell) =>
    cell.status === "ok"
      ? {
          ...cell,
          lines: [{ ...line(1, text, { unstalled: 5 }), file: text, function: text }],
          remarks: [{ pass: text, file: text, line: 1, reason: text }],
          counters: Object.fromEntries(HOSTILE.map((name) => [name, cell.cycles])),
        }
      : cell,
  );
  const page = await open({ ...results, cells });
  await baselineMenu(page).selectOption({ label: "=1+1" });
  await page.getByRole("searchbox").fill("</script>&_%$#é");
  await textOf(page.locator("#notice")).toContain("matching “</script>&_%$#é”");
  await page.locator("[data-kind=speedup]").getByRole("link", { name: "__proto__" }).click();
  await page.locator("[data-kind=speedup] td a").nth(2).click();
  await page.reload();
  await drawn(page);
  expect(await page.locator(".lines pre").innerText()).toBe(text);
  expect(await namesOf(page, "counters")).toEqual(expect.arrayContaining(HOSTILE));
  expect(await page.locator("[aria-sort]").innerText()).toBe("__proto__");
  expect(await page.locator("img").count()).toBe(0);
});

test.for([
  ["many benchmarks", largeStudy()],
  ["awkward names", hostileStudy()],
  ["a sweep", sweepStudy()],
  ["source lines", studyWithLines()],
] as const)("a phone does not scroll sideways, with %s", async ([, results]) => {
  const page = await open(results, PHONE);
  await page.getByText("Baseline and filters").click();
  for (const fold of await page.locator("#tables summary").all()) await fold.click();
  expect(await scrollsSideways(page)).toBe(false);
  await page.locator("#tables td a").nth(1).click();
  expect(await page.getByRole("dialog").evaluate((box) => box.scrollWidth - box.clientWidth)).toBe(
    0,
  );
});

test("without JavaScript, the findings, failures and tables are there", async () => {
  const files = { "report.html": await pageOf(smallStudy()) };
  const page = await openFiles(files, { javaScriptEnabled: false });
  expect(await page.locator("main").innerText()).toMatch(
    /I-CS runs at 4\.00×.*stdout differs.*needs JavaScript.*geomean, 2 of 3\s+2,828\s+2\.000\s+4\.000/s,
  );
});

test("the index leads to each report", async () => {
  const reports = [await pageOf(hostileStudy()), await pageOf(resultsOf([passed("a", "O0", 5)]))];
  const listings = reports.map((report, index) => ({
    folder: `${index}`,
    link: `${index}/report.html`,
    summary: summaryIn(report),
  }));
  const files = Object.fromEntries(listings.map(({ link }, index) => [link, reports[index] ?? ""]));
  const page = await openFiles({ "index.html": indexPage(listings), ...files }, PHONE);
  expect(await page.locator("article").first().innerText()).toContain(HOSTILE.join(" "));
  expect(await scrollsSideways(page)).toBe(false);
  await page.getByRole("link", { name: "demo" }).click();
  await drawn(page);
  expect(await page.locator("#findings").innerText()).toContain("Only O0 was run");
});

test("a baseline at a value that its axis lacks is named in full", async () => {
  const on = (cores: number) => ({ point: { "machine.cores": cores } });
  const cells = [passed("a", "I-CS", 800, on(1)), passed("a", "forked", 400, on(2))];
  const page = await open(
    resultsOf(cells, {
      baseline: { config: "I-CS", set: on(1).point },
      sweep: [{ name: "machine.cores", values: [2] }],
    }),
  );
  const chosen = page.locator('select[name="baseline"] option:checked');
  expect(await chosen.textContent()).toBe("I-CS (machine.cores=1)");
});
