import { type BenchmarkSummary, type Catalogue, listBuiltIns } from "../catalogue.ts";
import { InputError } from "../errors.ts";
import type { Described } from "../files/reference.ts";
import { knobText } from "../wording.ts";
import { TOPICS, type Topic } from "./commands/project.ts";
import { columns, print } from "./terminal.ts";

export async function listCommand(only: Topic | undefined, text = ""): Promise<void> {
  const catalogue = await listBuiltIns();
  const isWanted = ({ name }: Described) => name.toLowerCase().includes(text.toLowerCase());
  const sections = (only ? [only] : TOPICS).map((topic) => {
    const rows = rowsOf(catalogue, topic, isWanted);
    if (rows.length === 0)
      throw new InputError(`list: error: no ${topic} have "${text}" in their names`);
    return [`${topic}:`, ...columns(rows, "ll")].join("\n");
  });
  print(sections.join("\n\n"));
}

function rowsOf(
  catalogue: Catalogue,
  topic: Topic,
  isWanted: (named: Described) => boolean,
): string[][] {
  switch (topic) {
    case "suites":
      return catalogue.suites.flatMap((suite) => {
        const benchmarks = isWanted(suite) ? suite.benchmarks : suite.benchmarks.filter(isWanted);
        const heading = [suite.name, suite.description];
        return benchmarks.length === 0 ? [] : [heading, ...benchmarks.map(benchmarkRow)];
      });
    case "knobs":
      return catalogue.knobs
        .filter(isWanted)
        .map(({ name, default: value, values, description }) => [
          `${name}=${knobText(value)}`,
          `${description} (${values})`,
        ]);
    default:
      return catalogue[topic].filter(isWanted).map(({ name, description }) => [name, description]);
  }
}

function benchmarkRow({ name, description, models, inputs }: BenchmarkSummary): string[] {
  const model = models === undefined || models === name ? "" : `models ${models}; `;
  return [`  ${name}`, `${description} (${model}${inputs.join(", ")})`];
}
