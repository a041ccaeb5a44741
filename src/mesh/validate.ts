import { describePoint, inputError } from '../errors.js';
import { cellVolumes, measureFace } from './measure.js';
import { cornersOf, type Elements, type Mesh, meanPoint, nodeCount } from './mesh.js';
import { measurePolyhedra, perTile } from './polyhedra/values.js';
import { Shape, shapes } from './shapes.js';
import { cellOfSide, FaceFault, readSide, sideNodes, topologyOf } from './topology.js';

export interface MeshProblem {
  readonly cause: string;
  readonly remedy: string;
}

const REMESH = 'Mend the mesh there, or generate it again';

function elementProblem(elements: Elements, what: string, dimension: number, nodes: number): MeshProblem | undefined {
  const remedy = 'Check the element list, or export the mesh again';
  const { shapes: codes, offsets, nodes: corners } = elements;
  for (let e = 0; e < codes.length; e++) {
    const shape = shapes[codes[e]];
    const first = offsets[e];
    const end = offsets[e + 1];
    if (shape?.dimension !== dimension || end - first !== shape.corners) {
      return { cause: `${what} ${e} is not a ${dimension}D shape with the right number of corners`, remedy };
    }
    for (let k = first; k < end; k++) {
      const node = corners[k];
      if (!(node >= 0 && node < nodes)) {
        return { cause: `${what} ${e} uses node ${node}, but the nodes run from 0 to ${nodes - 1}`, remedy };
      }
      for (let j = first; j < k; j++) {
        if (corners[j] === node) return { cause: `${what} ${e} is degenerate: it repeats node ${node}`, remedy };
      }
    }
  }
  return undefined;
}

/** The place of the first value that is not finite, or -1. */
export function firstNotFinite(values: Float64Array): number {
  // The built-in searches need no warming up, and so are quicker than a loop.
  if (!values.includes(Number.NaN) && !values.includes(Infinity) && !values.includes(-Infinity)) return -1;
  return values.findIndex((x) => !Number.isFinite(x));
}

/** 1 for each of `count` nodes that is a corner of some of the elements. */
export function usedNodes(count: number, lists: readonly Elements[]): Uint8Array {
  const used = new Uint8Array(count);
  for (const { nodes } of lists) mark(nodes, used);
  return used;
}

function mark(nodes: Int32Array, used: Uint8Array): void {
  for (let k = 0; k < nodes.length; k++) used[nodes[k]] = 1;
}

/** The cells whose volume is not positive. */
export function invertedCells(volumes: Float64Array): number[] {
  const found: number[] = [];
  for (let cell = 0; cell < volumes.length; cell++) if (!(volumes[cell] > 0)) found.push(cell);
  return found;
}

/** The first fault that makes the arrays unsafe to follow, if there is one. */
export function structureProblem(mesh: Mesh): MeshProblem | undefined {
  if (mesh.cells.shapes.length === 0) return { cause: 'the mesh has no cells', remedy: 'Export the cells too' };
  const bad = firstNotFinite(mesh.coordinates);
  if (bad >= 0) {
    return { cause: `node ${Math.floor(bad / mesh.dimension)} has a coordinate that is not finite`, remedy: REMESH };
  }
  const unnamed = mesh.faces.shapes.findIndex((_, f) => mesh.boundaryNames[mesh.faceBoundary[f]] === undefined);
  if (unnamed >= 0) return { cause: `boundary face ${unnamed} has no boundary name`, remedy: 'Give it one' };
  return (
    elementProblem(mesh.cells, 'cell', mesh.dimension, nodeCount(mesh)) ??
    elementProblem(mesh.faces, 'boundary face', mesh.dimension - 1, nodeCount(mesh))
  );
}

/** A quadrilateral whose sides cross has two corners that turn right, yet may have a positive area. */
function bowTies({ coordinates: x, cells: { offsets, nodes } }: Mesh, volumes: Float64Array): number[] {
  const found: number[] = [];
  for (let cell = 0; cell < volumes.length; cell++) {
    const first = offsets[cell];
    if (offsets[cell + 1] - first !== 4) continue;
    let rightTurns = 0;
    for (let k = 0; k < 4; k++) {
      const a = 2 * nodes[first + k];
      const b = 2 * nodes[first + ((k + 1) & 3)];
      const c = 2 * nodes[first + ((k + 2) & 3)];
      if ((x[b] - x[a]) * (x[c + 1] - x[b + 1]) < (x[b + 1] - x[a + 1]) * (x[c] - x[b])) rightTurns++;
    }
    if (rightTurns > 1 && volumes[cell] > 0) found.push(cell);
  }
  return found;
}

