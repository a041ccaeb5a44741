import { inputError } from '../errors.js';
import { identity, pickRows } from '../linear/lists.js';
import type { Field } from '../mesh/mesh.js';
import { Shape } from '../mesh/shapes.js';
import { type FileMesh, FLATNESS } from './assemble.js';
import { type Block, cornerOffsets, forEachIn, layOutBlocks, product } from './blocks.js';
import type { Reading } from './context.js';
import { FileElements } from './element-list.js';
import { quoteNames } from './fields.js';
import { faceKey, NameList } from './groups.js';
import { CellSplitter } from './polyhedra.js';
import { findNearPoints } from './weld.js';

/** A named box of node indices, counted from 0, on a side of a block. */
export interface Patch {
  readonly name: string;
  readonly block: number;
  readonly low: readonly number[];
  readonly high: readonly number[];
}

export interface StructuredGrid {
  /** Three numbers for each block. */
  readonly sizes: readonly (readonly number[])[];
  readonly xyz: Float64Array;
  readonly patches?: readonly Patch[];
  readonly fields?: readonly Field[];
  /** Zero at the nodes that are blanked. */
  readonly blanking?: Int32Array;
}

const SHAPE_OF_DIMENSION = [0, Shape.line, Shape.quadrilateral, Shape.hexahedron];
/** Nodes are the same if they are closer than this share of the shortest edge at either. */
const COINCIDENT = 1e-3;
/** An edge below this share of the grid's size has collapsed. */
const COLLAPSED = 1e-13;

/** One plane of each block, if all are one cell thick between the same two planes of constant x, y or z. */
function asOnePlane(blocks: readonly Block[], xyz: Float64Array, tolerance: number): Block[] | undefined {
  const planeOf = (block: Block, thin: number, normal: number): { plane: Block; levels: number[] } | undefined => {
    const step = block.stride[thin];
    const levels = [block.first, block.first + step].map((node) => xyz[3 * node + normal]);
    if (block.size[thin] !== 2 || Math.abs(levels[0] - levels[1]) <= tolerance) return undefined;
    let error = 0;
    forEachIn(block.first, block.size.with(thin, 1), block.stride, (node) => {
      for (let d = 0; d < 3; d++) {
        const [near, far] = [xyz[3 * node + d], xyz[3 * (node + step) + d]];
        error = Math.max(
          error,
          d === normal ? Math.abs(near - levels[0]) + Math.abs(far - levels[1]) : Math.abs(near - far),
        );
      }
    });
    const plane = {
      ...block,
      first: block.first + (levels[1] < levels[0] ? step : 0),
      axes: block.axes.filter((a) => a !== thin),
    };
    return error <= tolerance ? { plane, levels: levels.sort((a, b) => a - b) } : undefined;
  };
  for (const normal of [2, 1, 0]) {
    const found = blocks.flatMap(
      (block) => planeOf(block, 0, normal) ?? planeOf(block, 1, normal) ?? planeOf(block, 2, normal) ?? [],
    );
    const level = found.every(({ levels }) => levels.every((x, k) => Math.abs(x - found[0].levels[k]) <= tolerance));
    if (found.length === blocks.length && level) return found.map(({ plane }) => plane);
  }
  return undefined;
}

/** One side of a block. */
interface Side {
  readonly ownName: string;
  /** The step from a node of the side into the block. */
  readonly inwards: number;
  /** Visits each face, with its nodes and the patch that names it. */
  forEachFace(visit: (corners: Int32Array, patch: Patch | undefined) => void): void;
}

function sidesOf(block: Block, prefix: string, patches: readonly Patch[]): Side[] {
  const { size, stride, axes } = block;
  return axes.flatMap((axis) =>
    [0, size[axis] - 1].map((level) => {
      const across = axes.filter((a) => a !== axis);
      const counts = across.map((a) => size[a] - 1);
      const steps = across.map((a) => stride[a]);
      const offsets = cornerOffsets(steps);
      const patchAt = new Int32Array(product(counts)).fill(-1);
      patches.forEach(({ low, high }, patch) => {
        if (low[axis] !== level || high[axis] !== level) return;
        const first = low[across[0]] + (low[across[1]] ?? 0) * counts[0];
        forEachIn(
          first,
          across.map((a) => high[a] - low[a]),
          [1, counts[0]],
          (face) => {
            if (patchAt[face] < 0) patchAt[face] = patch;
          },
        );
      });
      const forEachFace: Side['forEachFace'] = (visit) => {
        const corners = new Int32Array(offsets.length);
        let face = 0;
        forEachIn(block.first + level * stride[axis], counts, steps, (node) => {
          for (let k = 0; k < offsets.length; k++) corners[k] = node + offsets[k];
          visit(corners, patches[patchAt[face++]]);
        });
      };
      const ownName = `${prefix}${'ijk'[axis]}${level === 0 ? 'min' : 'max'}`;
      return { ownName, inwards: level === 0 ? stride[axis] : -stride[axis], forEachFace };
    }),
  );
}

/** For each node, the first at the same place, where sides meet or collapse. A named face may be a thin wall, and stays. */
function mergeNodes(sides: readonly Side[], xyz: Float64Array, collapsed: number): Int32Array {
  const length = (a: number, b: number): number =>
    Math.hypot(xyz[3 * a] - xyz[3 * b], xyz[3 * a + 1] - xyz[3 * b + 1], xyz[3 * a + 2] - xyz[3 * b + 2]);
  const shortest = new Float64Array(xyz.length / 3).fill(Infinity);
  const free = new Uint8Array(shortest.length);
  for (const { inwards, forEachFace } of sides) {
    forEachFace((corners, patch) => {
      corners.forEach((node, k) => {
        for (const other of [node + inwards, corners[(k + 1) % corners.length]]) {
          const edge = length(node, other);
          for (const end of [node, other]) {
            if (edge > collapsed) shortest[end] = Math.min(shortest[end], edge);
            else free[end] = 1;
          }
        }
        if (!patch) free[node] = 1;
      });
    });
  }
  const sameAs = identity(shortest.length);
  const candidates = sameAs.filter((node) => free[node]);
  const reach = Float64Array.from(
    candidates,
    (node) => collapsed + (shortest[node] < Infinity ? COINCIDENT * shortest[node] : 0),
  );
  findNearPoints(pickRows(xyz, 3, candidates), reach).forEach((first, k) => {
    sameAs[candidates[k]] = candidates[first];
  });
  return sameAs;
}

