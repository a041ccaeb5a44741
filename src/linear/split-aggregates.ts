/** Aggregation of points that are split among ranks. No group has points of two ranks. */
import { type Aggregates, aggregate, type Bonds, linksBetween } from './aggregates.js';
import type { Halo } from './halo.js';
import { groupBy, identity, type Lists, listOf, pick, pickRows, sortedSets } from './lists.js';
import { fromAll, type Ranks } from './ranks.js';

/** Groups that are split among the ranks as their points are. Without `halo`, every rank has all groups. */
export interface SplitAggregates extends Aggregates {
  readonly halo?: Halo;
  /** The share of each group's points that this rank has. It is below 1 for some ghosts. */
  readonly shares?: Float64Array;
}

function bondsWhere({ left, right, strengths }: Bonds, keep: (left: number, right: number) => boolean): Bonds {
  const kept = new Int32Array(left.length);
  let count = 0;
  for (let link = 0; link < left.length; link++) if (keep(left[link], right[link])) kept[count++] = link;
  const links = kept.subarray(0, count);
  return { left: pick(left, links), right: pick(right, links), strengths: pickRows(strengths, 1, links) };
}

/** As `aggregate`, on each rank's own points. The groups are numbered through all ranks, and ghosts learn theirs. */
export function aggregateOwn(halo: Halo, bonds: Bonds, order: Int32Array, passes: number): Aggregates {
  const { ranks } = halo;
  const { groupOf, count } = aggregate(
    bondsWhere(bonds, (left, right) => halo.owns(left) && halo.owns(right)),
    order,
    passes,
  );
  const numbers = new Int32Array(count).fill(-1);
  const counts = new Float64Array(ranks.count);
  for (const point of order)
    if (halo.owns(point) && numbers[groupOf[point]] < 0) numbers[groupOf[point]] = counts[ranks.rank]++;
  ranks.sum(counts);
  const before = (rank: number): number => counts.subarray(0, rank).reduce((sum, own) => sum + own, 0);
  const first = before(ranks.rank);
  const values = new Float64Array(pick(numbers, groupOf)).map((number) => first + number);
  halo.spread({ values, width: 1 });
  return { groupOf: new Int32Array(values), count: before(ranks.count) };
}

/** Of the groups of all ranks, those that this one has points of, numbered as they come in `order`. */
export function presentGroups(halo: Halo, all: Aggregates, order: Int32Array): Required<SplitAggregates> {
  const numbers = new Map<number, number>();
  const groupOf = new Int32Array(order.length);
  for (const point of order) {
    const number = numbers.get(all.groupOf[point]) ?? numbers.size;
    numbers.set(all.groupOf[point], number);
    groupOf[point] = number;
  }
  const count = numbers.size;
  const grouped = halo.grouped(groupOf, count);
  const present = new Float64Array(count);
  for (const group of groupOf) present[group]++;
  const whole = present.slice();
  grouped.spread({ values: whole, width: 1 });
  return { groupOf, count, halo: grouped, shares: present.map((points, group) => points / whole[group]) };
}

export function bondsBetween(bonds: Bonds, groups: Aggregates): Bonds {
  const { left, right, linkOf } = linksBetween(bonds, groups);
  const strengths = new Float64Array(left.length);
  for (let link = 0; link < linkOf.length; link++)
    if (linkOf[link] >= 0) strengths[linkOf[link]] += bonds.strengths[link];
  return { left, right, strengths };
}

/** The bonds between the groups of all ranks, on every rank. */
export function pooledBonds(halo: Halo, bonds: Bonds, all: Aggregates): Bonds {
  const { groupOf } = all;
  // Two ranks see a bond between them. The owner of the lower group tells of it.
  const own = bondsWhere(bonds, (left, right) => halo.owns(groupOf[left] < groupOf[right] ? left : right));
  const told = fromAll(halo.ranks, bondsBetween(own, all));
  const joined = (key: keyof Bonds): number[] => told.flatMap((part) => Array.from(part[key]));
  return {
    left: new Int32Array(joined('left')),
    right: new Int32Array(joined('right')),
    strengths: new Float64Array(joined('strengths')),
  };
}

/** For each key, what any rank lists. */
export function pooledSets(ranks: Ranks, own: Lists): Lists {
  const keys = identity(own.offsets.length - 1);
  const told = ranks.gather(own);
  return ranks.broadcast(() =>
    sortedSets(
      groupBy(keys.length, (emit) => {
        for (const lists of told) for (const key of keys) for (const item of listOf(lists, key)) emit(key, item);
      }),
    ),
  );
}
