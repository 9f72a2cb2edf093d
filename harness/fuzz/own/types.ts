/** The arithmetic types of generated programs, under the short names that the prelude defines. */
export interface Type {
  readonly name: string;
  readonly kind: "signed" | "unsigned" | "float";
  readonly width: number;
}

export function integerType(signed: boolean, width: number): Type {
  return { name: `${signed ? "i" : "u"}${width}`, kind: signed ? "signed" : "unsigned", width };
}

export const I8 = integerType(true, 8);
export const U8 = integerType(false, 8);
export const I16 = integerType(true, 16);
const U16 = integerType(false, 16);
export const I32 = integerType(true, 32);
export const U32 = integerType(false, 32);
export const I64 = integerType(true, 64);
export const U64 = integerType(false, 64);
const FLOAT: Type = { name: "float", kind: "float", width: 32 };
export const DOUBLE: Type = { name: "double", kind: "float", width: 64 };

/** Repeats make a type likelier. */
export const INTEGERS = [I8, U8, I16, U16, I32, I32, I32, U32, U32, I64, U64];
export const FLOATS = [FLOAT, DOUBLE];
export const TYPES = [...INTEGERS, ...FLOATS, DOUBLE];

export function isFloat({ type }: { readonly type: Type }): boolean {
  return type.kind === "float";
}

export function isInteger(item: { readonly type: Type }): boolean {
  return !isFloat(item);
}
