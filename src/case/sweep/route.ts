/** The order in which points are solved, so that each follows a near one, and how that order is shared out. */
import { refuseOption } from '../library/options.js';
import { type Plan, valueText } from './points.js';

export function groupsOf<T>(items: Iterable<T>, nameOf: (item: T) => string): Map<string, T[]> {
  const groups = new Map<string, T[]>();
  for (const item of items) {
    const name = nameOf(item);
    const group = groups.get(name);
    if (group) group.push(item);
    else groups.set(name, [item]);
  }
  return groups;
}

/** The keys, from the one that should change least often to the one that makes the curves: numbers, and many of them. */
export function keysByPace({ keys, points }: Pick<Plan, 'keys' | 'points'>): string[] {
  const weights = new Map(
    keys.map((key) => {
      const values = points.map((point) => point[key]);
      const count = new Set(values.map(valueText)).size;
      return [key, count > 1 && values.every((value) => typeof value === 'number') ? count : -1 / count];
    }),
  );
  return keys.toSorted((a, b) => (weights.get(a) as number) - (weights.get(b) as number));
}

/** The indices of the points, back and forth through the grid like a plough. It depends on the points alone. */
export function routeOf(plan: Pick<Plan, 'keys' | 'points'>): number[] {
  const keys = keysByPace(plan);
  const walk = (indices: readonly number[], depth: number): readonly number[] => {
    if (depth === keys.length) return indices;
    const valueAt = (index: number): unknown => plan.points[index][keys[depth]];
    const rows = [...groupsOf(indices, (index) => valueText(valueAt(index))).values()];
    if (rows.every(([first]) => typeof valueAt(first) === 'number'))
      rows.sort(([a], [b]) => Number(valueAt(a)) - Number(valueAt(b)));
    return rows.flatMap((row, k) => (k % 2 === 0 ? walk(row, depth + 1) : walk(row, depth + 1).toReversed()));
  };
  return [...walk([...plan.points.keys()], 0)];
}

/** The `k`th of `count` unbroken stretches, from 0. */
export function stretchOf<T>(route: readonly T[], k: number, count: number): T[] {
  return route.slice(Math.ceil((k * route.length) / count), Math.ceil(((k + 1) * route.length) / count));
}

/** Shard n/n is also called 0/n, so that job arrays may count from either 0 or 1. */
export function shardOf(text = '1/1'): { index: number; count: number } {
  const [, given, count] = (/^\s*(\d{1,9})\s*\/\s*(\d{1,9})\s*$/.exec(text) ?? []).map(Number);
  if (!(count >= 1 && given <= count))
    refuseOption('shard', `"${text}" will not do`, 'Give i/n, with i from 1 to n, or from 0 to n - 1');
  return { index: (given + count - 1) % count, count };
}

/** Gives each of some lanes a stretch of the route. One that runs out takes the far half of the longest that is left. */
export class Stretches<T> {
  private readonly left: T[][];

  constructor(route: readonly T[], lanes: number) {
    this.left = Array.from({ length: lanes }, (_, k) => stretchOf(route, k, lanes));
  }

  next(lane: number): T | undefined {
    if (this.left[lane].length === 0) {
      const longest = this.left.reduce((most, own) => (own.length > most.length ? own : most));
      this.left[lane] = longest.splice(Math.floor(longest.length / 2));
    }
    return this.left[lane].shift();
  }
}
