import { describePoint, inputError } from '../errors.js';
import { identity, pick, pickRows } from '../linear/lists.js';
import { cornersOf, type Elements, type Field, type Mesh } from '../mesh/mesh.js';
import { tidyMesh } from '../mesh/tidy.js';
import { FaceFault, topologyOf } from '../mesh/topology.js';
import { firstNotFinite, usedNodes } from '../mesh/validate.js';
import type { Block } from './blocks.js';
import type { MeshData, Reading } from './context.js';
import { ElementList, type FileElements } from './element-list.js';
import { inPlane, pickColumns, quoteNames, withRows } from './fields.js';
import { NameList } from './groups.js';
import { checkLimit } from './limits.js';
import { rejoinPolyhedra } from './whole-polyhedra.js';

/** A mesh as its file has it. Every reader makes one, having checked that the elements' nodes exist. */
export interface FileMesh {
  /** Three coordinates per node. */
  readonly xyz: Float64Array;
  readonly elements: FileElements;
  /** Boundaries are listed in the order of their tags. */
  boundaryName(tag: number, dimension: number): string;
  /** A node field has a row for each node of the file, and a cell field one for each tag. */
  readonly fields?: readonly Field[];
  /** For each node, the one that the elements use in its place. */
  readonly sameAs?: Int32Array;
  /** The triangles and quadrilaterals are a surface even if they lie in one plane. */
  readonly surface?: boolean;
  /** Lesser elements need not be sides of cells; those that are not are left out. */
  readonly looseFaces?: boolean;
  /** How to get cells into a file that has none. */
  readonly remedy?: string;
  readonly periodic?: Mesh['periodic'];
  readonly blocks?: readonly Block[];
}

/** How a mesh relates to its file, so that another file's values can be put on it. */
export interface Origin {
  /** For each node of the file, the mesh's node, or -1. */
  readonly nodeOf: Int32Array;
  /** For a 2D mesh: the file's axes that are x, y and the normal. */
  readonly axes?: readonly number[];
  readonly blocks?: FileMesh['blocks'];
  /** For a surface: why it has no cells, and what to do. */
  readonly noCells?: readonly [cause: string, remedy: string];
  /** Takes a field from the file's nodes to the mesh's. */
  onNodes(field: Field): Field;
}

export const origins = new WeakMap<Mesh, Origin>();

/** Out-of-plane scatter below this share of a mesh's size is round-off. */
export const FLATNESS = 1e-9;

function isLevel(xyz: Float64Array): boolean {
  for (let at = 2; at < xyz.length; at += 3) if (xyz[at] !== xyz[2]) return false;
  return true;
}

/** The axes in the plane of these nodes and then its normal or, if no coordinate is constant, a node that shows it. */
function findPlane(xyz: Float64Array, nodes: Int32Array): number[] | string {
  if (isLevel(xyz)) return [0, 1, 2];
  const offset = (node: number, axis: number): number => Math.abs(xyz[3 * node + axis] - xyz[3 * nodes[0] + axis]);
  const spans = [0, 1, 2].map((axis) => nodes.reduce((span, node) => Math.max(span, offset(node, axis)), 0));
  const tolerance = FLATNESS * Math.max(...spans);
  const normal = spans.findLastIndex((span) => span <= tolerance);
  if (normal >= 0) return [...[0, 1, 2].filter((axis) => axis !== normal), normal];
  const off = nodes.find((node) => offset(node, 2) > tolerance) ?? 0;
  return `the node at ${describePoint(xyz.subarray(3 * off, 3 * off + 3))} is off z = ${xyz[3 * nodes[0] + 2]}`;
}

function withMeans(values: Float64Array, width: number, added: readonly (readonly number[])[]): Float64Array {
  if (added.length === 0) return values;
  const longer = new Float64Array(values.length + width * added.length);
  longer.set(values);
  added.forEach((parents, k) => {
    for (let c = 0; c < width; c++) {
      const sum = parents.reduce((total, node) => total + values[node * width + c], 0);
      longer[values.length + k * width + c] = sum / parents.length;
    }
  });
  return longer;
}

type Boundary = Pick<Mesh, 'faces' | 'faceBoundary' | 'boundaryNames'>;

function nameFaces(list: ElementList, nameOf: (tag: number) => string, place: string): Boundary {
  const names = new NameList();
  const indexOfTag = new Map<number, number>();
  for (const tag of list.tags.view().toSorted()) {
    if (!indexOfTag.has(tag)) indexOfTag.set(tag, names.numberOf(nameOf(tag)));
  }
  checkLimit(names.names.length, 'boundaries', place);
  const faceBoundary = list.tags.view().map((tag) => indexOfTag.get(tag) ?? 0);
  return { faces: list.elements(), faceBoundary, boundaryNames: names.names };
}

/** Leaves out the faces that are no side of a cell, and those listed before. */
function withoutLooseFaces(mesh: Mesh, { notify }: Reading): Mesh {
  if (mesh.faces.shapes.length === 0) return mesh;
  const kept = new ElementList();
  let loose = 0;
  topologyOf(mesh).faceSide.forEach((side, face) => {
    if (side === FaceFault.detached) loose++;
    else if (side !== FaceFault.repeated) {
      kept.add(mesh.faces.shapes[face], cornersOf(mesh.faces, face), mesh.faceBoundary[face]);
    }
  });
  if (loose > 0)
    notify(`${loose} ${mesh.dimension === 2 ? 'lines' : 'faces'} are no side of a cell, and were left out`);
  if (kept.count === mesh.faces.shapes.length) return mesh;
  return { ...mesh, faces: kept.elements(), faceBoundary: kept.tags.view().slice() };
}

