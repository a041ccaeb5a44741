/** Lists of integers, end to end: list `i` is `items[offsets[i]]` to `items[offsets[i + 1] - 1]`. */
export interface Lists {
  readonly offsets: Int32Array;
  readonly items: Int32Array;
}

/** Turns each list's length, held at `offsets[key + 1]`, into its end. Gives the total. */
export function accumulate(offsets: Int32Array): number {
  let total = 0;
  for (let k = 1; k < offsets.length; k++) {
    total += offsets[k];
    offsets[k] = total;
  }
  return total;
}

/** Groups items by key, keeping their order. `visit` is called twice and must emit the same pairs both times. */
export function groupBy(keys: number, visit: (emit: (key: number, item: number) => void) => void): Lists {
  const offsets = new Int32Array(keys + 1);
  visit((key) => {
    offsets[key + 1]++;
  });
  const items = new Int32Array(accumulate(offsets));
  const next = offsets.slice(0, keys);
  visit((key, item) => {
    items[next[key]++] = item;
  });
  return { offsets, items };
}

function tally(keys: Int32Array, offsets: Int32Array): void {
  for (let k = 0; k < keys.length; k++) offsets[keys[k] + 1]++;
}

function deal(keys: Int32Array, values: Int32Array, next: Int32Array, items: Int32Array): void {
  for (let k = 0; k < keys.length; k++) items[next[keys[k]]++] = values[k];
}

/** As `groupBy`, and several times faster, for keys and values that are at hand. The values default to their places. */
export function groupValues(count: number, keys: Int32Array, values = identity(keys.length)): Lists {
  const offsets = new Int32Array(count + 1);
  tally(keys, offsets);
  const items = new Int32Array(accumulate(offsets));
  deal(keys, values, offsets.slice(), items);
  return { offsets, items };
}

/** The key of each entry of the lists' items. */
export function keysOf({ offsets, items }: Lists): Int32Array {
  const keys = new Int32Array(items.length);
  for (let key = 0, k = 0; k < keys.length; key++) for (const end = offsets[key + 1]; k < end; k++) keys[k] = key;
  return keys;
}

export function listsOf(arrays: readonly (readonly number[])[]): Lists {
  const offsets = new Int32Array(arrays.length + 1);
  for (let k = 0; k < arrays.length; k++) offsets[k + 1] = offsets[k] + arrays[k].length;
  const items = new Int32Array(offsets[arrays.length]);
  for (let k = 0; k < arrays.length; k++) items.set(arrays[k], offsets[k]);
  return { offsets, items };
}

export function listOf(lists: Lists, key: number): Int32Array {
  return lists.items.subarray(lists.offsets[key], lists.offsets[key + 1]);
}

/**
 * Sorts `items[from]` to `items[to - 1]` without repeats, moves them down to `first`, and gives their new end. It is
 * an insertion sort, since the lists are short.
 */
export function sortSet(items: Int32Array, from: number, to: number, first: number): number {
  let end = first;
  for (let k = from; k < to; k++) {
    const item = items[k];
    let place = end;
    while (place > first && items[place - 1] > item) place--;
    if (place > first && items[place - 1] === item) continue;
    for (let j = end++; j > place; j--) items[j] = items[j - 1];
    items[place] = item;
  }
  return end;
}

function sortEach(offsets: Int32Array, items: Int32Array): number {
  let end = 0;
  for (let key = 1, from = 0; key < offsets.length; key++) {
    const to = offsets[key];
    end = sortSet(items, from, to, end);
    offsets[key] = end;
    from = to;
  }
  return end;
}

/** Each list sorted, without repeats. It uses up the lists that it is given. */
export function sortedSets({ offsets, items }: Lists): Lists {
  const count = sortEach(offsets, items);
  return { offsets, items: count < items.length ? items.slice(0, count) : items };
}

/** Builds a list of other points for each point in turn, without repeats. */
export class GrowingSets {
  private readonly offsets: Int32Array;
  private items: Int32Array;
  /** For each point, one more than the last point whose list took it. */
  private readonly takers: Int32Array;
  private key = 0;
  private end = 0;

