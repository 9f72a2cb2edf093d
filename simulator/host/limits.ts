/** Bounds on what a guest may make the host hold. */
import { Trap } from "./stop.ts";

const MAX_OUTPUT_MIB = 64;

/** Bytes that a run may add to stdout, stderr and files, all together. */
export const MAX_OUTPUT_BYTES = MAX_OUTPUT_MIB * 2 ** 20;
/** Bytes that a run may have the host read, write and format, since each call has a fixed cost. */
export const MAX_MOVED_GIB = 1;
export const MAX_WRITTEN_FILES = 10_000;
/** Calls of `scanf` or `fscanf` in a row that stay at one place in one file. */
export const MAX_STUCK_SCANS = 200_000;
export const MAX_OPEN_FILES = 1024;
export const MAX_NAME_LENGTH = 4095;

export function checkOutputSize(bytes: number): void {
  if (bytes > MAX_OUTPUT_BYTES) throw new Trap(`output limit of ${MAX_OUTPUT_MIB} MiB exceeded`);
}
