import { join } from 'node:path';
import { splitPolyhedra } from '../../src/adapt/polyhedral/operations.js';
import { cellVolumes } from '../../src/mesh/measure.js';
import { cornersOf, meanPoint } from '../../src/mesh/mesh.js';
import { readMeshFile } from '../../src/node/mesh-files.js';
import { boxMesh, seededRandom } from './meshes.js';

/**
 * Each polyhedron's volume, and the length of the sum of its area vectors over that of its surface. It reads the face
 * lists alone, and shares no code with the product.
 */
export function measureByFaces({ dimension, coordinates: x, polyhedra: { count, faces, left, right } }) {
  const cells = Array.from({ length: count }, () => ({ volume: 0, sum: [0, 0, 0], surface: 0, origin: undefined }));
  const pointOf = (node) => [x[dimension * node], x[dimension * node + 1], dimension === 3 ? x[3 * node + 2] : 0];
  const minus = (a, b) => a.map((own, d) => own - b[d]);
  const cross = (a, b) => [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]];
  left.forEach((_, face) => {
    const points = Array.from(faces.items.subarray(faces.offsets[face], faces.offsets[face + 1]), pointOf);
    const hub = [0, 1, 2].map((d) => points.reduce((sum, point) => sum + point[d], 0) / points.length);
    const pieces =
      dimension === 2
        ? [cross(minus(points[1], points[0]), [0, 0, 1])]
        : points.map((point, k) => cross(minus(points.at(k - 1), hub), minus(point, hub)).map((own) => own / 2));
    for (const [cell, sign] of [
      [cells[left[face]], 1],
      [cells[right[face]], -1],
    ]) {
      if (!cell) continue;
      cell.origin ??= points[0];
      for (const area of pieces) {
        cell.surface += Math.hypot(...area);
        for (let d = 0; d < 3; d++) {
          cell.sum[d] += sign * area[d];
          cell.volume += (sign * area[d] * (hub[d] - cell.origin[d])) / dimension;
        }
      }
    }
  });
  return {
    volumes: cells.map(({ volume }) => volume),
    total: cells.reduce((sum, { volume }) => sum + volume, 0),
    gap: cells.reduce((most, { sum, surface }) => Math.max(most, Math.hypot(...sum) / surface), 0),
  };
}

const [LENGTH, BEAM, DRAUGHT] = [1, 0.1, 0.0625];

/** Half the breadth of Wigley's hull, whose waterlines and frames are parabolas. */
export const halfBreadth = (x, z) =>
  (BEAM / 2) * Math.max(0, 1 - ((2 * x) / LENGTH) ** 2) * Math.max(0, 1 - (z / DRAUGHT) ** 2);

/**
 * Ways to spoil a grid: each gives the shift of node i, j, k in cells. `noise` shakes each node, `kinks` zigzags the
 * lines where blocks meet, and `swirl` twists a stretch of the grid about an axis along the hull.
 */
export const DISTORTIONS = {
  none: () => () => [0, 0, 0],
  noise: (_, random) => () => [0, 1, 2].map(() => 0.45 * (2 * random() - 1)),
  kinks:
    ([nx]) =>
    ([i, j, k]) => {
      const near = [nx / 4, nx / 2, (3 * nx) / 4].some((seam) => Math.abs(i - seam) <= 1);
      return near ? [0.45 * (-1) ** (j + k), 0.45 * (-1) ** i, 0.45 * (-1) ** i] : [0, 0, 0];
    },
  swirl:
    ([nx, ny, nz]) =>
    ([i, j, k]) => {
      const [v, w] = [j - ny / 2, k - nz / 2];
      const angle =
        1.6 * Math.exp(-(((i - nx / 2) / 3) ** 2)) * Math.max(0, 1 - (Math.hypot(v, w) / (nz / 2)) ** 2) ** 2;
      return [0, v * Math.cos(angle) - w * Math.sin(angle) - v, v * Math.sin(angle) + w * Math.cos(angle) - w];
    },
};