  /** `room` is a guess of the lists' whole length. What is never written to costs no memory. */
  constructor(count: number, room: number) {
    this.offsets = new Int32Array(count + 1);
    this.items = new Int32Array(room);
    this.takers = new Int32Array(count);
  }

  /** Adds `source[from]` to `source[to - 1]` to the present point's list. */
  addAll(source: Int32Array, from: number, to: number): void {
    const { takers, key } = this;
    let { end } = this;
    if (end + to - from > this.items.length) {
      const larger = new Int32Array(Math.ceil(1.5 * (end + to - from)));
      larger.set(this.items);
      this.items = larger;
    }
    const { items } = this;
    takers[key] = key + 1;
    for (let k = from; k < to; k++) {
      const item = source[k];
      items[end] = item;
      // Without a branch, which would be mispredicted half of the time.
      end += (takers[item] - key - 1) >>> 31;
      takers[item] = key + 1;
    }
    this.end = end;
  }

  next(): void {
    this.offsets[++this.key] = this.end;
  }

  finish(): Lists {
    return { offsets: this.offsets, items: this.items.subarray(0, this.end) };
  }
}

/** The neighbours of each of `count` points, from the two ends of each link. */
export function adjacency(count: number, left: Int32Array, right: Int32Array): Lists {
  if (firstLoop(left, right) >= 0) {
    const links = identity(left.length).filter((link) => left[link] !== right[link]);
    return adjacency(count, pick(left, links), pick(right, links));
  }
  const offsets = new Int32Array(count + 1);
  tally(left, offsets);
  tally(right, offsets);
  const items = new Int32Array(accumulate(offsets));
  const next = offsets.slice();
  deal(right, left, next, items);
  deal(left, right, next, items);
  return sortedSets({ offsets, items });
}

function firstLoop(left: Int32Array, right: Int32Array): number {
  for (let link = 0; link < left.length; link++) if (left[link] === right[link]) return link;
  return -1;
}

/** Lists of points, after the points are put in `order`. `place` is the inverse of that. */
export function renumberedLists({ offsets, items }: Lists, order: Int32Array, place: Int32Array): Lists {
  const moved = { offsets: new Int32Array(order.length + 1), items: new Int32Array(items.length) };
  for (let key = 0, end = 0; key < order.length; key++) {
    for (let k = offsets[order[key]], last = offsets[order[key] + 1]; k < last; k++)
      moved.items[end++] = place[items[k]];
    moved.offsets[key + 1] = end;
  }
  return moved;
}

/** The same, with each list sorted. */
export function renumberedSets(lists: Lists, order: Int32Array, place: Int32Array): Lists {
  return sortedSets(renumberedLists(lists, order, place));
}

/** The place of `item` within `key`'s list, or -1. */
export function findInList({ offsets, items }: Lists, key: number, item: number): number {
  for (let k = offsets[key]; k < offsets[key + 1]; k++) if (items[k] === item) return k;
  return -1;
}

export function identity(count: number): Int32Array {
  const numbers = new Int32Array(count);
  for (let k = 0; k < count; k++) numbers[k] = k;
  return numbers;
}

/** Where each item stands in `order`, which lists 0 to n - 1 once each. */
export function placesIn(order: Int32Array): Int32Array {
  const places = new Int32Array(order.length);
  for (let k = 0; k < order.length; k++) places[order[k]] = k;
  return places;
}

/** The entries of `values` in the given order. */
export function pick(values: Int32Array, order: Int32Array): Int32Array {
  const picked = new Int32Array(order.length);
  for (let k = 0; k < order.length; k++) picked[k] = values[order[k]];
  return picked;
}

/** The rows of `values`, each `width` long, in the given order. */
export function pickRows(values: Float64Array, width: number, order: ArrayLike<number>): Float64Array {
  const picked = new Float64Array(order.length * width);
  for (let k = 0, to = 0; k < order.length; k++) {
    for (let from = order[k] * width, end = to + width; to < end; ) picked[to++] = values[from++];
  }
  return picked;
}

/** One row of `values`, which are `width` to a row. */
export function rowAt(values: Float64Array, width: number, row: number): number[] {
  const numbers: number[] = [];
  for (let k = 0; k < width; k++) numbers.push(values[row * width + k]);
  return numbers;
}
