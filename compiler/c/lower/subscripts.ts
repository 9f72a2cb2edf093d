/** What C promises of a subscript into an array that is a member of a struct: it stays in the member. */
import type { IndexRange } from "../../ir/footprint.ts";
import type { Expr, ExprOf } from "../check/tree.ts";
import { layoutOf, sizeOf } from "../check/types.ts";

/** Larger than any object. */
const UNBOUNDED = 2 ** 31;

/** The bytes that a subscript may add. If only the address is wanted, that may be the array's end. */
export function subscriptRange(
  sum: ExprOf<"arithmetic">,
  forAddress: boolean,
): IndexRange | undefined {
  const array = subscripted(sum);
  const room = array && roomIn(array);
  if (array?.type.kind !== "array") return undefined;
  const element = sizeOf(array.type.element);
  if (room) return forAddress ? room : { min: room.min, max: room.max - element };
  const max = sizeOf(array.type) - element;
  return isChosenRow(array) && !forAddress && max > 0 ? { min: 0, max, isRow: true } : undefined;
}

/** As in `a[i][j]`. Programs do walk a whole matrix as `a[0][k]`, so a constant row promises nothing. */
function isChosenRow(array: Expr): boolean {
  if (array.kind !== "dereference" || array.operand.kind !== "arithmetic") return false;
  return array.operand.right.kind !== "constant";
}

function subscripted({ operator, left }: ExprOf<"arithmetic">): Expr | undefined {
  if (operator !== "+" || left.kind !== "address" || left.type.kind !== "pointer") return undefined;
  const { type } = left.operand;
  const decays = type.kind === "array" && sizeOf(type.element) === sizeOf(left.type.target);
  return decays ? left.operand : undefined;
}

/** How far the member reaches on either side of the start of this array, which may be one of its rows. */
function roomIn(array: Expr): IndexRange | undefined {
  const size = sizeOf(array.type);
  if (array.kind === "member" && array.object.type.kind === "record") {
    const { type } = array.object;
    // Programs allocate more than the declared length of an array that ends its struct.
    const isOpen =
      type.record.keyword === "union" ||
      layoutOf(type).members.at(-1)?.offset === array.member.offset;
    return { min: 0, max: isOpen || size === 0 ? UNBOUNDED : size };
  }
  if (array.kind !== "dereference" || array.operand.kind !== "arithmetic") return undefined;
  const rows = subscripted(array.operand);
  const room = rows && roomIn(rows);
  const { right } = array.operand;
  if (!room || size === 0) return undefined;
  // With any row and any column of it, the two ranges add up to the whole member.
  if (right.kind !== "constant") return { min: 0, max: size };
  return { min: room.min - Number(right.value), max: room.max - Number(right.value) };
}
