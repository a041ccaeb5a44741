import { describePoint, inputError, type Notify } from '../errors.js';
import { cellVolumes } from './measure.js';
import { cornersOf, type Mesh, makeElements, meanPoint, nodeCount, nodePoint } from './mesh.js';
import { shapes, sideShape } from './shapes.js';
import { cellOfSide, FaceFault, readSide, sideNodes, topologyOf, withSameTopology } from './topology.js';
import { invertedCells, structureProblem, usedNodes } from './validate.js';

/** The boundary that takes exposed faces which a file leaves out of all its boundaries. */
export const UNNAMED_BOUNDARY = 'unnamed';

/**
 * Brings a mesh from a file to our conventions: cells the right way out, boundary faces complete and outward, no
 * unused nodes. Real damage is left in place for the validator to name. Cells keep their numbers.
 */
export function tidyMesh(mesh: Mesh, place: string, notify: Notify): Mesh {
  const problem = structureProblem(mesh);
  if (problem) throw inputError('invalid-mesh', place, problem.cause, problem.remedy);
  const remark: Notify = (notice) => notify(`${place}: ${notice}`);
  return dropUnusedNodes(completeBoundary(orientCells(mesh, remark), remark), remark);
}

function mirrorCells(mesh: Mesh, chosen: (cell: number) => boolean): Mesh {
  const { cells } = mesh;
  let nodes = cells.nodes;
  for (let cell = 0; cell < cells.shapes.length; cell++) {
    if (!chosen(cell)) continue;
    if (nodes === cells.nodes) nodes = nodes.slice();
    const first = cells.offsets[cell];
    const { mirrored } = shapes[cells.shapes[cell]];
    for (let k = 0; k < mirrored.length; k++) nodes[first + k] = cells.nodes[first + mirrored[k]];
  }
  return nodes === cells.nodes ? mesh : { ...mesh, cells: { ...cells, nodes } };
}

/**
 * Programs differ in which way round they list each shape, and some differ from region to region. That is harmless.
 * A few lone cells that run against all their neighbours, or any fold, are damage, and stay inverted.
 */
function orientCells(mesh: Mesh, notify: Notify): Mesh {
  const volumes = cellVolumes(mesh);
  if (invertedCells(volumes).length === 0) return mesh;
  const codes = mesh.cells.shapes;
  const balance = new Int32Array(shapes.length);
  for (let cell = 0; cell < volumes.length; cell++) balance[codes[cell]] += Math.sign(volumes[cell]);
  const byMajority = (): Mesh => mirrorCells(mesh, (cell) => balance[codes[cell]] < 0);
  const isOdd = (cell: number): boolean => volumes[cell] < 0 !== balance[codes[cell]] < 0;
  const oddCount = volumes.reduce((count, _, cell) => count + Number(isOdd(cell)), 0);
  if (oddCount === 0) return byMajority();

  const positive = mirrorCells(mesh, (cell) => volumes[cell] < 0);
  const { shared, folded } = topologyOf(positive);
  const inRegions = shared.some((side, k) => isOdd(cellOfSide(side)) && isOdd(cellOfSide(shared[k ^ 1])));
  if (folded.length > 0 || (!inRegions && oddCount < volumes.length / 4)) return byMajority();
  notify(`${oddCount} cells list their corners the other way round from the rest; they were turned`);
  return positive;
}

function completeBoundary(mesh: Mesh, notify: Notify): Mesh {
  const { faceSide, bare } = topologyOf(mesh);
  if (
    bare.length === 0 &&
    faceSide.every((side) => side >= 0) &&
    new Set(mesh.faceBoundary).size === mesh.boundaryNames.length
  ) {
    // Only the faces' corner order can change, so the matching of sides still holds.
    const nodes = mesh.faces.nodes.slice();
    const corners = new Int32Array(4);
    for (let face = 0; face < faceSide.length; face++) {
      const count = readSide(mesh.cells, faceSide[face], corners);
      for (let k = 0; k < count; k++) nodes[mesh.faces.offsets[face] + k] = corners[k];
    }
    return withSameTopology(mesh, { ...mesh, faces: { ...mesh.faces, nodes } });
  }
  const names: string[] = [];
  const codes: number[] = [];
  const nodes: number[] = [];
  const faceBoundary: number[] = [];
  const add = (corners: Int32Array, name: string): void => {
    if (!names.includes(name)) names.push(name);
    codes.push(sideShape(corners.length));
    nodes.push(...corners);
    faceBoundary.push(names.indexOf(name));
  };

  const interior = new Set<string>();
  faceSide.forEach((side, face) => {
    const name = mesh.boundaryNames[mesh.faceBoundary[face]];
    if (side === FaceFault.interior) interior.add(name);
    else add(side >= 0 ? sideNodes(mesh.cells, side) : cornersOf(mesh.faces, face), name);
  });
  for (const name of interior) notify(`"${name}" has faces between cells; flow passes through them freely`);

  for (const side of bare) add(sideNodes(mesh.cells, side), UNNAMED_BOUNDARY);
  if (bare.length > 0) {
    const first = describePoint(meanPoint(mesh, sideNodes(mesh.cells, bare[0])));
    notify(`${bare.length} exposed faces, the first at ${first}, are in no boundary; they form "${UNNAMED_BOUNDARY}"`);
  }
  const { dimension, coordinates, cells } = mesh;
  const faces = makeElements(codes, nodes);
  return { dimension, coordinates, cells, faces, faceBoundary: Int32Array.from(faceBoundary), boundaryNames: names };
}

function dropUnusedNodes(mesh: Mesh, notify: Notify): Mesh {
  const used = usedNodes(nodeCount(mesh), [mesh.cells, mesh.faces]);
  if (!used.includes(0)) return mesh;

  let count = 0;
  const renumbered = Int32Array.from(used, (isUsed) => (isUsed ? count++ : -1));
  notify(`${renumbered.length - count} nodes belong to no cell and were left out`);
  const coordinates = new Float64Array(count * mesh.dimension);
  renumbered.forEach((to, from) => {
    if (to >= 0) coordinates.set(nodePoint(mesh, from), to * mesh.dimension);
  });
  const [cells, faces] = [mesh.cells, mesh.faces].map((e) => ({ ...e, nodes: e.nodes.map((n) => renumbered[n]) }));
  return { ...mesh, coordinates, cells, faces };
}
