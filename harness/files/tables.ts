/** A study's `tables`. */
import type { MetricTable } from "../../report/tables/format.ts";
import type { Plugin } from "../plugins/describe.ts";
import type { Item } from "./item.ts";
import { readMetric } from "./metric.ts";
import { loadDistinct } from "./reference.ts";
import type { TableEntry } from "./schemas.ts";

export function readTables(
  entries: readonly Item<TableEntry>[],
  plugins: readonly Plugin[],
): MetricTable[] {
  // Ids name files, and some disks ignore case.
  loadDistinct("tables", entries, ({ value }) => ({ name: value.id.toLowerCase() }));
  return entries.map((entry) => {
    const { id, title } = entry.value;
    const metric = readMetric(entry.field("metric"), plugins);
    if (!metric) throw entry.field("metric").error("every study has a table of speedups already");
    return { id, metric, ...(title !== undefined && { title }) };
  });
}
