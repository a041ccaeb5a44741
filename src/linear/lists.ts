/** Lists of integers, end to end: list `i` is `items[offsets[i]]` to `items[offsets[i + 1] - 1]`. */
export interface Lists {
  readonly offsets: Int32Array;
  readonly items: Int32Array;
}

/** Groups items by key, keeping their order. `visit` is called twice and must emit the same pairs both times. */
export function groupBy(keys: number, visit: (emit: (key: number, item: number) => void) => void): Lists {
  const offsets = new Int32Array(keys + 1);
  visit((key) => {
    offsets[key + 1]++;
  });
  for (let k = 0; k < keys; k++) offsets[k + 1] += offsets[k];
  const items = new Int32Array(offsets[keys]);
  const next = offsets.slice(0, keys);
  visit((key, item) => {
    items[next[key]++] = item;
  });
  return { offsets, items };
}

export function listOf(lists: Lists, key: number): Int32Array {
  return lists.items.subarray(lists.offsets[key], lists.offsets[key + 1]);
}

/** Each list sorted, without repeats. */
export function sortedSets({ offsets, items }: Lists): Lists {
  const starts = new Int32Array(offsets.length);
  const kept = new Int32Array(items.length);
  let count = 0;
  for (let key = 0; key + 1 < offsets.length; key++) {
    const first = count;
    // Insertion sort, since the lists are short.
    for (let k = offsets[key]; k < offsets[key + 1]; k++) {
      const item = items[k];
      let place = count;
      while (place > first && kept[place - 1] > item) place--;
      if (place > first && kept[place - 1] === item) continue;
      for (let j = count++; j > place; j--) kept[j] = kept[j - 1];
      kept[place] = item;
    }
    starts[key + 1] = count;
  }
  return { offsets: starts, items: kept.slice(0, count) };
}

/** The neighbours of each of `count` points, from the two ends of each link. */
export function adjacency(count: number, left: Int32Array, right: Int32Array): Lists {
  return sortedSets(
    groupBy(count, (emit) => {
      for (let link = 0; link < left.length; link++) {
        if (left[link] === right[link]) continue;
        emit(left[link], right[link]);
        emit(right[link], left[link]);
      }
    }),
  );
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

/** The rows of `values`, each `width` long, in the given order. */
export function pickRows(values: Float64Array, width: number, order: ArrayLike<number>): Float64Array {
  const picked = new Float64Array(order.length * width);
  for (let k = 0; k < order.length; k++)
    for (let d = 0; d < width; d++) picked[k * width + d] = values[order[k] * width + d];
  return picked;
}