/** How many unnamed faces lie on each set of merged nodes. Two make an interface. */
function countMeetings(sides: readonly Side[], sameAs: Int32Array): (corners: Int32Array) => number {
  const merged = new Uint8Array(sameAs.length);
  sameAs.forEach((first, node) => {
    if (first !== node) merged[first] = merged[node] = 1;
  });
  const keyOf = (corners: Int32Array): string =>
    corners.some((node) => merged[node]) ? faceKey(corners.map((node) => sameAs[node])) : '';
  const meetings = new Map<string, number>();
  for (const { forEachFace } of sides) {
    forEachFace((corners, patch) => {
      const key = patch ? '' : keyOf(corners);
      if (key) meetings.set(key, (meetings.get(key) ?? 0) + 1);
    });
  }
  return (corners) => meetings.get(keyOf(corners)) ?? 1;
}

/** The blocks as they are used: in 2D if they plainly are. */
function usedBlocks({ sizes, xyz }: StructuredGrid, size: number, { place, notify, keep3d }: Reading): Block[] {
  const blocks = layOutBlocks(sizes);
  const dimension = blocks[0].axes.length;
  const odd = blocks.findIndex(({ axes }) => axes.length !== dimension || dimension < 2);
  if (odd >= 0) {
    const cause = `block ${odd + 1}, of ${sizes[odd].join(' by ')} points, has ${odd > 0 ? "not the first one's dimension" : 'no cells'}`;
    throw inputError('invalid-mesh', place, cause, 'Export only volume blocks, or only surface blocks');
  }
  const planes = dimension === 3 && !keep3d ? asOnePlane(blocks, xyz, FLATNESS * size) : undefined;
  if (planes) notify('the grid is one cell thick between two flat planes, and is read as 2D');
  return planes ?? blocks;
}

/** Turns blocks into quadrilaterals or hexahedra. Sides that no patch names are joined where they match. */
export function meshBlocks(grid: StructuredGrid, reading: Reading): FileMesh {
  const { xyz, patches = [], blanking, fields } = grid;
  const size = xyz.reduce((largest, x) => Math.max(largest, Math.abs(x)), 0);
  if (!Number.isFinite(size))
    throw inputError('invalid-mesh', reading.place, 'a coordinate is not finite', 'Export the grid again');
  const blocks = usedBlocks(grid, size, reading);
  const dimension = blocks[0].axes.length;
  const patchesOf = blocks.map((): Patch[] => []);
  for (const patch of patches) patchesOf[patch.block].push(patch);
  const sides = blocks.flatMap((block, b) => sidesOf(block, blocks.length > 1 ? `block-${b + 1}-` : '', patchesOf[b]));
  const sameAs = mergeNodes(sides, xyz, COLLAPSED * size);

  const elements = new FileElements();
  const splitter = new CellSplitter(elements, xyz, reading);
  const corners = new Int32Array(8);
  const firstRows: number[] = [];
  let row = 0;
  let blanked = 0;
  for (const { first, axes, size: points, stride } of blocks) {
    const steps = axes.map((a) => stride[a]);
    const offsets = cornerOffsets(steps);
    firstRows.push(row);
    forEachIn(
      first,
      axes.map((a) => points[a] - 1),
      steps,
      (node) => {
        for (let k = 0; k < offsets.length; k++) corners[k] = sameAs[node + offsets[k]];
        if (blanking && offsets.some((offset) => blanking[node + offset] === 0)) blanked++;
        else splitter.add(SHAPE_OF_DIMENSION[dimension], corners, row);
        row++;
      },
    );
  }
  if (blanked > 0) reading.notify(`${blanked} cells at blanked points were left out; overset blocks are not connected`);
  splitter.report();

  const names = new NameList();
  const meetingsAt = countMeetings(sides, sameAs);
  const unlisted = new Set<string>();
  let joined = 0;
  for (const { ownName, inwards, forEachFace } of sides) {
    forEachFace((face, patch) => {
      if (blanking && face.some((node) => blanking[node] === 0 || blanking[node + inwards] === 0)) return;
      const merged = face.map((node) => sameAs[node]);
      if (new Set(merged).size < dimension) return;
      if (!patch && meetingsAt(face) > 1) joined++;
      else {
        if (!patch) unlisted.add(ownName);
        splitter.add(SHAPE_OF_DIMENSION[dimension - 1], merged, names.numberOf(patch?.name ?? ownName));
      }
    });
  }
  if (joined > 0 && patches.length === 0) {
    reading.notify(
      `${joined >> 1} pairs of faces coincide and were joined. If some are a thin wall, name them in a map of the boundaries`,
    );
  }
  if (unlisted.size > 0 && patches.length > 0)
    reading.notify(`the boundaries given leave out faces, which form ${quoteNames([...unlisted])}`);
  const boundaryName = (tag: number, own: number): string =>
    own < dimension ? names.names[tag] : `block-${firstRows.findLastIndex((first) => first <= tag) + 1}`;
  return { xyz, elements, fields, sameAs, blocks, boundaryName };
}
