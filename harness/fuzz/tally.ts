/** Counts a campaign's programs, and shows its progress and summary. */
import { counted, grouped } from "../../report/wording.ts";
import { duration } from "../cli/progress.ts";
import { columns, print, say } from "../cli/terminal.ts";
import type { Observer } from "./campaign.ts";
import type { Generator } from "./generator.ts";
import type { SavedFailure } from "./save.ts";
import type { Trial } from "./trial.ts";

const PROGRESS_SECONDS = 15;
const HEADINGS = ["compared", "runs", "skipped", "failed"] as const;
type Counts = Record<(typeof HEADINGS)[number], number>;

export class Tally implements Observer {
  readonly failures: string[] = [];
  private readonly counts = new Map<string, Counts>();
  /** For each pass that ran, the programs that it changed. */
  private readonly changed = new Map<string, number>();
  private readonly started = performance.now();
  private done = 0;
  private lastShown = 0;

  /** For each counter that a generator aims at, the programs of that generator which raised it. */
  private readonly reached = new Map<string, number>();

  constructor(
    private readonly total: number,
    private readonly generators: readonly Generator[] = [],
  ) {}

  compared(trial: Trial, saved: SavedFailure | undefined): void {
    const counts = this.countsOf(trial.generator);
    counts.compared++;
    counts.runs += trial.records.length;
    this.done++;
    this.notePasses(trial);
    this.noteAims(trial);
    if (saved) {
      counts.failed++;
      this.failures.push(saved.path);
      const lines = saved.sections.flatMap((section) => section.split("\n"));
      say([`FAILED ${saved.path}`, ...lines].join("\n  "));
    }
    if (this.seconds() - this.lastShown >= PROGRESS_SECONDS) this.showProgress();
  }

  skipped(generator: string): void {
    this.countsOf(generator).skipped++;
  }

  printSummary(): void {
    const rows = [...this.counts].map(([name, counts]) => [
      name,
      ...HEADINGS.map((heading) => grouped(counts[heading])),
    ]);
    columns([["generator", ...HEADINGS], ...rows.sort()], "lrrrr").forEach(print);
    const rarest = [...this.changed].sort(([, a], [, b]) => a - b).slice(0, 6);
    if (rarest.length > 0) {
      const shown = rarest.map(([pass, programs]) => `${pass} ${grouped(programs)}`);
      print(`Passes that changed the fewest programs: ${shown.join(", ")}.`);
    }
    for (const { name, aims } of this.generators) {
      const shown = aims?.map((aim) => `${aim} ${grouped(this.reached.get(aim) ?? 0)}`);
      if (shown) print(`Programs of ${name} that raised each counter: ${shown.join(", ")}.`);
    }
    const verdict = `${counted(this.failures.length, "failure")} in ${counted(this.done, "program")}`;
    print(`${verdict}, after ${duration(this.seconds())}.`);
    for (const path of this.failures.toSorted()) print(`  ${path}`);
  }

  private notePasses({ records }: Trial): void {
    const fired = new Map<string, boolean>();
    for (const [pass, counters] of records.flatMap(({ passes }) => Object.entries(passes ?? {}))) {
      fired.set(pass, fired.get(pass) || Object.values(counters).some((count) => count > 0));
    }
    for (const [pass, did] of fired) {
      this.changed.set(pass, (this.changed.get(pass) ?? 0) + Number(did));
    }
  }

  private noteAims({ generator, records }: Trial): void {
    for (const aim of this.generators.find(({ name }) => name === generator)?.aims ?? []) {
      const [pass = "", counter = ""] = aim.split(".");
      const raised = records.some(({ passes }) => (passes?.[pass]?.[counter] ?? 0) > 0);
      this.reached.set(aim, (this.reached.get(aim) ?? 0) + Number(raised));
    }
  }

  private showProgress(): void {
    const { done, total, failures } = this;
    this.lastShown = this.seconds();
    const left = duration((this.lastShown / done) * (total - done));
    say(`[${done}/${total}] ${counted(failures.length, "failure")}; about ${left} left`);
  }

  private seconds(): number {
    return (performance.now() - this.started) / 1000;
  }

  private countsOf(generator: string): Counts {
    const counts = this.counts.get(generator) ?? { compared: 0, runs: 0, skipped: 0, failed: 0 };
    this.counts.set(generator, counts);
    return counts;
  }
}
