/** `make fuzz`: compares generated programs with the native compiler's builds of them. */
import { availableParallelism } from "node:os";
import { Command, Option } from "commander";
import { positiveInteger } from "../cli/arguments.ts";
import { STATUS } from "../cli/status.ts";
import { say } from "../cli/terminal.ts";
import { InputError } from "../errors.ts";
import { runCampaign } from "./campaign.ts";
import { CONFIG_SETS } from "./configs.ts";
import { csmith } from "./csmith.ts";
import { loops } from "./loops/program.ts";
import { own } from "./own/program.ts";
import { Tally } from "./tally.ts";
import { tasks } from "./tasks/program.ts";

const GENERATORS = [csmith, own, loops, tasks];
const LIMITS = { nativeSeconds: 0.3, workerSeconds: 300 };

const { generator, seed, count, configs, verify, jobs, out } = new Command("fuzz")
  .description("Compares generated programs with the native C compiler's ($CC or gcc).")
  .addOption(
    new Option("--generator <name>", "use only this generator").choices(
      GENERATORS.map(({ name }) => name),
    ),
  )
  .option("--seed <n>", "the first program's seed", positiveInteger, 1)
  .option("--count <n>", "programs to compare, from each generator", positiveInteger, 20)
  .addOption(
    new Option(
      "--configs <set>",
      "three random configs, all built-in ones and one random, three with every technique on, one with fusion on, or one that forks",
    )
      .choices(CONFIG_SETS)
      .default("random"),
  )
  .option("--no-verify", "check only the finished code, not the IR after every pass")
  .option("--jobs <n>", "programs to try at once", positiveInteger, availableParallelism())
  .option("--out <dir>", "where failing programs are saved", "results/fuzz")
  .exitOverride(({ exitCode }) => process.exit(exitCode === 0 ? STATUS.ok : STATUS.badInput))
  .parse()
  .opts();

const generators = GENERATORS.filter(({ name }) => name === (generator ?? name));
const tally = new Tally(count * generators.length, generators);
try {
  const campaign = { generators, firstSeed: seed, count, configs, verify, jobs, out, ...LIMITS };
  await runCampaign(campaign, tally);
  tally.printSummary();
  process.exitCode = tally.failures.length > 0 ? STATUS.cellFailed : STATUS.ok;
} catch (error) {
  if (!(error instanceof InputError)) throw error;
  say(error.message);
  process.exitCode = STATUS.badInput;
}
