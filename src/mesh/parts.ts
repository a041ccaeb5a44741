/** Cuts a mesh into overlapping parts, one for each rank. */
import { groupValues, identity, type Lists, listOf, pick, pickRows } from '../linear/lists.js';
import { cornersOf, type Elements, type Mesh, nodeCount, offsetsOf } from './mesh.js';
import { partitionCells, partitionNodes, type Twins } from './owners.js';
import type { PeriodicPair } from './periodic.js';
import { shapes } from './shapes.js';
import { cellOfSide, elementsAroundNodes, topologyOf } from './topology.js';

/** Some of a mesh's nodes, cells or boundary faces. */
export interface Selection {
  /** Their numbers in the whole mesh, ascending. */
  readonly numbers: Int32Array;
  /** The part that owns each. */
  readonly owners: Int32Array;
  /** How many the whole mesh has. */
  readonly total: number;
}

/** What a part owns, and the cells around that which complete its volumes and their stencils. Its mesh is open where it was cut. */
export interface MeshPart {
  readonly mesh: Mesh;
  readonly pairs: readonly PeriodicPair[];
  readonly node: Selection;
  readonly cell: Selection;
  readonly face: Selection;
}

/** Some elements, with their corners numbered by `placeOf`. */
function pickElements(
  { shapes: all, offsets: starts, nodes: corners }: Elements,
  chosen: Int32Array,
  placeOf: Int32Array,
): Elements {
  const codes = new Uint8Array(chosen.length);
  for (let k = 0; k < chosen.length; k++) codes[k] = all[chosen[k]];
  const offsets = offsetsOf(codes);
  const nodes = new Int32Array(offsets[chosen.length]);
  for (let k = 0, to = 0; k < chosen.length; k++) {
    for (let from = starts[chosen[k]], end = offsets[k + 1]; to < end; ) nodes[to++] = placeOf[corners[from++]];
  }
  return { shapes: codes, offsets, nodes };
}

function marked(marks: Uint8Array): Int32Array {
  const found = new Int32Array(marks.length);
  let count = 0;
  for (let k = 0; k < marks.length; k++) if (marks[k] !== 0) found[count++] = k;
  return found.slice(0, count);
}

function subMesh(mesh: Mesh, nodes: Int32Array, cells: Int32Array, faces: Int32Array): [Mesh, placeOf: Int32Array] {
  const { dimension, boundaryNames } = mesh;
  const placeOf = new Int32Array(nodeCount(mesh)).fill(-1);
  for (let k = 0; k < nodes.length; k++) placeOf[nodes[k]] = k;
  return [
    {
      dimension,
      boundaryNames,
      coordinates: pickRows(mesh.coordinates, dimension, nodes),
      cells: pickElements(mesh.cells, cells, placeOf),
      faces: pickElements(mesh.faces, faces, placeOf),
      faceBoundary: pick(mesh.faceBoundary, faces),
    },
    placeOf,
  ];
}

/** Some of a mesh's cells, with their nodes and no faces; and those nodes' numbers in the whole. */
export function cellsOf(mesh: Mesh, cells: Int32Array): [part: Mesh, nodes: Int32Array] {
  const { offsets, nodes } = mesh.cells;
  const used = new Uint8Array(nodeCount(mesh));
  for (const cell of cells) for (let k = offsets[cell]; k < offsets[cell + 1]; k++) used[nodes[k]] = 1;
  const kept = marked(used);
  return [subMesh(mesh, kept, cells, new Int32Array())[0], kept];
}

/** The faces of some boundaries, with their nodes and no cells. */
export function boundaryMesh(mesh: Mesh, isKept: (boundary: number) => boolean): Mesh {
  const { offsets, nodes } = mesh.faces;
  const faces = identity(mesh.faceBoundary.length).filter((face) => isKept(mesh.faceBoundary[face]));
  const used = new Uint8Array(nodeCount(mesh));
  for (const face of faces) for (let k = offsets[face]; k < offsets[face + 1]; k++) used[nodes[k]] = 1;
  return subMesh(mesh, marked(used), new Int32Array(), faces)[0];
}

function periodicTwins(pairs: readonly PeriodicPair[]): Twins {
  const twins = new Map<number, readonly number[]>();
  for (const { partners } of pairs) {
    for (const ends of partners) {
      const joined = [...new Set(ends.flatMap((node) => twins.get(node) ?? node))];
      for (const node of joined) twins.set(node, joined);
    }
  }
  return twins;
}

export class MeshCutter {
  private readonly owners: Record<'node' | 'cell', Int32Array>;
  private readonly around: Lists;
  private readonly twins: Twins;
  private readonly faceCells: Int32Array;
  /** Each part's volumes. */
  private readonly owned: Lists;
  private readonly rings: number;

