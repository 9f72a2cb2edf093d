/**
 * Entries whose inputs are known only once the work is done, such as the headers that a source
 * includes. An index lists the sets of inputs that such work has read, and an entry's key holds the
 * values of one set. Work that would read the same values would also do the same, so a match is sound.
 */
import { keyOf } from "./digest.ts";
import type { Kind, Store } from "./store.ts";

const MAX_TRACES = 8;

type Trace = readonly string[];

export class Traced<T> {
  constructor(
    private readonly store: Store,
    private readonly kind: Kind,
    /** The key of all that is known beforehand. */
    private readonly base: string,
    private readonly inputNamed: (name: string) => unknown,
  ) {}

  get(): T | undefined {
    for (const trace of this.traces()) {
      const value = this.store.get<T>(this.kind, this.keyFor(trace));
      if (value !== undefined) return value;
    }
    return undefined;
  }

  /** Two writers at once may drop each other's trace, which costs only a miss. */
  put(trace: Trace, value: T): void {
    this.store.put(this.kind, this.keyFor(trace), value);
    const traces = this.traces();
    if (traces.some((known) => keyOf(known) === keyOf(trace))) return;
    this.store.put(this.kind, this.base, [trace, ...traces].slice(0, MAX_TRACES));
  }

  keyFor(trace: Trace): string {
    return keyOf(this.base, trace, trace.map(this.inputNamed));
  }

  private traces(): Trace[] {
    return this.store.get<Trace[]>(this.kind, this.base) ?? [];
  }
}
