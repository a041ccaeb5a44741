import type { Mesh } from '../../mesh/mesh.js';
import { sameNodes } from './interpolation.js';
import { compare, fillCentres, type Leaves } from './leaves.js';
import { Teams } from './snap.js';
import { volumeOf } from './volume.js';

const cellVolume = ({ cells, coordinates }: Mesh, cell: number): number =>
  volumeOf(cells.shapes[cell], cells.nodes, cells.offsets[cell], coordinates);

export function cellVolumes(mesh: Mesh): Float64Array {
  const volumes = new Float64Array(mesh.cells.shapes.length);
  for (let cell = 0; cell < volumes.length; cell++) volumes[cell] = cellVolume(mesh, cell);
  return volumes;
}

/** Within each cell of the tree that is divided anew, the new cells take the mean of the old. */
export function carryCells(
  from: Leaves,
  to: Leaves,
  values: Float64Array,
  width: number,
  sizes: Float64Array,
): Float64Array {
  const carried = new Float64Array(width * to.mesh.cells.shapes.length);
  compare(from, to, (start, end, toStart, toEnd, same) => {
    if (same) {
      for (let k = 0; k < width * (end - start); k++) carried[width * toStart + k] = values[width * start + k];
      return;
    }
    for (let k = 0; k < width; k++) {
      const base = values[width * start + k];
      let volume = 0;
      let excess = 0;
      for (let cell = start; cell < end; cell++) {
        volume += sizes[cell];
        excess += sizes[cell] * (values[width * cell + k] - base);
      }
      for (let cell = toStart; cell < toEnd; cell++) carried[width * cell + k] = base + excess / volume;
    }
  });
  return carried;
}

/** The mean, least and greatest of a column of node values over a range of cells, each corner weighing alike. */
function survey(
  { cells }: Mesh,
  volumes: Float64Array,
  start: number,
  end: number,
  values: Float64Array,
  width: number,
  column: number,
  out: Float64Array,
): void {
  const base = values[width * cells.nodes[cells.offsets[start]] + column];
  let [volume, excess, low, high] = [0, 0, base, base];
  for (let cell = start; cell < end; cell++) {
    let sum = 0;
    for (let k = cells.offsets[cell]; k < cells.offsets[cell + 1]; k++) {
      const value = values[width * cells.nodes[k] + column];
      sum += value - base;
      if (value < low) low = value;
      if (value > high) high = value;
    }
    volume += volumes[cell];
    excess += (volumes[cell] * sum) / (cells.offsets[cell + 1] - cells.offsets[cell]);
  }
  out[0] = base + excess / volume;
  out[1] = low;
  out[2] = high;
}

/**
 * Nodes keep their values, and new ones take their parents' mean. Each cell of the tree that is divided anew then gets
 * its old mean back, by drawing its nodes part of the way to its greatest or least value. So no new extreme appears.
 * Columns are drawn apart from each other, though, which may spoil a row. Round such a node the cells' shares take the
 * old mean itself, so that the node has a mean of old rows.
 */
