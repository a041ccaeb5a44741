/** A `Map` holds no more than 2^24 entries. */
const MOST_SPARSE = 16e6;

/** Finds the place of each of `count` items from the number that a file gives it. */
export class TagIndex {
  /** One more than the place, by tag. Tags beyond the array, which are rare, go in the map. */
  private readonly dense: Int32Array;
  private readonly sparse = new Map<number, number>();

  constructor(count: number) {
    this.dense = new Int32Array(4 * count);
  }

  /** The place, or -1. */
  find(tag: number): number {
    return (this.dense[tag] ?? this.sparse.get(tag) ?? 0) - 1;
  }

  /** Tells whether there was room. */
  set(tag: number, place: number): boolean {
    if (tag >= 0 && tag < this.dense.length) this.dense[tag] = place + 1;
    else if (this.sparse.size < MOST_SPARSE) this.sparse.set(tag, place + 1);
    else return false;
    return true;
  }
}
