/** Multiplication by a constant as shifts and adds, since the real thing visits the FP unit. */
import { wrap } from "../../ir/bits.ts";
import type { Builder } from "../../ir/builder.ts";
import type { Operand, Type } from "../../ir/ir.ts";
import { at, sum } from "../../ir/support.ts";
import { MAX_SHLADD_COUNT } from "../../target/encoding.ts";

/** Shift the running product left, then add the multiplicand this many times: -1, 0 or 1. */
interface Step {
  readonly shift: bigint;
  readonly add: bigint;
}

/** Emits `value * factor`, with a real multiply if shifts and adds would take over `maxOps`. */
export function multiplyByConstant(
  builder: Builder,
  type: Type,
  value: Operand,
  factor: bigint,
  maxOps: number,
): Operand {
  const signed = wrap(type, factor);
  if (signed === 0n) return 0n;
  const negative = signed < 0n;
  const plans = [false, true].map((subtracts) => plan(negative ? -signed : signed, subtracts));
  const steps = at(
    plans.sort((a, b) => cost(a) - cost(b)),
    0,
  );
  if (cost(steps) + Number(negative) > maxOps) return builder.value("mul", type, [value, signed]);
  let product = value;
  for (const { shift, add } of steps) {
    product = builder.value("shl", type, [product, shift]);
    if (add !== 0n) product = builder.value(add > 0n ? "add" : "sub", type, [product, value]);
  }
  return negative ? builder.value("sub", type, [0n, product]) : product;
}

/** Horner's rule over the factor's bits. With `subtracts`, a run of ones costs one subtraction. */
function plan(factor: bigint, subtracts: boolean): Step[] {
  const steps: Step[] = [];
  for (let rest = factor; rest > 1n; ) {
    const add = subtracts && (rest & 7n) === 7n ? -1n : rest & 1n;
    let shift = 0n;
    for (rest -= add; (rest & 1n) === 0n; rest >>= 1n) shift++;
    steps.unshift({ shift, add });
  }
  return steps;
}

function cost(steps: readonly Step[]): number {
  const fuses = ({ shift, add }: Step) => add === 0n || (add > 0n && shift <= MAX_SHLADD_COUNT);
  return sum(steps.map((step) => (fuses(step) ? 1 : 2)));
}