export function carryNodes(
  from: Leaves,
  to: Leaves,
  values: Float64Array,
  width: number,
  sizes: Float64Array,
  isSound?: (values: Float64Array, at: number) => boolean,
): Float64Array {
  const same = sameNodes(to, from);
  const { parents, count } = to.nodes;
  const plain = new Float64Array(width * same.length);
  for (let node = 0; node < same.length; node++) {
    if (node === count) fillCentres(to, plain, width);
    for (let k = 0; k < width; k++) {
      if (same[node] >= 0) plain[width * node + k] = values[width * same[node] + k];
      else if (node < count)
        plain[width * node + k] = (plain[width * parents[2 * node] + k] + plain[width * parents[2 * node + 1] + k]) / 2;
    }
  }
  const carried = new Float64Array(plain.length);
  const [fromVolumes, volumes] = [cellVolumes(from.mesh), cellVolumes(to.mesh)];
  const { offsets, nodes } = to.mesh.cells;
  // Where a node's volume is less than its cells' even shares, they would overshoot.
  const weights = new Float64Array(same.length);
  for (let cell = 0; cell < volumes.length; cell++)
    for (let k = offsets[cell]; k < offsets[cell + 1]; k++)
      weights[nodes[k]] += volumes[cell] / (offsets[cell + 1] - offsets[cell]);
  for (let node = 0; node < weights.length; node++) weights[node] = Math.max(weights[node], sizes[node]);
  const [before, after] = [new Float64Array(3), new Float64Array(3)];
  const spoilt = new Uint8Array(same.length);
  const restoreMean = (start: number, end: number, toStart: number, toEnd: number, unchanged: boolean): void => {
    if (unchanged) return;
    let flat = false;
    for (let k = offsets[toStart]; k < offsets[toEnd]; k++) flat ||= spoilt[nodes[k]] === 1;
    for (let column = 0; column < width; column++) {
      survey(from.mesh, fromVolumes, start, end, values, width, column, before);
      survey(to.mesh, volumes, toStart, toEnd, plain, width, column, after);
      if (before[0] === after[0] && !flat) continue;
      const extreme = before[0] > after[0] ? Math.max(before[2], after[2]) : Math.min(before[1], after[1]);
      const bound = flat ? before[0] : extreme;
      const part = flat ? 1 : Math.min(1, (before[0] - after[0]) / (bound - after[0]));
      for (let cell = toStart; cell < toEnd && part > 0; cell++) {
        const share = (part * volumes[cell]) / (offsets[cell + 1] - offsets[cell]);
        for (let k = offsets[cell]; k < offsets[cell + 1]; k++) {
          const at = width * nodes[k] + column;
          carried[at] += (share * (bound - plain[at])) / weights[nodes[k]];
        }
      }
    }
  };
  for (let again = true; again; ) {
    carried.set(plain);
    compare(from, to, restoreMean);
    again = false;
    for (let node = 0; isSound && node < spoilt.length; node++) {
      if (spoilt[node] || isSound(carried, width * node)) continue;
      spoilt[node] = 1;
      again = true;
    }
  }
  return carried;
}

/** Gives periodic nodes their images' mean, in each column where they agreed before. `links` lists nodes and images. */
export function reconcile(
  [fromLinks, links]: readonly (readonly number[])[],
  before: Float64Array,
  values: Float64Array,
  width: number,
  sizes: Float64Array,
): void {
  if (links.length === 0) return;
  const teams = new Teams(sizes.length);
  for (let k = 0; k < links.length; k += 2) teams.join(links[k], links[k + 1]);
  const members = [...new Set(links)];
  const [volumes, sums] = [new Float64Array(sizes.length), new Float64Array(sizes.length)];
  for (const node of members) volumes[teams.of(node)] += sizes[node];
  for (let column = 0; column < width; column++) {
    if (fromLinks.some((node, k) => before[width * node + column] !== before[width * fromLinks[k ^ 1] + column]))
      continue;
    for (const node of members) sums[node] = 0;
    for (const node of members) sums[teams.of(node)] += sizes[node] * values[width * node + column];
    for (const node of members) values[width * node + column] = sums[teams.of(node)] / volumes[teams.of(node)];
  }
}

/** A column's integral and that of its magnitude. The first is a compensated sum. */
function integrals(values: Float64Array, width: number, column: number, sizes: Float64Array): [number, number] {
  let sum = 0;
  let lost = 0;
  let magnitude = 0;
  for (let k = 0; k < sizes.length; k++) {
    const term = sizes[k] * values[width * k + column];
    const next = sum + (term - lost);
    lost = next - sum - (term - lost);
    sum = next;
    magnitude += Math.abs(term);
  }
  return [sum, magnitude];
}

/**
 * Makes good what the integrals still lack where volume has passed between cells or through a curved wall. Every value
 * changes by the same small share of itself, so zeros and signs stay.
 */
export function balance(
  before: Float64Array,
  fromSizes: Float64Array,
  values: Float64Array,
  sizes: Float64Array,
  width: number,
): void {
  for (let column = 0; column < width; column++) {
    const [sum, magnitude] = integrals(values, width, column, sizes);
    const share = (integrals(before, width, column, fromSizes)[0] - sum) / magnitude;
    if (!(Math.abs(share) > 4 * Number.EPSILON && Math.abs(share) < 1)) continue;
    for (let k = column; k < values.length; k += width) values[k] += share * Math.abs(values[k]);
  }
}
