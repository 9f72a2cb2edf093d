/** Submits cells as job arrays, and watches the queue and the shared folder until each has a record. */
import { rmdirSync } from "node:fs";
import { join } from "node:path";
import { counted } from "../../report/wording.ts";
import { InputError, messageOf } from "../errors.ts";
import type { Progress } from "../study/execute.ts";
import { Batch, type OrderedCell, WORK_FOLDER } from "./batch.ts";
import { Ledger, type Placed } from "./ledger.ts";
import type { SlurmOptions } from "./options.ts";
import { DEFAULT_FILE_DELAY_SECONDS } from "./sbatch.ts";
import { isLive, Outage, type QueueEntry, type Scheduler } from "./scheduler.ts";

const DEFAULT_CELLS_PER_TASK = 24;
const DEFAULT_RETRIES = 2;
/** The pause between looks is a tenth of the time so far, within these bounds. */
const POLL_SECONDS = { least: 2, most: 60 };
const OUTAGE_SECONDS = 15 * 60;
const MOST_LOSSES_SHOWN = 5;
/** Reasons to wait that need no one's attention. */
const ORDINARY_WAIT = /^(None|Priority|Resources|Dependency|JobArrayTaskLimit|BeginTime)?$/;
const STILL_QUEUED = "Its jobs are left in the queue; the same command attaches to them again.";

/** In seconds. */
export interface Clock {
  now(): number;
  sleep(seconds: number): Promise<void>;
}

export interface Setting {
  /** The result folder. */
  readonly folder: string;
  readonly options: SlurmOptions;
  readonly toolchain: string;
  readonly scheduler: Scheduler;
  readonly clock: Clock;
  readonly say: (line: string) => void;
}

/** What earlier commands left in the result folder. */
interface Earlier {
  readonly batches: readonly Batch[];
  readonly live: readonly Placed[];
}

export class Supervisor {
  private readonly ledger: Ledger;
  private readonly started: number;
  /** The arrays that this command submitted or attached to, oldest first, with their ids. */
  private readonly arrays = new Map<Batch, string | undefined>();
  private readonly said = new Set<string>();
  private arrayLimit = 1;
  private outageBegan: number | undefined;

  constructor(
    private readonly setting: Setting,
    cells: readonly OrderedCell[],
    onProgress: (progress: Progress) => void,
  ) {
    const { cellsPerTask = DEFAULT_CELLS_PER_TASK, retries = DEFAULT_RETRIES } = setting.options;
    this.ledger = new Ledger(cells, { cellsPerTask, retries }, onProgress);
    this.started = setting.clock.now();
  }

  async run(): Promise<void> {
    this.arrayLimit = await this.setting.scheduler.arrayLimit();
    const earlier = await this.attach();
    while (!this.ledger.isSettled) {
      if (this.outageBegan === undefined) await this.submitBacklog();
      await this.pause();
      // The queue comes first: a task that it shows as ended has by then written all that it will.
      const entries = await this.look(this.ledger.batches());
      this.ledger.collect();
      if (entries) this.review(entries);
    }
    this.tidy(earlier);
  }

  /** Newest first, lest the end of one array let the next one start. */
  async cancel(): Promise<void> {
    const { scheduler, say } = this.setting;
    try {
      for (const { name } of [...this.arrays.keys()].reverse()) await scheduler.cancel(name);
      if (this.arrays.size > 0) say("Cancelled the study's Slurm jobs");
    } catch (error) {
      say(`warning: cannot cancel the study: ${messageOf(error)}\n${STILL_QUEUED}`);
    }
  }

  private async attach(): Promise<Earlier> {
    const batches = Batch.findAll(this.setting.folder);
    let entries = await this.look(batches);
    while (!entries) entries = await this.pause().then(() => this.look(batches));
    for (const batch of batches) this.ledger.inherit(batch);
    // A task that Ctrl-C has just cancelled is COMPLETING for a while, and will deliver no more.
    const working = entries.filter((entry) => isLive(entry) && entry.state !== "COMPLETING");
    const live = working.flatMap((entry) => {
      const batch = batches.find(({ name }) => name === entry.name);
      return batch ? { batch, index: entry.index, entry } : [];
    });
    this.ledger.plan(live.sort((a, b) => Number(a.entry.id) - Number(b.entry.id)));
    for (const { batch, entry } of this.ledger.tasks) this.arrays.set(batch, entry?.id);
    if (this.arrays.size > 0) {
      const ids = [...this.arrays.values()].join(", ");
      this.setting.say(
        `Attached to ${counted(this.ledger.tasks.size, "task")} of Slurm job ${ids}`,
      );
    }
    return { batches, live };
  }

