/** How a triangle or a tetrahedron divides. A point of it is named by the two corners that it lies midway between. */

export type Pair = readonly [number, number];

export interface Pattern {
  readonly corners: number;
  readonly edges: readonly Pair[];
  /** The triangles among its corners: itself, or its four faces. */
  readonly triangles: readonly (readonly [number, number, number])[];
  /** Child `k` holds corner `k`, and the inner children come last. All have their parent's orientation. */
  readonly children: readonly (readonly Pair[])[];
}

const digits = (word: string): number[] => Array.from(word, Number);
const pairs = (text: string): Pair[] => text.split(' ').map((word) => [Number(word[0]), Number(word.at(-1))]);

function pattern(corners: number, edges: string, triangles: string, children: string[]): Pattern {
  const threes = triangles.split(' ').map((word) => digits(word) as [number, number, number]);
  return { corners, edges: pairs(edges), triangles: threes, children: children.map(pairs) };
}

export const TRIANGLE = pattern(3, '01 12 20', '012', ['0 01 02', '01 1 12', '02 12 2', '12 02 01']);

/**
 * The inner four lie round the diagonal 02-13. In this order of corners, the descendants of a regular tetrahedron have
 * only two shapes, its own and a quarter of an octahedron, and those of any other have at most three.
 */
export const TETRAHEDRON = pattern(4, '01 02 03 12 13 23', '012 013 023 123', [
  '0 01 02 03',
  '01 1 12 13',
  '02 12 2 23',
  '03 13 23 3',
  '01 02 03 13',
  '12 02 01 13',
  '02 03 13 23',
  '13 12 02 23',
]);

/** Turns a point's barycentric coordinates in a cell into those in the child that holds it, and gives that child. */
export function descend(weights: Float64Array): number {
  const corners = weights.length;
  for (let child = 0; child < corners; child++) {
    if (weights[child] < 0.5) continue;
    for (let k = 0; k < corners; k++) weights[k] *= 2;
    weights[child] -= 1;
    return child;
  }
  if (corners === 3) {
    for (let k = 0; k < 3; k++) weights[k] = 1 - 2 * weights[k];
    return 3;
  }
  const [a, b, c, d] = [2 * weights[0], 2 * weights[1], 2 * weights[2], 2 * weights[3]];
  // The two planes through the diagonal that part the inner children.
  const p = a + b - 1;
  const q = a + d - 1;
  if (p >= 0 && q >= 0) weights.set([p, c, q, 1 - a]);
  else if (p >= 0) weights.set([-q, 1 - b, p, d]);
  else if (q >= 0) weights.set([1 - d, q, b, -p]);
  else weights.set([1 - c, -q, a, -p]);
  return p >= 0 ? (q >= 0 ? 4 : 5) : q >= 0 ? 6 : 7;
}
