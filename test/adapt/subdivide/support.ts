import { Hierarchy } from '../../../src/adapt/subdivide/hierarchy.js';
import { measureCells } from '../../../src/mesh/measure.js';
import { cornersOf, meanPoint } from '../../../src/mesh/mesh.js';
import { tryPairing } from '../../../src/mesh/periodic.js';
import { Shape } from '../../../src/mesh/shapes.js';
import { findMeshProblems } from '../../../src/mesh/validate.js';
import { boxMesh } from '../../support/meshes.js';

export const sum = (values) => values.reduce((a, b) => a + b, 0);
export const volumeOf = (mesh) => sum(measureCells(mesh).volumes);
export const problemsOf = (mesh) => findMeshProblems(mesh).map(({ cause }) => cause);

/** Marks by a function of each edge's two end points. */
export function marksBy(hierarchy, mark) {
  const { ends } = hierarchy.edges();
  const { dimension, coordinates } = hierarchy.mesh;
  const point = (k) => coordinates.subarray(dimension * ends[k], dimension * (ends[k] + 1));
  return new Int8Array(ends.length / 2).map((_, edge) => mark(point(2 * edge), point(2 * edge + 1)));
}

export const adaptBy = (hierarchy, mark, options?) => hierarchy.adapt(marksBy(hierarchy, mark), options);

/** Splits about `count` edges, mostly near one place so that levels pile up, and lets a share of the rest be undone. */
export function randomStep(hierarchy, random, count, undone = 0, options?) {
  const { dimension, coordinates } = hierarchy.mesh;
  const node = Math.floor((random() * coordinates.length) / dimension);
  const distance = (point) => Math.hypot(...point.map((x, d) => x - coordinates[dimension * node + d]));
  const distances = [];
  marksBy(hierarchy, (a) => distances.push(distance(a)));
  const reach = distances.toSorted((a, b) => a - b)[Math.min(3 * count, distances.length - 1)];
  const marks = Int8Array.from(distances, (far) => {
    if (random() < (far <= reach ? 0.25 : (0.25 * count) / distances.length)) return 1;
    return random() < undone ? -1 : 0;
  });
  return hierarchy.adapt(marks, options);
}

export function coarsenedFully(hierarchy) {
  let coarse = hierarchy;
  for (let step = 0; step < hierarchy.depth; step++) coarse = adaptBy(coarse, () => -1);
  return coarse;
}

export const SECTOR = 60;

/**
 * A sector of a ring from radius 1 to 2 about the z axis, which knows its two circles or cylinders. The box's y runs
 * inwards and x round. With a `growth` above 1, layers crowd at the inner wall. The ends are periodic, unless simplices'
 * diagonals differ there.
 */
export function ringMesh({ dimension, shape, size, growth = 1 }) {
  const layers = size[1];
  const angle = (SECTOR * Math.PI) / 180;
  const height = (s) => (growth === 1 ? s : (growth ** (s * layers) - 1) / (growth ** layers - 1));
  const box = boxMesh({ dimension, shape, size: size.slice(0, dimension) });
  const coordinates = box.coordinates.slice();
  for (let k = 0; k < coordinates.length; k += dimension) {
    const [turn, radius] = [angle * coordinates[k], 1 + height(1 - coordinates[k + 1])];
    coordinates.set([radius * Math.cos(turn), radius * Math.sin(turn)], k);
  }
  // A centre vertex must stay within its cell.
  for (let cell = 0; cell < box.cells.shapes.length; cell++) {
    if (box.cells.shapes[cell] !== Shape.pyramid) continue;
    const apex = cornersOf(box.cells, cell)[4];
    const around = [...box.cells.shapes.keys()]
      .map((other) => cornersOf(box.cells, other))
      .filter((c) => c.includes(apex));
    const corners = [...new Set(around.flatMap((c) => [...c]))].filter((node) => node !== apex);
    coordinates.set(meanPoint({ ...box, coordinates }, corners), 3 * apex);
  }
  const radii = [undefined, undefined, 2, 1];
  const circle = (radius) => ({ point: (t) => [radius * Math.cos(angle * t), radius * Math.sin(angle * t)] });
  const onto = (radius, [x, y, z]) =>
    radius ? [(x * radius) / Math.hypot(x, y), (y * radius) / Math.hypot(x, y), z] : [x, y, z];
  const shapeOf =
    dimension === 2
      ? {
          geometry: {
            curves: [0, angle]
              .map((turn) => ({ point: (t) => [(1 + t) * Math.cos(turn), (1 + t) * Math.sin(turn)] }))
              .concat([2, 1].map(circle)),
            faceCurve: box.faceBoundary,
            parameters: Float64Array.from(box.faces.nodes, (node, k) =>
              box.faceBoundary[k >> 1] < 2 ? height(1 - box.coordinates[2 * node + 1]) : box.coordinates[2 * node],
            ),
          },
        }
      : {
          surface: {
            patches: box.boundaryNames.map((_, k) => ({ project: (point) => ({ point: onto(radii[k], point) }) })),
            ridges: [2, 1].map((radius) => ({ project: (point) => onto(radius, point) })),
            facePatch: box.faceBoundary,
            sideRidge: Int32Array.from(
              [...box.faceBoundary.keys()].flatMap((face) =>
                Array.from(cornersOf(box.faces, face), (node, k, corners = cornersOf(box.faces, face)) => {
                  const [a, b] = [node, corners[(k + 1) % corners.length]].map((end) => box.coordinates[3 * end + 1]);
                  return [2, 3].includes(box.faceBoundary[face]) || a !== b || a % 1 !== 0 ? -1 : a;
                }),
              ),
            ),
          },
        };
  return { ...box, coordinates, ...shapeOf };
}

export const TURN = { angle: SECTOR, axis: [0, 0, 1], center: [0, 0, 0] };

export function periodicRing(options) {
  const mesh = ringMesh(options);
  return Hierarchy.of(mesh, [tryPairing(mesh, 0, 1, TURN)]);
}

/** How far the nodes of the inner wall lie from it, at most. */
export function wallError({ dimension, coordinates: x, faces, faceBoundary }) {
  let worst = 0;
  faceBoundary.forEach((boundary, face) => {
    for (const node of boundary === 3 ? cornersOf(faces, face) : [])
      worst = Math.max(worst, Math.abs(Math.hypot(x[dimension * node], x[dimension * node + 1]) - 1));
  });
  return worst;
}