/** Numbers the nodes that are in use, in their order, and rewrites the elements in place. */
function renumberNodes(total: number, lists: readonly Elements[]): { nodeOf: Int32Array; rows: Int32Array } {
  const used = usedNodes(total, lists);
  if (!used.includes(0)) return { nodeOf: identity(total), rows: identity(total) };
  const nodeOf = new Int32Array(total).fill(-1);
  const rows = new Int32Array(total);
  let count = 0;
  for (let node = 0; node < total; node++) {
    if (!used[node]) continue;
    rows[count] = node;
    nodeOf[node] = count++;
  }
  for (const { nodes } of lists) for (let k = 0; k < nodes.length; k++) nodes[k] = nodeOf[nodes[k]];
  return { nodeOf, rows: rows.subarray(0, count) };
}

/** Made apart from `assembleMesh`, so that what is kept with the mesh holds nothing else of the file. */
function nodePicker(rows: Int32Array, added: FileElements['addedNodes']): Origin['onNodes'] {
  return (field) => withRows({ ...field, values: withMeans(field.values, field.components, added) }, rows);
}

/** The same for polyhedra, whose tiles' own nodes are `added` among the mesh's corners and not the file's. */
function cornerPicker(rows: Int32Array, added: readonly (readonly number[])[]): Origin['onNodes'] {
  return (field) => ({ ...field, values: withMeans(withRows(field, rows).values, field.components, added) });
}

/**
 * The elements of the highest dimension become the cells, and those of the next the boundary faces. Triangles and
 * quadrilaterals that are not flat become a surface. The mesh is tidied, but not validated.
 */
export function assembleMesh(file: FileMesh, reading: Reading): MeshData {
  const { place, notify } = reading;
  const { elements, remedy = 'Mesh the volume of the flow, and export its cells too' } = file;
  const top = elements.dimension;
  if (top < 2)
    throw inputError('invalid-mesh', place, `the file has no cells${top === 1 ? ', only lines' : ''}`, remedy);
  const list = elements.lists[top];
  checkLimit(list.count, 'elements', place);
  const xyz = withMeans(file.xyz, 3, elements.addedNodes);
  const bad = firstNotFinite(xyz);
  if (bad >= 0) {
    const cause = `node ${Math.floor(bad / 3)} has a coordinate that is not finite`;
    throw inputError('invalid-mesh', place, cause, 'Export the mesh again');
  }
  if (elements.curved[top] > 0)
    notify(`${elements.curved[top]} curved cells were read by their corners, with straight sides`);

  const topElements = list.elements();
  const plane = top === 2 && !file.surface ? findPlane(xyz, topElements.nodes) : undefined;
  const axes = Array.isArray(plane) ? plane : undefined;
  const surface = top === 2 && !axes;
  const cause = `there are no volume cells, only a surface${plane ? `, which is not flat: ${plane}` : ''}`;
  if (axes && axes[2] < 2) notify(`the mesh lies in the ${'xy'[axes[0]]}-z plane; those axes are taken as x and y`);

  const faceDimension = surface ? 2 : top - 1;
  let mesh: Mesh = {
    dimension: axes ? 2 : 3,
    coordinates: axes ? pickColumns(xyz, 3, axes.slice(0, 2)) : xyz,
    cells: surface ? new ElementList().elements() : topElements,
    ...nameFaces(elements.lists[faceDimension], (tag) => file.boundaryName(tag, faceDimension), place),
  };
  if (file.looseFaces && !surface) mesh = withoutLooseFaces(mesh, reading);

  const { nodeOf, rows } = renumberNodes(xyz.length / 3, [mesh.cells, mesh.faces]);
  if (rows.length < nodeOf.length) mesh = { ...mesh, coordinates: pickRows(mesh.coordinates, mesh.dimension, rows) };
  const fileNodeOf = file.sameAs?.map((node) => nodeOf[node]) ?? nodeOf.subarray(0, file.xyz.length / 3);
  const unused = fileNodeOf.includes(-1) ? fileNodeOf.filter((node) => node < 0).length : 0;
  if (unused > 0 && !file.blocks) notify(`${unused} nodes belong to no cell and were left out`);

  if (!surface) mesh = tidyMesh(mesh, place, (notice) => notify(notice.slice(`${place}: `.length)));
  const corners = rows.findLastIndex((row) => 3 * row < file.xyz.length) + 1;
  const whole = elements.polyhedral && !surface ? rejoinPolyhedra(mesh, list.tags.view(), corners) : undefined;
  if (elements.polyhedral && !whole) notify('polygons and polyhedra were split about their centres');
  mesh = whole?.mesh ?? mesh;
  const cellRows = whole ? pick(list.tags.view(), whole.oldTiles) : list.tags.view();
  if (file.periodic?.length) mesh = { ...mesh, periodic: file.periodic };
  const onNodes = whole ? cornerPicker(rows.subarray(0, corners), whole.added) : nodePicker(rows, elements.addedNodes);
  origins.set(mesh, {
    nodeOf: fileNodeOf,
    axes,
    blocks: file.blocks,
    onNodes,
    noCells: surface ? [cause, remedy] : undefined,
  });

  const given = file.fields ?? [];
  checkLimit(given.length, 'fields', place);
  const lost = given.filter(({ location }) => surface && location === 'cell');
  if (lost.length > 0) notify(`a surface holds values only at its nodes, so ${quoteNames(lost)} were left out`);
  const fields = given
    .filter((field) => !lost.includes(field))
    .map((field) => (field.location === 'node' ? onNodes(field) : withRows(field, cellRows)))
    .map((field) => (axes ? inPlane(field, axes) : field));
  return { mesh, fields };
}