  private async submitBacklog(): Promise<void> {
    const { backlog, tasks } = this.ledger;
    while (backlog.length > 0) {
      const groups = backlog.slice(0, this.arrayLimit);
      const { batch, submission } = await this.submit(groups);
      if (submission.outcome === "full") {
        if (tasks.size > 0)
          return this.sayOnce("Slurm takes no more jobs for now; the rest will follow");
        if (groups.length === 1)
          throw new InputError(`error: Slurm refused the job\n${submission.message}`);
        this.arrayLimit = Math.ceil(groups.length / 2);
        continue;
      }
      backlog.splice(0, groups.length);
      const doubt = submission.outcome === "unknown" ? submission.message : undefined;
      for (const [index, cells] of groups.entries()) tasks.add({ batch, index, cells, doubt });
      if (submission.outcome === "unknown") {
        return this.setting.say(`warning: ${doubt}; looking for the job in the queue`);
      }
      const size = `${counted(groups.flat().length, "cell")} in ${counted(groups.length, "task")}`;
      this.setting.say(`Submitted ${size} as Slurm job ${submission.id}`);
    }
  }

  private async submit(groups: readonly OrderedCell[][]) {
    const { folder, options, toolchain, scheduler } = this.setting;
    const threads = options.cpusPerTask ?? 1;
    // A throttle binds one array, so under it the arrays take turns.
    const before = options.throttle === undefined ? [] : this.ledger.batches();
    const after = before.flatMap((earlier) => this.arrays.get(earlier) ?? []);
    const batch = Batch.create(
      folder,
      groups.map((cells) => ({ toolchain, threads, cells })),
    );
    const withdraw = () => {
      this.arrays.delete(batch);
      batch.remove();
    };
    // Noted beforehand, so that an interrupt during sbatch cancels it too.
    this.arrays.set(batch, undefined);
    try {
      const request = { name: batch.name, folder: batch.folder, size: groups.length, after };
      const submission = await scheduler.submit(request);
      if (submission.outcome === "accepted") this.arrays.set(batch, submission.id);
      if (submission.outcome === "full") withdraw();
      return { batch, submission };
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      withdraw();
      throw this.ledger.tasks.size > 0
        ? new InputError(`${error.message}\n${STILL_QUEUED}`)
        : error;
    }
  }

  /** The queue, or nothing during an outage, when no task may be taken for lost. */
  private async look(batches: readonly Batch[]): Promise<QueueEntry[] | undefined> {
    const { scheduler, clock, say } = this.setting;
    try {
      const entries =
        batches.length > 0 ? await scheduler.queue(batches.map(({ name }) => name)) : [];
      this.outageBegan = undefined;
      return entries;
    } catch (error) {
      if (!(error instanceof Outage)) throw error;
      if (this.outageBegan === undefined) say(`warning: ${error.message}; trying again`);
      this.outageBegan ??= clock.now();
      if (clock.now() - this.outageBegan < OUTAGE_SECONDS) return undefined;
      throw new InputError(
        `error: squeue has failed for ${OUTAGE_SECONDS / 60} minutes: ${error.message}\n${STILL_QUEUED}`,
      );
    }
  }

  /** A task is lost once it has ended and its files have had time to arrive. */
  private review(entries: readonly QueueEntry[]): void {
    const { options, clock, say } = this.setting;
    const { fileDelaySeconds = DEFAULT_FILE_DELAY_SECONDS } = options;
    const byTask = new Map(entries.map((entry) => [`${entry.name} ${entry.index}`, entry]));
    const losses: string[] = [];
    for (const task of this.ledger.tasks) {
      const entry = byTask.get(`${task.batch.name} ${task.index}`);
      task.entry = entry ?? task.entry;
      if (entry) this.arrays.set(task.batch, entry.id);
      if (isLive(entry)) {
        task.endedAt = undefined;
        const isStuck = entry.state === "PENDING" && !ORDINARY_WAIT.test(entry.reason);
        if (isStuck) this.sayOnce(`Slurm job ${entry.id} is waiting: ${entry.reason}`);
        continue;
      }
      task.endedAt ??= clock.now();
      if (clock.now() - task.endedAt >= fileDelaySeconds) losses.push(this.ledger.lose(task));
    }
    for (const line of losses.slice(0, MOST_LOSSES_SHOWN)) say(line);
    const unshown = losses.length - MOST_LOSSES_SHOWN;
    if (unshown > 0) say(`... and ${counted(unshown, "more lost task")}`);
  }

  private pause(): Promise<void> {
    const { clock } = this.setting;
    const tenth = (clock.now() - this.started) / 10;
    return clock.sleep(Math.min(Math.max(tenth, POLL_SECONDS.least), POLL_SECONDS.most));
  }

  private sayOnce(line: string): void {
    if (!this.said.has(line)) this.setting.say(line);
    this.said.add(line);
  }

  /** Jobs for other cells, as of a run with a wider filter, are not ours to end. */
  private tidy({ batches, live }: Earlier): void {
    const others = live.filter((task) => this.ledger.owesOthers(task));
    const ids = [...new Set(others.map(({ entry }) => entry?.id))].join(" ");
    if (ids)
      this.setting.say(`An earlier run's jobs may still be queued; to end them: scancel ${ids}`);
    for (const batch of new Set([...batches, ...this.arrays.keys()])) {
      if (others.some((task) => task.batch === batch)) continue;
      batch.remove(this.ledger.cited.flatMap((task) => (task.batch === batch ? task.index : [])));
    }
    try {
      rmdirSync(join(this.setting.folder, WORK_FOLDER));
    } catch {
      // It still holds a crash's log, or another run's jobs.
    }
  }
}
