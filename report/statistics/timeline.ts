/** What each core of a cell did over time, in shares. */
import { CATEGORY_INFO } from "../categories.ts";
import type { PassedCell } from "../format.ts";
import { at, sum } from "../support.ts";

/** From the bottom of a core's lane up. Work is every category but the other two. */
export const ACTIVITIES = [
  { name: "work", label: "work", colour: "#bbccee" },
  { name: "overhead", ...CATEGORY_INFO.taskOverhead },
  { name: "idle", ...CATEGORY_INFO.idle },
] as const;

export type Activity = (typeof ACTIVITIES)[number]["name"];
export type Shares = Readonly<Record<Activity, number>>;

/** A stretch of time in which a core's shares stay the same. Its ends are elapsed cycles. */
export interface Stretch extends Shares {
  readonly from: number;
  readonly to: number;
}

export interface Lane {
  readonly stretches: readonly Stretch[];
  readonly whole: Shares;
}

export function hasLanes({ timeline, cycles }: PassedCell): boolean {
  return timeline !== undefined && timeline.cores.length > 0 && cycles > 0;
}

/** One for each core, or none if the cell's program does not fork. */
export function lanesOf({ timeline, cycles }: PassedCell): Lane[] {
  if (timeline === undefined || cycles === 0) return [];
  const { binCycles, cores } = timeline;
  return cores.map((bins) => {
    const stretches: Stretch[] = [];
    for (const bin of bins.work.keys()) {
      const [from, to] = [bin * binCycles, Math.min((bin + 1) * binCycles, cycles)];
      const shares = sharesOf((name) => (bins[name][bin] ?? 0) / (to - from));
      const last = stretches.at(-1);
      const continues = last && ACTIVITIES.every(({ name }) => last[name] === shares[name]);
      if (continues) stretches[stretches.length - 1] = { ...last, to };
      else stretches.push({ from, to, ...shares });
    }
    return { stretches, whole: sharesOf((name) => sum(bins[name]) / cycles) };
  });
}

/** Where an activity starts and ends in a lane of height 1. */
export function bandOf(shares: Shares, level: number): [bottom: number, top: number] {
  const bottom = sum(ACTIVITIES.slice(0, level).map(({ name }) => shares[name]));
  return [bottom, Math.min(1, bottom + shares[at(ACTIVITIES, level).name])];
}

function sharesOf(share: (activity: Activity) => number): Shares {
  const inThousandths = (activity: Activity) => Math.round(1000 * share(activity)) / 1000;
  return {
    work: inThousandths("work"),
    overhead: inThousandths("overhead"),
    idle: inThousandths("idle"),
  };
}
