/** Settings that would do nothing, so that their "no effect" is not taken for a measurement. */
import { listed } from "../../report/wording.ts";
import type { Layer } from "../files/config.ts";
import type { Ablation } from "../files/factors.ts";
import { DEFINE_PREFIX, type Knobs } from "../files/knob-table.ts";
import { knobsFor } from "../files/plugins.ts";
import { builtInNamed } from "../files/reference.ts";
import type { Study } from "../files/study.ts";
import { knobsAt } from "../files/sweep.ts";
import { blockerOf, switchesOf } from "../files/switches.ts";
import type { Workload } from "../jobs.ts";
import type { Arm } from "./cells.ts";
import { sourceWords } from "./source-words.ts";

/** `arms` and `workloads` are those of the cells that will run. */
export function warningsOf(
  study: Study,
  arms: ReadonlyMap<Arm, Knobs>,
  workloads: readonly Workload[],
): string[] {
  return [
    ...baselessConfigs(study, arms),
    ...overriddenAxes(study),
    ...idleKnobs(study, arms),
    ...unusedDefines(study, workloads),
    ...(study.ablation ? idleFactors(study, study.ablation) : []),
  ];
}

/** Knobs set without `extends` are most often meant as changes to an optimising config. */
function baselessConfigs({ configs }: Study, arms: ReadonlyMap<Arm, Knobs>): string[] {
  const unoptimised = builtInNamed("config", "O0");
  const isBaseless = (config: Layer): boolean =>
    Object.keys(config.knobs).length > 0 &&
    !config.files.some((file) => file === unoptimised) &&
    [...arms].every(([arm, knobs]) => arm.config !== config || !("classical.enabled" in knobs));
  const used = new Set([...arms.keys()].map(({ config }) => config));
  return configs
    .filter((config) => used.has(config) && isBaseless(config))
    .map(
      ({ name }) =>
        `${name} extends no built-in config, so all else is off; add "extends": "O-NS", or "O0" if that is meant`,
    );
}

function overriddenAxes({ sweep, overrides, ablation }: Study): string[] {
  const forced = knobsAt(overrides);
  return sweep.flatMap(({ name, knobs }) => {
    const override = overrides.find(({ axis }) => axis === name);
    if (override) return [`--set narrows the sweep of ${name} to ${override.label}`];
    return knobs.flatMap((knob) => {
      if (knob in forced) return [`--set overrides ${knob} in every case of ${name}`];
      const factors = (ablation?.factors ?? []).filter((factor) => knob in factor.knobs);
      return factors.map(
        (factor) =>
          `sweeping ${knob} does nothing where ${factor.name} is off, since that factor sets it`,
      );
    });
  });
}

/** Swept knobs whose pass is off in every cell of one of the study's configs. */
function idleKnobs(study: Study, arms: ReadonlyMap<Arm, Knobs>): string[] {
  const swept = study.sweep.flatMap(({ knobs }) => knobs);
  const settingsOf = (config: Layer) =>
    [...arms].flatMap(([arm, knobs]) => (arm.config === config ? [knobs] : []));
  const cells =
    swept.length === 0
      ? []
      : study.configs.map((config) => ({ config, settings: settingsOf(config) }));
  return swept.flatMap((knob) => {
    const byReason = new Map<string, string[]>();
    for (const { config, settings } of cells) {
      const [first] = settings;
      const reasonIn = (knobs: Knobs) => whyIdle(study, config, knob, knobs);
      const reason = first && settings.every(reasonIn) ? reasonIn(first) : undefined;
      if (reason) byReason.set(reason, [...(byReason.get(reason) ?? []), config.name]);
    }
    return [...byReason].map(
      ([reason, names]) => `sweeping ${knob} does nothing in ${listed(names)}, where ${reason}`,
    );
  });
}

function whyIdle(study: Study, config: Layer, knob: string, knobs: Knobs): string | undefined {
  if (!(knob in knobsFor(config.plugins, study.plugins, { [knob]: true }))) {
    return "its plugin is not loaded";
  }
  const blocker = blockerOf(knob, knobs, config.plugins);
  return blocker && `its pass is off (${blocker} is false)`;
}

function unusedDefines({ sweep }: Study, workloads: readonly Workload[]): string[] {
  const swept = sweep
    .flatMap(({ knobs }) => knobs)
    .filter((knob) => knob.startsWith(DEFINE_PREFIX));
  if (swept.length === 0) return [];
  const programs = new Map(workloads.map((workload) => [workload.sources.files, workload]));
  const words = [...programs.values()].map(({ benchmark, sources }) => ({
    benchmark,
    used: sourceWords(sources),
  }));
  return swept.flatMap((knob) => {
    const macro = knob.slice(DEFINE_PREFIX.length);
    const names = words.filter(({ used }) => !used.has(macro)).map(({ benchmark }) => benchmark);
    return names.length === 0
      ? []
      : [`${knob} is swept, but the sources of ${listed(names)} never mention ${macro}`];
  });
}

function idleFactors(study: Study, { from, factors }: Ablation): string[] {
  const forced = knobsAt(study.overrides);
  const swept = study.sweep.flatMap(({ knobs }) => knobs);
  const switches = switchesOf(from.plugins);
  const defaults = Object.fromEntries(switches.map(({ knob, initial }) => [knob, initial]));
  const start: Knobs = { ...defaults, ...from.knobs, ...study.set, ...forced };
  const changesNothing = ([knob, value]: [string, unknown]) => {
    const blocker = blockerOf(knob, start, from.plugins);
    if (swept.includes(knob) || swept.includes(blocker ?? "")) return false;
    return String(start[knob]) === String(value) || whyIdle(study, from, knob, start) !== undefined;
  };
  return factors.flatMap(({ name, knobs }) => {
    const lost = Object.keys(knobs).filter((knob) => knob in forced);
    if (lost.length > 0) return [`--set overrides ${listed(lost)}, which the factor ${name} sets`];
    const isIdle = Object.entries(knobs).every(changesNothing);
    return isIdle ? [`the factor ${name} is off in ${from.name} already`] : [];
  });
}
