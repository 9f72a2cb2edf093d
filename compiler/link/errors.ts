import { CompileError } from "../errors.ts";
import type { Position } from "../ir/ir.ts";

export function linkError(position: Position | undefined, message: string): CompileError {
  const place = position ? `${position.file}:${position.line}:${position.column}: ` : "";
  return new CompileError(`${place}error: ${message}`);
}
