/** Runs a linked program in any form of the IR, and counts the cycles of a bundled one. */
export type { GuestInput, GuestOutput } from "./host/index.ts";
export * from "./types.ts";
