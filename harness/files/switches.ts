/** What the pass table says about turning passes off. */
import type { KnobGroup, KnobValue } from "../../compiler/index.ts";
import { knobGroups, pipeline } from "../../compiler/pipeline.ts";
import type { Plugin } from "../plugins/describe.ts";
import type { Knobs } from "./knob-table.ts";

/** The knob that turns a pass off: its `enabled`, or else a choice that has `none`. */
export interface Switch {
  readonly pass: string;
  readonly knob: string;
  readonly off: KnobValue;
  readonly initial: KnobValue;
  /** Whether a config has to ask for the pass, which sets a technique apart from routine work. */
  readonly optIn: boolean;
}

/** In the order of the pass table, with plugins last. */
export function switchesOf(plugins: readonly Plugin[]): Switch[] {
  const added = plugins.flatMap(({ group }) => switchOf(group));
  return [...knobGroups.flatMap(switchOf), ...added.map((own) => ({ ...own, optIn: true }))];
}

/** Whether the switch is on, and no group around its pass is off. */
export function isOn(own: Switch, knobs: Knobs): boolean {
  return (knobs[own.knob] ?? own.initial) !== own.off && closedGate(own.pass, knobs) === undefined;
}

/** The `enabled` knob whose being false leaves `knob` without effect, if there is one. */
export function blockerOf(
  knob: string,
  knobs: Knobs,
  plugins: readonly Plugin[],
): string | undefined {
  const groups = [...knobGroups, ...plugins.map(({ group }) => group)];
  const group = groups.find(({ name }) => knob.startsWith(`${name}.`));
  if (!group) return undefined;
  const enabled = `${group.name}.enabled`;
  return (
    closedGate(group.name, knobs) ??
    (knob === enabled || isEnabled(group, knobs) ? undefined : enabled)
  );
}

function switchOf({ name: pass, knobs }: KnobGroup): Switch[] {
  const entries = Object.entries(knobs);
  const found =
    entries.find(([name]) => name === "enabled") ??
    entries.find(([, knob]) => knob.type === "choice" && knob.choices.includes("none"));
  if (!found) return [];
  const [name, { type, default: initial }] = found;
  const off = type === "choice" ? "none" : false;
  return [{ pass, knob: `${pass}.${name}`, off, initial, optIn: initial === off }];
}

/** The switch of a group that holds the pass, if every row that holds it is behind one that is off. */
function closedGate(pass: string, knobs: Knobs): string | undefined {
  const rows = pipeline.filter((row) =>
    ("gate" in row ? row.steps : [row]).some(({ name }) => name === pass),
  );
  const gates = rows.map((row) =>
    "gate" in row && !isEnabled(row.gate, knobs) ? `${row.gate.name}.enabled` : undefined,
  );
  return gates.includes(undefined) ? undefined : gates[0];
}

function isEnabled({ name, knobs: declared }: KnobGroup, knobs: Knobs): boolean {
  return (knobs[`${name}.enabled`] ?? declared.enabled?.default) !== false;
}
