/** Measures of coarsened meshes, written apart from the code that makes them. */
import { cross3, dot3, minus3, norm3 } from '../../src/geometry/space.js';
import { listOf } from '../../src/linear/lists.js';
import { cornersOf, nodeCount, nodePoint } from '../../src/mesh/mesh.js';
import { elementsAroundNodes } from '../../src/mesh/topology.js';

const pointsOf = (mesh, cell) =>
  Array.from(cornersOf(mesh.cells, cell), (node) => {
    const [x, y, z = 0] = nodePoint(mesh, node);
    return [x, y, z];
  });

const edgesOf = (points) => points.flatMap((a, k) => points.slice(k + 1).map((b) => minus3(b, a)));

const longestOf = (points) => Math.max(...edgesOf(points).map(norm3));

/** The normal of the side that faces each corner. */
const normalsOf = (points) =>
  points.map((_, k) => {
    const [a, b, c] = points.toSpliced(k, 1);
    return cross3(minus3(b, a), c ? minus3(c, a) : [0, 0, 1]);
  });

/** The longest edge over the diameter of the inscribed circle or sphere, whose inverse radius is the sum of the inverse heights. */
export function worstAspectRatio(mesh) {
  return mesh.cells.shapes.reduce((worst, _, cell) => {
    const points = pointsOf(mesh, cell);
    const inverseRadius = normalsOf(points).reduce(
      (sum, normal, k) => sum + norm3(normal) / Math.abs(dot3(normal, minus3(points[k], points.at(k - 1)))),
      0,
    );
    return Math.max(worst, (longestOf(points) * inverseRadius) / 2);
  }, 0);
}

/** Whether the shadows of two sets of points on an axis do no more than touch. */
function areApart(axis, one, other) {
  let low = Infinity;
  let high = -Infinity;
  for (const point of one) {
    low = Math.min(low, dot3(axis, point));
    high = Math.max(high, dot3(axis, point));
  }
  const slack = 1e-9 * (high - low);
  let [above, below] = [slack > 0, slack > 0];
  for (const point of other) {
    above &&= dot3(axis, point) >= high - slack;
    below &&= dot3(axis, point) <= low + slack;
  }
  return above || below;
}

function simplexOf(mesh, cell) {
  const points = pointsOf(mesh, cell);
  return { points, normals: normalsOf(points), edges: edgesOf(points), longest: longestOf(points) };
}

/** Whether two simplices share more than their surfaces: no axis separates them. */
function overlap(one, other) {
  const separates = (axis) => areApart(axis, one.points, other.points);
  if (one.normals.some(separates) || other.normals.some(separates)) return false;
  return one.points.length === 3 || !one.edges.some((u) => other.edges.some((v) => separates(cross3(u, v))));
}

/** The fine node that each coarse node is: one at the same place, which takes its value alone. Otherwise -1. */
export function originsOf(fine, { mesh, interpolation }) {
  const origins = new Int32Array(nodeCount(mesh)).fill(-1);
  for (let node = 0; node < nodeCount(fine); node++) {
    const [source, more] = listOf(interpolation, node);
    if (more === undefined && nodePoint(fine, node).every((x, d) => x === nodePoint(mesh, source)[d]))
      origins[source] = node;
  }
  return origins;
}

/** The most fine cells that one coarse cell overlaps, and the largest ratio of their longest edges. */
export function comparability(fine, level) {
  const origins = originsOf(fine, level);
  const around = elementsAroundNodes(fine.cells, nodeCount(fine));
  const simplices = Array.from(fine.cells.shapes, (_, cell) => simplexOf(fine, cell));
  const triedBy = new Int32Array(simplices.length).fill(-1);
  const worst = { overlap: 0, lengthRatio: 0 };
  for (let cell = 0; cell < level.mesh.cells.shapes.length; cell++) {
    const simplex = simplexOf(level.mesh, cell);
    const nodes = new Set(Array.from(cornersOf(level.mesh.cells, cell), (node) => origins[node]));
    const lengths = [];
    for (const node of nodes) {
      for (const other of listOf(around, node)) {
        if (triedBy[other] === cell) continue;
        triedBy[other] = cell;
        if (!overlap(simplex, simplices[other])) continue;
        lengths.push(simplices[other].longest);
        for (const corner of cornersOf(fine.cells, other)) nodes.add(corner);
      }
    }
    worst.overlap = Math.max(worst.overlap, lengths.length);
    worst.lengthRatio = Math.max(worst.lengthRatio, simplex.longest / Math.min(...lengths));
  }
  return worst;
}
