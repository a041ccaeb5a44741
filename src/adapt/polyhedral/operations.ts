/** Polyhedral meshes for the library and for cases. Each function takes a valid mesh, and leaves it as it is. */
import { inputError } from '../../errors.js';
import type { Point3 } from '../../geometry/patch.js';
import { norm3, unit3 } from '../../geometry/space.js';
import type { Mesh } from '../../mesh/mesh.js';
import { dualOf } from '../../mesh/polyhedra/dual.js';
import { honeycombOf, meshOf } from '../../mesh/polyhedra/exchange.js';
import type { Honeycomb } from '../../mesh/polyhedra/honeycomb.js';
import {
  type Distortion,
  distortionOf,
  KINDS,
  scoreOf,
  USUAL_LIMIT,
  USUAL_WEIGHTS,
} from '../../mesh/polyhedra/quality.js';
import { countSides } from '../../mesh/topology.js';
import { assertValidMesh } from '../../mesh/validate.js';
import { mergeCell } from './merge.js';
import { cuttingNormals } from './planes.js';
import { geometricPass } from './reshape.js';
import { splitCell } from './split.js';

export interface PolyhedraOptions {
  /** Boundaries whose faces must stay as they are, such as periodic ones. */
  readonly fixed?: readonly string[];
}

/** A honeycomb lives on the JavaScript heap, whose overflow ends the process without a word. */
const MOST_FACES = 1_000_000;

function refuse(option: string, cause: string, remedy: string): never {
  throw inputError('invalid-option', option, cause, remedy);
}

/** The honeycomb of a mesh's polyhedra or cells, once the mesh and the options have been checked. */
export function openHoneycomb(mesh: Mesh, { fixed = [] }: PolyhedraOptions = {}): Honeycomb {
  assertValidMesh(mesh, 'the mesh');
  const faces = mesh.polyhedra?.left.length ?? (countSides(mesh.cells.shapes) + mesh.faceBoundary.length) / 2;
  if (faces > MOST_FACES) {
    const cause = `its ${faces} faces are more than the ${MOST_FACES} that can be edited as polyhedra`;
    throw inputError('out-of-memory', 'the mesh', cause, 'Use a coarser mesh, or ordinary cells');
  }
  const honeycomb = honeycombOf(mesh);
  honeycomb.locked = fixed.map((name) =>
    mesh.boundaryNames.includes(name)
      ? mesh.boundaryNames.indexOf(name)
      : refuse('fixed', `the mesh has no boundary "${name}"`, `Name some of ${mesh.boundaryNames.join(', ')}`),
  );
  return honeycomb;
}

function checkedWeights(weights: Distortion = USUAL_WEIGHTS): Distortion {
  const odd = KINDS.find((kind) => !(weights[kind] >= 0 && Number.isFinite(weights[kind])));
  return odd ? refuse(`weights.${odd}`, `${weights[odd]} will not do`, 'Give a number that is at least 0') : weights;
}

/** The honeycomb's own numbers for some of the mesh's polyhedra. */
function chosenCells({ cells }: Honeycomb, chosen?: Iterable<number>): number[] {
  const find = (k: number): number =>
    cells[k] ?? refuse('cells', `there is no cell ${k}`, `Give numbers from 0 to ${cells.length - 1}`);
  return chosen ? Array.from(new Set(chosen), find) : cells;
}

/** A polygon or polyhedron round each node of a mesh. Number `k` is that of node `k`. */
export function dualMesh(mesh: Mesh, options?: PolyhedraOptions): Mesh {
  return meshOf(dualOf(openHoneycomb(mesh, options)));
}

/** Each cell's distortions, and its score: their weighted sum. */
export function scorePolyhedra(
  mesh: Mesh,
  { weights }: { readonly weights?: Distortion } = {},
): (Distortion & { readonly score: number })[] {
  const own = checkedWeights(weights);
  const honeycomb = openHoneycomb(mesh);
  return honeycomb.cells.map((cell) => ({ ...distortionOf(honeycomb, cell), score: scoreOf(honeycomb, cell, own) }));
}

/** One geometric pass over the cells that score more than `limit`. */
export function improvePolyhedra(
  mesh: Mesh,
  options: PolyhedraOptions & { readonly limit?: number; readonly weights?: Distortion } = {},
): Mesh {
  const { limit = USUAL_LIMIT } = options;
  if (!(limit > 0)) refuse('limit', `${limit} will not do`, 'Give more than 0');
  const honeycomb = openHoneycomb(mesh, options);
  geometricPass(honeycomb, checkedWeights(options.weights), limit);
  return meshOf(honeycomb);
}

/**
 * Splits some cells, or all, each by a plane through its centroid: that with a given `normal`, or else one that leaves
 * round children. A cell that would give unsound ones stays whole. Children come after all other cells.
 */
export function splitPolyhedra(
  mesh: Mesh,
  options: PolyhedraOptions & { readonly cells?: Iterable<number>; readonly normal?: readonly number[] } = {},
): Mesh {
  const { normal } = options;
  const given = normal && ([normal[0], normal[1], normal[2] ?? 0] as Point3);
  if (given && !(normal.length === mesh.dimension && norm3(given) > 0 && Number.isFinite(norm3(given))))
    refuse(
      'normal',
      `it is no direction in ${mesh.dimension}D`,
      `Give ${mesh.dimension} finite numbers that are not all 0`,
    );
  const honeycomb = openHoneycomb(mesh, options);
  for (const cell of chosenCells(honeycomb, options.cells))
    splitCell(honeycomb, cell, given ? [unit3(given)] : cuttingNormals(honeycomb, cell));
  return meshOf(honeycomb);
}

/** Undoes the last split of each pair of siblings that are both among `cells`, which by default are all. */
export function mergePolyhedra(mesh: Mesh, options: { readonly cells?: Iterable<number> } = {}): Mesh {
  const honeycomb = openHoneycomb(mesh);
  const chosen = new Set(chosenCells(honeycomb, options.cells));
  for (const cell of [...chosen].sort((a, b) => b - a))
    if (honeycomb.cellTree.siblings(cell).every((own) => chosen.has(own))) mergeCell(honeycomb, cell);
  return meshOf(honeycomb);
}
