/**
 * The meaning of initialisers (C11 6.7.9): which subobject each item of a braced list sets, with
 * designators, elided braces and overriding.
 */
import { at as element, last } from "../../ir/support.ts";
import { fail, type Warnings } from "../diagnostics.ts";
import { LIMITS } from "../limits.ts";
import type { Token } from "../preprocess/token.ts";
import type { Location } from "../source.ts";
import { compatibleUnqualified, quoteType } from "./compatibility.ts";
import { constant, isStaticValue } from "./constants.ts";
import { assignable } from "./conversions.ts";
import { memberPath } from "./objects.ts";
import type { Expr, InitializedPart, Initializer } from "./tree.ts";
import { arrayOf, CONST, type CType, isAggregate, layoutOf, sizeOf } from "./types.ts";

/** The name of an object that a compound literal makes. */
export const COMPOUND_LITERAL = "compound.literal";

/** A value for a whole object, or initialisers for some of its elements or members. */
export type InitializerTree = Expr | Children;
type Children = Map<number, InitializerTree>;

/** An aggregate that is being filled, and the subobjects that the next item sets. */
interface Level {
  readonly type: CType;
  readonly children: Children;
  index: number;
  /** Beyond `index` only under a range designator. */
  lastIndex: number;
}

/** Follows the "current object" through the items of one pair of braces. */
export class BracedList {
  readonly children: Children = new Map();
  private readonly levels: Level[];

  constructor(
    type: CType,
    private readonly warnings: Warnings,
    /** Counts one initialiser that a range designator repeats. */
    private readonly charge: () => void,
  ) {
    this.levels = [{ type, children: this.children, index: 0, lastIndex: 0 }];
  }

  /** `first` tells the first designator of an item from those that go deeper. */
  designateMember(name: Token, first: boolean): void {
    memberPath(this.designated(first).type, name).forEach((index, i) => {
      moveTo(i === 0 ? last(this.levels) : this.descend(), index);
    });
  }

  designateElements(low: bigint, high: bigint, at: Location, first: boolean): void {
    const level = this.designated(first);
    if (level.type.kind !== "array") fail(at, `cannot index ${quoteType(level.type)}`);
    if (low < 0n || high < low || high >= Math.min(childCount(level.type), LIMITS.objectBytes)) {
      fail(at, "the index in the initialiser is outside the array");
    }
    moveTo(level, Number(low), Number(high));
  }

  /** The type of the subobject that comes next, if any is left. */
  nextType(): CType | undefined {
    for (;;) {
      const { type, index } = last(this.levels);
      if (index < childCount(type)) return childType(type, index);
      if (this.levels.length === 1) return undefined;
      this.levels.pop();
      advance(last(this.levels));
    }
  }

  /** Gives an expression to the next subobject that can take it, entering unbraced aggregates. */
  addExpression(expr: Expr): void {
    for (let type = this.nextType(); type; type = this.nextType()) {
      if (!isAggregate(type) || initializesWhole(expr, type)) {
        this.add(initializerValue(expr, type, this.warnings));
        return;
      }
      if (sizeOf(type) === 0 && childCount(type) !== Infinity) {
        // As in gcc, an empty aggregate swallows one value.
        this.add(new Map());
        break;
      }
      this.descend();
    }
    this.warnings.add(expr.at, "excess elements in initialiser");
  }

  add(tree: InitializerTree): void {
    const innermost = last(this.levels);
    setChild(innermost, tree);
    for (const level of this.levels.toReversed()) {
      const first = level.children.get(level.index);
      while (first && level.index < level.lastIndex)
        level.children.set(++level.index, this.clone(first));
    }
    advance(innermost);
  }

  private clone(tree: InitializerTree): InitializerTree {
    this.charge();
    if (!(tree instanceof Map)) return tree;
    return new Map([...tree].map(([index, child]) => [index, this.clone(child)]));
  }

  private designated(first: boolean): Level {
    if (!first) return this.descend();
    this.levels.length = 1;
    return last(this.levels);
  }

  private descend(): Level {
    const parent = last(this.levels);
    const type = childType(parent.type, parent.index);
    const children = asChildren(parent.children.get(parent.index), type);
    setChild(parent, children);
    this.levels.push({ type, children, index: 0, lastIndex: 0 });
    return last(this.levels);
  }
}

function isUnion(type: CType): boolean {
  return type.kind === "record" && type.record.keyword === "union";
}

function childCount(type: CType): number {
  if (type.kind === "array") return typeof type.length === "number" ? type.length : Infinity;
  return type.kind === "record" ? layoutOf(type).members.length : 1;
}

