/** A study's `tables`. */
import { at } from "../../report/support.ts";
import type { MetricTable } from "../../report/tables/format.ts";
import type { Plugin } from "../plugins/describe.ts";
import type { Item } from "./item.ts";
import { readMetric } from "./metric.ts";
import { loadDistinct, nameAmong } from "./reference.ts";
import type { TableEntry } from "./schemas/study.ts";

export function readTables(
  entries: readonly Item<TableEntry>[],
  plugins: readonly Plugin[],
  configs: readonly string[],
): MetricTable[] {
  // Ids name files, and some disks ignore case.
  loadDistinct("tables", entries, ({ value }) => ({ name: value.id.toLowerCase() }));
  return entries.map((entry) => {
    const { id, title } = entry.value;
    const shown = entry.field("configs").list<string>();
    return {
      id,
      ...metricsOf(entry.field("metric"), plugins),
      ...(title !== undefined && { title }),
      ...(shown.length > 0 && { configs: shown.map((one) => nameAmong("config", one, configs)) }),
    };
  });
}

function metricsOf(
  item: Item<TableEntry["metric"]>,
  plugins: readonly Plugin[],
): Pick<MetricTable, "metric" | "columns"> {
  const read = (written: Item<string>) => {
    const metric = readMetric(written, plugins);
    if (!metric) throw written.error("every study has a table of speedups already");
    return metric;
  };
  const { value } = item;
  if (typeof value === "string") return { metric: read(item.holding(value)) };
  const columns = item
    .holding(value)
    .entries<string>()
    .map(([name, written]) => {
      if (name === "") throw written.error("a metric's heading cannot be empty");
      return { name, metric: read(written) };
    });
  return { metric: at(columns, 0).metric, columns };
}
