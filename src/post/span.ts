import { measureFace } from '../mesh/measure.js';
import { cornersOf, type Mesh } from '../mesh/mesh.js';

/** How the walls of a 3D mesh lie along their span. */
export interface Span {
  /** The axes along the span and upwards: y and z, or z and y. */
  readonly axis: number;
  readonly up: number;
  /** The walls' boundary faces, and their least and greatest coordinate along the span. */
  readonly faces: readonly number[];
  readonly low: number;
  readonly high: number;
  /** The least and the greatest coordinate of every boundary face. */
  readonly extents: Float64Array;
  /** The coordinates of the shares 0 and 1. */
  readonly root: number;
  readonly tip: number;
}

function extentsOf({ coordinates, faces: { offsets, nodes } }: Mesh, axis: number): Float64Array {
  const extents = new Float64Array(2 * (offsets.length - 1));
  for (let face = 0; face + 1 < offsets.length; face++) {
    extents[2 * face] = Infinity;
    extents[2 * face + 1] = -Infinity;
    for (let k = offsets[face]; k < offsets[face + 1]; k++) {
      extents[2 * face] = Math.min(extents[2 * face], coordinates[3 * nodes[k] + axis]);
      extents[2 * face + 1] = Math.max(extents[2 * face + 1], coordinates[3 * nodes[k] + axis]);
    }
  }
  return extents;
}

/** The least and the greatest coordinate of some faces. */
function rangeOf(extents: Float64Array, faces: readonly number[]): [number, number] {
  const range: [number, number] = [Infinity, -Infinity];
  for (let k = 0; k < faces.length; k++) {
    range[0] = Math.min(range[0], extents[2 * faces[k]]);
    range[1] = Math.max(range[1], extents[2 * faces[k] + 1]);
  }
  return range;
}

/** The walls' faces that reach a coordinate along the span. */
export function facesAcross({ faces, extents }: Span, position: number): number[] {
  return faces.filter((face) => extents[2 * face] <= position && position <= extents[2 * face + 1]);
}

/** Lift is along z, so the span is along y. The exception is a fin, whose walls mostly face sideways. */
function spanAxis(mesh: Mesh, faces: readonly number[]): number {
  const measure = new Float64Array(6);
  let [sideways, upwards] = [0, 0];
  for (const face of faces) {
    const corners = cornersOf(mesh.faces, face);
    measureFace(mesh, corners, corners.length, measure);
    sideways += Math.abs(measure[1]);
    upwards += Math.abs(measure[2]);
  }
  return sideways > 2 * upwards ? 2 : 1;
}

/**
 * A half model's root is the end of the domain that its walls reach, or that is the only plane of symmetry. A whole
 * model's is its middle. `types` are the boundaries' conditions. Gives nothing without walls that have a span.
 */
export function spanOf(mesh: Mesh, types: readonly string[], semispan?: number): Span | undefined {
  const all = new Array<number>(mesh.faceBoundary.length).fill(0).map((_, face) => face);
  const ofType = (type: string): number[] => all.filter((face) => types[mesh.faceBoundary[face]] === type);
  const faces = ofType('wall');
  const axis = spanAxis(mesh, faces);
  const extents = extentsOf(mesh, axis);
  const [low, high] = rangeOf(extents, faces);
  if (!(high > low)) return undefined;
  const isAt = (a: number, b: number): boolean => Math.abs(a - b) < 1e-5 * (high - low);
  const ends = rangeOf(extents, all).sort((a, b) => Math.abs(a) - Math.abs(b));
  const mirrors = ofType('symmetry');
  const mirrored = ends.filter((end) =>
    mirrors.some((face) => isAt(extents[2 * face], end) && isAt(extents[2 * face + 1], end)),
  );
  const reached = [...mirrored, ...ends].find((end) => isAt(end, low) || isAt(end, high));
  const root = reached ?? (mirrored.length === 1 ? mirrored[0] : (low + high) / 2);
  const farthest = isAt(root, high) || root > high ? low : high;
  const tip = semispan ? root + Math.sign(farthest - root) * semispan : farthest;
  return { axis, up: 3 - axis, faces, low, high, extents, root, tip };
}

export function positionAt({ root, tip }: Span, share: number): number {
  return root + share * (tip - root);
}

export function shareAt({ root, tip }: Span, position: number): number {
  return (position - root) / (tip - root);
}
