/** Tries programs from consecutive seeds on warm worker threads. No failure stops the others. */
import { InputError } from "../errors.ts";
import { Thread } from "../workers/thread.ts";
import type { Generator } from "./generator.ts";
import { type SavedFailure, saveFailure } from "./save.ts";
import { runTrial, type Trial, type TrialOptions } from "./trial.ts";

export interface Campaign extends TrialOptions {
  readonly generators: readonly Generator[];
  readonly firstSeed: number;
  /** Programs to compare, from each generator. */
  readonly count: number;
  readonly jobs: number;
  readonly out: string;
}

export interface Observer {
  /** `saved` is present if it failed. */
  compared(trial: Trial, saved: SavedFailure | undefined): void;
  skipped(generator: string): void;
}

/** So many skips with no program between them mean that something else is wrong. */
const MAX_SKIPS_IN_A_ROW = 50;

export async function runCampaign(
  campaign: Campaign,
  observer: Observer,
  startThread = () => new Thread(),
): Promise<void> {
  const { generators, firstSeed, count, jobs, out } = campaign;
  const sources = generators.map((generator) => ({ generator, seed: firstSeed, wanted: count }));
  const neediest = () => sources.toSorted((a, b) => b.wanted - a.wanted).find((s) => s.wanted > 0);
  const compareOne = async (source: (typeof sources)[number], thread: Thread) => {
    const { generator } = source;
    for (let skips = 0; skips < MAX_SKIPS_IN_A_ROW; skips++) {
      const trial = await runTrial(generator, source.seed++, campaign, thread);
      if (trial) return trial;
      observer.skipped(generator.name);
    }
    throw new InputError(
      `error: ${MAX_SKIPS_IN_A_ROW} ${generator.name} programs in a row were skipped`,
    );
  };
  const work = async (thread: Thread) => {
    try {
      for (let source = neediest(); source; source = neediest()) {
        source.wanted--;
        const trial = await compareOne(source, thread);
        const failed = trial.faults.length > 0;
        observer.compared(trial, failed ? saveFailure(trial, campaign, out) : undefined);
      }
    } finally {
      // After an error, the other threads take no more programs.
      sources.length = 0;
      await thread.close();
    }
  };
  const threads = Array.from({ length: Math.min(jobs, count * generators.length) }, startThread);
  const ends = await Promise.allSettled(threads.map(work));
  for (const end of ends) if (end.status === "rejected") throw end.reason;
}
