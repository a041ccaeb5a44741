import { inputError } from '../errors.js';
import { type BoundaryGeometry, cornersOf, type Mesh, makeElements, nodeCount } from '../mesh/mesh.js';
import { Shape } from '../mesh/shapes.js';
import { fitSurface } from '../mesh/surface/fit.js';
import { cellOfSide, topologyOf } from '../mesh/topology.js';
import { expectedNodes } from './budget.js';
import { clearNodes } from './clearing.js';
import { fitBoundary } from './fit-boundary.js';
import { Front } from './front.js';
import { gradate } from './gradation.js';
import { firstEdge } from './half-edges.js';
import { assertMetric, impliedMetric, intersect, isotropicMetric, type Metric } from './metric.js';
import { MetricField, SAMPLE } from './metric-field.js';
import { facesOf } from './outline.js';
import { improve, improveShapes } from './passes.js';
import { PlanarEditor } from './planar-editor.js';
import { RimDivider } from './rim.js';
import { longestSide, meshExtent, simplicesOf } from './simplices.js';
import { determinantAt, tensorWidth } from './tensor.js';
import { remeshVolume } from './volume/remesh.js';
import { ON_RIM, Workpiece } from './workpiece.js';

export interface RemeshOptions {
  /** Per cell: 1 to keep it exactly as it is. */
  readonly frozen?: Uint8Array;
  /** Boundaries whose nodes and faces stay as they are, such as periodic ones. */
  readonly fixedBoundaries?: readonly string[];
}

const MAX_NODES = 2e7;

/** The size ratio by which cells grow away from those that are kept. */
const BLENDING = 1.4;

/** Refines a metric where it is much coarser than the frozen cells and fixed faces that the new cells must join. */
function blendToKept(mesh: Mesh, metric: Metric, frozen: Uint8Array, fixed: Uint8Array): Metric {
  if (!frozen.some(Boolean) && !fixed.some(Boolean)) return metric;
  const sizes = new Float64Array(nodeCount(mesh)).fill(10 * meshExtent(mesh));
  const keep = (cell: number): void => {
    const corners = cornersOf(mesh.cells, cell);
    const size = longestSide(mesh.coordinates, corners);
    for (const node of corners) sizes[node] = Math.min(sizes[node], 1.2 * size);
  };
  const { faceSide } = topologyOf(mesh);
  for (let cell = 0; cell < frozen.length; cell++) if (frozen[cell]) keep(cell);
  for (let face = 0; face < fixed.length; face++) if (fixed[face]) keep(cellOfSide(faceSide[face]));
  return intersect(2, metric, gradate(mesh, isotropicMetric(2, sizes), BLENDING));
}

/** The triangles of the cells that are not frozen. Segment f is face f, with no edge if that is on a frozen cell. */
function openMesh(mesh: Mesh, { parameters }: BoundaryGeometry, field: MetricField, frozen: Uint8Array): Workpiece {
  const { corners, twins } = field.locator;
  const { cells } = simplicesOf(mesh);
  const work = new Workpiece(field);
  for (let face = 0; face < mesh.faceBoundary.length; face++) {
    work.segments.push({ edge: -1, face, from: parameters[2 * face], to: parameters[2 * face + 1] });
  }
  const copies = new Int32Array(corners.length).fill(-1);
  for (let first = 0; first < corners.length; first += 3) {
    if (frozen[cells[first / 3]]) continue;
    const copy = work.addTriangle(corners[first], corners[first + 1], corners[first + 2]);
    for (let k = 0; k < 3; k++) copies[first + k] = copy + k;
  }
  for (let edge = 0; edge < corners.length; edge++) {
    if (copies[edge] < 0) continue;
    const twin = twins[edge];
    if (twin >= 0 && copies[twin] >= 0) work.twins[copies[edge]] = copies[twin];
    else {
      work.link(copies[edge], twin < 0 ? twin : -work.segments.push({ edge: -1, face: -1, from: 0, to: 0 }));
      const node = corners[edge];
      work.pinned[node] = ON_RIM;
      if (twin < 0) field.sampleFace(~twin, 0, work.samples, SAMPLE * node);
      else field.sample(firstEdge(edge), work.xy[2 * node], work.xy[2 * node + 1], work.samples, SAMPLE * node);
    }
  }
  return work;
}

