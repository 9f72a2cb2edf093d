/** A fault in what the user gave us. The message is complete: it names the place and the cause. */
export class CompileError extends Error {
  override readonly name = "CompileError";
}

/** A fault in the compiler itself, with the pass and function that it happened in. */
export class PassFailure extends Error {
  override readonly name = "PassFailure";

  constructor(pass: string, where: string, cause: unknown) {
    const reason = cause instanceof Error ? cause.message : String(cause);
    super(`pass ${pass} failed in ${where}: ${reason}`, { cause });
  }
}