function indicesWhere(count: number, test: (index: number) => boolean): number[] {
  const found: number[] = [];
  for (let index = 0; index < count; index++) if (test(index)) found.push(index);
  return found;
}

/** Every kind of fault in a mesh, each with its first place and its count. A valid mesh gives an empty list. */
export function findMeshProblems(mesh: Mesh): MeshProblem[] {
  const structure = structureProblem(mesh);
  if (structure) return [structure];

  const { cells, faces } = mesh;
  const { faceSide, bare, folded, crowded } = topologyOf(mesh);
  const volumes = cellVolumes(mesh);
  const problems: MeshProblem[] = [];
  const report = (found: number[], cause: (first: number) => string, remedy = REMESH): void => {
    const more = found.length > 1 ? `, and so for ${found.length - 1} more` : '';
    if (found.length > 0) problems.push({ cause: cause(found[0]) + more, remedy });
  };
  const near = (nodes: Int32Array): string => describePoint(meanPoint(mesh, nodes));
  const cellAt = (cell: number): string => `cell ${cell} at ${near(cornersOf(cells, cell))}`;
  const sideAt = (side: number): string => `the side of cell ${cellOfSide(side)} at ${near(sideNodes(cells, side))}`;
  const faceAt = (face: number): string =>
    `the face of boundary "${mesh.boundaryNames[mesh.faceBoundary[face]]}" at ${near(cornersOf(faces, face))}`;
  const facesWhere = (test: (face: number) => boolean): number[] => indicesWhere(faceSide.length, test);

  // A polyhedron that no point sees whole has inverted tiles, and is none the worse for it.
  const inverted = invertedCells(
    mesh.polyhedra && mesh.dimension === 3 ? perTile(mesh, measurePolyhedra(mesh).volumes, 1) : volumes,
  );
  report(
    inverted,
    (cell) => `${cellAt(cell)} is inverted or flat: its volume is ${volumes[cell].toPrecision(3)}`,
    'Check the order of its corners and their positions, or generate the mesh again',
  );
  report(
    cells.shapes.includes(Shape.quadrilateral) ? bowTies(mesh, volumes) : [],
    (cell) => `${cellAt(cell)} is partly inverted: its sides cross`,
  );
  if (inverted.length === 0) report(folded, (side) => `${sideAt(side)} is folded: a cell there is inverted`);
  report(crowded, (side) => `${sideAt(side)} is shared by more than two cells`);
  report(bare, (side) => `${sideAt(side)} has no neighbour and belongs to no boundary`, 'Add it to a boundary');
  for (const [fault, cause] of [
    [FaceFault.detached, 'is not a side of any cell'],
    [FaceFault.interior, 'lies between two cells'],
    [FaceFault.repeated, 'is listed twice'],
  ] as const) {
    report(
      facesWhere((face) => faceSide[face] === fault),
      (face) => `${faceAt(face)} ${cause}`,
      'Take it out of that boundary',
    );
  }

  const side = new Int32Array(4);
  const given = new Float64Array(6);
  const outward = new Float64Array(6);
  const pointsInwards = (face: number): boolean => {
    const count = readSide(cells, faceSide[face], side);
    measureFace(mesh, side, count, outward);
    measureFace(mesh, cornersOf(faces, face), count, given);
    return !(given[0] * outward[0] + given[1] * outward[1] + given[2] * outward[2] > 0);
  };
  if (problems.length === 0) report(facesWhere(pointsInwards), (face) => `${faceAt(face)} is flat or points inwards`);

  const used = usedNodes(nodeCount(mesh), [cells]);
  report(
    used.includes(0) ? indicesWhere(used.length, (node) => !used[node]) : [],
    (node) => `node ${node} belongs to no cell`,
    'Remove it',
  );
  return problems;
}

/** Throws the mesh's first problem, as found in `place` (a file name, say). */
export function assertValidMesh(mesh: Mesh, place: string): void {
  const [problem] = findMeshProblems(mesh);
  if (problem) throw inputError('invalid-mesh', place, problem.cause, problem.remedy);
}
