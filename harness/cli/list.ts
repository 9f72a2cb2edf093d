import { type BenchmarkSummary, type Catalogue, listBuiltIns } from "../catalogue.ts";
import { knobText } from "../wording.ts";
import { TOPICS, type Topic } from "./commands/project.ts";
import { columns, print } from "./terminal.ts";

export async function listCommand(only: Topic | undefined): Promise<void> {
  const catalogue = await listBuiltIns();
  const sections = (only ? [only] : TOPICS).map((topic) =>
    [`${topic}:`, ...columns(rowsOf(catalogue, topic), "ll")].join("\n"),
  );
  print(sections.join("\n\n"));
}

function rowsOf(catalogue: Catalogue, topic: Topic): string[][] {
  switch (topic) {
    case "suites":
      return catalogue.suites.flatMap(({ name, description, benchmarks }) => [
        [name, description],
        ...benchmarks.map(benchmarkRow),
      ]);
    case "knobs":
      return catalogue.knobs.map(({ name, default: value, values, description }) => [
        `${name}=${knobText(value)}`,
        `${description} (${values})`,
      ]);
    default:
      return catalogue[topic].map(({ name, description }) => [name, description]);
  }
}

function benchmarkRow({ name, description, models, inputs }: BenchmarkSummary): string[] {
  const model = models === undefined || models === name ? "" : `models ${models}; `;
  return [`  ${name}`, `${description} (${model}${inputs.join(", ")})`];
}
