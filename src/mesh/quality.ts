import { measureCells, measureFace } from './measure.js';
import type { Mesh } from './mesh.js';
import { type ShapeInfo, shapes } from './shapes.js';

export interface MeshQuality {
  /** In degrees: corner angles in 2D, dihedral angles in 3D. A re-entrant angle exceeds 180. */
  readonly minAngle: number;
  readonly maxAngle: number;
  /** Longest edge times largest side over volume, scaled to 1 for a regular cell. Infinite for a flat cell. */
  readonly maxAspectRatio: number;
  /** Signed, and areas in 2D. */
  readonly minVolume: number;
  readonly maxVolume: number;
}

/** Volume over largest side of each shape when all its edges have length 1. */
const REGULAR_DEPTH: Record<ShapeInfo['name'], number> = {
  line: 1,
  triangle: Math.sqrt(3) / 4,
  quadrilateral: 1,
  tetrahedron: Math.sqrt(6) / 9,
  hexahedron: 1,
  prism: Math.sqrt(3) / 4,
  pyramid: Math.SQRT2 / 6,
};

/** Two sides that meet, and an edge of the first: in 3D the one that they share, in 2D the side itself. */
interface Hinge {
  readonly first: number;
  readonly second: number;
  readonly from: number;
  readonly to: number;
}

function hingesOf({ dimension, sides }: ShapeInfo): Hinge[] {
  if (dimension < 3) return sides.map(([from, to], first) => ({ first, second: (first + 1) % sides.length, from, to }));
  return sides.flatMap((side, first) =>
    side.flatMap((from, k) => {
      const to = side[(k + 1) % side.length];
      const second = sides.findLastIndex((other) => other.includes(from) && other.includes(to));
      return second > first ? [{ first, second, from, to }] : [];
    }),
  );
}

const HINGES = shapes.map(hingesOf);

/**
 * The angle inside the cell between sides with outward normals `a` and `b`, which meet along `edge`, on a scale that
 * needs no arc tangent: it rises by 1 with each right angle, in proportion to the sine over the sine plus the cosine.
 */
function innerTurn(a: Float64Array, b: Float64Array, edge: Float64Array, orientation: number): number {
  const x = a[1] * b[2] - a[2] * b[1];
  const y = a[2] * b[0] - a[0] * b[2];
  const z = a[0] * b[1] - a[1] * b[0];
  const convex = orientation * (x * edge[0] + y * edge[1] + z * edge[2]) >= 0;
  const sine = Math.sqrt(x * x + y * y + z * z);
  const cosine = -(a[0] * b[0] + a[1] * b[1] + a[2] * b[2]);
  const share = sine / (sine + Math.abs(cosine)) || 0;
  const turn = cosine > 0 ? share : 2 - share;
  return convex ? turn : 4 - turn;
}

function degreesOf(turn: number): number {
  const part = turn % 1;
  return 90 * Math.floor(turn) + (Math.atan2(part, 1 - part) * 180) / Math.PI;
}

/** The extremes of shape and size over all cells. */
export function meshQuality(mesh: Mesh): MeshQuality {
  const { dimension, coordinates, cells } = mesh;
  const { volumes } = measureCells(mesh);
  const normals = Array.from({ length: 6 }, () => new Float64Array(6));
  const nodes = new Int32Array(4);
  const edge = new Float64Array(3);
  const axis = dimension === 3 ? edge : Float64Array.of(0, 0, 1);
  let minTurn = Infinity;
  let maxTurn = 0;
  let maxAspectRatio = 0;
  for (let cell = 0; cell < volumes.length; cell++) {
    const { name, sides } = shapes[cells.shapes[cell]];
    const start = cells.offsets[cell];
    let sideSquared = 0;
    for (let s = 0; s < sides.length; s++) {
      const n = normals[s];
      for (let k = 0; k < sides[s].length; k++) nodes[k] = cells.nodes[start + sides[s][k]];
      measureFace(mesh, nodes, sides[s].length, n);
      sideSquared = Math.max(sideSquared, n[0] ** 2 + n[1] ** 2 + n[2] ** 2);
    }
    let edgeSquared = 0;
    for (const { first, second, from, to } of HINGES[cells.shapes[cell]]) {
      const a = cells.nodes[start + from] * dimension;
      const b = cells.nodes[start + to] * dimension;
      for (let d = 0; d < dimension; d++) edge[d] = coordinates[b + d] - coordinates[a + d];
      edgeSquared = Math.max(edgeSquared, edge[0] ** 2 + edge[1] ** 2 + edge[2] ** 2);
      const turn = innerTurn(normals[first], normals[second], axis, volumes[cell] < 0 ? -1 : 1);
      minTurn = Math.min(minTurn, turn);
      maxTurn = Math.max(maxTurn, turn);
    }
    const depth = Math.abs(volumes[cell]) / Math.sqrt(sideSquared);
    const ratio = depth > 0 ? (REGULAR_DEPTH[name] * Math.sqrt(edgeSquared)) / depth : Infinity;
    maxAspectRatio = Math.max(maxAspectRatio, ratio);
  }
  return {
    minAngle: degreesOf(minTurn),
    maxAngle: degreesOf(maxTurn),
    maxAspectRatio,
    minVolume: volumes.reduce((a, b) => Math.min(a, b), Infinity),
    maxVolume: volumes.reduce((a, b) => Math.max(a, b), -Infinity),
  };
}
