/** Fills polyhedra with ordinary cells, through which the rest of the program searches, slices and draws them. */
import type { Point3 } from '../../geometry/patch.js';
import { along3, dot3, minus3, pointAt3, unit3 } from '../../geometry/space.js';
import { identity, listOf } from '../../linear/lists.js';
import { type Mesh, makeElements, type Polyhedra } from '../mesh.js';
import { Shape, sideShape } from '../shapes.js';
import { AREA, FACE_MEASURES, HUB, measureLoop, stepsOf } from './faces.js';
import { facesOfPolyhedra, loopsOfEdges, tilePolygons } from './polygons.js';

type Untiled = Omit<Polyhedra, 'owners'>;

export interface Tiling {
  readonly mesh: Mesh;
  /** For each of the mesh's boundary faces, the polyhedra's face that it is part of. */
  readonly origins: Int32Array;
  /** For each node that was added after the corners, the corners that it lies among. */
  readonly added: readonly (readonly number[])[];
}

/** A tile's base, with its outward unit normal. */
interface Base {
  readonly nodes: readonly number[];
  readonly point: Point3;
  readonly normal: Point3;
}

const APEX_TRIES = 40;

/** A point behind all the bases, by relaxation from `start`. A cell that is not star-shaped gets the best that was met. */
function apexBehind(bases: readonly Base[], start: Point3): Point3 {
  const depthAt = (at: Point3, { point, normal }: Base): number => dot3(minus3(point, at), normal);
  let [apex, best, bestDepth] = [start, start, Number.NEGATIVE_INFINITY];
  for (let round = 0; round < APEX_TRIES && bestDepth <= 0; round++) {
    let [nearest, depth] = [bases[0], Number.POSITIVE_INFINITY];
    for (const base of bases) {
      const own = depthAt(apex, base);
      if (own < depth) [nearest, depth] = [base, own];
    }
    if (depth > bestDepth) [best, bestDepth] = [apex, depth];
    apex = along3(apex, nearest.normal, 1.5 * depth);
  }
  return best;
}

/** Cones from a point of each polyhedron to its faces. A face of five or more corners is a fan about their mean. */
function tileSolids(corners: Float64Array, polyhedra: Untiled, boundaryNames: readonly string[]): Tiling {
  const xyz = Array.from(corners);
  const added: number[][] = [];
  const addNode = (point: Point3, among: number[]): number => {
    added.push(among);
    return xyz.push(...point) / 3 - 1;
  };
  const meanOf = (nodes: readonly number[]): Point3 =>
    nodes.reduce<Point3>((sum, node) => along3(sum, pointAt3(xyz, node), 1 / nodes.length), [0, 0, 0]);
  const hubs = polyhedra.left.map((_, face) => {
    const loop = [...listOf(polyhedra.faces, face)];
    return loop.length > 4 ? addNode(meanOf(loop), loop) : -1;
  });
  const piecesOf = (face: number): number[][] => {
    const loop = [...listOf(polyhedra.faces, face)];
    return hubs[face] < 0 ? [loop] : stepsOf(loop).map((step) => [...step, hubs[face]]);
  };
  const measured = new Float64Array(FACE_MEASURES);
  const baseOf = (nodes: number[]): Base => {
    measureLoop(xyz, nodes, measured);
    return { nodes, point: pointAt3(measured, HUB / 3), normal: unit3(pointAt3(measured, AREA / 3)) };
  };

  const facesOf = facesOfPolyhedra(polyhedra);
  const cornersOn = (face: number): number => polyhedra.faces.offsets[face + 1] - polyhedra.faces.offsets[face];
  const tiles = facesOf.items
    .map((face) => cornersOn(face < 0 ? ~face : face))
    .reduce((sum, n) => sum + (n > 4 ? n : 1), 0);
  const [codes, owners, nodes] = [new Uint8Array(tiles), new Int32Array(tiles), new Int32Array(5 * tiles)];
  let [count, end] = [0, 0];
  for (let cell = 0; cell < polyhedra.count; cell++) {
    const faces = [...listOf(facesOf, cell)];
    const bases = faces
      .flatMap((face) => (face < 0 ? piecesOf(~face).map((piece) => piece.reverse()) : piecesOf(face)))
      .map(baseOf);
    const own = [...new Set(bases.flatMap((base) => base.nodes))].filter((node) => 3 * node < corners.length);
    const apex = addNode(apexBehind(bases, meanOf(own)), own);
    for (const base of bases) {
      codes[count] = base.nodes.length === 3 ? Shape.tetrahedron : Shape.pyramid;
      owners[count++] = cell;
      for (let k = base.nodes.length - 1; k >= 0; k--) nodes[end++] = base.nodes[k];
      nodes[end++] = apex;
    }
  }
  const outer = [...polyhedra.right.keys()].filter((face) => polyhedra.right[face] < 0);
  const sides = outer.flatMap(piecesOf);
  const origins = Int32Array.from(outer.flatMap((face) => piecesOf(face).map(() => face)));
  const mesh: Mesh = {
    dimension: 3,
    coordinates: new Float64Array(xyz),
    cells: makeElements(codes, nodes.subarray(0, end)),
    faces: makeElements(
      sides.map(({ length }) => sideShape(length)),
      sides.flat(),
    ),
    faceBoundary: origins.map((face) => ~polyhedra.right[face]),
    boundaryNames,
    polyhedra: { ...polyhedra, owners },
  };
  return { mesh, origins, added };
}

/** The mesh of polygons or polyhedra that are given by their faces. Every node of `corners` must be in use. */
export function tile(
  dimension: number,
  corners: Float64Array,
  polyhedra: Untiled,
  boundaryNames: readonly string[],
): Tiling {
  if (dimension === 3) return tileSolids(corners, polyhedra, boundaryNames);
  const { cells, owners } = tilePolygons(corners, loopsOfEdges(polyhedra));
  const origins = identity(polyhedra.right.length).filter((face) => polyhedra.right[face] < 0);
  const ends = Array.from(origins, (face) => [...listOf(polyhedra.faces, face)]);
  const mesh: Mesh = {
    dimension: 2,
    coordinates: corners,
    cells,
    faces: makeElements(
      ends.map(() => Shape.line),
      ends.flat(),
    ),
    faceBoundary: origins.map((face) => ~polyhedra.right[face]),
    boundaryNames,
    polyhedra: { ...polyhedra, owners },
  };
  return { mesh, origins, added: [] };
}
