import { difference, distance, dot, leftNormal, turnAngle } from '../../src/geometry/predicates.js';
import { measureCells } from '../../src/mesh/measure.js';
import { cornersOf, nodePoint } from '../../src/mesh/mesh.js';
import { cellOfSide, topologyOf } from '../../src/mesh/topology.js';

export const pointsOf = (mesh, elements, index) =>
  Array.from(cornersOf(elements, index), (node) => Array.from(nodePoint(mesh, node)));

export const turbulent = (alpha, reynoldsPerLength) => ({ alpha, viscous: { reynoldsPerLength, turbulent: true } });

/** The smallest and largest angle in degrees, and the largest ratio of a cell's longest side to its height. */
export function shapeRange(mesh) {
  const range = { minAngle: 180, maxAngle: 0, aspectRatio: 0 };
  const { volumes } = measureCells(mesh);
  volumes.forEach((volume, cell) => {
    const points = pointsOf(mesh, mesh.cells, cell);
    points.forEach((point, k) => {
      const next = points[(k + 1) % points.length];
      const turn = turnAngle(difference(point, points.at(k - 1)), difference(next, point));
      range.minAngle = Math.min(range.minAngle, 180 - (turn * 180) / Math.PI);
      range.maxAngle = Math.max(range.maxAngle, 180 - (turn * 180) / Math.PI);
      const ratio = distance(point, next) ** 2 / (points.length === 3 ? 2 * volume : volume);
      range.aspectRatio = Math.max(range.aspectRatio, ratio);
    });
  });
  return range;
}

/** The height of the cell on each wall face, in rising order. */
export function wallHeights(mesh) {
  const heights = Array.from(topologyOf(mesh).faceSide).flatMap((side, face) => {
    if (mesh.boundaryNames[mesh.faceBoundary[face]] === 'farfield') return [];
    const [a, b] = pointsOf(mesh, mesh.faces, face);
    const corners = pointsOf(mesh, mesh.cells, cellOfSide(side));
    return [Math.max(...corners.map((point) => dot(difference(point, a), leftNormal(difference(b, a)))))];
  });
  return heights.sort((a, b) => a - b);
}

/** The farthest that a boundary node lies from the place on its curve that the mesh records. */
export function geometryError(mesh) {
  const { curves, faceCurve, parameters } = mesh.geometry;
  return mesh.faces.nodes.reduce(
    (most, node, k) => Math.max(most, distance(nodePoint(mesh, node), curves[faceCurve[k >> 1]].point(parameters[k]))),
    0,
  );
}

export const areaOf = (mesh) => measureCells(mesh).volumes.reduce((sum, volume) => sum + volume);
