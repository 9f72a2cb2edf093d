/** Writes a run-time overlap check, and gives the accesses behind it their promises. */

import type { Site } from "../../analysis/definitions.ts";
import { minus, substitute } from "../../analysis/evolution/algebra.ts";
import type { Extent } from "../../analysis/nests/extents.ts";
import type { OverlapCheck } from "../../analysis/nests/overlap-checks.ts";
import { Polynomial } from "../../analysis/polynomial.ts";
import type { Builder } from "../../ir/builder.ts";
import { regType } from "../../ir/function.ts";
import type { Instr, Operand, Reg } from "../../ir/ir.ts";
import { changeAccess } from "../../ir/memory.ts";
import { must } from "../../ir/support.ts";
import { expand } from "../loops/expand.ts";

/** The share of runs that are taken to pass. The rest keeps the unchecked code from looking dead. */
export const PASSING_SHARE = 0.9;

export class WrittenCheck {
  /** Whether all the pairs are apart. */
  readonly passes: Reg;

  /** The builder must be where everything that the loops read is at hand. */
  constructor(
    private readonly builder: Builder,
    private readonly check: OverlapCheck,
  ) {
    const ends = new Map([...new Set(check.pairs.flat())].map((e) => [e, this.endsOf(e)]));
    const gap = (upper: Extent, lower: Extent): Reg =>
      builder.value("sub", "i64", [
        must(ends.get(upper), "ends").low,
        must(ends.get(lower), "ends").high,
      ]);
    // Two extents overlap if both gaps are negative, so sign bits settle it with one comparison.
    const signs = check.pairs.map(([a, b]) => builder.value("and", "i64", [gap(a, b), gap(b, a)]));
    this.passes = builder.compare("ge", "i64", this.anyOf(signs), 0n);
  }

  /** For copies of the loops' instructions that run only if it passes. */
  promise(copies: ReadonlyMap<Instr, Site>): void {
    const { arrayOf, depth } = this.check;
    for (const [original, { instr }] of copies) {
      const array = arrayOf.get(original);
      if (array === undefined) continue;
      instr.memory &&= changeAccess(instr.memory, {
        checked: { check: this.passes, array, depth },
      });
    }
  }

  private anyOf(signs: readonly Operand[]): Operand {
    if (signs.length < 2) return signs[0] ?? 0n;
    const halves = [signs.slice(0, signs.length >> 1), signs.slice(signs.length >> 1)];
    return this.builder.value(
      "or",
      "i64",
      halves.map((half) => this.anyOf(half)),
    );
  }

  private endsOf(extent: Extent): { low: Operand; high: Operand } {
    const { builder } = this;
    const outermost = (bounds: readonly Polynomial[], condition: "lt" | "gt"): Operand =>
      bounds
        .map((bound) => this.valueOf(bound, extent))
        .reduce((a, b) =>
          builder.value("select", "i64", [builder.compare(condition, "i64", a, b), a, b]),
        );
    return { low: outermost(extent.lows, "lt"), high: outermost(extent.highs, "gt") };
  }

  private valueOf(formula: Polynomial, extent: Extent): Operand {
    const inRegisters = substitute(formula, (n) => Polynomial.of(this.registerOf(n, extent)));
    return expand(this.builder, "i64", inRegisters);
  }

  private registerOf(number: number, extent: Extent): Reg {
    const { builder } = this;
    const unknown = this.check.unknowns.at(number);
    if (unknown.kind === "iteration") {
      const { distance, step } = must(extent.lasts.get(number), "limit");
      return builder.value("divu", "i64", [this.valueOf(minus(distance, 1n), extent), step]);
    }
    if (unknown.kind === "address") {
      const { object } = unknown;
      return typeof object === "string"
        ? builder.value("mov", "ptr", [{ symbol: object, offset: 0 }])
        : builder.value("frame", "ptr", [0n], { slot: object });
    }
    const { kind, reg } = unknown;
    const isNarrow = kind === "unsigned" && regType(builder.fn, reg) === "i32";
    return isNarrow ? builder.value("zext", "i64", [reg], { width: 32 }) : reg;
  }
}
