/** Knobs: how a pass declares what can be tuned, and how it reads the values of a config. */

export type KnobValue = boolean | number | string;

/** A resolved config: values by dotted name, such as `inline.growthRatio`. */
export type Settings = Readonly<Record<string, KnobValue>>;

export type Knob = { readonly description: string } & (
  | { readonly type: "boolean"; readonly default: boolean }
  | {
      readonly type: "integer" | "number";
      readonly default: number;
      readonly minimum: number;
      readonly maximum: number;
    }
  | { readonly type: "choice"; readonly default: string; readonly choices: readonly string[] }
);

export type Knobs = Readonly<Record<string, Knob>>;
export type KnobValues<K extends Knobs> = { readonly [Name in keyof K]: K[Name]["default"] };

/** The knobs under one name in a config. Every pass is such a group. */
export interface KnobGroup<K extends Knobs = Knobs> {
  readonly name: string;
  readonly description: string;
  readonly knobs: K;
}

export function defineKnobs<K extends Knobs>(group: KnobGroup<K>): KnobGroup<K> {
  return group;
}

export function flag(initial: boolean, description: string) {
  return { type: "boolean", default: initial, description } as const;
}

export function integer(initial: number, minimum: number, maximum: number, description: string) {
  return { type: "integer", default: initial, minimum, maximum, description } as const;
}

export function real(initial: number, minimum: number, maximum: number, description: string) {
  return { type: "number", default: initial, minimum, maximum, description } as const;
}

/** A share between 0 and 1. */
export function ratio(initial: number, description: string) {
  return real(initial, 0, 1, description);
}

/** A limit on growth, as a multiple of the size before. */
export function factor(initial: number, description: string) {
  return real(initial, 1, 100, description);
}

export function choice<const Choice extends string>(
  initial: NoInfer<Choice>,
  choices: readonly Choice[],
  description: string,
) {
  return { type: "choice", default: initial, choices, description } as const;
}

/** The group's values under `settings`, which were checked against these same declarations. */
export function readKnobs<K extends Knobs>(group: KnobGroup<K>, settings: Settings): KnobValues<K> {
  const values: Record<string, KnobValue> = {};
  for (const [name, knob] of Object.entries(group.knobs)) {
    values[name] = settings[`${group.name}.${name}`] ?? knob.default;
  }
  return values as KnobValues<K>;
}
