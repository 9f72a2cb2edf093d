/** One task of an array: runs its order's cells, and delivers each as soon as it ends. */
import { appendFileSync } from "node:fs";
import { hostname } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { cellId } from "../../report/key.ts";
import { toolchainHash } from "../cache/toolchain-hash.ts";
import { isFile, readText } from "../disk.ts";
import { InputError } from "../errors.ts";
import { describePlugin, type Plugin } from "../plugins/describe.ts";
import { failedRecord } from "../records.ts";
import { executeCells } from "../study/execute.ts";
import {
  type Delivery,
  deliveryFile,
  deliveryText,
  type Order,
  type OrderedCell,
  orderFile,
  readDeliveries,
} from "./batch.ts";
import { fingerprintOf, surveyOf } from "./fingerprint.ts";

export async function runTask(
  folder: string,
  index: number,
  delaySeconds: number,
  log: (line: string) => void,
): Promise<void> {
  const order = await awaitOrder(join(folder, orderFile(index)), delaySeconds);
  // Slurm itself may start a task again, after a preemption or a node's failure.
  const done = new Set(readDeliveries(folder, index).map(({ fingerprint }) => fingerprint));
  const cells = order.cells.filter(({ fingerprint }) => !done.has(fingerprint));
  const append = (text: string) => appendFileSync(join(folder, deliveryFile(index)), text);
  const deliver = (delivery: Delivery) => {
    append(deliveryText(delivery));
    log(`${delivery.record.id}: ${delivery.record.status} in ${delivery.seconds.toFixed(1)} s`);
  };
  // The file shows that the task got this far.
  append("");
  log(`On ${hostname()}, to run:\n${cells.map(({ job }) => `  ${cellId(job.key)}\n`).join("")}`);

  const changeIn = await watchForChanges(order);
  const current = new Map<string, OrderedCell>();
  for (const cell of cells) {
    const error = changeIn(cell);
    if (error) deliver(refusal(cell, error));
    else current.set(cellId(cell.job.key), cell);
  }
  const jobs = [...current.values()].map(({ job }) => job);
  await executeCells(jobs, order.threads, ({ record, seconds }) => {
    const cell = current.get(record.id);
    if (!cell) return;
    const error = changeIn(cell);
    deliver(error ? refusal(cell, error) : { fingerprint: cell.fingerprint, record, seconds });
  });
}

async function awaitOrder(path: string, delaySeconds: number): Promise<Order> {
  for (let waited = 0; waited < delaySeconds && !isFile(path); waited++) await sleep(1000);
  const order: Order = JSON.parse(readText(path));
  // A task has one workload, which is surveyed once if its cells hold the same object.
  const [first] = order.cells;
  const cells = order.cells.map(({ fingerprint, job }) => ({
    fingerprint,
    job: { ...job, workload: (first?.job ?? job).workload },
  }));
  return { ...order, cells };
}

/**
 * A task may wait in the queue for hours, while its user goes on editing. Gives a function that says
 * what is no longer as it was when a cell was submitted, if anything.
 */
async function watchForChanges({ toolchain, cells }: Order) {
  // Another build may not even understand the order.
  if (toolchainHash() !== toolchain) return () => "epicbench was rebuilt or updated";
  const survey = await surveyOf(cells.map(({ job }) => job));
  const plugins = new Map(cells.flatMap(({ job }) => job.plugins.map((p) => [p.path, p] as const)));
  const edited = [...plugins.values()].filter(isEdited).map(({ path }) => path);
  return ({ fingerprint, job }: OrderedCell) => {
    if (job.plugins.some(({ path }) => edited.includes(path))) return "its plugin changed";
    const isSame =
      fingerprintOf(job, toolchain, survey) === fingerprint && survey.changedFiles().length === 0;
    return isSame ? undefined : "its files changed or went out of reach";
  };
}

function isEdited({ path, hash }: Plugin): boolean {
  try {
    return describePlugin(path).hash !== hash;
  } catch (error) {
    if (error instanceof InputError) return true;
    throw error;
  }
}

function refusal({ fingerprint, job }: OrderedCell, change: string): Delivery {
  const error = `${change} after the cell was submitted to Slurm`;
  return { fingerprint, record: failedRecord(job, { status: "crash", error }), seconds: 0 };
}
