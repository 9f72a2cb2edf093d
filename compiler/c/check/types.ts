/** C's types, with x86-64's sizes. Types are immutable, except that a record is completed later. */
import type { Type } from "../../ir/ir.ts";
import { must } from "../../ir/support.ts";
import type { Local } from "./tree.ts";

export const CONST = 1;
export const VOLATILE = 2;
export const RESTRICT = 4;

interface Common {
  /** An array's qualifiers are kept on its element. */
  readonly qualifiers: number;
  /** Set by an `aligned` attribute on a typedef. */
  readonly align?: number | undefined;
}

export interface VoidType extends Common {
  readonly kind: "void";
}

export interface IntegerType extends Common {
  readonly kind: "integer";
  readonly name: string;
  readonly size: 1 | 2 | 4 | 8;
  readonly signed: boolean;
  readonly rank: number;
  /** gcc computes with a bit-field that is wider than `int` in the field's own width. */
  readonly width?: number;
  /** For an enumeration, its identity. */
  readonly enumeration?: { readonly tag: string | undefined };
}

export interface FloatingType extends Common {
  readonly kind: "floating";
  readonly name: string;
  readonly size: 4 | 8;
  readonly rank: number;
}

export interface PointerType extends Common {
  readonly kind: "pointer";
  readonly target: CType;
}

export interface ArrayType extends Common {
  readonly kind: "array";
  readonly element: CType;
  /** A constant, the hidden variable that holds a variable length, or unknown. */
  readonly length: number | Local | undefined;
}

export interface FunctionType extends Common {
  readonly kind: "function";
  readonly result: CType;
  /** Absent without a prototype. */
  readonly parameters: readonly CType[] | undefined;
  readonly variadic: boolean;
}

/** A struct or a union. */
export interface RecordType extends Common {
  readonly kind: "record";
  readonly record: RecordDefinition;
}

export interface RecordDefinition {
  readonly keyword: "struct" | "union";
  readonly tag: string | undefined;
  layout: RecordLayout | undefined;
}

export interface RecordLayout {
  readonly size: number;
  readonly align: number;
  /** Without unnamed bit-fields. */
  readonly members: readonly Member[];
  /** For each name, the member indices that lead to it through anonymous members. */
  readonly paths: ReadonlyMap<string, readonly number[]>;
}

export interface Member {
  readonly name: string | undefined;
  readonly type: CType;
  readonly offset: number;
  readonly align: number;
  readonly bits: BitField | undefined;
}

/** `width` bits, from bit `shift` of the `bytes` bytes at the member's offset. */
export interface BitField {
  readonly shift: number;
  readonly width: number;
  readonly bytes: number;
}

export type ArithmeticType = IntegerType | FloatingType;
export type ScalarType = ArithmeticType | PointerType;
export type CType = ScalarType | VoidType | ArrayType | FunctionType | RecordType;

function integer(name: string, size: IntegerType["size"], rank: number): IntegerType {
  const signed = rank > 0 && !name.startsWith("unsigned");
  return { kind: "integer", qualifiers: 0, name, size, signed, rank };
}

function floating(name: string, size: FloatingType["size"], rank: number): FloatingType {
  return { kind: "floating", qualifiers: 0, name, size, rank };
}

export const VOID: VoidType = { kind: "void", qualifiers: 0 };
export const BOOL = integer("_Bool", 1, 0);
export const CHAR = integer("char", 1, 1);
export const SIGNED_CHAR = integer("signed char", 1, 1);
export const UNSIGNED_CHAR = integer("unsigned char", 1, 1);
export const SHORT = integer("short", 2, 2);
export const UNSIGNED_SHORT = integer("unsigned short", 2, 2);
export const INT = integer("int", 4, 3);
export const UNSIGNED = integer("unsigned int", 4, 3);
export const LONG = integer("long", 8, 4);
export const UNSIGNED_LONG = integer("unsigned long", 8, 4);
export const LONG_LONG = integer("long long", 8, 5);
export const UNSIGNED_LONG_LONG = integer("unsigned long long", 8, 5);
export const FLOAT = floating("float", 4, 6);
export const DOUBLE = floating("double", 8, 7);
export const LONG_DOUBLE = floating("long double", 8, 8);
export const VOID_POINTER = pointerTo(VOID);
export const CHAR_POINTER = pointerTo(CHAR);

