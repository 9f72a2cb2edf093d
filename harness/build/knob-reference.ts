/** `docs/knobs.md`, from the pass table, the machine's schema and the built-in configs. */
import { knobGroups, passes } from "../../compiler/index.ts";
import { builtInFiles } from "../assets.ts";
import { type KnobSummary, summariseKnobs } from "../catalogue.ts";
import { type Layer, loadConfig } from "../files/config.ts";
import { Item } from "../files/item.ts";
import { knobText } from "../wording.ts";

const INTRODUCTION = `# Knobs

A knob is set in a config, in a study's \`set\`, or with \`--set knob=value\`; [files.md](files.md) has
the rules. \`npm run generate\` writes this page from the pass table and the machine's schema.`;

export function knobReference(): string {
  const knobs = summariseKnobs();
  const under = (group: string) => knobs.filter(({ name }) => name.startsWith(`${group}.`));
  const configs = [...builtInFiles("config").keys()].map((name) =>
    loadConfig(Item.option("knobs", name)),
  );
  const sections = [
    INTRODUCTION,
    "## Built-in configs",
    "The knobs that any of them moves from its default:",
    configTable(configs, knobs),
    "## Compiler knobs",
    "The default is what a config has if it extends nothing.",
    ...knobGroups.flatMap(({ name, description }) => [
      `### ${name}`,
      description,
      knobTable(under(name)),
    ]),
    "## Machine knobs",
    "The defaults are those of `itanium2`. A machine's own file leaves out the `machine.` prefix.",
    knobTable(under("machine")),
    "## Passes",
    "In the order that they first run. `compile --after` takes these names, and a record holds the\ncounters under `passes`.",
    passTable(),
  ];
  return `${sections.join("\n\n")}\n`;
}

function configTable(configs: readonly Layer[], knobs: readonly KnobSummary[]): string {
  const rows = knobs.flatMap(({ name, default: initial }) => {
    const values = configs.map((config) => knobText(config.knobs[name] ?? initial));
    return values.every((value) => value === knobText(initial)) ? [] : [[code(name), ...values]];
  });
  return table(["Knob", ...configs.map(({ name }) => name)], rows);
}

function knobTable(knobs: readonly KnobSummary[]): string {
  return table(
    ["Knob", "Default", "Values", "Meaning"],
    knobs.map((knob) => [code(knob.name), knobText(knob.default), knob.values, knob.description]),
  );
}

function passTable(): string {
  const rows = passes.map(({ name, description, counters }) => [
    code(name),
    description,
    Object.entries(counters)
      .map(([counter, meaning]) => `${code(counter)}: ${meaning}`)
      .join("<br>"),
  ]);
  return table(["Pass", "Does", "Counters"], rows);
}

function table(headings: readonly string[], rows: readonly string[][]): string {
  return [headings, headings.map(() => "---"), ...rows]
    .map((cells) => `| ${cells.map((cell) => cell.replaceAll("|", "\\|")).join(" | ")} |`)
    .join("\n");
}

function code(text: string): string {
  return `\`${text}\``;
}
