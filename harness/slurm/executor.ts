/** `--executor slurm`: the cells run as job arrays, which deliver into the result folder. */
import { join, resolve } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { must } from "../../compiler/ir/support.ts";
import { cellId } from "../../report/key.ts";
import { toolchainHash } from "../cache/toolchain-hash.ts";
import { isFolder } from "../disk.ts";
import type { Executor } from "../study/execute.ts";
import { WORK_FOLDER } from "./batch.ts";
import { SlurmCommands } from "./commands.ts";
import { orderCells } from "./fingerprint.ts";
import type { SlurmOptions } from "./options.ts";
import { checkOptions } from "./sbatch.ts";
import { Supervisor } from "./supervisor.ts";

export interface SlurmSetting {
  /** The result folder, which the compute nodes must share. */
  readonly folder: string;
  readonly options: SlurmOptions;
  readonly say: (line: string) => void;
}

export function slurmExecutor({ folder, options, say }: SlurmSetting): Executor {
  checkOptions(options);
  return async (cells, onProgress, signal) => {
    if (cells.length === 0 && !isFolder(join(folder, WORK_FOLDER))) return;
    const toolchain = toolchainHash();
    const clock = {
      now: () => performance.now() / 1000,
      sleep: (seconds: number) => sleep(seconds * 1000, undefined, { signal }),
    };
    const scheduler = new SlurmCommands(options, signal);
    const setting = { folder: resolve(folder), options, toolchain, scheduler, clock, say };
    const byId = new Map(cells.map((cell) => [cellId(cell.key), cell]));
    const supervisor = new Supervisor(setting, await orderCells(cells, toolchain), (progress) =>
      onProgress(progress, must(byId.get(progress.record.id), "an ordered cell")),
    );
    try {
      await supervisor.run();
    } catch (error) {
      if (signal.aborted) await supervisor.cancel();
      throw error;
    }
  };
}