/** Removes the inner nodes, but for a few that keep the front from missing a small feature. */
function clearInside(work: Workpiece): void {
  const { field, xy, samples } = work;
  const { corners } = field.locator;
  const abrupt = field.abruptNodes();
  const places = new Int32Array(abrupt.length);
  for (let edge = 0; edge < corners.length; edge++) places[corners[edge]] = firstEdge(edge);
  const [kept, cleared]: number[][] = [[], []];
  for (let node = 0; node < abrupt.length; node++) {
    if (work.leaving[node] >= 0 && !work.pinned[node]) (abrupt[node] ? kept : cleared).push(node);
  }
  for (const node of kept.concat(clearNodes(work, cleared)))
    field.sample(places[node], xy[2 * node], xy[2 * node + 1], samples, SAMPLE * node);
}

/** The frozen cells, in their old order, and then the new triangles. */
function closeMesh(
  mesh: Mesh,
  geometry: BoundaryGeometry,
  work: Workpiece,
  frozen: Uint8Array,
  onFrozen: number[],
): Mesh {
  const numbers = new Int32Array(work.nodes).fill(-1);
  const coordinates = new Float64Array(2 * work.nodes);
  let count = 0;
  const renumber = (node: number): number => {
    if (numbers[node] < 0) {
      coordinates[2 * count] = work.xy[2 * node];
      coordinates[2 * count + 1] = work.xy[2 * node + 1];
      numbers[node] = count++;
    }
    return numbers[node];
  };
  const codes = new Uint8Array(frozen.length + work.edges / 3).fill(Shape.triangle);
  const corners = new Int32Array(mesh.cells.nodes.length + work.edges);
  let [cells, end] = [0, 0];
  for (let cell = 0; cell < frozen.length; cell++) {
    if (!frozen[cell]) continue;
    codes[cells++] = mesh.cells.shapes[cell];
    for (const node of cornersOf(mesh.cells, cell)) corners[end++] = renumber(node);
  }
  for (let first = 0; first < work.edges; first += 3) {
    if (work.corners[first] < 0) continue;
    cells++;
    for (let k = 0; k < 3; k++) corners[end++] = renumber(work.corners[first + k]);
  }
  const faces = [
    ...work.segments.filter(({ edge, face }) => edge >= 0 && face >= 0),
    ...onFrozen.map((face) => work.segments[face]),
  ];
  faces.sort((a, b) => a.face - b.face || (a.from - b.from) * (a.to - a.from));
  const ends = faces.flatMap(({ edge, face }) =>
    edge < 0 ? [...cornersOf(mesh.faces, face)] : [work.corners[edge], work.end(edge)],
  );
  return {
    dimension: 2,
    coordinates: coordinates.slice(0, 2 * count),
    cells: makeElements(codes.subarray(0, cells), corners.subarray(0, end)),
    faces: makeElements(
      faces.map(() => Shape.line),
      ends.map(renumber),
    ),
    faceBoundary: Int32Array.from(faces, ({ face }) => mesh.faceBoundary[face]),
    boundaryNames: mesh.boundaryNames,
    geometry: {
      curves: geometry.curves,
      faceCurve: Int32Array.from(faces, ({ face }) => geometry.faceCurve[face]),
      parameters: Float64Array.from(faces.flatMap(({ from, to }) => [from, to])),
    },
  };
}

