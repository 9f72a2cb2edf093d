/** What `run --trace` shows: each cycle's issue group or stall. */
import type { Instr, Program } from "../../../compiler/ir/ir.ts";
import { at, last, must } from "../../../compiler/ir/support.ts";
import { registerName } from "../../../compiler/target/registers.ts";
import { CATEGORY_INFO } from "../../../report/categories.ts";
import type { Cause, Issued, Simulation, TraceEvent } from "../../../simulator/index.ts";
import { isPredicted } from "../../../simulator/timing/rules.ts";
import { columns } from "../../cli/terminal.ts";
import { shownInstr } from "./instructions.ts";
import { type Origin, originsIn, writtenIn } from "./origins.ts";
import { shownLine } from "./source-text.ts";

/** `run` is the whole run, of which there is at least one event. */
export function traceText(
  program: Program,
  events: readonly TraceEvent[],
  run: Simulation,
): string {
  const printer = new TracePrinter(program);
  const rows = events.flatMap((event) => printer.rows(event));
  const heading = ["cycle", "category", "function", "line", "what happened"];
  return `${[title(events, run), "", ...columns([heading, ...rows], "rllll")].join("\n")}\n`;
}

function title(events: readonly TraceEvent[], { statistics, regionStart }: Simulation): string {
  const end = last(events);
  return [
    `== cycles ${at(events, 0).cycle} to ${end.cycle + end.cycles - 1}`,
    statistics ? ` of ${statistics.programCycles}` : "",
    statistics && statistics.cores > 1 ? " on core 0" : "",
    regionStart ? `; #pragma scop begins in cycle ${regionStart}` : "",
  ].join("");
}

class TracePrinter {
  private readonly origins: ReadonlyMap<Instr, Origin>;
  private readonly texts = new Map<Instr, string>();

  constructor({ functions }: Program) {
    const all = functions.flatMap((fn) => fn.blocks.flatMap((block) => originsIn(fn, block)));
    this.origins = new Map(all.map((origin) => [origin.instr, origin]));
  }

  rows(event: TraceEvent): string[][] {
    const { cycle, cycles, category, instr } = event;
    const when = cycles === 1 ? `${cycle}` : `${cycle}-${cycle + cycles - 1}`;
    const head = [when, CATEGORY_INFO[category].label];
    if (category !== "unstalled") {
      return [[...head, ...this.place(instr), `  [${this.text(instr)}] ${this.why(event.cause)}`]];
    }
    const real = event.slots.filter((slot) => slot.instr.op !== "nop");
    if (real.length === 0) return [[...head, ...this.place(instr), "nop"]];
    return real.map((slot, index) => [
      ...(index === 0 ? head : ["", ""]),
      ...this.place(slot.instr),
      this.issued(slot),
    ]);
  }

  private place(instr: Instr): string[] {
    const origin = this.originOf(instr);
    return [
      writtenIn(origin),
      origin.position ? shownLine(origin.position) : `b${origin.block.id}`,
    ];
  }

  private issued({ instr, enabled, missed }: Issued): string {
    const text = this.text(instr);
    if (!enabled) return `${text}  // ${isPredicted(instr) ? "not taken" : "squashed"}`;
    return missed ? `${text}  // misses ${missed}` : text;
  }

  private why(cause: Cause): string {
    if (typeof cause === "string") return cause;
    const { instr, cycle, missed } = must(cause.producer, "producer");
    const miss = missed ? `, which missed ${missed}` : "";
    return `waits for ${registerName(cause.reg)} from the ${instr.op} of cycle ${cycle}${miss}`;
  }

  private text(instr: Instr): string {
    const text = this.texts.get(instr) ?? shownInstr(this.originOf(instr).fn, instr);
    this.texts.set(instr, text);
    return text;
  }

  private originOf(instr: Instr): Origin {
    return must(this.origins.get(instr), "an instruction of the program");
  }
}
