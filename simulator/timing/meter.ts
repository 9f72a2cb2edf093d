/** Turns an engine's counts into statistics, for the whole program or for its regions. */
import { forks } from "../../compiler/ir/fork.ts";
import type { Instr, Program } from "../../compiler/ir/ir.ts";
import { sum } from "../../compiler/ir/support.ts";
import {
  CATEGORIES,
  type Category,
  COUNTERS,
  IDLE_FUNCTION,
  type Scope,
  type SiteCycles,
  type Statistics,
} from "../types.ts";
import { TaskLog } from "./task-log.ts";
import type { Timetable } from "./timetable.ts";

const SLOT_KINDS = ["useful", "squashed", "nop"] as const;
export const FIGURES = [...SLOT_KINDS, ...COUNTERS, "transfers"] as const;
export type Figure = (typeof FIGURES)[number];

function tabulate<K extends string>(keys: readonly K[], value: (key: K) => number) {
  return Object.fromEntries(keys.map((key) => [key, value(key)])) as Record<K, number>;
}

export function noCycles(): Record<Category, number> {
  return tabulate(CATEGORIES, () => 0);
}

export function addCycles(total: Record<Category, number>, more: SiteCycles["accounting"]): void {
  for (const key in more) total[key as Category] += more[key as Category] ?? 0;
}

/** The events of a run or a part of one, and the cycles charged to each instruction. */
export class Totals {
  readonly figures = tabulate(FIGURES, () => 0);
  readonly charges = new Map<Instr, SiteCycles["accounting"]>();

  charge(instr: Instr, category: Category, cycles: number): void {
    if (cycles === 0) return;
    const accounting = this.charges.get(instr) ?? {};
    accounting[category] = (accounting[category] ?? 0) + cycles;
    this.charges.set(instr, accounting);
  }
}

/** An engine's counts. */
export interface Books {
  /** Since the program started. */
  readonly cycles: number;
  enterRegion(): void;
  leaveRegion(): void;
  /** Those of the program are asked for only if it entered no region. */
  totals(scope: Scope): Totals;
}

export class Meter {
  /** Set once the program has exited. */
  statistics: Statistics | undefined;
  /** The first cycle of the first region, if one has been entered. */
  regionStart: number | undefined;
  readonly tasks: TaskLog;
  private regionCycles = 0;
  private nesting = 0;

  constructor(
    private readonly program: Program,
    private readonly timetable: Timetable,
    private readonly measure: Scope,
  ) {
    this.tasks = new TaskLog(timetable.machine.cores);
  }

  /** At a region marker. Regions may nest, and only the outermost counts. A task's are ignored. */
  mark({ op }: Instr, books: Books): void {
    if (this.measure === "program" || this.tasks.inTask) return;
    if (op === "regionbegin") {
      if (this.nesting++ === 0) this.enterRegion(books);
    } else if (this.nesting > 0 && --this.nesting === 0) this.leaveRegion(books);
  }

  /** An exit inside a region ends it. */
  exit(books: Books): void {
    if (this.nesting > 0) this.leaveRegion(books);
    const { program, tasks } = this;
    const { cores } = this.timetable.machine;
    tasks.pause(books.cycles);
    const scope = this.regionStart === undefined ? "program" : "region";
    const cycles = scope === "region" ? this.regionCycles : books.cycles;
    const totals = books.totals(scope);
    for (const [call, overhead] of tasks.overheads) totals.charge(call, "taskOverhead", overhead);
    const { figures } = totals;
    const sites = sitesOf(program, totals.charges);
    const usage = forks(program) ? tasks.summary(cycles) : undefined;
    const idle = usage ? sum(usage.coreTotals.map((core) => core.idle)) : (cores - 1) * cycles;
    const accounting = noCycles();
    for (const site of sites) addCycles(accounting, site.accounting);
    this.statistics = {
      scope,
      cycles,
      programCycles: books.cycles,
      codeBytes: this.timetable.codeBytes,
      cores,
      accounting: { ...accounting, idle },
      instructions: tabulate(SLOT_KINDS, (kind) => figures[kind]),
      counters: {
        ...tabulate(COUNTERS, (counter) => figures[counter]),
        ...(usage && { ...tasks.counters, transfers: figures.transfers }),
      },
      functions: selfTimes(program, sites, idle),
      sites,
      ...usage,
    };
  }

  private enterRegion(books: Books): void {
    if (this.regionStart === undefined) this.tasks.clear();
    this.tasks.resume(books.cycles, this.regionCycles);
    this.regionStart ??= books.cycles + 1;
    this.regionCycles -= books.cycles;
    books.enterRegion();
  }

  private leaveRegion(books: Books): void {
    this.tasks.pause(books.cycles);
    this.regionCycles += books.cycles;
    books.leaveRegion();
  }
}

function sitesOf({ functions }: Program, charges: Totals["charges"]): SiteCycles[] {
  const sites: SiteCycles[] = [];
  functions.forEach(({ blocks }, fn) => {
    blocks.forEach(({ instrs }, block) => {
      instrs.forEach((charged, instr) => {
        const accounting = charges.get(charged);
        if (!accounting) return;
        sites.push({ fn, block, instr, cycles: sum(Object.values(accounting)), accounting });
      });
    });
  });
  return sites;
}

function selfTimes(
  { functions }: Program,
  sites: readonly SiteCycles[],
  idle: number,
): Statistics["functions"] {
  const times = new Map<number, number>();
  for (const { fn, cycles } of sites) times.set(fn, (times.get(fn) ?? 0) + cycles);
  return functions
    .map(({ name }, index) => ({ name, cycles: times.get(index) ?? 0 }))
    .concat({ name: IDLE_FUNCTION, cycles: idle })
    .filter(({ cycles }) => cycles > 0)
    .sort((a, b) => b.cycles - a.cycles);
}
