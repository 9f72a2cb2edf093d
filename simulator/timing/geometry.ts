/** Sizes that follow from the machine description, and the descriptions that cannot be built. */
import type { Machine } from "../../compiler/target/machine.ts";
import { BUNDLE_SLOTS } from "../../compiler/target/ports.ts";
import { SimulationError } from "../types.ts";

export type CacheShape = Machine["l1i"];
export type TlbShape = Machine["tlb1"];

const KIB = 1024;

/** Several cores book the bus in a calendar, whose slots each have the time for so many lines. */
export const LINES_PER_SLOT = 16;
/** It remembers this many, a power of two. A slot takes the place of one that far from it. */
export const CALENDAR_SLOTS = 2 ** 22;

/** As many whole sets as fit in the capacity. It need not be a power of two. */
export function setCount({ sizeKiB, ways, lineBytes }: CacheShape): number {
  return Math.floor((sizeKiB * KIB) / (ways * lineBytes));
}

export function pageBytes({ pageKiB }: TlbShape): number {
  return pageKiB * KIB;
}

/** How many cycles fetch may run ahead of issue before the instruction buffer is full. */
export function fetchLead({ fetch }: Machine): number {
  return Math.floor(fetch.bufferOps / (fetch.bundles * BUNDLE_SLOTS));
}

/** Throws a `SimulationError` that names the first impossible parameter. */
export function checkMachine(machine: Machine): void {
  const require = (holds: boolean, problem: string): void => {
    if (!holds) throw new SimulationError(`machine ${machine.name}: ${problem}`);
  };
  const requirePowerOfTwo = (name: string, value: number): void =>
    require((value & (value - 1)) === 0, `${name} is ${value}, but must be a power of two`);

  for (const level of ["l1i", "l1d", "l2", "l3"] as const) {
    const { sizeKiB, ways, lineBytes } = machine[level];
    requirePowerOfTwo(`${level}.lineBytes`, lineBytes);
    const oneSet = `one set of ${ways} ways with ${lineBytes}-byte lines`;
    require(setCount(machine[level]) > 0, `${level}.sizeKiB is ${sizeKiB}, less than ${oneSet}`);
  }
  for (const [inner, outer] of [
    ["l1i", "l2"],
    ["l1d", "l2"],
    ["l2", "l3"],
  ] as const) {
    const fits = machine[inner].lineBytes <= machine[outer].lineBytes;
    require(fits, `${inner}.lineBytes exceeds ${outer}.lineBytes, so one line cannot fill it`);
  }
  requirePowerOfTwo("l2.banks", machine.l2.banks);
  requirePowerOfTwo("l2.bankBytes", machine.l2.bankBytes);
  requirePowerOfTwo("tlb1.pageKiB", machine.tlb1.pageKiB);
  requirePowerOfTwo("tlb2.pageKiB", machine.tlb2.pageKiB);
  const { bufferOps, bundles } = machine.fetch;
  const tooSmall = `fetch.bufferOps is ${bufferOps}, less than one fetch of ${bundles} bundles`;
  require(fetchLead(machine) > 0, tooSmall);
}
