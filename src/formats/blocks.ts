/** A structured block within a longer list of nodes. Its index i runs fastest. */
export interface Block {
  readonly size: readonly number[];
  readonly stride: readonly number[];
  /** The node at the origin of the part that is in use. */
  readonly first: number;
  /** The index directions that are in use: two for quadrilaterals, three for hexahedra. */
  readonly axes: readonly number[];
}

export const product = (numbers: readonly number[]): number => numbers.reduce((a, b) => a * b, 1);

/** Blocks of these sizes, each with three numbers, one after another. */
export function layOutBlocks(sizes: readonly (readonly number[])[]): Block[] {
  let next = 0;
  return sizes.map((size) => {
    next += product(size);
    return {
      size,
      stride: [1, size[0], size[0] * size[1]],
      first: next - product(size),
      axes: [0, 1, 2].filter((a) => size[a] > 1),
    };
  });
}

/** Visits the nodes of a box of indices, from `first` on, with `counts` of them in each direction. */
export function forEachIn(
  first: number,
  counts: readonly number[],
  steps: readonly number[],
  visit: (node: number) => void,
): void {
  const [ni = 1, nj = 1, nk = 1] = counts;
  const [si = 0, sj = 0, sk = 0] = steps;
  for (let k = 0; k < nk; k++)
    for (let j = 0; j < nj; j++) for (let i = 0; i < ni; i++) visit(first + i * si + j * sj + k * sk);
}

/** For each corner of a line, quadrilateral or hexahedron, a bit for each direction in which it is at the far end. */
export const CORNER_BITS = [0, 1, 3, 2, 4, 5, 7, 6];

/** How far each corner of an element is from its first, given the step along each of its directions. */
export function cornerOffsets(steps: readonly number[]): number[] {
  return CORNER_BITS.slice(0, 2 ** steps.length).map((bits) =>
    steps.reduce((sum, step, a) => sum + step * ((bits >> a) & 1), 0),
  );
}
