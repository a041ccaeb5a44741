/** What the quad mesher promises, measured on a mesh alone. */
import { difference, turnAngle } from '../../src/geometry/predicates.js';
import { listOf } from '../../src/linear/lists.js';
import { cornersOf, nodeCount } from '../../src/mesh/mesh.js';
import { elementsAroundNodes } from '../../src/mesh/topology.js';
import { findMeshProblems } from '../../src/mesh/validate.js';
import { pointsOf } from './measures.js';

/** A corner of the domain that is sharper than this may be one cell's own. */
const SHARP = 50;

function neighboursOnBoundary({ faces: { nodes } }) {
  const [next, before] = [new Map(), new Map()];
  for (let k = 0; k < nodes.length; k += 2) {
    next.set(nodes[k], nodes[k + 1]);
    before.set(nodes[k + 1], nodes[k]);
  }
  return { next, before };
}

/** The range of all angles, but for those that are a whole sharp corner of the domain. */
function angleRange(mesh) {
  const { next, before } = neighboursOnBoundary(mesh);
  const range = { minAngle: 180, maxAngle: 0 };
  for (let cell = 0; cell < mesh.cells.shapes.length; cell++) {
    const [nodes, points] = [cornersOf(mesh.cells, cell), pointsOf(mesh, mesh.cells, cell)];
    points.forEach((point, k) => {
      const after = (k + 1) % nodes.length;
      const angle =
        180 - (180 / Math.PI) * turnAngle(difference(point, points.at(k - 1)), difference(points[after], point));
      if (angle < SHARP && next.get(nodes[k]) === nodes[after] && before.get(nodes[k]) === nodes.at(k - 1)) return;
      range.minAngle = Math.min(range.minAngle, angle);
      range.maxAngle = Math.max(range.maxAngle, angle);
    });
  }
  return range;
}

/** The sides that have a cell on one hand only and are no boundary face. A hanging node makes three. */
function openSides(mesh) {
  const count = nodeCount(mesh);
  const open = new Set();
  const add = (a, b) => open.delete(b * count + a) || open.add(a * count + b);
  for (let cell = 0; cell < mesh.cells.shapes.length; cell++) {
    const nodes = cornersOf(mesh.cells, cell);
    for (let k = 0; k < nodes.length; k++) add(nodes.at(k - 1), nodes[k]);
  }
  for (const [a, b] of neighboursOnBoundary(mesh).next) add(b, a);
  return open.size;
}

/** The fewest cells, up to 3, in a chain that joins boundary nodes which are not within four faces of each other. */
function cellsAcrossGaps(mesh) {
  const { next, before } = neighboursOnBoundary(mesh);
  const around = elementsAroundNodes(mesh.cells, nodeCount(mesh));
  const spread = (nodes) =>
    new Set(
      [...nodes].flatMap((node) => [...listOf(around, node)].flatMap((cell) => [...cornersOf(mesh.cells, cell)])),
    );
  let fewest = 3;
  for (const node of next.keys()) {
    const beside = [node, node];
    for (let step = 0; step < 4; step++) beside.push(next.get(beside.at(-2)), before.get(beside.at(-1)));
    const crosses = (nodes) => [...nodes].some((other) => next.has(other) && !beside.includes(other));
    const near = spread([node]);
    if (crosses(spread(near))) fewest = Math.min(fewest, crosses(near) ? 1 : 2);
  }
  return fewest;
}

export function quadMeasures(mesh) {
  return {
    ...angleRange(mesh),
    problems: findMeshProblems(mesh),
    openSides: openSides(mesh),
    cellsAcross: cellsAcrossGaps(mesh),
    quadShare: mesh.cells.nodes.length / mesh.cells.shapes.length - 3,
  };
}
