/** The configs that a program is tried under. Those that are not built in come from the pass table. */
import { type Knob, type KnobValue, knobGroups } from "../../compiler/index.ts";
import { builtInFiles } from "../assets.ts";
import { machineKnobs } from "../files/knobs.ts";
import type { Random } from "./random.ts";

export const CONFIG_SETS = ["random", "all", "everything", "fusion", "parallel"] as const;
export type ConfigSet = (typeof CONFIG_SETS)[number];

/** A built-in name, or what a config file would hold. */
export type Config = string | ConfigFile;
type ConfigFile = { readonly name: string; readonly [knob: string]: KnobValue };

const RANDOM_CONFIGS = 3;
const MACHINE_SHARE = 0.3;
/** Wider ranges of growth and size only make the compiler slow. */
const MAX_SCALE = 4;
/** The parts of a machine that shape its code. Any values of theirs can be built. */
const SCHEDULED_SECTIONS = /^machine\.(issue|latency|sequences)\.|^machine\.(l1d|l2)\.latency/;
const NEST_KNOBS =
  /^(fusion|versioning|interchange|distribution|dependence)\.|^alias\.locationSets/;
const MAX_MACHINE_VALUE = 12;

const KNOBS = knobGroups.flatMap(({ name, knobs }) =>
  Object.entries(knobs).map(([key, knob]) => ({ dotted: `${name}.${key}`, knob })),
);

/** Defaults give `O0`, so a switch that is off by default turns on a technique. */
const ALL_ON = Object.fromEntries(
  KNOBS.filter(({ knob }) => knob.default === false).map(({ dotted }) => [dotted, true]),
);

/** One for each of the ways of compiling that exclude each other. */
const EVERY_TECHNIQUE: Config[] = [
  { name: "everything-general", "region.enabled": false },
  { name: "everything-sentinel", "region.enabled": false, "speculation.model": "sentinel" },
  { name: "everything-regions" },
].map((flavour) => Object.assign({ name: "", extends: "I-CS" }, ALL_ON, flavour));

export function configsFor(set: ConfigSet, random: Random): Config[] {
  const drawn = (index: number) => randomConfig(`random-${index + 1}`, random.fork(`${index}`));
  if (set === "random") return Array.from({ length: RANDOM_CONFIGS }, (_, index) => drawn(index));
  if (set === "fusion") return [fusingConfig(random)];
  if (set === "parallel") return [forkingConfig(random)];
  if (set === "everything") return EVERY_TECHNIQUE;
  return [...builtInFiles("config").keys()]
    .sort((a, b) => Number(b === "O0") - Number(a === "O0"))
    .map((name): Config => name)
    .concat(drawn(0));
}

/** A built-in config with fusion on, mostly wherever it is legal, and the other nest passes at random. */
function fusingConfig(random: Random): ConfigFile {
  const drawn = KNOBS.filter(
    ({ dotted }) => NEST_KNOBS.test(dotted) && random.fork(dotted).chance(0.25),
  );
  const values = drawn.map(({ dotted, knob }) => [
    dotted,
    drawKnob(knob, 0.4, random.fork(`${dotted}=`)),
  ]);
  return {
    name: "fusing",
    extends: random.pick(["O-NS", "O-NS", "S-CS", "I-CS"]),
    "fusion.policy": "greedy",
    ...Object.fromEntries(values),
    "fusion.enabled": true,
  };
}

/** A built-in config that forks even small tasks. Some fuse loops or read dependences otherwise. */
function forkingConfig(random: Random): Config {
  return {
    ...(random.chance(0.25) ? fusingConfig(random.fork("nests")) : {}),
    name: "forking",
    extends: random.pick(["O-NS", "O-NS", "S-CS", "I-CS"]),
    "alias.level": random.pick(["interprocedural", "interprocedural", "interprocedural", "local"]),
    "parallel.loops": true,
    "parallel.recursion": true,
    "parallel.tasks": true,
    "granularity.policy": random.pick(["all", "all", "threshold", "threshold", "cluster"]),
    "granularity.minTaskCycles": random.pick([0, 10, 40, 200]),
    "granularity.loadFactor": random.pick([1, 2, 4, 16]),
    "granularity.maxDepth": random.pick([1, 3, 64, 64]),
    "granularity.rho": random.pick([0, 0.25, 0.5]),
    "machine.cores": random.integer(2, 8),
  };
}

function randomConfig(name: string, random: Random): Config {
  // Some configs stay near the defaults, and others stray far.
  const boldness = random.pick([0.05, 0.15, 0.4]);
  const knobs = KNOBS.map(({ dotted, knob }) => ({
    dotted,
    knob,
    value: drawKnob(knob, boldness, random.fork(dotted)),
  }));
  const changed = knobs.filter(({ knob, value }) => value !== knob.default);
  return {
    name,
    ...Object.fromEntries(changed.map(({ dotted, value }) => [dotted, value])),
    ...(random.chance(MACHINE_SHARE) ? randomMachine(random) : {}),
  };
}

/** Defaults give `O0`, so switches lean towards on, and choices away from `none`. */
function drawKnob(knob: Knob, boldness: number, random: Random): KnobValue {
  if (knob.type === "boolean") return !random.chance(knob.default ? boldness / 2 : 0.2);
  if (knob.type === "choice") {
    const first = random.pick(knob.choices);
    return first === "none" && knob.default === "none" ? random.pick(knob.choices) : first;
  }
  if (!random.chance(2 * boldness)) return knob.default;
  const most = Math.min(knob.maximum, Math.max(1, knob.default * MAX_SCALE));
  const between = knob.minimum + random.fraction() * (most - knob.minimum);
  const value = random.pick([knob.minimum, most, between, between]);
  const rounded = knob.type === "integer" ? Math.round(value) : Number(value.toFixed(2));
  return Math.min(knob.maximum, Math.max(knob.minimum, rounded));
}

function randomMachine(random: Random): Record<string, number> {
  const knobs = Object.entries(machineKnobs("machine.")).filter(
    ([name]) => SCHEDULED_SECTIONS.test(name) && random.fork(`${name}?`).chance(0.4),
  );
  return Object.fromEntries(
    knobs.map(([name, { minimum = 0, maximum = 0 }]) => [
      name,
      random.fork(name).integer(minimum, Math.min(maximum, MAX_MACHINE_VALUE)),
    ]),
  );
}
