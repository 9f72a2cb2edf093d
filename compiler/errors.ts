import type { Position } from "./ir/ir.ts";

/** A fault in what the user gave us. The message is complete: it names the place and the cause. */
export class CompileError extends Error {
  override readonly name = "CompileError";
}

export function sourceError(position: Position | undefined, message: string): CompileError {
  const place = position ? `${position.file}:${position.line}:${position.column}: ` : "";
  return new CompileError(`${place}error: ${message}`);
}

/** A fault in the compiler itself, with the pass and function that it happened in. */
export class PassFailure extends Error {
  override readonly name = "PassFailure";

  constructor(pass: string, where: string, cause: unknown) {
    const reason = cause instanceof Error ? cause.message : String(cause);
    super(`pass ${pass} failed in ${where}: ${reason}`, { cause });
  }
}
