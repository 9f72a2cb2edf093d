import { counted } from "../../report/wording.ts";
import { type BisectOptions, bisectProgram, programCommand } from "../program.ts";
import type { BisectResult, Culprit } from "../toolchain/bisect/bisect.ts";
import { STATUS } from "./status.ts";
import { print, say, warn } from "./terminal.ts";

const FAULTS: Readonly<Record<Culprit["fault"], string>> = {
  changed: "changes the program's behaviour",
  invalid: "leaves invalid IR",
  crashed: "crashes",
};

export async function bisectCommand(
  files: readonly string[],
  options: BisectOptions,
): Promise<number> {
  const result = await bisectProgram(files, { ...options, stdin: "inherit" });
  result.diagnostics.forEach(say);
  result.warnings.forEach(warn);
  print(verdict(result, files, options));
  return result.culprit ? STATUS.differs : STATUS.ok;
}

export function verdict(
  { culprit, cleared, training }: BisectResult,
  files: readonly string[],
  options: BisectOptions,
): string {
  if (!culprit) {
    return [
      `No pass changes the program's behaviour, in ${counted(cleared, "run")} of passes.`,
      "If its output is wrong, it is wrong unoptimised too: suspect undefined behaviour in the",
      "program, or else the front end or the C library.",
    ].join("\n");
  }
  const { pass, occurrence, fault, detail, lastGood } = culprit;
  const where = culprit.function === undefined ? "" : `, in function ${culprit.function}`;
  const shared = { ...options, ...training, args: [], engine: undefined, maxCycles: undefined };
  const listing = (after: string) => programCommand("compile", files, { ...shared, after });
  return [
    `Pass ${pass} (occurrence ${occurrence}) ${FAULTS[fault]}${where}:`,
    ...detail.split("\n").map((line) => `  ${line}`),
    ...(fault === "changed"
      ? ["The pass is at fault, unless the program has undefined behaviour or prints an address."]
      : []),
    "",
    `IR before: ${listing(lastGood)}`,
    ...(fault === "crashed" ? [] : [`IR after:  ${listing(`${pass}:${occurrence}`)}`]),
    ...(training.trainStdin
      ? ["The training run read standard input, so add --train-stdin FILE with the same bytes."]
      : []),
  ].join("\n");
}
