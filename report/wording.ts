/** How numbers, names and lists are written. Nothing here depends on the host's locale. */
import type { StudyInfo } from "./format.ts";
import { type CellKey, sortedEntries } from "./key.ts";

/** Six significant digits: far finer than any effect, far coarser than a libm's last bit. */
export function rounded(value: number): number {
  return Number(value.toPrecision(6));
}

export function fixed(value: number, decimals: number): string {
  return rounded(value).toFixed(decimals);
}

export function percent(share: number): string {
  return `${fixed(share * 100, 1)}%`;
}

/** An integer with its thousands set apart. */
export function grouped(count: number): string {
  return String(count).replace(/\B(?=(\d{3})+$)/g, ",");
}

export function counted(count: number, noun: string): string {
  return `${grouped(count)} ${noun}${count === 1 ? "" : "s"}`;
}

/** "a, b and c"; past `limit` items, "a, b and 7 more". */
export function listed(items: readonly string[], limit = 6): string {
  const shown =
    items.length > limit
      ? [...items.slice(0, limit - 1), `${items.length - limit + 1} more`]
      : items;
  return shown.length < 2 ? shown.join("") : `${shown.slice(0, -1).join(", ")} and ${shown.at(-1)}`;
}

/** Spells out control characters, which would steer a terminal or make an SVG file invalid. */
export function printable(text: string): string {
  return text.replace(
    /[^\P{Cc}\n\t]|[\uFFFE\uFFFF]/gu,
    (character) => `\\x${character.charCodeAt(0).toString(16).padStart(2, "0")}`,
  );
}

export function settingLabels(point: CellKey["point"]): string[] {
  return sortedEntries(point).map(([axis, value]) => `${axis}=${value}`);
}

/** "no a, no b", or what is left on where that is shorter. */
export function variantLabels(variant: CellKey["variant"], { ablation }: StudyInfo): string[] {
  const kept = ablation?.factors.filter(({ name }) => !variant.includes(name));
  if (kept && variant.length > 1 && kept.length < variant.length) {
    return [kept.length === 0 ? "all off" : `only ${listed(kept.map(({ name }) => name))}`];
  }
  return variant.toSorted().map((factor) => `no ${factor}`);
}

export const NO_CODE_CHANGED = "no code changed";

/** "name (first, second)", or the bare name. */
export function qualified(name: string, details: readonly string[]): string {
  return details.length === 0 ? name : `${name} (${details.join(", ")})`;
}
