/** The hashes that name things by their contents. */
import { createHash } from "node:crypto";

export function digestOf(bytes: string | Uint8Array): string {
  return createHash("sha256").update(bytes).digest("hex");
}

/** A hash of plain data that the order of an object's keys does not change. */
export function keyOf(...parts: unknown[]): string {
  return digestOf(JSON.stringify(parts, withSortedKeys));
}

function withSortedKeys(_: string, value: unknown): unknown {
  if (typeof value !== "object" || value === null || Array.isArray(value)) return value;
  return Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1)));
}
