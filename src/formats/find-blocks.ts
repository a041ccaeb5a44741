import { inputError } from '../errors.js';
import { listOf } from '../linear/lists.js';
import { cornersOf, type Elements, type Mesh, nodeCount } from '../mesh/mesh.js';
import { Shape, shapes } from '../mesh/shapes.js';
import { elementsAroundNodes } from '../mesh/topology.js';
import { origins } from './assemble.js';
import { CORNER_BITS, forEachIn, product } from './blocks.js';
import { isSurface } from './context.js';
import { checkLimit } from './limits.js';

/** The mesh's node at each point of a block of three sizes, with i running fastest. */
export interface NodeBlock {
  readonly size: readonly number[];
  readonly nodes: Int32Array;
}

/** The blocks that the mesh was read from, unless it has lost some of their points. */
function originalBlocks(mesh: Mesh): NodeBlock[] | undefined {
  const origin = origins.get(mesh);
  const blocks = origin?.blocks?.map(({ first, axes, size, stride }) => {
    const counts = mesh.dimension === 2 ? [...axes.map((a) => size[a]), 1] : size;
    const nodes = new Int32Array(product(counts));
    let point = 0;
    forEachIn(first, counts, mesh.dimension === 2 ? axes.map((a) => stride[a]) : stride, (node) => {
      nodes[point++] = origin.nodeOf[node];
    });
    return { size: counts, nodes };
  });
  return blocks?.some(({ nodes }) => nodes.includes(-1)) ? undefined : blocks;
}

/** Covers quadrilaterals or hexahedra with blocks, growing each from one cell by whole layers for as long as it can. */
function growBlocks(cells: Elements, nodes: number, place: string): NodeBlock[] {
  const { dimension, corners: width } = shapes[cells.shapes[0]];
  const around = elementsAroundNodes(cells, nodes);
  const taken = new Uint8Array(cells.shapes.length);

  // A layer lists its cells' corners, each at the place given by its bits.
  const nextLayer = (layer: Int32Array, bit: number, forwards: boolean): Int32Array | undefined => {
    const places = CORNER_BITS.slice(0, width).filter((bits) => (bits & bit) > 0 === forwards);
    const next = new Int32Array(layer.length);
    const beyond = new Map<number, number>();
    const found = new Set<number>();
    for (let at = 0; at < layer.length; at += width) {
      const face = places.map((bits) => layer[at + bits]);
      const cell = listOf(around, face[0]).find(
        (c) => !taken[c] && face.every((node) => cornersOf(cells, c).includes(node)),
      );
      if (cell === undefined || found.has(cell)) return undefined;
      found.add(cell);
      const corners = cornersOf(cells, cell);
      const own = face.map((node) => CORNER_BITS[corners.indexOf(node)]);
      const across = own.reduce((fixed, bits) => fixed & ~(bits ^ own[0]), width - 1);
      for (const [k, node] of face.entries()) {
        const opposite = corners[CORNER_BITS[own[k] ^ across]];
        if (across === 0 || (beyond.get(node) ?? opposite) !== opposite) return undefined;
        beyond.set(node, opposite);
        next[at + (places[k] ^ bit)] = node;
        next[at + places[k]] = opposite;
      }
    }
    for (const cell of found) taken[cell] = 1;
    return next;
  };

  const blocks: NodeBlock[] = [];
  for (let seed = 0; seed < taken.length; seed++) {
    if (taken[seed]) continue;
    taken[seed] = 1;
    let grown: Int32Array = cornersOf(cells, seed).map((_, bits, corners) => corners[CORNER_BITS[bits]]);
    const size = [1, 1, 1];
    for (let axis = 0; axis < dimension; axis++) {
      const layers = [grown];
      for (const forwards of [false, true]) {
        for (let next = nextLayer(grown, 1 << axis, forwards); next; next = nextLayer(next, 1 << axis, forwards))
          layers.push(next);
        if (!forwards) layers.reverse();
      }
      size[axis] = layers.length + 1;
      grown = new Int32Array(layers.length * grown.length);
      for (const [k, layer] of layers.entries()) grown.set(layer, k * layer.length);
    }
    const points = new Int32Array(product(size));
    const [, sj, sk] = [1, size[0], size[0] * size[1]];
    let at = 0;
    forEachIn(
      0,
      size.slice(0, dimension).map((n) => n - 1),
      [1, sj, sk],
      (point) => {
        for (let bits = 0; bits < width; bits++)
          points[point + (bits & 1) + ((bits >> 1) & 1) * sj + (bits >> 2) * sk] = grown[at++];
      },
    );
    checkLimit(blocks.push({ size, nodes: points }), 'blocks', place);
  }
  return blocks;
}

const known = new WeakMap<Mesh, NodeBlock[]>();

/** A mesh as structured blocks. The answer is kept, since a grid, its map and its solution all ask for it. */
export function findBlocks(mesh: Mesh, place: string): NodeBlock[] {
  let blocks = known.get(mesh) ?? originalBlocks(mesh);
  if (!blocks) {
    const cells = isSurface(mesh) ? mesh.faces : mesh.cells;
    const other = cells.shapes.find((shape) => shape !== Shape.quadrilateral && shape !== Shape.hexahedron);
    if (other) {
      const cause = `PLOT3D holds only quadrilaterals or hexahedra, and this mesh has a ${shapes[other].name}`;
      throw inputError('invalid-mesh', place, cause, 'Choose an unstructured format, such as .cgns or .ugrid');
    }
    blocks = growBlocks(cells, nodeCount(mesh), place);
  }
  known.set(mesh, blocks);
  return blocks;
}
