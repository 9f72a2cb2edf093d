/** The two ways in which a guest program stops. Both are thrown through the engine. */

/** The program did something that cannot go on; the message is the cause. */
export class Trap extends Error {
  override readonly name = "Trap";
}

/** The program ended of its own accord. */
export class Exit extends Error {
  override readonly name = "Exit";

  constructor(readonly status: number) {
    super(`exit with status ${status}`);
  }
}