  /** The parts get equal numbers of volumes, which are the nodes or the cells as `location` says. A `layered` mesh has its thin cells kept together. */
  constructor(
    private readonly mesh: Mesh,
    private readonly pairs: readonly PeriodicPair[],
    private readonly location: 'node' | 'cell',
    parts: number,
    layered: boolean,
  ) {
    const { cells, dimension } = mesh;
    this.around = elementsAroundNodes(cells, nodeCount(mesh));
    this.twins = periodicTwins(pairs);
    this.faceCells = topologyOf(mesh).faceSide.map(cellOfSide);
    if (location === 'node') {
      const node = partitionNodes(mesh, this.twins, parts, layered);
      this.owners = { node, cell: pick(node, pick(cells.nodes, cells.offsets.subarray(0, -1))) };
    } else {
      const cell = partitionCells(mesh, parts, layered);
      this.owners = { cell, node: pick(cell, pick(this.around.items, this.around.offsets.subarray(0, -1))) };
    }
    this.owned = groupValues(parts, this.owners[location]);
    // The gradient of a cell at a boundary reaches its neighbours' neighbours, which only on simplices touch it.
    this.rings = location === 'cell' && cells.shapes.some((code) => shapes[code].corners > dimension + 1) ? 2 : 1;
  }

  cut(part: number): MeshPart {
    const { mesh, owners } = this;
    const [hasNode, hasCell] = this.reachOf(part);
    const [nodes, cells, faces] = [marked(hasNode), marked(hasCell), this.facesOf(part, hasCell)];
    const [own, placeOf] = subMesh(mesh, nodes, cells, faces);
    const pairs = this.pairs.map((pair) => {
      const present = [...pair.partners].filter(([node]) => hasNode[node]);
      return { ...pair, partners: new Map(present.map(([from, to]) => [placeOf[from], placeOf[to]])) };
    });
    const selection = (numbers: Int32Array, all: Int32Array): Selection => ({
      numbers,
      owners: pick(all, numbers),
      total: all.length,
    });
    return {
      mesh: own,
      pairs,
      node: selection(nodes, owners.node),
      cell: selection(cells, owners.cell),
      face: selection(faces, pick(owners.cell, this.faceCells)),
    };
  }

  /** Marks a part's own nodes, or its cells' corners, and the rings of cells around them. */
  private reachOf(part: number): [nodes: Uint8Array, cells: Uint8Array] {
    const { mesh, twins } = this;
    const { offsets, nodes: corners } = mesh.cells;
    const [hasNode, hasCell] = [new Uint8Array(nodeCount(mesh)), new Uint8Array(offsets.length - 1)];
    const queue = new Int32Array(hasNode.length);
    let end = 0;
    const addNode = (node: number): void => {
      if (hasNode[node]) return;
      hasNode[node] = 1;
      queue[end++] = node;
      if (twins.size > 0) twins.get(node)?.forEach(addNode);
    };
    const addCell = (cell: number): void => {
      hasCell[cell] = 1;
      for (let k = offsets[cell]; k < offsets[cell + 1]; k++) if (!hasNode[corners[k]]) addNode(corners[k]);
    };
    listOf(this.owned, part).forEach(this.location === 'node' ? addNode : addCell);
    const { offsets: starts, items } = this.around;
    for (let ring = 0, head = 0; ring < this.rings; ring++) {
      for (const last = end; head < last; head++) {
        for (let k = starts[queue[head]]; k < starts[queue[head] + 1]; k++) if (!hasCell[items[k]]) addCell(items[k]);
      }
    }
    return [hasNode, hasCell];
  }

  /** The boundary faces of the marked cells, but for ghosts' periodic ones whose partner is not among them. */
  private facesOf(part: number, hasCell: Uint8Array): Int32Array {
    const { faces, faceBoundary } = this.mesh;
    const kept = new Uint8Array(faceBoundary.length);
    for (let face = 0; face < kept.length; face++) kept[face] = hasCell[this.faceCells[face]];
    for (const { first, second, partners } of this.pairs) {
      const keyOf = (face: number): string =>
        String(
          cornersOf(faces, face)
            .map((node) => (faceBoundary[face] === first ? (partners.get(node) as number) : node))
            .sort(),
        );
      const paired = marked(kept).filter((face) => faceBoundary[face] === first || faceBoundary[face] === second);
      const seen = new Map<string, number>();
      for (const face of paired) seen.set(keyOf(face), (seen.get(keyOf(face)) ?? 0) + 1);
      // An own face with no partner is a fault of the mesh, which must still be found.
      for (const face of paired)
        if (seen.get(keyOf(face)) === 1 && this.owners.cell[this.faceCells[face]] !== part) kept[face] = 0;
    }
    return marked(kept);
  }
}
