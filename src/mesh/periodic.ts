import { describePoint, inputError } from '../errors.js';
import { cornersOf, type Mesh, meanPoint, nodePoint } from './mesh.js';
import { cellOfSide, topologyOf } from './topology.js';

/** A turn about an axis through `center`, in degrees by the right hand. In 2D the axis is z. */
export interface Turn {
  readonly angle: number;
  readonly axis: readonly number[];
  readonly center: readonly number[];
}

/** The map `x -> rotation x + shift`, with the rotation by rows. */
export interface Motion {
  readonly rotation: readonly number[];
  readonly shift: readonly number[];
}

/** Two boundaries that are the same surface. `motion` carries the first onto the second. */
export interface PeriodicPair {
  readonly first: number;
  readonly second: number;
  readonly motion: Motion;
  /** The second's node for each of the first's. */
  readonly partners: ReadonlyMap<number, number>;
}

export function rotate(rotation: ArrayLike<number>, vector: ArrayLike<number>): number[] {
  const n = vector.length;
  return Array.from(vector, (_, i) => Array.from(vector).reduce((sum, x, j) => sum + rotation[i * n + j] * x, 0));
}

export function inverseRotation(rotation: ArrayLike<number>): number[] {
  const n = Math.sqrt(rotation.length);
  return Array.from(rotation, (_, k) => rotation[(k % n) * n + Math.floor(k / n)]);
}

/** The rotation that does `second` after `first`. */
export function composeRotations(second: ArrayLike<number>, first: ArrayLike<number>): number[] {
  const n = Math.sqrt(first.length);
  const columns = inverseRotation(first);
  return inverseRotation(Array.from({ length: n }, (_, j) => rotate(second, columns.slice(j * n, (j + 1) * n))).flat());
}

export function inverseMotion(motion: Motion): Motion {
  const rotation = inverseRotation(motion.rotation);
  return { rotation, shift: rotate(rotation, motion.shift).map((x) => -x) };
}

export function move({ rotation, shift }: Motion, point: ArrayLike<number>): number[] {
  return rotate(rotation, point).map((x, d) => x + shift[d]);
}

/** Rodrigues' formula. Without a turn, the identity. */
export function rotationOf(dimension: number, turn?: Turn): number[] {
  const angle = ((turn?.angle ?? 0) * Math.PI) / 180;
  const given = dimension === 3 && turn ? turn.axis : [0, 0, 1];
  const [x, y, z] = given.map((a) => a / Math.hypot(...given));
  const axis = [x, y, z];
  const cross = [0, -z, y, z, 0, -x, -y, x, 0];
  return Array.from({ length: dimension ** 2 }, (_, k) => {
    const [i, j] = [Math.floor(k / dimension), k % dimension];
    return (
      Number(i === j) * Math.cos(angle) + cross[3 * i + j] * Math.sin(angle) + axis[i] * axis[j] * (1 - Math.cos(angle))
    );
  });
}

function distance(a: ArrayLike<number>, b: ArrayLike<number>): number {
  return Math.hypot(...Array.from(a, (x, d) => x - b[d]));
}

/** A boundary's nodes, each with the length of its shortest edge there. */
function spacingsOn(mesh: Mesh, boundary: number): Map<number, number> {
  const spacings = new Map<number, number>();
  mesh.faceBoundary.forEach((owner, face) => {
    if (owner !== boundary) return;
    cornersOf(mesh.faces, face).forEach((node, k, corners) => {
      const next = corners[(k + 1) % corners.length];
      const length = distance(nodePoint(mesh, node), nodePoint(mesh, next));
      for (const end of [node, next]) spacings.set(end, Math.min(length, spacings.get(end) ?? length));
    });
  });
  return spacings;
}

/** Matches two boundaries node for node, under a turn or else a shift. Gives the reason if they do not match. */
export function tryPairing(mesh: Mesh, first: number, second: number, turn?: Turn): PeriodicPair | string {
  const rotation = rotationOf(mesh.dimension, turn);
  const [origin, goal] = [first, second].map((boundary) =>
    turn ? turn.center.slice(0, mesh.dimension) : meanPoint(mesh, [...spacingsOn(mesh, boundary).keys()]),
  );
  return matchNodes(mesh, first, second, { rotation, shift: rotate(rotation, origin).map((x, d) => goal[d] - x) });
}

/** The same pairs of boundaries on another mesh of the domain. */
export function pairsOn(mesh: Mesh, pairs: readonly PeriodicPair[]): PeriodicPair[] {
  return pairs.map(({ first, second, motion }) => {
    const pair = matchNodes(mesh, first, second, motion);
    if (typeof pair === 'string') throw periodicMismatch(mesh, first, second, pair);
    return pair;
  });
}

function matchNodes(mesh: Mesh, first: number, second: number, motion: Motion): PeriodicPair | string {
  const from = spacingsOn(mesh, first);
  const to = [...spacingsOn(mesh, second).keys()];
  if (from.size !== to.length) return `they have ${from.size} and ${to.length} nodes`;

  // Along a direction that no mesh is aligned with, only a few nodes lie within the tolerance of any one.
  const along = (point: ArrayLike<number>): number => 0.6143 * point[0] + 0.5521 * point[1] + 0.5637 * (point[2] ?? 0);
  to.sort((a, b) => along(nodePoint(mesh, a)) - along(nodePoint(mesh, b)));
  const keys = to.map((node) => along(nodePoint(mesh, node)));
  const partners = new Map<number, number>();
  for (const [node, spacing] of from) {
    const image = move(motion, nodePoint(mesh, node));
    const tolerance = 0.01 * spacing;
    let low = 0;
    for (let high = keys.length; low < high; ) {
      const middle = (low + high) >> 1;
      if (keys[middle] < along(image) - tolerance) low = middle + 1;
      else high = middle;
    }
    for (let k = low; keys[k] <= along(image) + tolerance; k++) {
      if (distance(image, nodePoint(mesh, to[k])) <= tolerance) partners.set(node, to[k]);
    }
    if (!partners.has(node))
      return `the node at ${describePoint(nodePoint(mesh, node))} has no partner at ${describePoint(image)}`;
  }
  return { first, second, motion, partners };
}

export function periodicMismatch(mesh: Mesh, first: number, second: number, reason: string): Error {
  const [a, b] = [first, second].map((boundary) => mesh.boundaryNames[boundary]);
  return inputError(
    'invalid-case',
    `boundaries.${a}`,
    `"${a}" and "${b}" do not match as periodic boundaries: ${reason}`,
    'Mesh both alike, and give "rotation" if one is the other turned',
  );
}

/** The sides on a pair's first boundary, each with the cell behind its partner on the second. It refuses faces that differ. */
export function sidesAcross(mesh: Mesh, { first, second, partners }: PeriodicPair): [side: number, cell: number][] {
  const { faceSide } = topologyOf(mesh);
  const facesOn = (boundary: number): number[] => [...faceSide.keys()].filter((f) => mesh.faceBoundary[f] === boundary);
  const keyOf = (nodes: Int32Array): string => String(nodes.toSorted());
  const cellAt = new Map(
    facesOn(second).map((face) => [keyOf(cornersOf(mesh.faces, face)), cellOfSide(faceSide[face])]),
  );
  return facesOn(first).map((face) => {
    const corners = cornersOf(mesh.faces, face);
    const cell = cellAt.get(keyOf(corners.map((node) => partners.get(node) as number)));
    if (cell !== undefined) return [faceSide[face], cell];
    throw periodicMismatch(
      mesh,
      first,
      second,
      `the face at ${describePoint(meanPoint(mesh, corners))} has no partner`,
    );
  });
}
