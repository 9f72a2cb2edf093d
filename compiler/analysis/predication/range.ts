/** The values that one integer may have, cut into pieces by the tests that are made of it. */
import { wrap } from "../../ir/bits.ts";
import type { Condition, Type } from "../../ir/ir.ts";
import { sizeOf } from "../../ir/ops.ts";
import { at } from "../../ir/support.ts";
import { ALWAYS, type Bdd, type Cond, NEVER } from "./bdd.ts";

const LEAST_I32 = -(2n ** 31n);
const GREATEST_I32 = 2n ** 31n - 1n;
const LEAST_I64 = -(2n ** 63n);

/** The integers from `least` up to the next piece. Pieces that no test tells apart share a `when`. */
interface Piece {
  readonly least: bigint;
  when: Cond;
}

export class Range {
  /** Most values are tested once, so none are cut before a second test needs them. */
  private pieces: Piece[] | undefined;
  private readonly firstVariable: Cond;
  private tests = 0;
  /** The outcome of the first test. */
  readonly first: Cond;

  constructor(
    private readonly bdd: Bdd,
    private readonly type: Type,
    private readonly firstCondition: Condition,
    private readonly firstBound: bigint,
  ) {
    this.firstVariable = bdd.fresh();
    this.first = goesBothWays(firstCondition, firstBound)
      ? this.firstVariable
      : this.split(firstCondition, firstBound, this.firstVariable);
  }

  test(condition: Condition, bound: bigint): Cond {
    if (condition === this.firstCondition && bound === this.firstBound) return this.first;
    if (!this.pieces) this.split(this.firstCondition, this.firstBound, this.firstVariable);
    return this.split(condition, bound, this.bdd.freshBeside(this.firstVariable, ++this.tests));
  }

  /** `variable` tells apart the pieces that this test is the first to separate. */
  private split(condition: Condition, written: bigint, variable: Cond): Cond {
    const { bdd, type } = this;
    const bound = wrap(type, written);
    this.pieces ??= [{ least: sizeOf(type) === 4 ? LEAST_I32 : LEAST_I64, when: ALWAYS }];
    const { pieces } = this;
    cut(pieces, bound);
    cut(pieces, wrap(type, bound + 1n));
    // Unsigned order wraps round at zero.
    cut(pieces, 0n);
    const passing = new Set<Cond>();
    const failing = new Set<Cond>();
    for (const { least, when } of pieces) {
      (passes(condition, least, bound) ? passing : failing).add(when);
    }
    for (const piece of pieces) {
      if (!passing.has(piece.when) || !failing.has(piece.when)) continue;
      const side = passes(condition, piece.least, bound) ? variable : bdd.not(variable);
      piece.when = bdd.and(piece.when, side);
    }
    // In a long chain of equality tests, one side has a single piece.
    const byPassing = passing.size <= failing.size;
    const side = byPassing ? variable : bdd.not(variable);
    const others = byPassing ? failing : passing;
    let union = NEVER;
    for (const when of byPassing ? passing : failing) {
      union = bdd.or(union, others.has(when) ? bdd.and(when, side) : when);
    }
    return byPassing ? union : bdd.not(union);
  }
}

/** Whether some values certainly pass, and others fail. */
function goesBothWays(condition: Condition, bound: bigint): boolean {
  if (condition === "eq" || condition === "ne") return true;
  return bound === 0n ? !condition.endsWith("u") : bound > 0n && bound < GREATEST_I32;
}

function cut(pieces: Piece[], point: bigint): void {
  let place = pieces.length - 1;
  while (at(pieces, place).least > point) place--;
  const { least, when } = at(pieces, place);
  if (least < point) pieces.splice(place + 1, 0, { least: point, when });
}

/** Both numbers are canonical, so unsigned order differs from theirs only if their signs do. */
function passes(condition: Condition, value: bigint, bound: bigint): boolean {
  if (condition === "eq" || condition === "ne") return (value === bound) === (condition === "eq");
  const isUnsigned = condition.length === 3;
  if (value === bound) return condition[1] === "e";
  const isLess = isUnsigned && value < 0n !== bound < 0n ? bound < 0n : value < bound;
  return isLess === (condition[0] === "l");
}