/**
 * A mesh of triangles whose edges have about unit length in a metric given at the nodes of a valid 2D mesh. The inner
 * nodes are collapsed away first, so that no thin cell stands in the way while the boundary is divided on its true
 * curves. A front then places new nodes along the metric's axes, and passes of local changes mend what it leaves.
 */
function remeshPlane(given: Mesh, metric: Metric, options: RemeshOptions): Mesh {
  assertMetric(given, metric);
  const mesh = fitBoundary(given);
  const { frozen = new Uint8Array(mesh.cells.shapes.length), fixedBoundaries = [] } = options;
  if (frozen.length !== mesh.cells.shapes.length) {
    throw inputError(
      'invalid-option',
      'frozen',
      `it has ${frozen.length} entries for ${mesh.cells.shapes.length} cells`,
      'Give one for each cell',
    );
  }
  const expected = expectedNodes(mesh, metric);
  if (expected > MAX_NODES) {
    throw inputError(
      'invalid-option',
      'metric',
      `it asks for about ${expected.toPrecision(2)} nodes`,
      'Give larger sizes: each eigenvalue is one over a size squared',
    );
  }
  const fixed = facesOf(mesh, fixedBoundaries);
  const field = new MetricField(mesh, blendToKept(mesh, metric, frozen, fixed));
  const work = openMesh(mesh, mesh.geometry, field, frozen);

  const onFrozen = Array.from(fixed.keys()).filter((face) => work.segments[face].edge < 0);

  clearInside(work);
  const free = fixed.map((isFixed, face) => Number(!isFixed && work.segments[face].edge >= 0));
  new RimDivider(work, mesh.geometry).divide(free);

  const front = new Front(work);
  front.raiseColumns();
  for (let node = 0; node < work.nodes; node++) if (work.leaving[node] >= 0) front.add(node);
  front.advance();

  const editor = new PlanarEditor(work);
  improve(editor, work.nodes + 4 * expected);
  editor.splitBridges();

  return closeMesh(mesh, mesh.geometry, work, frozen, onFrozen);
}

/** A mesh of triangles or tetrahedra whose edges have about unit length in a metric given at the nodes of a valid mesh. */
export function remesh(mesh: Mesh, metric: Metric, options: RemeshOptions = {}): Mesh {
  return (mesh.dimension === 3 ? remeshVolume : remeshPlane)(mesh, metric, options);
}

/** Boundary nodes stay where they are. */
function reshapePlane(given: Mesh, metric: Metric): Mesh {
  const mesh = fitBoundary(given);
  const frozen = new Uint8Array(mesh.cells.shapes.length);
  const field = new MetricField(mesh, metric);
  const work = openMesh(mesh, mesh.geometry, field, frozen);
  field.locator.corners.forEach((node, edge) => {
    if (!work.pinned[node])
      field.sample(firstEdge(edge), work.xy[2 * node], work.xy[2 * node + 1], work.samples, SAMPLE * node);
  });
  improveShapes(new PlanarEditor(work));
  return closeMesh(mesh, mesh.geometry, work, frozen, []);
}

/** Triangles or tetrahedra with the same sizes and better shapes, by swaps of edges and faces and by smoothing. */
export function reshape(mesh: Mesh, fixedBoundaries: readonly string[] = []): Mesh {
  const { dimension } = mesh;
  const implied = impliedMetric(mesh);
  const sizes = new Float64Array(nodeCount(mesh)).map(
    (_, node) => determinantAt(dimension, implied, node * tensorWidth(dimension)) ** (-0.5 / dimension),
  );
  const metric = isotropicMetric(dimension, sizes);
  return dimension === 3 ? remeshVolume(mesh, metric, { fixedBoundaries }, false) : reshapePlane(mesh, metric);
}

/** The mesh with a true shape for its boundary: its own, or else a smooth one through its nodes. */
export function withShape(mesh: Mesh): Mesh {
  return mesh.dimension === 3 ? fitSurface(mesh) : fitBoundary(mesh);
}