/** Hexahedra round half a Wigley hull, below the waterline. The usual size has the paper's 11,448 nodes. */
export function wigleyMesh(distortion = 'none', size = [52, 17, 11], seed = 1) {
  const shiftOf = DISTORTIONS[distortion](size, seededRandom(seed));
  const [ahead, keel] = [Math.round(size[0] / 5), Math.round(size[2] / 3)];
  const growing = (cells, first) => (first * (1.1 ** cells - 1)) / 0.1;
  const along = LENGTH / (size[0] - 2 * ahead);
  const map = (point) => {
    const index = point.map((share, d) => Math.round(share * size[d]));
    const isInner = index.every((own, d) => own > 0 && own < size[d]);
    const [i, j, k] = shiftOf(index).map((shift, d) => index[d] + (isInner ? shift : 0));
    const fromMiddle = Math.abs(i - size[0] / 2);
    const beyond = Math.max(0, fromMiddle - (size[0] / 2 - ahead));
    const x = Math.sign(i - size[0] / 2) * ((fromMiddle - beyond) * along + growing(beyond, along));
    const down = size[2] - k;
    const z = -(Math.min(down, keel) * DRAUGHT) / keel - growing(Math.max(0, down - keel), DRAUGHT / keel);
    return [x, halfBreadth(x, z) * (1 - j / size[1]) + growing(j, 0.6 * along), z];
  };
  const mesh = boxMesh({ dimension: 3, size, shape: 'box', map });
  const faceBoundary = mesh.faceBoundary.map((side, face) => {
    const [x, , z] = meanPoint(mesh, cornersOf(mesh.faces, face));
    if (side === 2) return halfBreadth(x, z) > 0 ? 0 : 1;
    return side === 5 ? 2 : 3;
  });
  return { ...mesh, faceBoundary, boundaryNames: ['hull', 'symmetry', 'waterplane', 'farfield'] };
}

/** Bends the unit box, so that in 3D its faces are warped, on the boundary too. */
export const bent = ([x, y, ...z]) => [
  x + 0.1 * y * y,
  y * (1 + 0.2 * Math.sin(3 * x)),
  ...z.map((w) => w + 0.1 * x * y),
];

/** Splits some cells, and then again and again the newest `breadth` of their descendants. Gives every level's mesh. */
export function splitDeeply(first, cells, levels, breadth) {
  const meshes = [splitPolyhedra(first, { cells })];
  for (let before = first.polyhedra.count; meshes.length < levels; ) {
    const { count } = meshes.at(-1).polyhedra;
    const newest = Array.from({ length: Math.min(breadth, 2 * (count - before)) }, (_, k) => count - 1 - k);
    meshes.push(splitPolyhedra(meshes.at(-1), { cells: newest }));
    before = count;
  }
  return meshes;
}

export function deepestLevel({ polyhedra: { history } }) {
  const levelOf = (id) => (history.cellParents[id] < 0 ? 0 : 1 + levelOf(history.cellParents[id]));
  return history.cells.reduce((most, id) => Math.max(most, levelOf(id)), 0);
}

/** The root mean square, over the volume, of a solution's p/ρ^γ against the free stream's. It is 0 in smooth flow. */
export function entropyError({ mesh, fields }) {
  const [pressure, density] = ['pressure', 'density'].map((name) => fields.find((field) => field.name === name).values);
  const volumes = cellVolumes(mesh);
  const stream = 101325 / (101325 / (287.058 * 288.15)) ** 1.4;
  const sum = volumes.reduce(
    (total, volume, k) => total + volume * (pressure[k] / density[k] ** 1.4 / stream - 1) ** 2,
    0,
  );
  return Math.sqrt(sum / volumes.reduce((a, b) => a + b));
}

export const solutionIn = (folder) => readMeshFile(join(folder, 'solution.vtu'), () => {});
