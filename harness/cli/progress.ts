/** Shows a study's progress on stderr: a bar in a terminal, and a line for each cell elsewhere. */
import { SingleBar } from "cli-progress";
import { counted, grouped, printable } from "../../report/wording.ts";
import type { Progress } from "../study/execute.ts";
import type { Listeners } from "../study/gather.ts";
import { say, warn } from "./terminal.ts";

const BAR_WIDTH = 24;

export class ProgressDisplay {
  /** The cells that have ended, cached ones included. */
  done = 0;
  private cached = 0;
  private started = 0;
  private bar: SingleBar | undefined;

  constructor(private readonly title: string) {}

  listeners(): Listeners {
    return {
      onStart: ({ total, cached }) => this.start(total, cached),
      onProgress: ({ cached, ...progress }) => cached || this.update(progress),
      onWarning: (warning) => this.aside(() => warn(warning)),
    };
  }

  /** Writes a line without garbling the bar. */
  aside(write: () => void): void {
    const shown = this.bar?.isActive ? this.bar : undefined;
    shown?.stop();
    write();
    shown?.start(shown.getTotal(), this.done, { note: "" });
  }

  stop(): void {
    this.bar?.stop();
  }

  private start(total: number, cached: number): void {
    say(
      `${this.title}: ${counted(total, "cell")}${cached > 0 ? `, ${grouped(cached)} cached` : ""}`,
    );
    [this.done, this.cached, this.started] = [cached, cached, performance.now()];
    if (cached === total || !process.stderr.isTTY || process.env.TERM === "dumb") return;
    this.bar = new SingleBar({
      format: "{bar} {value}/{total}  {note}",
      barCompleteChar: "█",
      barIncompleteChar: "░",
      barsize: BAR_WIDTH,
      clearOnComplete: true,
      // Cutting long lines, instead of switching wrapping off, leaves nothing to undo on Ctrl-C.
      linewrap: true,
    });
    this.bar.start(total, cached, { note: "starting" });
  }

  private update({ record, done, total }: Progress): void {
    this.done = done;
    // Cached cells took no time, so they say nothing of the pace.
    const pace = (performance.now() - this.started) / 1000 / (done - this.cached);
    const left = done < total ? [`about ${duration(pace * (total - done))} left`] : [];
    const outcome =
      record.status === "ok" ? counted(record.cycles, "cycle") : record.status.toUpperCase();
    if (this.bar) this.bar.update(done, { note: printable([...left, record.id].join("  ")) });
    else say([`[${done}/${total}] ${record.id}: ${outcome}`, ...left].join("; "));
    if (done === total) this.stop();
  }
}

export function duration(seconds: number): string {
  const whole = Math.ceil(seconds);
  if (whole < 100) return `${whole} s`;
  const minutes = Math.round(whole / 60);
  return minutes < 100 ? `${minutes} min` : `${Math.floor(minutes / 60)} h ${minutes % 60} min`;
}
