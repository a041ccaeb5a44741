import { groupBy, identity } from './lists.js';

/** Each point's group on a coarser level. Groups are numbered in the order in which their points were visited. */
export interface Aggregates {
  readonly groupOf: Int32Array;
  readonly count: number;
}

/** Links between points, each with the strength by which it binds its two. */
export interface Bonds {
  readonly left: Int32Array;
  readonly right: Int32Array;
  readonly strengths: Float64Array;
}

/** `folds` tells how many links of the finer level each stands for. */
interface FoldedBonds extends Bonds {
  readonly folds: Int32Array;
}

/**
 * Pairs each point with the free neighbour that it is most tightly bound to, or else adds it to a pair. The folds
 * count first, which makes blocks and not rows: a smoother cannot damp waves of four points and more.
 */
function pairUp({ left, right, strengths, folds }: FoldedBonds, order: Int32Array): Aggregates {
  const { offsets, items } = groupBy(order.length, (emit) => {
    for (let link = 0; link < left.length; link++) {
      emit(left[link], link);
      emit(right[link], link);
    }
  });
  const tighter = (link: number, other: number): boolean =>
    other < 0 || folds[link] > folds[other] || (folds[link] === folds[other] && strengths[link] > strengths[other]);
  const groupOf = new Int32Array(order.length).fill(-1);
  let count = 0;
  for (let place = 0; place < order.length; place++) {
    const point = order[place];
    if (groupOf[point] >= 0) continue;
    let free = -1;
    let any = -1;
    for (let k = offsets[point]; k < offsets[point + 1]; k++) {
      const link = items[k];
      if (tighter(link, any)) any = link;
      if (groupOf[left[link] + right[link] - point] < 0 && tighter(link, free)) free = link;
    }
    if (free >= 0) groupOf[left[free]] = groupOf[right[free]] = count++;
    else groupOf[point] = any >= 0 ? groupOf[left[any] + right[any] - point] : count++;
  }
  return { groupOf, count };
}

/** The links between groups, from the lower to the higher, and which of them each fine link went into, or -1. */
export function linksBetween(
  { left, right }: Pick<Bonds, 'left' | 'right'>,
  { groupOf, count }: Aggregates,
): Pick<Bonds, 'left' | 'right'> & { linkOf: Int32Array } {
  const { offsets, items } = groupBy(count, (emit) => {
    for (let link = 0; link < left.length; link++) emit(Math.min(groupOf[left[link]], groupOf[right[link]]), link);
  });
  const [from, to] = [new Int32Array(left.length), new Int32Array(left.length)];
  const linkOf = new Int32Array(left.length).fill(-1);
  const latest = new Int32Array(count).fill(-1);
  let links = 0;
  for (let group = 0; group < count; group++) {
    const first = links;
    for (let k = offsets[group]; k < offsets[group + 1]; k++) {
      const other = Math.max(groupOf[left[items[k]]], groupOf[right[items[k]]]);
      if (other === group) continue;
      if (latest[other] < first) {
        from[links] = group;
        to[links] = other;
        latest[other] = links++;
      }
      linkOf[items[k]] = latest[other];
    }
  }
  return { left: from.slice(0, links), right: to.slice(0, links), linkOf };
}

/** Groups of about 2^passes points, visited in `order`, and the bonds between them. */
export function aggregate(fine: Bonds, order: Int32Array, passes: number): Aggregates & { bonds: Bonds } {
  let bonds: FoldedBonds = { ...fine, folds: new Int32Array(fine.left.length).fill(1) };
  const groupOf = identity(order.length);
  let count = order.length;
  for (let pass = 0; pass < passes; pass++) {
    const pairs = pairUp(bonds, pass === 0 ? order : identity(count));
    const { left, right, linkOf } = linksBetween(bonds, pairs);
    const [strengths, folds] = [new Float64Array(left.length), new Int32Array(left.length)];
    for (let link = 0; link < linkOf.length; link++) {
      if (linkOf[link] < 0) continue;
      strengths[linkOf[link]] += bonds.strengths[link];
      folds[linkOf[link]] += bonds.folds[link];
    }
    for (let point = 0; point < groupOf.length; point++) groupOf[point] = pairs.groupOf[groupOf[point]];
    bonds = { left, right, strengths, folds };
    count = pairs.count;
  }
  return { groupOf, count, bonds };
}
