/** The locals of the activations that wait at a fork, which the host keeps for them. */

export interface SavedActivation {
  readonly function: Resumable;
  readonly locals: Uint8Array;
}

/** A function that has stopped at least once. */
export class Resumable {
  /** A run may stop millions of times, and allocating a buffer would be most of the cost. */
  private readonly spare: SavedActivation[] = [];

  constructor(
    /** Where in the module's memory the function leaves and finds its locals. */
    private readonly locals: Uint8Array,
    private readonly resumer: () => void,
  ) {}

  save(): SavedActivation {
    const saved = this.spare.pop() ?? {
      function: this,
      locals: new Uint8Array(this.locals.length),
    };
    saved.locals.set(this.locals);
    return saved;
  }

  resume(saved: SavedActivation): void {
    this.locals.set(saved.locals);
    this.spare.push(saved);
    this.resumer();
  }
}