/** A scalar in braces counts as its own only child. */
function childType(type: CType, index: number): CType {
  if (type.kind === "array") return type.element;
  return type.kind === "record" ? element(layoutOf(type).members, index).type : type;
}

function moveTo(level: Level, index: number, lastIndex = index): void {
  level.index = index;
  level.lastIndex = lastIndex;
}

function advance(level: Level): void {
  moveTo(level, isUnion(level.type) ? Infinity : level.index + 1);
}

function setChild({ type, children, index }: Level, tree: InitializerTree): void {
  if (isUnion(type)) children.clear();
  children.set(index, tree);
}

/** What remains of an earlier initialiser when a designator reaches inside it. */
function asChildren(earlier: InitializerTree | undefined, type: CType): Children {
  if (earlier instanceof Map) return earlier;
  if (earlier?.kind !== "string") return new Map();
  return new Map(
    earlier.units.map((unit, i) => [i, constant(childType(type, i), unit, earlier.at)]),
  );
}

export function initializesWhole(expr: Expr, type: CType): boolean {
  if (type.kind !== "array") return compatibleUnqualified(expr.type, type);
  if (expr.kind !== "string" || type.element.kind !== "integer") return false;
  return type.element.size === sizeOf(childType(expr.type, 0));
}

/** An expression as the initialiser of a whole object. */
export function initializerValue(expr: Expr, type: CType, warnings: Warnings): Expr {
  if (type.kind !== "array") return assignable(expr, type, "in initialisation", warnings);
  if (expr.kind !== "string" || !initializesWhole(expr, type)) {
    fail(expr.at, `${quoteType(type)} needs an initialiser in braces`);
  }
  const room = childCount(type);
  if (expr.units.length > room) warnings.add(expr.at, "the string is too long for its array");
  const length = Math.min(expr.units.length + 1, room);
  return { ...expr, type: arrayOf(type.element, length), units: expr.units.slice(0, length) };
}

/** The type, with the length that the initialiser gives to an array of unknown size. */
export function completedType(type: CType, tree: InitializerTree): CType {
  if (type.kind !== "array" || type.length !== undefined) return type;
  if (!(tree instanceof Map)) return { ...type, length: childCount(tree.type) };
  let length = 0;
  for (const index of tree.keys()) length = Math.max(length, index + 1);
  return { ...type, length };
}

export function flatten(type: CType, tree: InitializerTree): Initializer {
  const parts: InitializedPart[] = [];
  const visit = (whole: CType, node: InitializerTree, place: Omit<InitializedPart, "value">) => {
    if (!(node instanceof Map)) {
      parts.push({ offset: place.offset, bits: place.bits, inUnion: place.inUnion, value: node });
      return;
    }
    const inUnion = place.inUnion || isUnion(whole);
    for (const [index, child] of [...node].sort(([a], [b]) => a - b)) {
      const member = whole.kind === "record" ? layoutOf(whole).members[index] : undefined;
      const part = childType(whole, index);
      const offset = place.offset + (member?.offset ?? index * sizeOf(part));
      visit(part, child, { offset, bits: member?.bits ?? place.bits, inUnion });
    }
  };
  visit(type, tree, { offset: 0, bits: undefined, inUnion: false });
  return parts;
}

/** How many bytes are initialised, which a flexible array member can take beyond the type's size. */
export function extent(parts: Initializer): number {
  // The last part need not end last: a bit-field's unit can reach past the members after it.
  return parts.reduce(
    (end, { offset, bits, value }) => Math.max(end, offset + (bits?.bytes ?? sizeOf(value.type))),
    0,
  );
}

/** Requires constants. Like gcc, this accepts a copy of a static struct that has an initialiser. */
export function staticInitializer(parts: Initializer): Initializer {
  return parts.flatMap((part) => {
    const { value, offset, bits } = part;
    const copied = value.kind === "load" ? knownContents(value.operand) : undefined;
    if (copied) return copied.map((inner) => ({ ...inner, offset: offset + inner.offset }));
    if (!isStaticValue(value) || (bits && value.kind !== "constant")) {
      fail(value.at, "the initialiser of a static object is not constant");
    }
    return part;
  });
}

function knownContents(object: Expr): Initializer | undefined {
  if (object.kind !== "variable" || object.variable.kind !== "static") return undefined;
  const { name, type, initializer } = object.variable;
  const unchanging = name === COMPOUND_LITERAL || type.qualifiers === CONST;
  return type.kind === "record" && unchanging ? initializer : undefined;
}
