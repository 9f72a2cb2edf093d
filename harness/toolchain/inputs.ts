/** What one program is given when it is measured, and when it is trained. */
import type { GuestInput } from "../../simulator/index.ts";
import type { RunJob } from "../jobs.ts";
import { folderReader, inheritedStdin } from "./guest.ts";
import { profileSource } from "./training.ts";

export function measuredInput(job: RunJob, warn: (warning: string) => void): GuestInput {
  return {
    args: [job.key.benchmark, ...job.args],
    stdin: job.stdin === "inherit" ? inheritedStdin() : job.stdin,
    readFile: folderReader(job.sources.folder, warn),
  };
}

/** `measured` itself if that is replayed, and nothing if no profile is taken. */
export function trainingInput(job: RunJob, measured: GuestInput): GuestInput | undefined {
  const { settings, key, args, trainArgs, trainStdin } = job;
  const source = profileSource(settings);
  if (source === "none") return undefined;
  if (source === "ref" || (!trainArgs && !trainStdin)) return measured;
  return {
    ...measured,
    args: [key.benchmark, ...(trainArgs ?? args)],
    stdin: trainStdin ?? measured.stdin,
  };
}
