/** What tells series apart: colours that are safe for colour-blind readers, textures and shapes. */
import { at, distinct, groupBy } from "../support.ts";

export const INK = "#1a1a1a";
export const FAINT_INK = "#5c5c5c";
export const FAILURE_INK = "#b00020";
export const GRID = "#e2e2e2";
/** What sets means and totals apart. */
export const BAND = { color: INK, opacity: 0.06 } as const;

export type Hatch = "rising" | "falling" | "crossed" | "level" | "dotted";

/** In a spec, a texture is its `grey`. The printed files draw the hatching in its place. */
export interface Texture {
  readonly grey: string;
  readonly hatching?: { readonly hatch: Hatch; readonly ink: string; readonly ground: string };
}

const hatched = (grey: string, hatch: Hatch, ink: string, ground: string): Texture => ({
  grey,
  hatching: { hatch, ink, ground },
});

/** Neighbours differ in both darkness and pattern. */
export const TEXTURES: readonly Texture[] = [
  { grey: "#d4d4d4" },
  { grey: "#303030" },
  hatched("#b8b8b8", "rising", "#000", "#fff"),
  { grey: "#8c8c8c" },
  hatched("#a2a2a2", "crossed", "#000", "#fff"),
  hatched("#4a4a4a", "falling", "#fff", "#444"),
  hatched("#e8e8e8", "dotted", "#000", "#fff"),
  hatched("#767676", "falling", "#000", "#bbb"),
  { grey: "#fefefe" },
  hatched("#c6c6c6", "level", "#000", "#fff"),
  hatched("#606060", "dotted", "#fff", "#555"),
];

export interface Paint {
  readonly colour: string;
  /** An index into `TEXTURES`. */
  readonly texture: number;
}

export interface SeriesPaint extends Paint {
  readonly shape: string;
}

/** An entry of a legend. */
export interface Key<P extends Paint = Paint> {
  readonly label: string;
  readonly paint: P;
}

export function fillOf({ colour, texture }: Paint, mono: boolean): string {
  return mono ? at(TEXTURES, texture).grey : colour;
}

/** For series that are told apart by name. */
export const PLAIN: SeriesPaint = { colour: "#6b7a8c", texture: 3, shape: "circle" };

/** Okabe and Ito's set. Blue is for superblocks and orange for if-conversion; the darker speculates. */
const BUILT_IN: ReadonlyMap<string, SeriesPaint> = new Map([
  ["I-CS", { colour: "#d55e00", texture: 1, shape: "circle" }],
  ["S-CS", { colour: "#0072b2", texture: 2, shape: "square" }],
  ["I-NS", { colour: "#e69f00", texture: 3, shape: "diamond" }],
  ["S-NS", { colour: "#56b4e9", texture: 6, shape: "triangle-up" }],
  ["O-NS", { colour: "#999999", texture: 0, shape: "triangle-down" }],
  ["O0", { colour: "#333333", texture: 8, shape: "triangle-left" }],
]);

const UNCLAIMED: readonly SeriesPaint[] = [
  { colour: "#009e73", texture: 4, shape: "cross" },
  { colour: "#cc79a7", texture: 5, shape: "triangle-right" },
];

export const SHAPES = [...BUILT_IN.values(), ...UNCLAIMED].map(({ shape }) => shape);

export type Palette = ReadonlyMap<string, SeriesPaint>;

/**
 * A paint for each series, or undefined where there are more series than safe colours. A built-in
 * config always has its own; other series borrow those only when the unclaimed ones run out.
 */
export function paletteOf(labels: readonly string[]): Palette | undefined {
  const borrowable = [...BUILT_IN].filter(([name]) => !labels.includes(name));
  const spare = [...UNCLAIMED, ...borrowable.map(([, paint]) => paint)];
  const palette = new Map<string, SeriesPaint>();
  for (const label of distinct(labels)) {
    const paint = BUILT_IN.get(label) ?? spare.shift();
    if (paint === undefined) return undefined;
    palette.set(label, paint);
  }
  return palette;
}

/**
 * Where a sweep gives each of a few built-in configs one series or two, such as off and on, the last
 * has its config's colour and the other a paler one. Any other palette stays as it is.
 */
export function inPairs(
  palette: Palette,
  series: readonly { readonly label: string; readonly key: { readonly config: string } }[],
): Palette {
  const configs = groupBy(series, ({ key }) => key.config).map((own) => ({
    colour: BUILT_IN.get(at(own, 0).key.config)?.colour,
    labels: distinct(own.map(({ label }) => label)),
  }));
  if (configs.length < 2 || configs.length > 3) return palette;
  const paired = new Map(palette);
  for (const { colour, labels } of configs) {
    if (colour === undefined || labels.length > 2) return palette;
    for (const label of labels) {
      const shade = label === labels.at(-1) ? colour : tinted(colour, 0.55);
      paired.set(label, { ...(palette.get(label) ?? PLAIN), colour: shade });
    }
  }
  return paired;
}

/** Moves a colour this share of the way to white or, if the share is negative, to black. */
export function tinted(colour: string, share: number): string {
  return colour.replace(/\w\w/g, (digits) => {
    const level = Number.parseInt(digits, 16);
    const moved = share < 0 ? level * (1 + share) : level + (255 - level) * share;
    return Math.round(moved).toString(16).padStart(2, "0");
  });
}
