import { at } from "../../ir/support.ts";

/** A binary heap that gives its items back highest key first. */
export class PriorityQueue<T> {
  private readonly entries: { readonly item: T; readonly key: number }[] = [];

  push(item: T, key: number): void {
    const { entries } = this;
    let hole = entries.length;
    for (; hole > 0 && at(entries, (hole - 1) >> 1).key < key; hole = (hole - 1) >> 1) {
      entries[hole] = at(entries, (hole - 1) >> 1);
    }
    entries[hole] = { item, key };
  }

  pop(): { readonly item: T; readonly key: number } | undefined {
    const { entries } = this;
    const top = entries[0];
    const moved = entries.pop();
    if (!moved || moved === top) return top;
    let hole = 0;
    for (let child = 1; child < entries.length; child = 2 * hole + 1) {
      if ((entries[child + 1]?.key ?? -Infinity) > at(entries, child).key) child++;
      if (at(entries, child).key <= moved.key) break;
      entries[hole] = at(entries, child);
      hole = child;
    }
    entries[hole] = moved;
    return top;
  }
}
