/** Finds the forks of one run of control-equivalent code, and says why there are no more. */
import type { Conflicts } from "../../../analysis/nests/conflicts.ts";
import type { Item } from "../../../analysis/nests/sequences.ts";
import { describeOperation, lineOf } from "../../../analysis/nests/wording.ts";
import type { Instr, Position } from "../../../ir/ir.ts";
import { at } from "../../../ir/support.ts";
import type { PassContext } from "../../../pass.ts";
import { loopPosition } from "../../loops/preheader.ts";
import type { Weights } from "../weights.ts";
import { arenasObjection } from "./allocation.ts";
import { Edges } from "./edges.ts";
import { type Group, type Plan, Planner, type Policy, type Step } from "./plan.ts";

/** Pairs of items are tested, so a longer run is cut. */
const MAX_ITEMS = 1500;
const MAX_LARGE_ITEMS = 256;

type Reporter = Pick<PassContext<never, "nodes" | "merged" | "ordered">, "count" | "remark">;

export class Finder {
  /** The policy and the weights may cost a run each, so they are asked for only when needed. */
  constructor(
    private readonly conflicts: Conflicts,
    private readonly context: Reporter,
    private readonly policy: () => Policy,
    private readonly weights: () => Weights,
  ) {}

  /** All of the items, in their new order. */
  stepsOf(items: readonly Item[]): Step[] {
    if (items.filter((item) => this.anchorOf(item)).length < 2) return [...items];
    const steps: Step[] = [];
    let [open, large]: [Item[], number[]] = [[], []];
    const close = (): void => {
      steps.push(...this.between(open, large));
      [open, large] = [[], []];
    };
    for (const item of items) {
      const effect = item.sites.find(({ instr }) => this.isBarrier(instr))?.instr;
      if (effect || open.length >= MAX_ITEMS || large.length >= MAX_LARGE_ITEMS) close();
      if (effect) {
        const { position } = this.anchorOf(item) ?? effect;
        this.refuse(
          position,
          `not a task: ${describeOperation(effect, position)} must stay in order`,
        );
        steps.push(item);
      } else {
        if (this.anchorOf(item)) large.push(open.length);
        open.push(item);
      }
    }
    close();
    return steps;
  }

  /** The first loop or call in the items, if there is one. */
  anchorOf(
    ...items: Item[]
  ): { position: Position | undefined; name(from?: Position): string } | undefined {
    const { loops } = this.conflicts.evolutions;
    for (const { sites, span } of items) {
      const header = span?.inside.find((block) => loops.isHeader(block));
      const loop = header && loops.loopOf(header);
      const position = loop && loopPosition(loop);
      if (loop) return { position, name: (from) => `the loop at ${lineOf(position, from)}` };
      const call = sites.find(({ instr }) => instr.op === "call")?.instr;
      if (call) return { position: call.position, name: (from) => describeOperation(call, from) };
    }
    return undefined;
  }

  private isBarrier(instr: Instr): boolean {
    return instr.op === "unreachable" || this.conflicts.hasSideEffect(instr);
  }

  private between(items: readonly Item[], large: readonly number[]): readonly Step[] {
    if (large.length < 2) return items;
    const edges = new Edges(items, this.conflicts);
    let isChain = true;
    for (const [index, later] of large.entries()) {
      const earlier = large.slice(0, index).findLast((other) => edges.waitsFor(later, other));
      isChain &&= earlier === large[index - 1];
      if (earlier === undefined) continue;
      const position = this.anchorOf(at(items, later))?.position;
      const source = this.anchorOf(at(items, earlier))?.name(position);
      this.refuse(position, `waits for ${source}: ${edges.describe(earlier, later, position)}`);
    }
    if (isChain) return items;
    const plan = new Planner(items, this.conflicts, this.weights().work, this.policy()).plan(
      edges,
      large,
    );
    this.context.count("nodes", plan.nodes);
    this.context.count("merged", plan.merged);
    for (const tasks of plan.serial) this.explainSerial(tasks);
    const steps = plan.steps.flatMap((step) => ("tasks" in step ? this.ifWorthArenas(step) : step));
    return steps.some((step) => "tasks" in step) ? steps : items;
  }

  private ifWorthArenas(group: Group): Step[] {
    const isWeighed = this.policy().least > 0;
    const why = isWeighed && arenasObjection(group, this.conflicts.program, this.weights());
    if (!why) return [group];
    const items = group.tasks.flatMap((task) => task.items);
    this.context.count("merged", group.tasks.length - 1);
    this.context.remark(
      this.anchorOf(...items)?.position,
      `could be ${group.tasks.length} tasks, but ${why}`,
    );
    return items;
  }

  private explainSerial(tasks: Plan["serial"][number]): void {
    const { least, clustering } = this.policy();
    const items = tasks.flatMap((task) => task.items);
    const sizes = tasks.map(({ cycles }) => Math.round(cycles)).sort((a, b) => b - a);
    const aim = clustering ? "would gain too little" : `are not both ${Math.ceil(least)} or more`;
    let why = `the largest, of ${sizes[0]} and ${sizes[1]} cycles, ${aim}`;
    if (!clustering && at(sizes, 1) >= least) why = `no two of ${least} cycles could run at once`;
    if (
      items.some(({ sites }) => sites.some(({ instr }) => this.weights().work.isRecursive(instr)))
    )
      why = "a recursive call has no one size; see parallel.recursion";
    if (least === Infinity) why = "no task can pay on this machine";
    const { position } = this.anchorOf(...items) ?? {};
    this.context.remark(position, `could be ${tasks.length} tasks, but ${why}`);
  }

  private refuse(position: Position | undefined, reason: string): void {
    this.context.count("ordered");
    this.context.remark(position, reason);
  }
}
