/**
 * Reduced ordered binary decision diagrams with complemented edges (Brace, Rudell and Bryant,
 * "Efficient Implementation of a BDD Package"): equal conditions are equal numbers.
 */

/** Twice the number of a node, plus one for its opposite. */
export type Cond = number;
export const NEVER: Cond = 0;
export const ALWAYS: Cond = 1;

// A node's fields. Its variable is named by the condition that `fresh` gave, and IF_FALSE is even.
const VARIABLE = 0;
const IF_FALSE = 1;
const IF_TRUE = 2;
const NEXT_IN_BUCKET = 3;
const NODE_SIZE = 4;

/** Two operands and their conjunction. */
const MEMO_SIZE = 3;
const FIRST_CAPACITY = 64;
const EMPTY = new Int32Array(0);

export class Bdd {
  /** Of each node's variable. Later ones stand nearer the root, so adding a test is one step. */
  private readonly levels = [-0.5];
  private nodes = EMPTY;
  private buckets = EMPTY;
  /** Recent results. An entry gives way to the next with its hash. */
  private memo = EMPTY;
  private variables = 0;

  /** A condition independent of all so far. */
  fresh(): Cond {
    return this.addNode(this.variables++, 2 * this.levels.length, NEVER, ALWAYS);
  }

  /**
   * As `fresh`, for a condition that will be combined with `first`, which `fresh` gave: the diagrams
   * stay small only if their variables are neighbours. Each `ordinal`, from 1, is used once.
   */
  freshBeside(first: Cond, ordinal: number): Cond {
    const level = this.levelOf(first) + ordinal / (ordinal + 1);
    return this.addNode(level, 2 * this.levels.length, NEVER, ALWAYS);
  }

  not(a: Cond): Cond {
    return a ^ 1;
  }

  and(a: Cond, b: Cond): Cond {
    const low = a < b ? a : b;
    const high = a < b ? b : a;
    // The constants are the least conditions, and opposites differ in the last bit alone.
    if (low <= 1) return low * high;
    if ((a ^ b) <= 1) return a === b ? a : 0;
    return this.conjoin(low, high);
  }

  andNot(a: Cond, b: Cond): Cond {
    return this.and(a, b ^ 1);
  }

  or(a: Cond, b: Cond): Cond {
    return this.and(a ^ 1, b ^ 1) ^ 1;
  }

  implies(a: Cond, b: Cond): boolean {
    return this.and(a, b ^ 1) === NEVER;
  }

  disjoint(a: Cond, b: Cond): boolean {
    return this.and(a, b) === NEVER;
  }

  /** `test ? yes : no`. */
  choose(test: Cond, yes: Cond, no: Cond): Cond {
    return this.or(this.and(test, yes), this.andNot(no, test));
  }

  private conjoin(a: Cond, b: Cond): Cond {
    const { memo } = this;
    const entry = MEMO_SIZE * (hash(a, b, 0) & (this.buckets.length - 1));
    if (memo[entry] === a && memo[entry + 1] === b) return memo[entry + 2] ?? NEVER;
    const top = this.levelOf(a) > this.levelOf(b) ? a : b;
    const variable = this.nodes[(top >> 1) * NODE_SIZE + VARIABLE] ?? NEVER;
    const ifFalse = this.and(this.fix(a, variable, IF_FALSE), this.fix(b, variable, IF_FALSE));
    const ifTrue = this.and(this.fix(a, variable, IF_TRUE), this.fix(b, variable, IF_TRUE));
    const flip = ifFalse & 1;
    const result = this.decide(variable, ifFalse ^ flip, ifTrue ^ flip) ^ flip;
    // If the tables have grown meanwhile, this goes to the old one and is merely forgotten.
    memo[entry] = a;
    memo[entry + 1] = b;
    memo[entry + 2] = result;
    return result;
  }

  /** The condition on one side of a variable that stands no lower than its root. */
  private fix(cond: Cond, variable: Cond, side: typeof IF_FALSE | typeof IF_TRUE): Cond {
    const { nodes } = this;
    const node = (cond >> 1) * NODE_SIZE;
    return nodes[node + VARIABLE] === variable ? (nodes[node + side] ?? NEVER) ^ (cond & 1) : cond;
  }

  private levelOf(cond: Cond): number {
    return this.levels[cond >> 1] ?? 0;
  }

  private decide(variable: Cond, ifFalse: Cond, ifTrue: Cond): Cond {
    if (ifFalse === ifTrue) return ifTrue;
    const { nodes, buckets } = this;
    let node = buckets[hash(variable, ifFalse, ifTrue) & (buckets.length - 1)] ?? 0;
    for (; node !== 0; node = nodes[node + NEXT_IN_BUCKET] ?? 0) {
      const sameSides = nodes[node + IF_FALSE] === ifFalse && nodes[node + IF_TRUE] === ifTrue;
      if (sameSides && nodes[node + VARIABLE] === variable) return 2 * ((node / NODE_SIZE) | 0);
    }
    return this.addNode(this.levelOf(variable), variable, ifFalse, ifTrue);
  }

  private addNode(level: number, variable: Cond, ifFalse: Cond, ifTrue: Cond): Cond {
    const number = this.levels.length;
    if (number * NODE_SIZE >= this.nodes.length) this.grow();
    this.levels.push(level);
    const node = number * NODE_SIZE;
    this.nodes[node + VARIABLE] = variable;
    this.nodes[node + IF_FALSE] = ifFalse;
    this.nodes[node + IF_TRUE] = ifTrue;
    this.enter(node);
    return 2 * number;
  }

  private enter(node: number): void {
    const { nodes, buckets } = this;
    const variable = nodes[node + VARIABLE] ?? NEVER;
    const key = hash(variable, nodes[node + IF_FALSE] ?? NEVER, nodes[node + IF_TRUE] ?? NEVER);
    const bucket = key & (buckets.length - 1);
    nodes[node + NEXT_IN_BUCKET] = buckets[bucket] ?? 0;
    buckets[bucket] = node;
  }

  private grow(): void {
    const old = this.nodes;
    const capacity = Math.max(FIRST_CAPACITY, 4 * this.levels.length);
    this.nodes = new Int32Array(capacity * NODE_SIZE);
    this.nodes.set(old);
    this.buckets = new Int32Array(2 * capacity);
    this.memo = new Int32Array(2 * capacity * MEMO_SIZE);
    for (let node = NODE_SIZE; node < old.length; node += NODE_SIZE) this.enter(node);
  }
}

function hash(a: number, b: number, c: number): number {
  const mixed = Math.imul(a, 0x1e3779b1) ^ Math.imul(b, 0x2c1b3c6d) ^ Math.imul(c, 0x297a2d39);
  return (mixed ^ (mixed >> 15)) & 0x3fffffff;
}
