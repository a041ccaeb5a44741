/** From a mesh to a honeycomb that can be edited, and back. */
import { identity, listOf, listsOf } from '../../linear/lists.js';
import { cellCount, cornerCount, cornersOf, type Mesh, type Polyhedra } from '../mesh.js';
import { cellOfSide, sideNodes, topologyOf } from '../topology.js';
import { edgeKey, stepKey, stepsOf } from './faces.js';
import { type Face, Honeycomb, Lineage } from './honeycomb.js';
import { tile } from './tiles.js';

function facesIn(mesh: Mesh): Face[] {
  const { polyhedra, cells } = mesh;
  if (polyhedra) {
    const { faces, left, right } = polyhedra;
    return Array.from(left, (own, face) => ({ nodes: [...listOf(faces, face)], left: own, right: right[face] }));
  }
  const { shared, faceSide } = topologyOf(mesh);
  const faceAt = (side: number, right: number): Face => ({
    nodes: [...sideNodes(cells, side)],
    left: cellOfSide(side),
    right,
  });
  return [
    ...Array.from({ length: shared.length / 2 }, (_, k) => faceAt(shared[2 * k], cellOfSide(shared[2 * k + 1]))),
    ...Array.from(faceSide, (side, face) => faceAt(side, ~mesh.faceBoundary[face])),
  ];
}

/** Notes the mesh's ridges, and gives the way to find a boundary face's place on the true shape. */
function shapeFinder({ faces, geometry, surface }: Mesh, ridgeOf: Map<number, number>): (face: Face) => Partial<Face> {
  if (!geometry && !surface) return () => ({});
  const tileOf = new Map<number, number>();
  for (let face = 0; face < faces.shapes.length; face++) {
    stepsOf([...cornersOf(faces, face)]).forEach((step, k) => {
      if (surface || k === 0) tileOf.set(stepKey(...step), face);
      const ridge = surface?.sideRidge[faces.offsets[face] + k] ?? -1;
      if (ridge >= 0) ridgeOf.set(edgeKey(...step), ridge);
    });
  }
  return ({ nodes }) => {
    const face = tileOf.get(stepKey(nodes[0], nodes[1])) as number;
    return geometry
      ? { shape: geometry.faceCurve[face], span: [...geometry.parameters.subarray(2 * face, 2 * face + 2)] }
      : { shape: surface?.facePatch[face] };
  };
}

/** The honeycomb of a valid mesh's polyhedra, with their history, or else of its ordinary cells. */
export function honeycombOf(mesh: Mesh): Honeycomb {
  const { dimension, boundaryNames, geometry, surface } = mesh;
  const faces = facesIn(mesh);
  const history = mesh.polyhedra?.history;
  const treeOf = (count: number, parents?: Int32Array): Lineage =>
    new Lineage(parents ? [...parents] : new Array(count).fill(-1));
  const honeycomb = new Honeycomb(
    { dimension, boundaryNames, curves: geometry?.curves, patches: surface?.patches, ridges: surface?.ridges },
    Array.from(mesh.coordinates.subarray(0, dimension * cornerCount(mesh))),
    treeOf(cellCount(mesh), history?.cellParents),
    treeOf(faces.length, history?.faceParents),
  );
  honeycomb.firstNodes = history?.firstNodes[0] ?? cornerCount(mesh);
  const shapeOf = shapeFinder(mesh, honeycomb.ridgeOf);
  const idOf = (cell: number): number => (history && cell >= 0 ? history.cells[cell] : cell);
  faces.forEach((face, k) => {
    const own = { nodes: face.nodes, left: idOf(face.left), right: idOf(face.right) };
    honeycomb.setFace(history?.faces[k] ?? k, face.right < 0 ? { ...own, ...shapeOf(face) } : own);
  });
  return honeycomb;
}

/** A polygon from its lowest node on, so that the same face is always written alike. */
function fromLowest(nodes: number[]): number[] {
  const first = nodes.length > 2 ? nodes.indexOf(Math.min(...nodes)) : 0;
  return first === 0 ? nodes : [...nodes.slice(first), ...nodes.slice(0, first)];
}

/** Each listed number's place in the list. */
function placesOf(list: readonly number[], range: number): Int32Array {
  const places = new Int32Array(range);
  for (let k = 0; k < list.length; k++) places[list[k]] = k;
  return places;
}

/** The mesh of a honeycomb's living cells. Cells, faces and nodes keep their order. */
export function meshOf(honeycomb: Honeycomb): Mesh {
  const { dimension, setting, coordinates, cells, cellTree, faceTree, ridgeOf } = honeycomb;
  const nodes = [...identity(coordinates.length / dimension)].filter((node) => honeycomb.facesAt(node).length > 0);
  const ids = [...honeycomb.faces.keys()].filter((id) => honeycomb.faces[id]);
  const faces = ids.map((id) => honeycomb.face(id));
  const [nodePlace, cellPlace] = [
    placesOf(nodes, coordinates.length / dimension),
    placesOf(cells, cellTree.parents.length),
  ];
  const history: Polyhedra['history'] = cells.some((cell) => cellTree.parents[cell] >= 0)
    ? {
        cells: new Int32Array(cells),
        cellParents: new Int32Array(cellTree.parents),
        faces: new Int32Array(ids),
        faceParents: new Int32Array(faceTree.parents),
        firstNodes: Int32Array.of(nodes.filter((node) => node < honeycomb.firstNodes).length),
      }
    : undefined;
  const { mesh, origins } = tile(
    dimension,
    new Float64Array(nodes.length * dimension).map(
      (_, at) => coordinates[nodes[Math.floor(at / dimension)] * dimension + (at % dimension)],
    ),
    {
      count: cells.length,
      faces: listsOf(faces.map((face) => fromLowest(face.nodes.map((node) => nodePlace[node])))),
      left: Int32Array.from(faces, ({ left }) => cellPlace[left]),
      right: Int32Array.from(faces, ({ right }) => (right < 0 ? right : cellPlace[right])),
      ...(history && { history }),
    },
    setting.boundaryNames,
  );
  const { curves, patches, ridges = [] } = setting;
  const shapes = origins.map((face) => faces[face].shape ?? 0);
  if (curves) {
    const parameters = Float64Array.from([...origins].flatMap((face) => faces[face].span ?? []));
    return { ...mesh, geometry: { curves, faceCurve: shapes, parameters } };
  }
  if (!patches) return mesh;
  const ridgeAlong = (a: number, b: number): number => ridgeOf.get(edgeKey(nodes[a], nodes[b])) ?? -1;
  const sideRidge = [...origins.keys()].flatMap((face) =>
    stepsOf([...cornersOf(mesh.faces, face)]).map((step) => ridgeAlong(...step)),
  );
  return { ...mesh, surface: { patches, ridges, facePatch: shapes, sideRidge: new Int32Array(sideRidge) } };
}
