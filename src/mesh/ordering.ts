import { identity, type Lists } from '../linear/lists.js';

/** Appends the unvisited points that `start` is connected to, breadth first. Gives the new length of `order`. */
function spread(
  { offsets, items }: Lists,
  start: number,
  visited: Uint8Array,
  order: Int32Array,
  length: number,
): number {
  let end = length;
  order[end++] = start;
  visited[start] = 1;
  for (let head = length; head < end; head++) {
    for (let k = offsets[order[head]], last = offsets[order[head] + 1]; k < last; k++) {
      if (visited[items[k]]) continue;
      visited[items[k]] = 1;
      order[end++] = items[k];
    }
  }
  return end;
}

/**
 * Reverse Cuthill-McKee order: neighbours end up near each other, which suits both caches and incomplete factors.
 * Each connected piece is walked from the point farthest from its first.
 */
export function bandOrder(neighbours: Lists): Int32Array {
  const count = neighbours.offsets.length - 1;
  const order = new Int32Array(count);
  const [scouted, visited] = [new Uint8Array(count), new Uint8Array(count)];
  for (let point = 0, length = 0; length < count; point++) {
    if (visited[point]) continue;
    const farthest = order[spread(neighbours, point, scouted, order, length) - 1];
    length = spread(neighbours, farthest, visited, order, length);
  }
  return order.reverse();
}

/** The value that would stand at `rank` if `keys` were sorted, by Hoare's selection. It shuffles them. */
function select(keys: Float64Array, rank: number): number {
  for (let low = 0, high = keys.length - 1; low < high; ) {
    const pivot = keys[(low + high) >> 1];
    let up = low;
    let down = high;
    while (up <= down) {
      while (keys[up] < pivot) up++;
      while (keys[down] > pivot) down--;
      if (up > down) break;
      const swapped = keys[up];
      keys[up++] = keys[down];
      keys[down--] = swapped;
    }
    if (rank <= down) high = down;
    else if (rank >= up) low = up;
    else break;
  }
  return keys[rank];
}

function countBelow(keys: Float64Array, limit: number): number {
  let count = 0;
  for (let k = 0; k < keys.length; k++) if (keys[k] < limit) count++;
  return count;
}

/** Gives the `lowCount` points with the least keys to the part `low`, and the rest to `high`. */
function divide(
  points: Int32Array,
  keys: Float64Array,
  lowCount: number,
  low: number,
  high: number,
  partOf: Int32Array,
): void {
  const median = select(keys.slice(), lowCount);
  let ties = lowCount - countBelow(keys, median);
  for (let k = 0; k < points.length; k++)
    partOf[points[k]] = keys[k] < median || (keys[k] === median && ties-- > 0) ? low : high;
}

function linksBetween(
  { offsets, items }: Lists,
  points: Int32Array,
  low: number,
  high: number,
  partOf: Int32Array,
): number {
  let links = 0;
  for (let j = 0; j < points.length; j++) {
    if (partOf[points[j]] !== low) continue;
    for (let k = offsets[points[j]], end = offsets[points[j] + 1]; k < end; k++) if (partOf[items[k]] === high) links++;
  }
  return links;
}

/** The part of each point, by recursive bisection along the axis whose median cuts the fewest links. */
export function partition(coordinates: Float64Array, dimension: number, neighbours: Lists, parts: number): Int32Array {
  const partOf = new Int32Array(neighbours.offsets.length - 1);
  const bisect = (points: Int32Array, low: number, count: number): void => {
    const high = low + (count >> 1);
    const lowCount = Math.round((points.length * (high - low)) / count);
    const keys = new Float64Array(points.length);
    const assign = (axis: number): void => {
      for (let k = 0; k < keys.length; k++) keys[k] = coordinates[points[k] * dimension + axis];
      divide(points, keys, lowCount, low, high, partOf);
    };
    const cuts = Array.from({ length: dimension }, (_, axis) => {
      assign(axis);
      return linksBetween(neighbours, points, low, high, partOf);
    });
    assign(cuts.indexOf(Math.min(...cuts)));
    const within = (part: number): Int32Array => points.filter((point) => partOf[point] === part);
    if (high - low > 1) bisect(within(low), low, high - low);
    if (low + count - high > 1) bisect(within(high), high, low + count - high);
  };
  if (parts > 1) bisect(identity(partOf.length), 0, parts);
  return partOf;
}
