/**
 * One job array's files, in `slurm/<batch>/` of the result folder. They are all that the submitter
 * and the tasks share, and all that a later command needs to attach. Each file has one writer.
 *
 *     tasks.json   the fingerprints of each task's cells; written last
 *     N.json       task N's order
 *     N.jsonl      a line for each cell that it has finished
 *     N.log        what it and Slurm printed
 */
import { createHash, randomBytes } from "node:crypto";
import { readdirSync, readFileSync, realpathSync, rmSync } from "node:fs";
import { basename, join } from "node:path";
import type { CellRecord } from "../../report/format.ts";
import { writeAtomically } from "../disk.ts";
import type { CellJob } from "../jobs.ts";
import { BATCH_SCRIPT, SCRIPT_FILE } from "./sbatch.ts";

export const WORK_FOLDER = "slurm";
const INDEX_FILE = "tasks.json";
const BATCH_NAME = /^batch-[0-9a-f]{8}$/;

export interface OrderedCell {
  readonly fingerprint: string;
  readonly job: CellJob;
}

export interface Order {
  readonly toolchain: string;
  readonly threads: number;
  readonly cells: readonly OrderedCell[];
}

export interface Delivery {
  readonly fingerprint: string;
  readonly record: CellRecord;
  readonly seconds: number;
}

export const orderFile = (index: number) => `${index}.json`;
export const deliveryFile = (index: number) => `${index}.jsonl`;
export const logFile = (index: number) => `${index}.log`;

export class Batch {
  /** The array's job name. A copy of the folder gets another, and so leaves these jobs alone. */
  readonly name: string;

  private constructor(
    readonly folder: string,
    readonly tasks: readonly (readonly string[])[],
  ) {
    const hash = createHash("sha256").update(realpathSync(folder)).digest("hex");
    this.name = `epicbench-${hash.slice(0, 12)}`;
  }

  static create(results: string, orders: readonly Order[]): Batch {
    const folder = join(results, WORK_FOLDER, `batch-${randomBytes(4).toString("hex")}`);
    const tasks = orders.map(({ cells }) => cells.map(({ fingerprint }) => fingerprint));
    for (const [index, order] of orders.entries()) {
      writeAtomically(join(folder, orderFile(index)), JSON.stringify(order));
    }
    writeAtomically(join(folder, SCRIPT_FILE), BATCH_SCRIPT);
    writeAtomically(join(folder, INDEX_FILE), JSON.stringify(tasks));
    return new Batch(folder, tasks);
  }

  /** What earlier commands left. A batch whose index is missing or damaged has no tasks. */
  static findAll(results: string): Batch[] {
    return namesIn(join(results, WORK_FOLDER))
      .filter((name) => BATCH_NAME.test(name))
      .map((name) => {
        const folder = join(results, WORK_FOLDER, name);
        const tasks = parsed(textOf(join(folder, INDEX_FILE)));
        return new Batch(folder, Array.isArray(tasks) && tasks.every(Array.isArray) ? tasks : []);
      });
  }

  /** One listing is cheaper for a file server than a look for each task, and renews NFS's copy. */
  files(): Set<string> {
    return new Set(namesIn(this.folder));
  }

  /** Relative to the result folder, since it goes into results. */
  logPlace(index: number): string {
    return [WORK_FOLDER, basename(this.folder), logFile(index)].join("/");
  }

  /** Removes all but the logs of these tasks. */
  remove(keptLogs: readonly number[] = []): void {
    const kept = keptLogs.map(logFile);
    const doomed = kept.length === 0 ? ["."] : [...this.files()].filter((f) => !kept.includes(f));
    try {
      for (const name of doomed) rmSync(join(this.folder, name), { recursive: true, force: true });
    } catch {
      // NFS keeps a file that an ending task still has open. The next run removes it.
    }
  }
}

/** A line that a killed task left torn, or that has only partly arrived, is passed over. */
export function readDeliveries(folder: string, index: number): Delivery[] {
  const lines = textOf(join(folder, deliveryFile(index))).split("\n");
  return lines.filter(Boolean).map(parsed).filter(isDelivery);
}

/** The first newline ends any torn line. */
export function deliveryText(delivery: Delivery): string {
  return `\n${JSON.stringify(delivery)}\n`;
}

function isDelivery(value: unknown): value is Delivery {
  return value instanceof Object && "fingerprint" in value && "record" in value;
}

function parsed(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

/** On a shared file system, what cannot be read now may well be there at the next look. */
function textOf(path: string): string {
  try {
    return readFileSync(path, "utf8");
  } catch {
    return "";
  }
}

function namesIn(folder: string): string[] {
  try {
    return readdirSync(folder).sort();
  } catch {
    return [];
  }
}
