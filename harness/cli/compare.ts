import { changesText } from "../../report/changes/text.ts";
import { jsonText } from "../../report/write.ts";
import { type CompareOptions, compareResults } from "../study/compare.ts";
import { STATUS } from "./status.ts";

export async function compareCommand(
  before: string,
  after: string,
  options: CompareOptions & { readonly json?: boolean },
): Promise<number> {
  const changes = await compareResults(before, after, options);
  process.stdout.write(options.json ? jsonText(changes) : changesText(changes));
  return changes.ok ? STATUS.ok : STATUS.differs;
}
