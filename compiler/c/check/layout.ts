/** Places the members of a struct or union as gcc does under the System V x86-64 ABI. */
import { alignUp } from "../../ir/support.ts";
import { fail } from "../diagnostics.ts";
import { LIMITS } from "../limits.ts";
import type { Location } from "../source.ts";
import { quoteType } from "./compatibility.ts";
import type { Attributes } from "./tree.ts";
import {
  alignOf,
  type CType,
  isBool,
  isComplete,
  isVariablyModified,
  layoutOf,
  type Member,
  type RecordLayout,
  sizeOf,
} from "./types.ts";

export interface MemberDeclaration {
  readonly at: Location;
  readonly name: string | undefined;
  readonly type: CType;
  readonly width: number | undefined;
  readonly attributes: Attributes;
}

export interface LayoutRules {
  readonly isUnion: boolean;
  readonly attributes: Attributes;
  /** The cap on members' alignment that `#pragma pack` sets. */
  readonly packing: number | undefined;
}

export function layOutRecord(
  declarations: readonly MemberDeclaration[],
  { isUnion, attributes, packing }: LayoutRules,
): RecordLayout {
  const members: Member[] = [];
  const paths = new Map<string, readonly number[]>();
  let recordAlign = attributes.aligned ?? 1;
  let endBit = 0;
  for (const declaration of declarations) {
    checkMember(declaration, !isUnion && declaration === declarations.at(-1));
    const { name, type, width } = declaration;
    const packed = attributes.packed || declaration.attributes.packed;
    const requested = declaration.attributes.aligned;
    const capped = (alignment: number) => Math.min(alignment, packing ?? Infinity);
    // For a bit-field's alignment, `#pragma pack` overrides the `packed` attribute.
    const natural = packed && !(width && packing) ? 1 : alignOf(type);
    const align = capped(Math.max(natural, requested ?? 1));
    const tight = packed || packing !== undefined;

    let bit = isUnion ? 0 : endBit;
    if (width === undefined) bit = alignUp(bit, align * 8);
    else if (requested) bit = alignUp(bit, capped(requested) * 8);
    if (width === 0 || (width && !tight && straddles(bit, width, sizeOf(type)))) {
      bit = alignUp(bit, alignOf(type) * 8);
    }
    endBit = Math.max(endBit, bit + (width ?? sizeOf(type) * 8));
    if (endBit / 8 > LIMITS.objectBytes) {
      fail(declaration.at, `the type is larger than the limit of ${LIMITS.objectBytes} bytes`);
    }
    if (width !== undefined && name === undefined) continue;

    recordAlign = Math.max(recordAlign, align);
    addPaths(paths, declaration, members.length);
    const place = width ? bitFieldPlace(bit, width, tight) : { offset: bit / 8, bits: undefined };
    members.push({ name, type, align, ...place });
  }
  return { size: alignUp(Math.ceil(endBit / 8), recordAlign), align: recordAlign, members, paths };
}

function straddles(bit: number, width: number, unitBytes: number): boolean {
  return (bit % (unitBytes * 8)) + width > unitBytes * 8;
}

/** The least aligned unit that holds the field. In a packed record that might pass the end. */
function bitFieldPlace(
  bit: number,
  width: number,
  tight: boolean,
): Pick<Member, "offset" | "bits"> {
  let unit = 1;
  while (!tight && straddles(bit, width, unit)) unit *= 2;
  const shift = bit % (unit * 8);
  const bytes = tight ? Math.ceil((shift + width) / 8) : unit;
  return { offset: (bit - shift) / 8, bits: { shift, width, bytes } };
}

function addPaths(
  paths: Map<string, readonly number[]>,
  { at, name, type }: MemberDeclaration,
  index: number,
): void {
  const add = (member: string, rest: readonly number[]) => {
    if (paths.has(member)) fail(at, `duplicate member '${member}'`);
    paths.set(member, [index, ...rest]);
  };
  if (name !== undefined) add(name, []);
  else if (type.kind === "record") for (const entry of layoutOf(type).paths) add(...entry);
}

function checkMember({ at, name, type, width }: MemberDeclaration, mayBeFlexible: boolean): void {
  const member = `'${name ?? "<anonymous>"}'`;
  if (type.kind === "function") fail(at, `member ${member} is declared as a function`);
  if (isVariablyModified(type)) fail(at, "members of variable size are not supported");
  if (!isComplete(type) && !(type.kind === "array" && mayBeFlexible)) {
    fail(at, `member ${member} has incomplete type ${quoteType(type)}`);
  }
  if (width === undefined) return;
  if (type.kind !== "integer") fail(at, `bit-field ${member} must have an integer type`);
  if (width < (name === undefined ? 0 : 1) || width > (isBool(type) ? 1 : type.size * 8)) {
    fail(at, `bit-field ${member} cannot have width ${width}`);
  }
}
