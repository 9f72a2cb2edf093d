import { editorSchemas } from "./editor-schemas.ts";
import { knobReference } from "./knob-reference.ts";
import { taskGraphsHeader } from "./task-graphs.ts";

/** The committed files that derive from the code, by path from the package's root. */
export function generatedFiles(): Map<string, string> {
  const files = new Map([
    ["docs/knobs.md", knobReference()],
    ["suites/tasks/graphs.h", taskGraphsHeader()],
  ]);
  for (const [kind, schema] of Object.entries(editorSchemas())) {
    files.set(`configs/schemas/${kind}.schema.json`, `${JSON.stringify(schema, null, 2)}\n`);
  }
  return files;
}
