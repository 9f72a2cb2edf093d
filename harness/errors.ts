/** A fault in what the user gave us. The message is complete: it names the place and the cause. */
export class InputError extends Error {
  override readonly name = "InputError";
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** The cause in a file system error, without the call and the path that Node adds. */
export function systemCause(error: unknown): string {
  const message = messageOf(error);
  return /^E[A-Z]+: ([^,]+)/.exec(message)?.[1] ?? message;
}

export function requireCount(option: string, value: number): void {
  if (Number.isSafeInteger(value) && value > 0) return;
  throw new InputError(`error: ${option} must be a whole number, 1 or more, not ${value}`);
}
