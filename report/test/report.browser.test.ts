/** Opens the report in Chromium: the one named by CHROMIUM, or `chromium` on the PATH. */
import { mkdtemp, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { execa } from "execa";
import { expect, onTestFinished, test } from "vitest";
import { drawnFiles } from "../index.ts";
import { hostileStudy, smallStudy } from "./samples.ts";

/** Points at the first bar once it is drawn, as a reader would. */
const HOVER = `<script>
const waiting = setInterval(() => {
  const bar = document.querySelector('#speedup [aria-roledescription="bar"]');
  if (!bar) return;
  clearInterval(waiting);
  bar.dispatchEvent(new PointerEvent("pointermove", { bubbles: true }));
}, 50);
</script>`;

async function open(results, width) {
  const folder = await mkdtemp(join(tmpdir(), "epicbench report "));
  onTestFinished(() => rm(folder, { recursive: true, force: true, maxRetries: 3 }));
  const file = join(folder, "report.html");
  await writeFile(file, (await drawnFiles(results)).get("report.html") + HOVER);
  const { stdout, stderr } = await execa(process.env.CHROMIUM ?? "chromium", [
    "--headless",
    ...(process.getuid?.() === 0 ? ["--no-sandbox"] : []),
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    `--user-data-dir=${join(folder, "profile")}`,
    `--window-size=${width},900`,
    "--enable-logging=stderr",
    "--virtual-time-budget=5000",
    "--dump-dom",
    pathToFileURL(file).href,
  ]);
  const dom = stdout.replace(/<script[^>]*>[\s\S]*?<\/script>/g, "");
  return {
    // The page's policy turns any attempt to load something into a console message.
    messages: stderr.split("\n").filter((line) => line.includes(":CONSOLE")),
    charts: dom.match(/<svg[\s\S]*?<\/svg>/g) ?? [],
    tooltip: dom.match(/<div id="vg-tooltip-element"[\s\S]*/)?.[0],
  };
}

const barCount = (svg) => svg.match(/aria-roledescription="bar"/g)?.length;

test("the charts are drawn, with tooltips and a silent console", async () => {
  const { messages, charts, tooltip } = await open(smallStudy(), 1200);
  expect(messages).toEqual([]);
  // 5 speedups and 2 geomeans; 8 cells and 3 means, in 3 categories each.
  expect(charts.map(barCount)).toEqual([7, 33]);
  expect(charts[0]).toContain("× mismatch");
  expect(tooltip).toMatch(/hash.*S-CS.*0\.800.*1,250.*1,000/s);
});

test("a narrow window gets the narrow layout, and awkward names stay text", async () => {
  const { messages, charts, tooltip } = await open(hostileStudy(), 500);
  expect(messages).toEqual([]);
  expect(charts).toHaveLength(2);
  for (const chart of charts) {
    expect(Number(chart.match(/viewBox="0 0 (\d+)/)[1])).toBeLessThan(360);
    expect(chart).toContain("&lt;/script&gt;&amp;_%$#é");
  }
  expect(tooltip).toContain("&lt;img src=x&gt;");
});
