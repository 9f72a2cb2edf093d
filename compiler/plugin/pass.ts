/** A user's plugin as a row of the pass table. */
import { CONTROL_FLOW } from "../analysis/analyses.ts";
import { CompileError } from "../errors.ts";
import { flag, type KnobGroup } from "../knobs.ts";
import type { FunctionPass, PassGroup } from "../pass.ts";
import { verifyFunction } from "../verify/index.ts";
import type { Context, Plugin, Stage } from "./api.ts";
import { Editor } from "./editor.ts";
import { Views } from "./views.ts";

export interface PluginPass extends FunctionPass {
  readonly stage: Stage;
  /** Equal for two passes only if their code is. */
  readonly hash: string;
}

/** The place in the pass table where the plugins of one stage run. */
export function pluginsAt(stage: Stage): PassGroup {
  const gate = { name: `${stage}Plugins`, description: "The user's own passes.", knobs: {} };
  return { gate, steps: [], plugins: stage };
}

export function knobGroupOf({ name, description, knobs }: Plugin): KnobGroup {
  return { name, description, knobs: { enabled: flag(true, "Run this pass."), ...knobs } };
}

/** `explain` puts what the plugin throws into words. */
export function pluginPass(
  plugin: Plugin,
  hash: string,
  explain: (error: unknown) => string,
): PluginPass {
  const { name, stage = "late" } = plugin;
  const counters = { ...plugin.counters, edits: "Changes to the code." };
  return {
    ...knobGroupOf(plugin),
    stage,
    hash,
    counters,
    keeps: CONTROL_FLOW,
    run(fn, { knobs, analyses, machine, count, remark }) {
      const editor = new Editor(fn);
      const views = new Views(editor, analyses);
      const context: Context = {
        knobs,
        count(counter, amount = 1) {
          if (!Object.hasOwn(counters, counter))
            throw new Error(`it has no counter "${counter}"; declare it in "counters"`);
          if (!Number.isFinite(amount)) throw new Error(`it cannot count ${amount}`);
          count(counter, amount);
        },
        remark: (where, reason) => remark(views.instructions.thing(where).position, `${reason}`),
      };
      const attempt = (fault: string, action: () => void): void => {
        try {
          action();
        } catch (error) {
          throw new CompileError(`error: plugin ${name} ${fault} ${fn.name}: ${explain(error)}`);
        }
      };
      attempt("failed in", () => plugin.run(views.function(), context));
      if (editor.edits > 0) attempt("left invalid code in", () => verifyFunction(fn, machine));
      count("edits", editor.edits);
    },
  };
}
