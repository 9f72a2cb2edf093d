/** Follows the shown functions through a compilation, and gathers the page's data. */
import type { Block, Fn, Program } from "../../../compiler/ir/ir.ts";
import { sum } from "../../../compiler/ir/support.ts";
import type { Visit } from "../../../compiler/run-passes.ts";
import { rounded } from "../../../report/wording.ts";
import { isUsers, originOf, Removals } from "../functions.ts";
import { LINKED, type Subject } from "../listing.ts";
import { holderFinder } from "../positions.ts";
import type { FunctionData, PageData, PassData } from "./data.ts";
import { sourceLinesOf } from "./excerpt.ts";
import { History } from "./history.ts";
import { Tables } from "./tables.ts";

const LINKING: PassData = {
  description: "The front end's output, before any pass.",
  counters: {},
  wholeProgram: true,
};

export class Recorder {
  private readonly tables = new Tables();
  private readonly histories = new Map<string, History>();
  private readonly passes = new Map([[LINKED, LINKING]]);
  private readonly removals: Removals;
  private readonly holdersOf: ReturnType<typeof holderFinder>;
  /** Those of the pass that is running. */
  private visits: Visit[] = [];

  constructor(private readonly subject: Subject) {
    const { linked, chosen } = subject;
    this.removals = new Removals(linked);
    this.holdersOf = holderFinder(linked);
    for (const fn of chosen?.linked ?? linked.functions.filter(isUsers)) {
      const history = new History(this.tables);
      history.record({ pass: LINKED, stage: LINKED, counters: {}, remarks: [] }, fn);
      this.histories.set(fn.name, history);
    }
  }

  afterVisit(visit: Visit): void {
    const { name, description, counters } = visit.pass;
    this.passes.set(name, { description, counters, wholeProgram: !visit.fn });
    this.visits.push(visit);
  }

  afterPass(pass: string, occurrence: number, program: Program): void {
    this.removals.afterPass(pass, program);
    this.followNewFunctions(program);
    const stage = occurrence === 1 ? pass : `${pass}:${occurrence}`;
    for (const { fn: visited, counters, remarks: all } of this.visits) {
      for (const fn of visited ? [visited] : program.functions) {
        const remarks = visited
          ? all
          : all.filter(({ position }) => this.holdersOf(position).includes(fn.name));
        this.histories.get(fn.name)?.record({ pass, stage, counters, remarks }, fn);
      }
    }
    this.visits = [];
  }

  /** The hottest function comes first, and those that were removed come last. */
  data(program: Program): PageData {
    const { tables, subject } = this;
    const work = new Map(program.functions.map((fn) => [fn.name, sum(fn.blocks.map(workOf))]));
    const total = sum(work.values());
    const originals = new Map(subject.linked.functions.map((fn) => [fn.name, fn]));
    const originalOf = (name: string) => originals.get(name) ?? originOf(name, subject.linked);
    const functions = [...this.histories]
      .sort(([a], [b]) => (work.get(b) ?? -1) - (work.get(a) ?? -1))
      .map(
        ([name, { columns, idle, inlined }]): FunctionData => ({
          name,
          share: total > 0 ? rounded((work.get(name) ?? 0) / total) : undefined,
          removal: this.removals.of(name),
          excerpts: [...new Set([name, ...inlined].map(originalOf))].flatMap((source) =>
            this.excerptOf(source),
          ),
          columns,
          idleAfter: [...idle],
        }),
      );
    return {
      functions,
      passes: Object.fromEntries(this.passes),
      excerpts: tables.excerpts.items,
      blocks: tables.blocks.items,
      lines: tables.lines.items,
      places: tables.places.items,
      files: tables.files.items,
    };
  }

  /** The history of a function that a pass makes begins with that pass. */
  private followNewFunctions({ functions }: Program): void {
    const { chosen } = this.subject;
    for (const fn of functions.filter(({ name }) => !this.histories.has(name))) {
      const isShown = chosen ? chosen.made.includes(fn.name) : isUsers(fn);
      if (isShown) this.histories.set(fn.name, new History(this.tables));
    }
  }

  /** None for a function that the linker made. */
  private excerptOf(fn: Fn | undefined): number[] {
    if (!fn?.position) return [];
    const start = this.tables.sourceLine(fn.position);
    const lines = sourceLinesOf(fn, this.subject.files);
    return [this.tables.excerpts.indexOf({ name: fn.name, start, lines })];
  }
}

/** How many operations run in the block. Those after a side exit run less often. */
function workOf({ weight, instrs }: Block): number {
  let reached = weight;
  let work = 0;
  for (const { op, weights } of instrs) {
    if (op !== "nop") work += reached;
    reached = Math.max(0, reached - sum(weights));
  }
  return work;
}
