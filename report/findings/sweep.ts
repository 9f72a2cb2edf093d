/** A sweep's results in words. */
import { isWithinNoise, leadOf } from "../statistics/estimate.ts";
import type { Means } from "../statistics/means.ts";
import type { Sweep } from "../statistics/sweep.ts";
import { at } from "../support.ts";
import { inertAxes } from "../tables/sweep.ts";
import { counted, rounded } from "../wording.ts";
import { coverage, type Findings, leftOut, times, WITHIN_NOISE } from "./findings.ts";

interface Reading extends Means {
  readonly config: string;
  readonly place: string;
}

export function sweepFindings(sweep: Sweep): Findings {
  const rest = [...inertAxes(sweep), ...leftOut(sweep.exclusions)];
  const readings = readingsOf(sweep);
  const measured = readings.filter(({ unchanged }) => !unchanged);
  const [best] = measured;
  if (best === undefined) return { headline: whyNothing(sweep, readings), details: rest };
  const claim =
    rounded(best.speedup) < 1 ? `Nothing beats ${sweep.baseline}, and the best` : "The best";
  const tally = (count: number, what: string) =>
    count > 0 ? [`For ${count} of ${counted(readings.length, "geomean")}, ${what}.`] : [];
  return {
    headline: `${claim} speedup is ${times(best.speedup)}, for ${best.config} at ${best.place} over ${sweep.baseline} (${coverage(sweep, best)}).`,
    details: [
      ...closeSecond(measured),
      ...sweep.configs.flatMap((config) => range(measured.filter((one) => one.config === config))),
      ...tally(
        measured.filter(isWithinNoise).length,
        `the difference from the baseline lies ${WITHIN_NOISE}`,
      ),
      ...tally(readings.length - measured.length, "no code changed from the baseline"),
      ...rest,
    ],
  };
}

/** Every geomean but the baselines' own, the highest first. */
function readingsOf({ axes, points }: Sweep): Reading[] {
  return points
    .flatMap(({ values, baseline, series }) => {
      const place = values.map((value, index) => `${at(axes, index)}=${value}`).join(", ");
      return series.flatMap((one) =>
        one?.means && one !== baseline ? [{ ...one.means, config: one.key.config, place }] : [],
      );
    })
    .sort((a, b) => rounded(b.speedup) - rounded(a.speedup));
}

function whyNothing({ n, baseline }: Sweep, readings: readonly Reading[]): string {
  if (n === 0) return "No benchmark has a result at every point, so there is no geomean.";
  return readings.length === 0
    ? `Only ${baseline} was run, so there are no speedups.`
    : `No code changed from ${baseline} at any point, so nothing was measured.`;
}

function closeSecond([best, second]: readonly Reading[]): string[] {
  if (!best || !second || !isWithinNoise(leadOf(best, second))) return [];
  return [`Its lead over ${second.config} at ${second.place} lies ${WITHIN_NOISE}.`];
}

function range(readings: readonly Reading[]): string[] {
  const [most, least] = [readings.at(0), readings.at(-1)];
  if (!most || !least || most === least) return [];
  if (times(most.speedup) === times(least.speedup))
    return [`${most.config} stays at ${times(most.speedup)}.`];
  return [
    `${most.config} ranges from ${times(least.speedup)} at ${least.place} to ${times(most.speedup)} at ${most.place}.`,
  ];
}
