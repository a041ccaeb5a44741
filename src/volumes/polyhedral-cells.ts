import { adjacency, identity, listOf } from '../linear/lists.js';
import { cornersOf, type Mesh, type Polyhedra } from '../mesh/mesh.js';
import { type PeriodicPair, sidesAcross } from '../mesh/periodic.js';
import { AREA, CENTRE, FACE_MEASURES, measureLoop } from '../mesh/polyhedra/faces.js';
import { measurePolyhedra } from '../mesh/polyhedra/values.js';
import { cellOfSide, sideNodes, topologyOf } from '../mesh/topology.js';
import { cellRows } from './cell-rows.js';
import { BoundaryFaceList, type VolumeGraph } from './graph.js';
import { widened } from './primal-cells.js';

/** A mesh's polygons or polyhedra as volumes. `rowOf` is by tile, and the boundary faces are the tiles'. */
export function polyhedralCells(mesh: Mesh, pairs: readonly PeriodicPair[], revolved = false): VolumeGraph {
  const { dimension, coordinates } = mesh;
  const polyhedra = mesh.polyhedra as Polyhedra;
  const { count, owners } = polyhedra;
  const inner = identity(polyhedra.left.length).filter((face) => polyhedra.right[face] >= 0);
  const crossings = pairs.flatMap((pair) => sidesAcross(mesh, pair).map(([side, tile]) => ({ side, tile, pair })));
  const faceCount = inner.length + crossings.length;
  const [left, right] = [new Int32Array(faceCount), new Int32Array(faceCount)];
  const [areas, points] = [new Float64Array(faceCount * dimension), new Float64Array(faceCount * dimension)];
  const measured = new Float64Array(FACE_MEASURES);
  const [area, point] = [AREA, CENTRE].map((at) => measured.subarray(at, at + dimension));
  const measure = (nodes: Int32Array): void => {
    measureLoop(coordinates, nodes, measured);
    for (let d = 0; revolved && d < 2; d++) area[d] *= point[1];
  };
  const setFace = (face: number, nodes: Int32Array, from: number, to: number): void => {
    measure(nodes);
    left[face] = from;
    right[face] = to;
    areas.set(area, face * dimension);
    points.set(point, face * dimension);
  };
  inner.forEach((face, k) => {
    setFace(k, listOf(polyhedra.faces, face), polyhedra.left[face], polyhedra.right[face]);
  });

  // Two polyhedra may meet at several periodic faces. Two images in one place would have no gradient between them.
  const keys = crossings.map(({ side, tile, pair }) => `${pair.first} ${owners[cellOfSide(side)]} ${owners[tile]}`);
  const images = new Map(crossings.map(({ tile, pair }, k) => [keys[k], { cell: owners[tile], pair }]));
  const imageRows = new Map([...images.keys()].map((key, k) => [key, count + k]));
  crossings.forEach(({ side }, k) => {
    setFace(inner.length + k, sideNodes(mesh.cells, side), owners[cellOfSide(side)], imageRows.get(keys[k]) as number);
  });

  const { faceSide } = topologyOf(mesh);
  const list = new BoundaryFaceList();
  mesh.faceBoundary.forEach((boundary, face) => {
    if (pairs.some(({ first, second }) => boundary === first || boundary === second)) return;
    measure(cornersOf(mesh.faces, face));
    list.add(owners[cellOfSide(faceSide[face])], boundary, area, point);
  });

  return {
    ...cellRows(dimension, measurePolyhedra(mesh), [...images.values()], revolved),
    faces: { left, right, areas, points },
    boundaryFaces: list.finish(),
    stencils: widened(adjacency(count + images.size, left, right), dimension),
    rowOf: owners,
  };
}
