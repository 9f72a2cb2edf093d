/** Integer reductions: values that a loop only ever combines with others, by one associative operation. */
import { phiInput, terminator } from "../../ir/cfg.ts";
import { sameOperand } from "../../ir/instr.ts";
import type { Block, Condition, Instr, Operand } from "../../ir/ir.ts";
import { isFloat } from "../../ir/ops.ts";
import { at } from "../../ir/support.ts";
import { comparisonOf, negated, swapped } from "../conditions.ts";
import type { Evolutions } from "../evolution/evolution.ts";
import type { CountedLoop } from "./counted.ts";
import { sitesOf } from "./sequences.ts";

const IDENTITIES = { add: 0n, mul: 1n, and: -1n, or: 0n, xor: 0n } as const;
export type Combiner = keyof typeof IDENTITIES;

export interface Reduction {
  readonly phi: Instr;
  /** An operation, or for a minimum or a maximum the condition under which a new value wins. */
  readonly by: { readonly op: Combiner; readonly identity: bigint } | { readonly wins: Condition };
  /** What computes its next values. Parts of a sum may overflow where the whole does not. */
  readonly chain: readonly Instr[];
}

export function reductionOf(
  phi: Instr,
  counted: CountedLoop,
  evolutions: Evolutions,
): Reduction | undefined {
  if (isFloat(phi.type) || phi.type === "pred" || phi.type === "ptr") return undefined;
  const instrs = sitesOf(counted.loop.blocks).map(({ instr }) => instr);
  const values = new Set<Operand>(phi.dests);
  const chain = new Set<Instr>();
  for (const value of values) {
    for (const user of instrs.filter((instr) => instr !== phi && instr.args.includes(value))) {
      chain.add(user);
      if (user.op !== "cmp") for (const dest of user.dests) values.add(dest);
    }
  }
  const others = [...chain].filter(({ op }) => op !== "phi");
  const escapes = (instr: Instr): boolean =>
    evolutions.defs.blockOf(instr.dests[0]) === counted.loop.header;
  if (!values.has(phiInput(phi, counted.latch)) || [...chain].some(escapes)) return undefined;
  const merges = [...chain].filter(({ op }) => op === "phi");
  const isClosed = (merge: Instr) => merge.args.every((arg) => values.has(arg));
  const open = merges.filter((merge) => !isClosed(merge));
  const by =
    open.length === 0
      ? operationOf(others, values)
      : extremeOf(open, others, values, instrs, evolutions);
  return by && { phi, by, chain: [...chain] };
}

function operationOf(
  steps: readonly Instr[],
  values: ReadonlySet<Operand>,
): Reduction["by"] | undefined {
  const kinds = steps.map(({ op, args }) => {
    const isLinear = args.filter((arg) => values.has(arg)).length === 1;
    if (!isLinear) return undefined;
    return op === "sub" && values.has(at(args, 0)) ? "add" : op;
  });
  const op = Object.keys(IDENTITIES).find((name): name is Combiner =>
    kinds.every((kind) => kind === name),
  );
  return op && { op, identity: IDENTITIES[op] };
}

/** The one form `if (x > best) best = x`, with nothing else under the test. */
function extremeOf(
  [merge, otherMerge]: readonly Instr[],
  [compare, otherStep]: readonly Instr[],
  values: ReadonlySet<Operand>,
  instrs: readonly Instr[],
  { defs, analyses }: Evolutions,
): Reduction["by"] | undefined {
  const test = comparisonOf(compare);
  const join = defs.blockOf(merge?.dests[0]);
  const fork = join && analyses.dominators().parent(join);
  if (!merge || otherMerge || otherStep || !test || !join || !fork || merge.args.length !== 2)
    return undefined;
  const branch = terminator(fork);
  const readers = instrs.filter(({ args }) => args.some((arg) => arg === compare?.dests[0]));
  if (branch.op !== "branch" || readers.length !== 1 || readers[0] !== branch) return undefined;
  const isEmpty = (arm: Block) =>
    arm === join || (arm.instrs.length === 1 && terminator(arm).targets[0] === join);
  if (!branch.targets.every(isEmpty) || join.instrs.some((i) => i.op === "phi" && i !== merge))
    return undefined;
  const [ifTrue, ifFalse] = branch.targets.map((arm) => phiInput(merge, arm === join ? fork : arm));
  const replaces = ifTrue !== undefined && values.has(ifTrue) ? negated(test) : test;
  const { condition, left, right } = values.has(replaces.right) ? replaces : swapped(replaces);
  const [challenger, holder] = replaces === test ? [ifTrue, ifFalse] : [ifFalse, ifTrue];
  const isOrder = condition !== "eq" && condition !== "ne";
  return isOrder && sameOperand(left, challenger) && right === holder
    ? { wins: condition }
    : undefined;
}
