/** Our data-cache misses beside Cachegrind's, on walks whose accesses no compiler can change. */
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { at, must, sum } from "../../compiler/ir/support.ts";
import type { Machine } from "../../compiler/target/machine.ts";
import { fixed, grouped } from "../../report/wording.ts";
import { readText } from "../disk.ts";
import type { Workload } from "../jobs.ts";
import { NativeToolchain } from "../native/native.ts";
import { localExecutor } from "../study/execute.ts";
import { gather } from "../study/gather.ts";
import { makePlan } from "../study/plan.ts";
import { table } from "./tables.ts";

const LEVELS = ["l1d", "l2", "l3"] as const;
type Level = (typeof LEVELS)[number];

/** A page that leaves the first TLB takes its lines out of L1D, and Cachegrind has no TLB. */
const WIDE_TLB = { "machine.tlb1.pageKiB": 1024 };

export interface Misses {
  readonly name: string;
  readonly levels: readonly { readonly ours: number; readonly cachegrind: number }[];
  /** Our L1D misses with the real first TLB. */
  readonly withTlb: number;
}

export async function compareMisses(): Promise<Misses[]> {
  const { cells, counted } = await measure(WIDE_TLB);
  const usual = await measure({});
  const native = new NativeToolchain();
  try {
    const compared: Misses[] = [];
    for (const [index, { key, workload, machine }] of cells.entries()) {
      const counters = at(counted, index);
      // Cachegrind has two levels, so it runs twice.
      const inner = await cachegrind(native, workload, machine, ["l1d", "l2"]);
      const outer = await cachegrind(native, workload, machine, ["l2", "l3"]);
      const theirs = { l1d: inner.first, l2: inner.last, l3: outer.last };
      const levels = LEVELS.map((level) => ({
        ours: counters[`${level}Misses`] ?? 0,
        cachegrind: theirs[level],
      }));
      compared.push({
        name: key.benchmark,
        levels,
        withTlb: at(usual.counted, index).l1dMisses ?? 0,
      });
    }
    return compared;
  } finally {
    native.close();
  }
}

async function measure(set: Readonly<Record<string, number>>) {
  const study = { name: "misses", suites: ["calibration"], configs: ["O-NS"], include: "misses-*" };
  const { cells } = makePlan(study, { set });
  const { records } = await gather(cells, localExecutor(1), {});
  const counted = records.map(({ id, counters }) => must(counters ?? undefined, `counts of ${id}`));
  return { cells, counted };
}

export function missesTable(compared: readonly Misses[]): string {
  const entry = ({ ours, cachegrind }: Misses["levels"][number]) => {
    const change = (100 * (ours - cachegrind)) / cachegrind;
    const share =
      cachegrind < 100 ? "" : `, ${change < 0 ? "−" : "+"}${fixed(Math.abs(change), 1)}%`;
    return `${grouped(ours)} (${grouped(cachegrind)}${share})`;
  };
  return table(
    ["L1D", "L2", "L3", "L1D with the real TLB"],
    compared.map(({ name, levels, withTlb }) => [
      `\`${name}\``,
      ...levels.map(entry),
      grouped(withTlb),
    ]),
  );
}

/** The misses of both levels in the functions named `walk_...`. */
async function cachegrind(
  native: NativeToolchain,
  workload: Workload,
  machine: Machine,
  [first, last]: readonly [Level, Level],
): Promise<{ first: number; last: number }> {
  const geometry = (level: Level) => {
    const { sizeKiB, ways, lineBytes } = machine[level];
    return `${sizeKiB * 1024},${ways},${lineBytes}`;
  };
  const scratch = mkdtempSync(join(tmpdir(), "epicbench-"));
  try {
    const file = join(scratch, "counts");
    await native.run(workload, [
      ...["valgrind", "--quiet", "--tool=cachegrind", "--cache-sim=yes"],
      ...[`--D1=${geometry(first)}`, `--LL=${geometry(last)}`, `--cachegrind-out-file=${file}`],
    ]);
    const text = readText(file);
    const events = must(/^events: (.*)/m.exec(text)?.[1], "Cachegrind's events").split(" ");
    // Each line of a function is its line number, and then a count for each event.
    const lines = [...text.matchAll(/^fn=walk_.*\n((?:\d.*\n)+)/gm)].flatMap(([, counts = ""]) =>
      counts.trim().split("\n"),
    );
    const total = (...names: string[]) =>
      sum(
        lines.flatMap((line) =>
          names.map((name) => Number(line.split(" ")[1 + events.indexOf(name)])),
        ),
      );
    return { first: total("D1mr", "D1mw"), last: total("DLmr", "DLmw") };
  } finally {
    rmSync(scratch, { recursive: true, force: true });
  }
}
