/** Converts scalars. A `char` or a `short` is always held extended to i32. */
import type { Operand } from "../../ir/ir.ts";
import { floatingConversion } from "../check/constants.ts";
import { type CType, INT, isBool, isSigned, LONG, registerType, sizeOf } from "../check/types.ts";
import type { Emitter } from "./emitter.ts";

export function convertValue(f: Emitter, value: Operand, from: CType, to: CType): Operand {
  if (isBool(to) && !isBool(from)) {
    return f.value("select", "i32", [f.compare("ne", registerType(from), value, 0n), 1n, 0n]);
  }
  if (from.kind !== "floating" && to.kind !== "floating") return convertInteger(f, value, from, to);
  if (registerType(from) === registerType(to)) return value;
  const { op, type, from: source } = floatingConversion(from, to);
  const converted = f.value(op, type, [value], { from: source });
  if (to.kind === "floating") return converted;
  return convertInteger(f, converted, type === "i64" ? LONG : INT, to);
}

function convertInteger(f: Emitter, value: Operand, from: CType, to: CType): Operand {
  const [fromSize, toSize] = [sizeOf(from), sizeOf(to)];
  const type = registerType(to);
  if (toSize < 4) {
    const fits =
      isSigned(from) === isSigned(to) ? fromSize <= toSize : fromSize < toSize && isSigned(to);
    const width = toSize === 1 ? 8 : 16;
    return fits ? value : f.value(isSigned(to) ? "sext" : "zext", type, [value], { width });
  }
  if (type === registerType(from)) return value;
  if (toSize === 4) return f.value("trunc", type, [value]);
  if (fromSize === 8) return f.value("mov", type, [value]);
  return f.value(fromSize === 4 && !isSigned(from) ? "zext" : "sext", type, [value], { width: 32 });
}
