/** Finds the first of the greatest scores while they change, without looking through them all. */
export class Tournament {
  /** A complete binary tree in which each node holds the best score below it. The root is 1. */
  private readonly best: Float64Array;
  private readonly firstLeaf: number;

  /** Places count from 0, and all start with the score zero, which never wins. */
  constructor(places: number) {
    this.firstLeaf = 1 << (32 - Math.clz32(places));
    this.best = new Float64Array(2 * this.firstLeaf);
  }

  score(place: number): number {
    return this.at(this.firstLeaf + place);
  }

  set(place: number, score: number): void {
    this.best[this.firstLeaf + place] = score;
    for (let node = (this.firstLeaf + place) >> 1; node > 0; node >>= 1) {
      this.best[node] = Math.max(this.at(2 * node), this.at(2 * node + 1));
    }
  }

  winner(): number | undefined {
    const most = this.at(1);
    if (!(most > 0)) return undefined;
    let node = 1;
    while (node < this.firstLeaf) node = this.at(2 * node) === most ? 2 * node : 2 * node + 1;
    return node - this.firstLeaf;
  }

  private at(node: number): number {
    return this.best[node] ?? 0;
  }
}
