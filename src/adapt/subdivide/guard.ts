import { Shape, shapes } from '../../mesh/shapes.js';
import { fillCentres, type Leaves, placeNodes } from './leaves.js';
import { references } from './reference.js';
import type { Teams } from './snap.js';
import { crossProduct, tripleProduct, volumeOf } from './volume.js';

/**
 * A new node's shift is cut back if it leaves a cell's corner less than this share of its volume with no node moved.
 */
const CRUSHED = 0.1;
/** An older node stays where it is down to this share. */
const FLATTENED = 0.005;
/** A shift is halved this often, and then dropped. */
const HALVINGS = 3;

/** For each shape, its corners that have three edges, each followed by the edges' far ends in right-handed order. */
const TRIPODS = references.map(({ corners, middles, coordinates }) =>
  [...Array(corners).keys()].flatMap((k) => {
    const [a, b, c, more] = [...Array(corners).keys()].filter((end) => middles.includes((1 << k) ^ (1 << end)));
    if (c === undefined || more !== undefined) return [];
    return tripleProduct(coordinates, 1 << k, 1 << a, 1 << b, 1 << c) > 0 ? [k, a, b, c] : [k, b, a, c];
  }),
);

/** The least share that a cell, or any corner of it, has at `x` of its volume at `straight`. */
function shareLeft(code: number, nodes: Int32Array, first: number, x: Float64Array, straight: Float64Array): number {
  const whole = volumeOf(code, nodes, first, straight);
  let least = whole > 0 ? volumeOf(code, nodes, first, x) / whole : 1;
  if (code === Shape.quadrilateral) {
    for (let k = 0; k < 4; k++) {
      const [o, a, b] = [nodes[first + k], nodes[first + ((k + 1) % 4)], nodes[first + ((k + 3) % 4)]];
      const before = crossProduct(straight, o, a, b);
      if (before > CRUSHED * whole) least = Math.min(least, crossProduct(x, o, a, b) / before);
    }
  } else if (shapes[code].corners > 4) {
    const tripods = TRIPODS[code];
    for (let k = 0; k < tripods.length; k += 4) {
      const o = nodes[first + tripods[k]];
      const a = nodes[first + tripods[k + 1]];
      const b = nodes[first + tripods[k + 2]];
      const c = nodes[first + tripods[k + 3]];
      const before = tripleProduct(straight, o, a, b, c);
      if (before > CRUSHED * whole) least = Math.min(least, tripleProduct(x, o, a, b, c) / before);
    }
  }
  return least;
}

/**
 * Cuts shifts back until no cell is crushed, and places the nodes. Those from `old` on give way first. An older one
 * gives way only to save a cell from inverting, which a new closure round it may need.
 */
export function guard(leaves: Leaves, old: number, teams: Teams): void {
  const { mesh, nodes } = leaves;
  const { dimension, coordinates: x, cells } = mesh;
  const { parents, shifts, count, firstCount } = nodes;
  const sizeOf = (node: number): number => {
    let sum = 0;
    for (let d = 0; d < dimension; d++) sum += Math.abs(shifts[dimension * node + d]);
    return sum;
  };
  let straight = nodes.straight;
  if (leaves.centred.length > 0) {
    straight = new Float64Array(x.length);
    straight.set(nodes.straight.subarray(0, dimension * count));
    fillCentres(leaves, straight, dimension);
  }
  const moved = new Uint8Array(x.length / dimension);
  const cuts = new Uint8Array(count);
  const guilty = new Uint8Array(count);
  /** The node of largest shift among some and, from `least` on, their forebears. The nearest generation comes first. */
  const culprit = (suspects: number[], least: number): number => {
    const shifted = suspects.filter((node) => node >= least && node < count);
    if (shifted.length === 0) return -1;
    const worst = shifted.reduce((a, b) => (sizeOf(b) > sizeOf(a) ? b : a));
    if (sizeOf(worst) > 0) return worst;
    return culprit([...new Set(shifted.flatMap((node) => [parents[2 * node], parents[2 * node + 1]]))], least);
  };

  for (let node = firstCount; node < count; node++) moved[node] = Number(sizeOf(node) > 0);
  for (let again = moved.includes(1); again; ) {
    placeNodes(leaves);
    for (let node = firstCount; node < count; node++)
      moved[node] |= moved[parents[2 * node]] | moved[parents[2 * node + 1]];
    moved.fill(1, count);
    again = false;
    for (let cell = 0; cell < cells.shapes.length; cell++) {
      const first = cells.offsets[cell];
      const end = cells.offsets[cell + 1];
      let k = first;
      while (k < end && !moved[cells.nodes[k]]) k++;
      if (k === end) continue;
      const share = shareLeft(cells.shapes[cell], cells.nodes, first, x, straight);
      if (share >= CRUSHED) continue;
      const suspects = Array.from(cells.nodes.subarray(first, end)).flatMap((node) => {
        const centred = leaves.centred[node - count];
        const { offsets, corners } = leaves.tree;
        return node < count ? [node] : [...corners.subarray(offsets[centred], offsets[centred + 1])];
      });
      let node = culprit(suspects, old);
      if (node < 0 && !(share >= FLATTENED)) node = culprit(suspects, firstCount);
      if (node < 0) continue;
      guilty[teams.of(node)] = 1;
      again = true;
    }
    for (let node = firstCount; node < count; node++) {
      moved[node] = guilty[teams.of(node)];
      if (!moved[node]) continue;
      const factor = cuts[node]++ < HALVINGS ? 0.5 : 0;
      for (let d = 0; d < dimension; d++) shifts[dimension * node + d] *= factor;
    }
    guilty.fill(0);
  }
}