export function pointerTo(target: CType, qualifiers = 0): PointerType {
  return { kind: "pointer", qualifiers, target };
}

export function arrayOf(element: CType, length: ArrayType["length"]): ArrayType {
  return { kind: "array", qualifiers: 0, element, length };
}

export function functionOf(
  result: CType,
  parameters: readonly CType[] | undefined,
  variadic = false,
): FunctionType {
  return { kind: "function", qualifiers: 0, result, parameters, variadic };
}

export function qualify(type: CType, qualifiers: number): CType {
  if (qualifiers === 0 || type.kind === "function") return type;
  if (type.kind === "array") return { ...type, element: qualify(type.element, qualifiers) };
  return { ...type, qualifiers: type.qualifiers | qualifiers };
}

export function unqualified<T extends CType>(type: T): T {
  return type.qualifiers === 0 ? type : { ...type, qualifiers: 0 };
}

/** Looks through arrays to the qualifiers of their elements. */
export function hasQualifier(type: CType, qualifier: number): boolean {
  if (type.kind === "array") return hasQualifier(type.element, qualifier);
  return (type.qualifiers & qualifier) !== 0;
}

export function isBool(type: CType): boolean {
  return type.kind === "integer" && type.rank === 0;
}

export function isArithmetic(type: CType): type is ArithmeticType {
  return type.kind === "integer" || type.kind === "floating";
}

export function isScalar(type: CType): type is ScalarType {
  return isArithmetic(type) || type.kind === "pointer";
}

export function isAggregate(type: CType): type is ArrayType | RecordType {
  return type.kind === "array" || type.kind === "record";
}

export function isSigned(type: CType): boolean {
  return type.kind === "integer" && type.signed;
}

export function isComplete(type: CType): boolean {
  if (type.kind === "array") return type.length !== undefined;
  return type.kind === "record" ? type.record.layout !== undefined : isScalar(type);
}

export function hasVariableSize(type: CType): boolean {
  return (
    type.kind === "array" && (typeof type.length === "object" || hasVariableSize(type.element))
  );
}

export function isVariablyModified(type: CType): boolean {
  if (type.kind === "pointer") return isVariablyModified(type.target);
  if (type.kind !== "array") return false;
  return typeof type.length === "object" || isVariablyModified(type.element);
}

export function layoutOf({ record }: RecordType): RecordLayout {
  return must(record.layout, "the layout of a complete type");
}

/** As in GNU C, void and functions have size 1. An array without a constant length has size 0. */
export function sizeOf(type: CType): number {
  switch (type.kind) {
    case "void":
    case "function":
      return 1;
    case "pointer":
      return 8;
    case "array":
      return typeof type.length === "number" ? type.length * sizeOf(type.element) : 0;
    case "record":
      return layoutOf(type).size;
    default:
      return type.size;
  }
}

/** The bits that an integer or a pointer holds its value in. */
export function widthOf(type: CType): number {
  return (type.kind === "integer" ? type.width : undefined) ?? sizeOf(type) * 8;
}

export function alignOf(type: CType): number {
  if (type.align) return type.align;
  if (type.kind === "array") return alignOf(type.element);
  return type.kind === "record" ? layoutOf(type).align : sizeOf(type);
}

/** What a register holds for a value of the type: an aggregate is known by its address. */
export function registerType(type: CType): Type {
  if (type.kind === "integer") return type.size === 8 ? "i64" : "i32";
  if (type.kind === "floating") return type.size === 8 ? "f64" : "f32";
  return "ptr";
}
