import { at, sum } from "../../compiler/ir/support.ts";
import { cellId, type Results } from "../../report/index.ts";
import { counted, grouped } from "../../report/wording.ts";
import { type AblationOptions, ablationStudy } from "../study/ablation.ts";
import { finish } from "../study/draw.ts";
import {
  folderOf,
  foldersIn,
  plannedCells,
  runPlans,
  type StudyOptions,
} from "../study/evaluate.ts";
import { defaultStudy, makePlan, type Plan } from "../study/plan.ts";
import { shellCommand } from "../wording.ts";
import { interruptible } from "./interrupt.ts";
import { ProgressDisplay } from "./progress.ts";
import { summarise } from "./report.ts";
import { STATUS } from "./status.ts";
import { print, say, warn } from "./terminal.ts";

interface EvalOptions extends StudyOptions {
  readonly dryRun?: boolean;
}

/** A plan, and the words by which the user named it. */
interface Request {
  readonly plan: Plan;
  readonly words: readonly string[];
}

export function evalCommand(given: readonly string[], options: EvalOptions): Promise<number> {
  const studies = given.length > 0 ? given : [defaultStudy()];
  return evaluate(
    studies.map((study) => ({ plan: makePlan(study, options), words: ["eval", study] })),
    options,
  );
}

export function ablateCommand(
  config: string,
  options: AblationOptions & EvalOptions,
): Promise<number> {
  const { suites = [], mode } = options;
  const words = [
    ...suites.flatMap((suite) => ["--suite", suite]),
    ...(mode ? ["--mode", mode] : []),
  ];
  const plan = makePlan(ablationStudy(config, options), options);
  return evaluate([{ plan, words: ["ablate", config, ...words] }], options);
}

async function evaluate(requests: readonly Request[], options: EvalOptions): Promise<number> {
  const plans = requests.map(({ plan }) => plan);
  const paths = plans.length > 1 ? foldersIn(plans, options) : [folderOf(at(plans, 0), options)];
  for (const warning of plans.flatMap(({ study }) => study.warnings ?? [])) warn(warning);
  if (options.dryRun) return listCells(plans, options);
  const display = new ProgressDisplay(`Running ${plans.map(({ study }) => study.name).join(", ")}`);
  const listeners = {
    ...display.listeners(),
    onStatus: (line: string) => display.aside(() => say(line)),
  };
  const total = counted(sum(plans.map(({ cells }) => cells.length)), "cell");
  const stored = await interruptible(
    (signal) =>
      runPlans(plans, paths, { ...options, ...listeners, signal }).finally(() => display.stop()),
    () =>
      options.cache === false
        ? "With --no-cache, no finished cell is kept."
        : `${grouped(display.done)} of ${total} had ended; run the same command again to resume.`,
  );
  for (const [index, { results, folder }] of stored.entries()) {
    const { plan, words } = at(requests, index);
    const out = plans.length > 1 ? undefined : options.out;
    const result = await finish(folder, results, { ...options, out, onWarning: warn });
    const typed = shellCommand(["epicbench", ...words]);
    if (plans.length > 1) print(`\n== ${plan.study.name}`);
    summarise({ ...result, results: await withCommands(results, plan, typed) });
  }
  const failing = stored.filter(({ results }) =>
    results.cells.some(({ status }) => status !== "ok"),
  );
  if (failing.length === 0) return STATUS.ok;
  // The study's own summary may have scrolled away.
  if (plans.length > 1)
    print(`\nCells failed in ${failing.map(({ results }) => results.study.name).join(", ")}.`);
  return STATUS.cellFailed;
}

async function listCells(plans: readonly Plan[], options: EvalOptions): Promise<number> {
  for (const plan of plans) {
    const cells = await plannedCells(plan, options);
    const cached = cells.filter((cell) => cell.cached).length;
    if (plans.length > 1) print(`== ${plan.study.name}`);
    print(
      [...cells.map(cellId), `${counted(cells.length, "cell")}, ${grouped(cached)} cached`].join(
        "\n",
      ),
    );
  }
  return STATUS.ok;
}

/**
 * Stored commands hold no host path. Those that are shown name the study as the user did, and a cell
 * that may have been miscompiled gets one that bisects it.
 */
async function withCommands(results: Results, plan: Plan, typed: string): Promise<Results> {
  if (results.cells.every(({ status }) => status === "ok")) return results;
  const { bisectCommandOf } = await import("../study/bisect-command.ts");
  const jobs = new Map(plan.cells.map((job) => [cellId(job.key), job]));
  const cells = results.cells.map((cell) => {
    if (cell.status === "ok") return cell;
    const job = ["mismatch", "trap"].includes(cell.status) ? jobs.get(cell.id) : undefined;
    // A config that loads plugins cannot be spelled as a built-in one and some knobs.
    const error =
      job?.plugins.length === 0 ? `${cell.error}\nbisect: ${bisectCommandOf(job)}` : cell.error;
    return { ...cell, error, repeat: typed + cell.repeat.slice(plan.command.length) };
  });
  return { ...results, cells };
}
