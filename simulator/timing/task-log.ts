/** What each core did and when, over the measured part of a run that forks. */
import type { Instr } from "../../compiler/ir/ir.ts";
import { at, must, sum } from "../../compiler/ir/support.ts";
import type { CoreTotals, TaskCounter, Timeline } from "../types.ts";

const MAX_BINS = 64;

class Usage {
  readonly work = new Float64Array(MAX_BINS);
  readonly overhead = new Float64Array(MAX_BINS);
  tasks = 0;
}

export class TaskLog {
  counters = { forks: 0, tasks: 0, steals: 0 };
  /** By the call that forked. */
  readonly overheads = new Map<Instr, number>();
  private usage: Usage[];
  private binCycles = 1;
  /** The cycle that measured time counts from; none while nothing is measured. */
  private origin: number | undefined = 0;
  private strand = { core: 0, since: 0, isTask: false };

  constructor(cores: number) {
    this.usage = Array.from({ length: cores }, () => new Usage());
  }

  get inTask(): boolean {
    return this.strand.isTask;
  }

  /** Forgets what came before the first region. */
  clear(): void {
    this.counters = { forks: 0, tasks: 0, steals: 0 };
    this.overheads.clear();
    this.usage = this.usage.map(() => new Usage());
    this.binCycles = 1;
  }

  /** Measures on from `cycle`, after so many measured cycles. */
  resume(cycle: number, measured: number): void {
    this.origin = cycle - measured;
    this.strand.since = cycle;
  }

  pause(cycle: number): void {
    this.endStrand(cycle);
    this.origin = undefined;
  }

  count(counter: Exclude<TaskCounter, "transfers">): void {
    if (this.origin !== undefined) this.counters[counter]++;
  }

  started(core: number): void {
    if (this.origin === undefined) return;
    this.counters.tasks++;
    this.usageOf(core).tasks++;
  }

  beginStrand(core: number, since: number, isTask: boolean): void {
    this.strand = { core, since, isTask };
  }

  endStrand(cycle: number): void {
    const { core, since } = this.strand;
    this.add(this.usageOf(core).work, since, cycle);
  }

  overhead(core: number, since: number, cycles: number, call: Instr): void {
    if (this.origin === undefined) return;
    this.overheads.set(call, (this.overheads.get(call) ?? 0) + cycles);
    this.add(this.usageOf(core).overhead, since, since + cycles);
  }

  summary(cycles: number): { coreTotals: CoreTotals[]; timeline: Timeline } {
    const { binCycles } = this;
    const bins = Math.ceil(cycles / binCycles);
    const cores = this.usage.map((usage) => {
      const [work, overhead] = [
        [...usage.work.subarray(0, bins)],
        [...usage.overhead.subarray(0, bins)],
      ];
      const idle = work.map(
        (worked, bin) => Math.min(binCycles, cycles - bin * binCycles) - worked - at(overhead, bin),
      );
      return { work, overhead, idle };
    });
    const coreTotals = cores.map(({ work, overhead, idle }, core) => ({
      work: sum(work),
      overhead: sum(overhead),
      idle: sum(idle),
      tasks: this.usageOf(core).tasks,
    }));
    return { coreTotals, timeline: { binCycles, cores } };
  }

  private usageOf(core: number): Usage {
    return must(this.usage[core], "core");
  }

  private add(bins: Float64Array, since: number, until: number): void {
    if (this.origin === undefined) return;
    const end = until - this.origin;
    while (end > MAX_BINS * this.binCycles) this.widenBins();
    for (let from = since - this.origin; from < end; ) {
      const bin = Math.floor(from / this.binCycles);
      const to = Math.min(end, (bin + 1) * this.binCycles);
      bins[bin] = (bins[bin] ?? 0) + to - from;
      from = to;
    }
  }

  private widenBins(): void {
    this.binCycles *= 2;
    for (const bins of this.usage.flatMap(({ work, overhead }) => [work, overhead])) {
      for (const bin of bins.keys()) bins[bin] = (bins[2 * bin] ?? 0) + (bins[2 * bin + 1] ?? 0);
    }
  }
}
