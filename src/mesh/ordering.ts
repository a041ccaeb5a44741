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
    for (let k = offsets[order[head]]; k < offsets[order[head] + 1]; k++) {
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
  for (let point = 0, length = 0; point < count; point++) {
    if (visited[point]) continue;
    const farthest = order[spread(neighbours, point, scouted, order, length) - 1];
    length = spread(neighbours, farthest, visited, order, length);
  }
  return order.reverse();
}

/** The part of each point, by recursive bisection along the axis whose median cuts the fewest links. */
export function partition(coordinates: Float64Array, dimension: number, neighbours: Lists, parts: number): Int32Array {
  const { offsets, items } = neighbours;
  const partOf = new Int32Array(offsets.length - 1);
  const bisect = (points: Int32Array, first: number, count: number): void => {
    if (count === 1) return;
    const lowParts = count >> 1;
    const lowCount = Math.round((points.length * lowParts) / count);
    const assign = (axis: number): number => {
      const keys = Float64Array.from(points, (point) => coordinates[point * dimension + axis]);
      const sorted = keys.slice().sort();
      const median = sorted[lowCount];
      let ties = lowCount - sorted.indexOf(median);
      points.forEach((point, k) => {
        partOf[point] = keys[k] < median || (keys[k] === median && ties-- > 0) ? first : first + lowParts;
      });
      let cut = 0;
      for (const point of points) {
        if (partOf[point] !== first) continue;
        for (let k = offsets[point]; k < offsets[point + 1]; k++) if (partOf[items[k]] === first + lowParts) cut++;
      }
      return cut;
    };
    const cuts = Array.from({ length: dimension }, (_, axis) => assign(axis));
    assign(cuts.indexOf(Math.min(...cuts)));
    const high = points.filter((point) => partOf[point] !== first);
    bisect(
      points.filter((point) => partOf[point] === first),
      first,
      lowParts,
    );
    bisect(high, first + lowParts, count - lowParts);
  };
  bisect(identity(partOf.length), 0, parts);
  return partOf;
}
