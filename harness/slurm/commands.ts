/** Slurm, through its commands. None of them needs accounting. */
import { execa } from "execa";
import { InputError } from "../errors.ts";
import { suggestion } from "../wording.ts";
import type { SlurmOptions } from "./options.ts";
import { sbatchArguments } from "./sbatch.ts";
import {
  type ArrayRequest,
  Outage,
  parseArrayLimit,
  parseQueue,
  QUEUE_FORMAT,
  type QueueEntry,
  type Scheduler,
  type Submission,
} from "./scheduler.ts";

/** sbatch itself retries a busy controller for two minutes. */
const COMMAND_LIMIT_MS = 300_000;
/** A user's defaults that would hide our jobs, make a command wait or move the logs. */
const MEDDLING = /^(SQUEUE_|SCANCEL_|SINFO_|SBATCH_(WAIT|ERROR|CLUSTERS)$)/;
const FULL = /MaxSubmitJob|GrpSubmitJob|temporarily un(available|able)/i;
const UNANSWERED =
  /timed out|Unable to contact|Zero Bytes|connect(ion)? (failure|refused)|standby/i;

interface Reply {
  readonly stdout: string;
  /** Absent if the command succeeded. */
  readonly complaint: string | undefined;
}

export class SlurmCommands implements Scheduler {
  constructor(
    private readonly options: SlurmOptions,
    private readonly signal: AbortSignal,
    private readonly environment: NodeJS.ProcessEnv = process.env,
  ) {}

  async arrayLimit(): Promise<number> {
    await this.run("sbatch", ["--usage"]);
    const { stdout, complaint } = await this.run("scontrol", ["show", "config"]);
    if (complaint) throw new InputError(`error: cannot reach Slurm: ${complaint}`);
    const limit = parseArrayLimit(stdout);
    if (limit > 0) return limit;
    throw new InputError("error: this cluster allows no job arrays: its MaxArraySize is 0");
  }

  async submit(request: ArrayRequest): Promise<Submission> {
    const words = sbatchArguments(request, this.options);
    const { stdout, complaint } = await this.run("sbatch", words, { cwd: request.folder });
    // A site's wrapper may print lines of its own.
    const id = /^(\d+)(;.*)?$/m.exec(stdout)?.[1];
    if (id && !complaint) return { outcome: "accepted", id };
    const message = complaint ?? "sbatch printed no job id";
    if (FULL.test(message)) return { outcome: "full", message };
    if (!complaint || UNANSWERED.test(message)) return { outcome: "unknown", message };
    const hint = /invalid partition|default partition/i.test(message)
      ? await this.partitionHint()
      : "";
    throw new InputError(`error: Slurm refused the job${hint}\n${message}`);
  }

  async queue(names: readonly string[]): Promise<QueueEntry[]> {
    const { stdout, complaint } = await this.run("squeue", [
      ...["--noheader", "--all", "--array", "--states=all", `--format=${QUEUE_FORMAT}`],
      ...ownJobs(names.join(",")),
    ]);
    if (complaint) throw new Outage(complaint);
    return parseQueue(stdout);
  }

  /** This alone still runs once the signal has aborted. */
  async cancel(name: string): Promise<void> {
    const { complaint } = await this.run("scancel", ["--quiet", ...ownJobs(name)], {
      cancelSignal: undefined,
    });
    if (complaint) throw new Outage(complaint);
  }

  private async partitionHint(): Promise<string> {
    const { stdout } = await this.run("sinfo", ["--noheader", "--format=%R"]);
    const known = [...new Set(stdout.split(/\s+/).filter(Boolean))];
    const unknown = this.options.partition?.split(",").find((name) => !known.includes(name));
    const fault = unknown ? `there is no partition "${unknown}"` : "set slurm.partition";
    return `: ${fault}${suggestion(unknown ?? "", known)}`;
  }

  private async run(
    command: string,
    words: readonly string[],
    overrides: { cwd?: string; cancelSignal?: undefined } = {},
  ): Promise<Reply> {
    const variables = Object.entries(this.environment).filter(([name]) => !MEDDLING.test(name));
    const result = await execa(command, words, {
      env: Object.fromEntries(variables),
      extendEnv: false,
      stdin: "ignore",
      reject: false,
      timeout: COMMAND_LIMIT_MS,
      cancelSignal: this.signal,
      ...overrides,
    });
    if (result.isCanceled) this.signal.throwIfAborted();
    if (result.code === "ENOENT") {
      throw new InputError(
        `error: --executor slurm needs ${command}, which is not on the PATH; run it on a login node of the cluster`,
      );
    }
    const silence = result.timedOut ? "timed out" : "failed";
    const complaint = result.failed ? result.stderr || `${command} ${silence}` : undefined;
    return { stdout: result.stdout, complaint };
  }
}

function ownJobs(names: string): string[] {
  const user = process.getuid?.();
  return [`--name=${names}`, ...(user === undefined ? [] : [`--user=${user}`])];
}
